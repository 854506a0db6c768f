// A method, one draw at a time.

import { sendForJson } from "../api.js";
import { loadTrace, pause } from "../charts/player.js";
import { button, byId, fill, line, shown, table, words } from "../dom.js";
import { currentLaw, fields } from "../form/form.js";
import { drawFields } from "../requests.js";
import { aboutMethod, lawText } from "./cards.js";

const MOST_DRAWS = 1000;

function choose(method) {
  fields.method.value = method;
  fields.method.dispatchEvent(new Event("change", { bubbles: true }));
}

function offerMethods(law, chosen) {
  const chip = ({ name }) => {
    const node = button(words(name), () => choose(name), { ariaPressed: String(name === chosen) });
    node.dataset.key = name;
    return node;
  };
  const chips = byId("method-choices");
  fill(chips, law.methods.map(chip));
  chips.scrollLeft = (chips.querySelector("[aria-pressed=true]")?.offsetLeft ?? 0) - 90;
}

export const steps = {
  // The default is the fastest method, and inversion the clearest.
  enter(link = {}) {
    if (!link.method && fields.method.value === "auto" && currentLaw().methods.some(({ name }) => name === "inverse_cdf")) fields.method.value = "inverse_cdf";
  },
  leave: pause,

  calls(state, law) {
    const draws = drawFields(state, law);
    return { shared: { path: "v1/sample", body: { ...draws, n: 5, include: ["trace"] } }, printed: ["trace"], law: { ...draws, n: MOST_DRAWS } };
  },

  async show(calls, { state, law, signal, slider }) {
    offerMethods(law, state.method);
    const trace = await sendForJson({ path: "v1/playground/steps", body: calls.law }, signal);
    const { method, proposal, constant } = trace.request;
    offerMethods(law, method);
    loadTrace(trace, { keepPlace: Boolean(slider) });
    const envelope = proposal && table([], [["proposal g", lawText(proposal)], ["constant c", shown(constant)]], "");
    const promise = line("These are the very draws that a sample gets from this seed and method.", "hint");
    return { readAs: trace.read_as, cards: [aboutMethod(method, law, envelope, promise)] };
  },
};
