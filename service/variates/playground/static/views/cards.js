// The cards that several views show.

import { laws } from "../catalogue.js";
import { byId, card, element, line, shown, table, wideCard, words } from "../dom.js";
import { lawText as exactLawText, read } from "../form/values.js";
import { showAsRead } from "../maths/typeset.js";

const STATISTICS = ["mean", "variance", "sd", "skewness", "excess_kurtosis", "min", "q1", "median", "q3", "max"];
const MOST_COORDINATES = 12;
const TYPED = { pdf: "f(x) \\propto", pmf: "P(k) \\propto", cdf: "F(x) =", quantile: "F^{-1}(u) =", logpdf: "\\log f(x) =", logpmf: "\\log P(k) =" };

export const verdict = (ok, good, bad, className = "") => element("span", { className: `${className} ${ok ? "pass" : "fail"}` }, ok ? good : bad);
export const remarks = (title, list) => list.length > 0 && wideCard(title, ...list.map(({ message }) => line(message)));
export const notes = (result) => remarks("Notes", result.notes.filter(({ code }) => code !== "unbounded_support"));
export const fitLine = (fit) => fit && line(`Test of fit (${words(fit.test)}): statistic ${shown(fit.statistic, 4)}, p = ${shown(fit.p_value, 3)}.`);

// Quadrature leaves a symmetric law a mean such as 2e-16.
export function shownTheory(theory, name) {
  const unit = { mean: theory.q3 - theory.q1, median: theory.q3 - theory.q1, skewness: 1, excess_kurtosis: 1 }[name];
  const isRounding = theory.q1 < 0 && theory.q3 > 0 && theory[name] && Math.abs(theory[name]) < 1e-13 * unit;
  return shown(isRounding ? 0 : theory[name]);
}

export function showTypedLaw({ state, law }, readAs) {
  if (law.name !== "custom") return;
  const head = TYPED[Object.keys(TYPED).find((name) => state[`params.${name}`])] ?? "";
  // The variable may have any name that is no constant's.
  const constants = ["e", ...Object.keys(read("constants", state["params.constants"]) ?? {})];
  const variable = readAs?.match(/\b[A-Za-z]\b(?!\()/g)?.find((letter) => !constants.includes(letter));
  showAsRead(byId("formula"), readAs, (tex) => `${variable ? head.replace(/\(.\)/, `(${variable})`) : head} ${tex}`);
}

function byCoordinate({ summary, theory, comparison, fit }) {
  const at = (values, i, digits = 5) => shown(values?.flat(2)[i], digits);
  const means = summary.mean.flat(2);
  const side = summary.mean[0]?.length;
  const name = (i) => (side ? `x${Math.floor(i / side) + 1},${(i % side) + 1}` : `x${i + 1}`);
  // A symmetric matrix has each entry once.
  const distinct = [...means.keys()].filter((i) => !side || Math.floor(i / side) <= i % side || means[i] !== means[(i % side) * side + Math.floor(i / side)]);
  const rows = distinct.slice(0, MOST_COORDINATES).map((i) => [
    name(i),
    ...[summary.mean, theory?.mean].map((values) => at(values, i)),
    at(comparison?.mean?.z, i, 2),
    ...[summary.variance, theory?.variance].map((values) => at(values, i)),
  ]);
  const cut = distinct.length > MOST_COORDINATES && line(`The first ${MOST_COORDINATES} of ${distinct.length} coordinates.`, "hint");
  const size = summary.covariance?.length;
  const pair = (i, j) => [`${name(i)} and ${name(j)}`, shown(summary.covariance[i][j], 5), shown(theory?.covariance?.[i][j], 5)];
  const pairs = size <= 5 ? distinct.flatMap((i, k) => distinct.slice(k + 1).map((j) => pair(i, j))) : [];
  return [
    wideCard(theory ? "Sample against theory" : "The sample", table(["coordinate", "mean", "theory", "z", "variance", "theory"], rows), cut, fitLine(fit)),
    pairs.length > 0 && card("Covariances", table(["pair", "sample", "theory"], pairs)),
  ];
}

export function statistics(result) {
  const { summary, theory, comparison, fit } = result;
  if (Array.isArray(summary?.mean)) return byCoordinate(result);
  const against = (name) => (theory ? [shownTheory(theory, name), comparison?.[name] ? shown(comparison[name].z, 2) : ""] : []);
  const rows = STATISTICS.filter((name) => summary && name in summary).map((name) => [words(name), shown(summary[name]), ...against(name)]);
  const content = [
    rows.length > 0 && table(["statistic", "sample", ...(theory ? ["theory", "z"] : [])], rows),
    typeof theory?.mass === "number" && line(`The formula's total mass is ${shown(theory.mass, 10)}.`),
    summary?.effective_sample_size && line(`The draws depend on one another, and are worth ${shown(summary.effective_sample_size, 3)} independent ones.`),
    fitLine(fit),
  ];
  return content.some(Boolean) ? [card(theory || fit ? "Sample against theory" : "The sample", ...content)] : [];
}

export function aboutMethod(name, law, ...more) {
  // Any law with a density or masses can be drawn by accept_reject, though not each lists it.
  const { description = "The draws of the generator's own library.", reference } =
    [...law.methods, ...laws.get("custom").methods].find((method) => method.name === name) ?? {};
  return card(`Method: ${name}`, line(description), ...more, reference && line(reference, "hint"));
}

const shownValue = (value) => ([value].flat().some((part) => part?.constructor === Object) ? "…" : shown(value));
export const lawText = (law) => exactLawText(law, shownValue);

export function methodUsed({ method }, law) {
  const { proposal, constant, binds_at: place, proposals, acceptance_rate: rate, expected_acceptance_rate: expected } = method.rejection ?? {};
  const facts = [
    ["family", method.family + (method.exact ? "" : ", approximate")],
    ["uniforms used", method.uniforms_used?.toLocaleString("en") ?? "not known"],
    proposal && ["proposal", lawText(proposal)],
    proposal && ["constant", `${shown(constant, 10)}; f/g peaks at ${shown(place)}`],
    proposals && ["proposals", proposals.toLocaleString("en")],
    proposals && ["accepted", `${shown(100 * rate, 4)}%${expected ? `, against ${shown(100 * expected, 4)}% in theory` : ""}`],
    ["same bits everywhere", method.portable ? "yes" : "no, but within rounding"],
  ];
  return aboutMethod(method.name, law, table([], facts.filter(Boolean), ""));
}

export function frequencies(list) {
  if (!list) return null;
  const rows = list.slice(0, 40).map(({ k, observed, expected }) => [shown(k), shown(observed), shown(expected)]);
  return wideCard(list.length > 40 ? "The first 40 frequencies" : "Frequencies", table(["k", "observed", "expected"], rows));
}
