// Ties the form, the URL and the service together.

import { Problem, apiKey, sendForJson, setApiKey } from "./api.js";
import { byId, element } from "./dom.js";
import { EXERCISES } from "./exercises.js";
import { darkMode, showDownloads, showFigure } from "./figure.js";
import { arrange, clearErrors, currentLaw, form, loadCatalogue, readState, showErrors, showLaw, writeState } from "./form.js";
import { REPORTS } from "./reports.js";
import { CALLS } from "./requests.js";
import { snippet } from "./snippets.js";

const results = byId("results");
let running = new AbortController();
let sharedCall = null;
let shownView = null;

const newSeed = () => String(Math.floor(Math.random() * 1e6));

function showSnippet() {
  const language = document.querySelector("[name=language]:checked").value;
  byId("snippet-card").hidden = !sharedCall;
  byId("snippet").textContent = sharedCall ? snippet(language, sharedCall, Boolean(apiKey())) : "";
  byId("copy").textContent = "Copy";
}

function showFailure(error) {
  if (!(error instanceof Problem)) throw error;
  byId("key-box").hidden &&= error.status !== 401;
  showErrors(error);
}

function clearResults() {
  for (const id of ["report", "figure", "downloads"]) byId(id).replaceChildren();
  sharedCall = null;
  showSnippet();
}

async function run() {
  // Aborting the last run is what keeps a slow old reply from replacing a newer one.
  running.abort();
  const { signal } = (running = new AbortController());
  if (!currentLaw()) return start();
  form.elements.seed.value ||= newSeed();
  arrange();
  clearErrors();
  const [state, law, file] = [readState(), currentLaw(), byId("file").files[0]];
  history.replaceState(null, "", `#${new URLSearchParams(state)}`);
  if (state.view !== shownView) clearResults();
  shownView = state.view;
  results.ariaBusy = String(state.view !== "grade" || Boolean(file));
  if (results.ariaBusy === "false") {
    byId("status").textContent = "Choose a file of draws to grade: CSV, xlsx, npy, JSON, or R's printed output.";
    return;
  }
  const calls = CALLS[state.view](state, law, file);
  results.classList.add("stale");
  try {
    const result = await sendForJson(calls.report, signal);
    signal.throwIfAborted();
    byId("report").replaceChildren(...REPORTS[state.view](result, law).filter(Boolean));
    sharedCall = calls.shared ?? calls.report;
    showSnippet();
    if (calls.figure) {
      showDownloads(calls, showFailure);
      await showFigure(calls.figure, signal);
    }
    results.classList.remove("stale");
    byId("status").textContent = "";
  } catch (error) {
    if (signal.aborted) return;
    byId("status").textContent = "That did not run; the form says why.";
    showFailure(error);
  }
  results.ariaBusy = "false";
}

function load(state) {
  writeState(state);
  return run();
}

const stateInUrl = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

async function start() {
  clearErrors();
  try {
    loadCatalogue((await sendForJson({ path: "v1/distributions" })).distributions);
  } catch (error) {
    return showFailure(error);
  }
  return load(stateInUrl());
}

function listenToForm() {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run().then(() => results.classList.contains("stale") || revealResults());
  });
  document.addEventListener("change", ({ target }) => {
    if (target.name === "language") return showSnippet();
    if (target.id === "api-key") setApiKey(target.value);
    if (target.name === "distribution") showLaw();
    return run();
  });
  byId("new-seed").addEventListener("click", () => {
    form.elements.seed.value = newSeed();
    run();
  });
}

// On a phone the results are below the form.
function revealResults() {
  if (results.offsetLeft === form.offsetLeft) results.scrollIntoView();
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
    form.elements.view.value = "grade";
    run();
  });
}

async function copySnippet() {
  try {
    await navigator.clipboard.writeText(byId("snippet").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    // Without HTTPS there is no clipboard to write to.
    getSelection().selectAllChildren(byId("snippet"));
    byId("copy").textContent = "Selected: press Ctrl+C";
  }
}

function exerciseItem([title, state]) {
  const onclick = async () => {
    if (!currentLaw()) return;
    byId("exercises").open = false;
    byId("exercises").firstElementChild.focus();
    await load(state);
    revealResults();
  };
  return element("li", {}, element("button", { type: "button", onclick }, title));
}

byId("exercise-list").append(...Object.entries(EXERCISES).map(exerciseItem));
byId("copy").addEventListener("click", copySnippet);
darkMode.addEventListener("change", run);
addEventListener("hashchange", () => currentLaw() && load(stateInUrl()));
listenToForm();
listenForDrops();
start();
