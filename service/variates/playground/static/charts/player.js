// The stepper's buttons. Nothing plays until it is asked to.

import { byId, fill } from "../dom.js";
import { Stepper } from "./stepper.js";
import { stageWidth } from "./svg.js";

// The milliseconds between frames, and the moves in each.
const PACES = { slow: [2200, 1], steady: [800, 1], fast: [70, 1], fastest: [35, 8] };
const STEP_MS = 900;
let [stepper, identity, position, timer] = [null, "", 0, null];

function show(to, milliseconds = 0) {
  if (!stepper) return;
  position = Math.min(Math.max(to, 0), stepper.moves.length);
  const { story, tally } = stepper.show(position);
  stepper.node.classList.toggle("moving", milliseconds > 300);
  stepper.node.style.setProperty("--beat", `${milliseconds / 3}ms`);
  byId("narration").textContent = story;
  byId("tally").textContent = tally;
  Object.assign(byId("position"), { max: stepper.moves.length, value: position, ariaValueText: tally });
}

export function pause() {
  clearTimeout(timer);
  timer = null;
  byId("play").textContent = "Play";
  byId("narration").ariaLive = "polite";
}

function play() {
  const [milliseconds, moves] = PACES[byId("pace").value];
  byId("play").textContent = "Pause";
  byId("narration").ariaLive = "off"; // it would be read out faster than it can be heard
  show(position < stepper.moves.length ? position + moves : 1, 0.8 * milliseconds);
  if (position < stepper.moves.length) timer = setTimeout(play, milliseconds);
  else pause();
}

// Under a slider the place is kept, to show the same uniforms giving other draws.
export function loadTrace(trace, { keepPlace }) {
  const isSame = identity === (identity = JSON.stringify(trace.request));
  stepper = new Stepper(trace, stageWidth());
  fill(byId("scene"), stepper.node);
  if (keepPlace || isSame) return show(position);
  pause();
  return show(1);
}

const byHand = (target, milliseconds) => () => {
  pause();
  show(target(), milliseconds);
};
byId("step").addEventListener("click", byHand(() => position + 1, STEP_MS));
byId("step-back").addEventListener("click", byHand(() => position - 1));
byId("restart").addEventListener("click", byHand(() => 0));
byId("position").addEventListener("input", byHand(() => byId("position").valueAsNumber));
byId("play").addEventListener("click", () => (timer ? pause() : stepper && play()));
