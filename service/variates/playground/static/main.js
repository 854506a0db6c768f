// Ties the form, the URL and the runner together.

import { setApiKey } from "./api.js";
import { laws, loadCatalogue } from "./catalogue.js";
import { byId } from "./dom.js";
import { listExercises } from "./exercises.js";
import { darkMode, download } from "./figure.js";
import { canShow } from "./form/arrange.js";
import { currentLaw, fields, form, offerNames, showLaw, writeState } from "./form/form.js";
import { addFieldSliders } from "./form/field-sliders.js";
import { fieldOf, freeSliders, isSlider } from "./form/sliders.js";
import { withReadings } from "./form/values.js";
import { followChoice } from "./form/variants.js";
import { FIRST_LAW, hasEntry, lawFromText, readLink, remember, stateInUrl } from "./links.js";
import { afterClick } from "./pointer.js";
import { clearAnswer, currentCalls, newSeed, run, setBusy, showFailure } from "./runner.js";
import { VIEWS } from "./views/index.js";
import { listRecipes } from "./views/recipe.js";
import { forgetBaseline, holdBaseline, useBaseline } from "./views/sample.js";

let loads = 0;
let sliding = null; // the slider's next run, while one is under way

function commit(options) {
  if (!currentLaw()) return start();
  byId("notice").textContent = "";
  remember(currentCalls().state, options);
  return run();
}

// One request at a time, always for the latest position: a queue would fall behind the hand.
async function slide(slider, held) {
  const isIdle = !sliding;
  sliding = { slider, held };
  setBusy(true);
  // Its entry is made at once, for Back may come before the answer.
  if (!held && !hasEntry(slider)) remember(currentCalls().state, { cause: slider });
  if (!isIdle) return;
  for (let next; next !== sliding; ) {
    await run((next = sliding));
    if (!next.held) remember(currentCalls().state, { cause: next.slider });
  }
  sliding = null;
}

async function load(state, options) {
  const turn = ++loads;
  setBusy(true);
  try {
    const { law, texts, rest } = await readLink(state, (name) => [...fields].some((field) => field.name === name));
    if (turn !== loads) return;
    forgetBaseline();
    const refused = writeState(rest, law, texts).map((name) => `${name}=${state[name]}`);
    VIEWS[fields.view.value].prepare?.();
    VIEWS[fields.view.value].enter?.(rest);
    const done = commit(options);
    if (refused.length) byId("notice").textContent = `This part of the link has no meaning here, and was left out: ${refused.join(", ")}.`;
    await done;
  } catch (error) {
    if (turn !== loads) return;
    writeState({}, laws.get(FIRST_LAW));
    currentCalls();
    clearAnswer();
    showFailure(error);
  }
}

async function start() {
  try {
    offerNames(await loadCatalogue());
  } catch (error) {
    return showFailure(error);
  }
  return load(stateInUrl(), { replace: true });
}

function chooseLaw(law, texts) {
  showLaw(law, texts);
  // These were in the last law's units.
  for (const name of ["from", "to", "truncate.lower", "truncate.upper", "at", "proposal", "constant", "importance", "coordinates"]) fields[name].value = "";
  VIEWS[fields.view.value].enter?.();
}

async function findByName(box) {
  if (!box.value.trim()) return;
  setBusy(true);
  try {
    const { law, texts, window } = await lawFromText(box.value, "search");
    chooseLaw(law, texts);
    for (const [name, text] of Object.entries(window)) fields[name].value = text;
    byId("more").open ||= Object.keys(window).length > 0;
    box.value = "";
    forgetBaseline();
    await commit();
  } catch (error) {
    showFailure(error);
  }
}

function onChange({ target }) {
  if (isSlider(target)) return slide(target, false);
  if (target.id === "api-key") setApiKey(target.value);
  if (!currentLaw()) return start();
  if (target.id === "find-law") return findByName(target);
  if (target.form !== form || target.id === "recipe-examples") return;
  if (target.name === "distribution") chooseLaw(currentLaw());
  followChoice(target, currentLaw());
  if (target.name === "method") freeSliders();
  if (target.name === "view") {
    VIEWS[target.value].prepare?.();
    VIEWS[target.value].enter?.();
  }
  if (target.name === "kind" && !canShow(target.value, fields.method.value)) fields.method.value = "auto";
  if (target.name !== "axis") forgetBaseline();
  if (!target.matches("textarea, input:not([type])")) return commit();
  setBusy(true);
  return afterClick(commit);
}

function listenToForm() {
  document.addEventListener("change", onChange);
  document.addEventListener("input", ({ target }) => {
    if (!isSlider(target)) return;
    useBaseline(fieldOf(target));
    slide(target, true);
  });
  for (const type of ["pointerdown", "focusin"]) form.addEventListener(type, ({ target }) => isSlider(target) && holdBaseline());
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (byId("find-law").value && document.activeElement === byId("find-law")) return;
    await commit();
    // On a phone the figure may be out of sight by now.
    if (!document.querySelector("[aria-invalid]") && byId("stage").getBoundingClientRect().bottom < 200) byId("stage").scrollIntoView();
  });
  byId("new-seed").addEventListener("click", () => {
    fields.seed.value = newSeed();
    commit();
  });
  // From the form as it is now, which the figure on show may not have caught up with.
  byId("downloads").addEventListener("click", ({ target }) => {
    if (target.value) withReadings(currentCalls).then(({ calls }) => download(target.value, calls)).catch(showFailure);
  });
}

function listenForDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (hasFiles(event)) event.preventDefault();
    byId("drop").classList.toggle("over", hasFiles(event));
  });
  document.addEventListener("dragleave", () => byId("drop").classList.remove("over"));
  document.addEventListener("drop", (event) => {
    byId("drop").classList.remove("over");
    if (!hasFiles(event)) return;
    event.preventDefault();
    byId("file").files = event.dataTransfer.files;
    fields.view.value = "grade";
    commit();
  });
}

// Figures are drawn for their width and the colour scheme.
function listenToWindow() {
  let [width, timer] = [innerWidth, 0];
  const redraw = () => byId("results").querySelector("#snippet-card:not([hidden])") && run();
  darkMode.addEventListener("change", redraw);
  addEventListener("resize", () => {
    if (Math.abs(innerWidth - width) < 40) return;
    clearTimeout(timer);
    timer = setTimeout(() => ((width = innerWidth), redraw()), 150);
  });
  addEventListener("hashchange", () => laws.size > 0 && load(stateInUrl(), { replace: true }));
}

listExercises((state) => laws.size > 0 && load(state));
listRecipes((state) => load(state));
addFieldSliders();
listenToForm();
listenForDrops();
listenToWindow();
start();
