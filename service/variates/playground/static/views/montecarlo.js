// An integral or an expectation, by each technique of variance reduction.

import { refusal, sendForJson } from "../api.js";
import { byId, card, line, shown, table } from "../dom.js";
import { currentLaw, fields } from "../form/form.js";
import { isInfinite, read } from "../form/values.js";
import { typedTex } from "../maths/tex.js";
import { showAsRead } from "../maths/typeset.js";
import { lawFields, methodFields, randomness } from "../requests.js";
import { lawText, methodUsed, notes } from "./cards.js";
import { compareTechniques, techniquesCard } from "./techniques.js";

const DESCRIPTION = "The estimate and its 95% interval, as the number of points grows.";

function estimateCard(result) {
  const rows = [
    ["standard error", shown(result.standard_error, 3)],
    ["95% interval", `${shown(result.interval[0], 7)} to ${shown(result.interval[1], 7)}`],
    ["by quadrature", shown(result.reference, 10)],
    ["function values", result.n.toLocaleString("en")],
  ];
  return card("Estimate", line(shown(result.estimate, 8), "headline"), table([], rows));
}

// `usual` has a control and a proposal that are safe for any such problem, to stand in for empty fields.
function callsFor(path, problem, state, usual, plainFields = {}) {
  fields.control.placeholder = usual.control;
  fields.importance.placeholder = lawText(usual.proposal);
  const own = {
    plain: plainFields,
    control_variate: { control: state.control ?? usual.control },
    importance: { proposal: read("law", state.importance) ?? usual.proposal },
  };
  const by = (technique) => ({ path, body: { ...problem, technique: technique === "plain" ? undefined : technique, ...own[technique] } });
  const shared = by(state.technique);
  const figure = { path: "v1/plot", body: { ...shared.body, n: problem.n ?? 10_000, kind: "convergence" } };
  return { by, shared, figure, description: DESCRIPTION, printed: ["estimate", "interval", "reference"] };
}

const withoutBrackets = (text) => (/\([^()]*\)/.test(text) ? withoutBrackets(text.replace(/\([^()]*\)/g, "")) : text);

function integralTex(bounds, readAs) {
  const end = (bound, open) => typedTex(String(bound ?? open).replace(/inf(inity)?/i, "∞"));
  const names = bounds.map((_, i) => (bounds.length > 1 ? `x_{${i + 1}}` : "x"));
  const signs = bounds.map(([lower, upper]) => `\\int_{${end(lower, "-inf")}}^{${end(upper, "inf")}}`).join("");
  const isOneTerm = !withoutBrackets(readAs).includes(" ");
  return (tex) => `${signs} ${isOneTerm ? tex : `\\left(${tex}\\right)`} ${names.toReversed().map((name) => `\\,d${name}`).join("")}`;
}

export const integrate = {
  calls(state) {
    const bounds = read("ranges", state.bounds ?? "");
    const [ends, isOne] = [bounds.flat(), bounds.length === 1];
    const sum = bounds.map((_, i) => (isOne ? "x" : `x${i + 1}`));
    const isBox = ends.every(Number.isFinite);
    const usual = {
      control: ends.some((end) => end === null || isInfinite(end)) ? `exp(${sum.map((x) => `-${x}^2`).join(" ")})` : sum.join(" + "),
      proposal: isBox ? { distribution: "uniform", params: { lower: Math.min(...ends), upper: Math.max(...ends) } } : { distribution: "cauchy", params: {} },
    };
    const problem = { function: state.integrand ?? "", bounds, ...randomness(state) };
    return callsFor("v1/integrate", problem, state, usual);
  },
  async show({ shared }, { state, signal }) {
    if (shared.body.bounds.some((pair) => pair.length !== 2)) throw refusal("bounds", "Each variable needs two bounds, as in 0, 1 or 0, inf; 0, 1.");
    const result = await sendForJson(shared, signal);
    showAsRead(byId("quantity"), result.read_as, integralTex(shared.body.bounds, result.read_as));
    return { cards: [techniquesCard(state.technique), estimateCard(result), notes(result)] };
  },
  more: compareTechniques,
};

export const estimate = {
  // A vector's coordinates are x1, x2, …
  enter(link = {}) {
    if (link.function) return;
    fields.function.value = fields.function.value.replace(/\bx1?\b/g, currentLaw().kind === "vector" ? "x1" : "x");
  },
  calls(state, law) {
    const own = lawFields(state, law);
    const problem = { ...own, function: state.function ?? "", ...randomness(state) };
    const usual = { control: "x", proposal: { distribution: own.distribution, params: own.params } };
    return { ...callsFor("v1/estimate", problem, state, usual, methodFields(state)), law: { ...own, ...randomness(state) } };
  },
  async show({ shared }, { state, law, signal }) {
    const result = await sendForJson(shared, signal);
    const typed = law.name === "custom" && (await sendForJson({ path: "v1/evaluate", body: lawFields(state, law) }, signal));
    showAsRead(byId("quantity"), result.read_as, (tex) => `\\operatorname{E}\\left[${tex}\\right]`);
    const cards = [law.kind !== "vector" && techniquesCard(state.technique), estimateCard(result), result.method && methodUsed(result, law), notes(result)];
    return { cards, readAs: typed.read_as };
  },
  more: compareTechniques,
};
