// Runs the form's state and shows the answer.
//
// A view has `calls(state, law)`, which gives its requests, and `show(calls, context)`, which gives its cards. Its
// `more` is slow work that waits until a slider is let go. `prepare` fills the fields that it cannot do without,
// `enter` makes the first choices that a link has not made, `recover` says whether another run may get past an
// error, and `leave` stops what it started.

import { Problem } from "./api.js";
import { showCode } from "./code/panel.js";
import { byId, everyOf, fill } from "./dom.js";
import { clearFigure, showFigure } from "./figure.js";
import { arrange } from "./form/arrange.js";
import { clearErrors, showErrors } from "./form/errors.js";
import { currentLaw, fields, readState, showReadings } from "./form/form.js";
import { alignSliders, keepToWholeNumbers } from "./form/sliders.js";
import { withReadings } from "./form/values.js";
import { showTypedLaw } from "./views/cards.js";
import { VIEWS } from "./views/index.js";

let running = new AbortController();
let shownView = null;

export const newSeed = () => String(Math.floor(Math.random() * 1e6));
export const setBusy = (busy) => (byId("results").ariaBusy = String(busy));

export function currentCalls() {
  fields.seed.value ||= newSeed();
  arrange();
  const [state, law] = [readState(), currentLaw()];
  return { state, law, calls: VIEWS[state.view].calls(state, law) };
}

// What is on show is then of an earlier state.
function markOutdated(outdated) {
  for (const node of everyOf(".answer")) node.inert = outdated;
}

export function showFailure(error) {
  if (!(error instanceof Problem)) throw error;
  byId("key-box").hidden &&= error.status !== 401;
  clearErrors();
  showErrors(error);
  Object.assign(byId("status"), { className: "error", textContent: error.message });
  VIEWS[shownView]?.leave?.();
  markOutdated(true);
  setBusy(false);
}

export function clearAnswer() {
  running.abort();
  VIEWS[shownView]?.leave?.();
  for (const id of ["report", "board"]) fill(byId(id));
  clearFigure();
  showCode(null);
  shownView = null;
}

async function showAnswer(view, calls, context) {
  const { signal } = context;
  const figure = calls.figure ? showFigure(calls.figure, calls.description, signal) : clearFigure();
  const { cards = [], hint = "", readAs } = await view.show(calls, context);
  signal.throwIfAborted();
  fill(byId("report"), cards);
  showTypedLaw(context, readAs);
  const problem = await figure;
  signal.throwIfAborted();
  clearErrors();
  if (problem) clearFigure(problem);
  Object.assign(byId("status"), { className: "hint", textContent: hint });
  markOutdated(false);
}

// Resolves once the figure and the report are there. `slider` made the change, and is `held` if it may make more.
export async function run({ slider = null, held = false } = {}) {
  if (fields.view.value !== shownView) clearAnswer();
  // Aborting the last run is what keeps a slow old reply from replacing a newer one.
  running.abort();
  const { signal } = (running = new AbortController());
  const fail = (error) => signal.aborted || showFailure(error);
  setBusy(true);
  const { state, law, calls } = (await withReadings(currentCalls, signal).catch((error) => void fail(error))) ?? {};
  if (!calls || signal.aborted) return;
  const [view, context] = [VIEWS[(shownView = state.view)], { state, law, signal, slider }];
  showReadings();
  alignSliders(slider);
  showCode(calls);
  byId("figure-options").classList.toggle("idle", !calls.figure);
  try {
    await showAnswer(view, calls, context);
  } catch (error) {
    if (!signal.aborted && view.recover?.(error, context)) return run({ slider, held });
    const needsWhole = slider && error.code === "unsuitable_method" && /whole/.test(error.message);
    return needsWhole && keepToWholeNumbers(slider) ? run({ slider, held }) : void fail(error);
  }
  if (held) return;
  Promise.resolve(view.more?.(calls, context)).then(() => signal.aborted || setBusy(false), fail);
}
