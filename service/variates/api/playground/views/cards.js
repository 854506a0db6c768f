// The cards that several views show.

import { byId, card, element, line, shown, table, wideCard, words } from "../dom.js";
import { assignments } from "../form/values.js";
import { showAsRead } from "../maths/typeset.js";

const STATISTICS = ["mean", "variance", "sd", "skewness", "excess_kurtosis", "min", "q1", "median", "q3", "max"];
const MOST_COORDINATES = 12;
const TYPED = { pdf: "f(x) \\propto", pmf: "P(k) \\propto", cdf: "F(x) =", quantile: "F^{-1}(u) =", logpdf: "\\log f(x) =", logpmf: "\\log P(k) =" };

export const verdict = (ok, good, bad, className = "") => element("span", { className: `${className} ${ok ? "pass" : "fail"}` }, ok ? good : bad);
export const remarks = (title, list) => list.length > 0 && wideCard(title, ...list.map(({ message }) => line(message)));
export const notes = (result) => remarks("Notes", result.notes.filter(({ code }) => code !== "unbounded_support"));
export const fitLine = (fit) => fit && line(`Test of fit (${words(fit.test)}): statistic ${shown(fit.statistic, 4)}, p = ${shown(fit.p_value, 3)}.`);

export function showTypedLaw({ state, law }, readAs) {
  if (law.name !== "custom") return;
  const head = TYPED[Object.keys(TYPED).find((name) => state[`params.${name}`])] ?? "";
  // The variable may have any name that is no constant's.
  const constants = ["e", ...assignments(state["params.constants"] ?? "")[1].map(([name]) => name)];
  const variable = readAs?.match(/\b[A-Za-z]\b(?!\()/g)?.find((letter) => !constants.includes(letter));
  showAsRead(byId("formula"), readAs, (tex) => `${variable ? head.replace(/\(.\)/, `(${variable})`) : head} ${tex}`);
}

function byCoordinate({ summary, theory, comparison, fit }) {
  const at = (values, i, digits = 5) => shown(values?.flat(2)[i], digits);
  const means = summary.mean.flat(2);
  const side = summary.mean[0]?.length;
  const name = (i) => (side ? `x${Math.floor(i / side) + 1},${(i % side) + 1}` : `x${i + 1}`);
  const rows = means.slice(0, MOST_COORDINATES).map((_, i) => [
    name(i),
    ...[summary.mean, theory?.mean].map((values) => at(values, i)),
    at(comparison?.mean?.z, i, 2),
    ...[summary.variance, theory?.variance].map((values) => at(values, i)),
  ]);
  const cut = means.length > MOST_COORDINATES && line(`The first ${MOST_COORDINATES} of ${means.length} coordinates.`, "hint");
  const size = summary.covariance?.length;
  const pair = (i, j) => [`${name(i)} and ${name(j)}`, shown(summary.covariance[i][j], 5), shown(theory?.covariance?.[i][j], 5)];
  const pairs = size <= 5 ? summary.covariance.flatMap((_, i) => summary.covariance.slice(i + 1).map((__, j) => pair(i, i + j + 1))) : [];
  return [
    wideCard(theory ? "Sample against theory" : "The sample", table(["coordinate", "mean", "theory", "z", "variance", "theory"], rows), cut, fitLine(fit)),
    pairs.length > 0 && card("Covariances", table(["pair", "sample", "theory"], pairs)),
  ];
}

export function statistics(result) {
  const { summary, theory, comparison, fit } = result;
  if (Array.isArray(summary?.mean)) return byCoordinate(result);
  const against = (name) => (theory ? [shown(theory[name]), comparison?.[name] ? shown(comparison[name].z, 2) : ""] : []);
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
  const { description = "The draws of the generator's own library.", reference } = law.methods.find((method) => method.name === name) ?? {};
  return card(`Method: ${name}`, line(description), ...more, reference && line(reference, "hint"));
}

export const lawText = ({ distribution, params }) =>
  `${distribution}(${Object.entries(params).map(([name, value]) => `${name} = ${shown(value)}`).join(", ")})`;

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
