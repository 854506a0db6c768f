// Each view's answer as cards.

import { card, element, shown, table, wideCard } from "./dom.js";

const STATISTICS = ["mean", "variance", "sd", "skewness", "excess_kurtosis", "min", "q1", "median", "q3", "max"];
const TRACED = 8;
const words = (name) => name.replaceAll("_", " ");
const line = (text, className = "") => element("p", { className }, text);
const remarks = (title, list) => (list.length ? wideCard(title, ...list.map(({ message }) => line(message))) : null);

function statistics({ summary, theory, comparison, fit }) {
  const rows = STATISTICS.filter((name) => summary && name in summary).map((name) => [
    words(name),
    shown(summary[name]),
    shown(theory?.[name]),
    comparison?.[name] ? shown(comparison[name].z, 2) : "",
  ]);
  return card(
    "Sample against theory",
    rows.length > 0 && table(["", "sample", "theory", "z"], rows),
    theory?.mass !== undefined && line(`The formula's total mass is ${shown(theory.mass, 10)}.`),
    fit && line(`Test of fit (${words(fit.test)}): statistic ${shown(fit.statistic, 4)}, p = ${shown(fit.p_value, 3)}.`),
  );
}

function steps({ method }, law) {
  const { description, reference } = law.methods.find(({ name }) => name === method.name);
  const { proposal, constant, binds_at: place, proposals, acceptance_rate: rate, expected_acceptance_rate: expected } = method.rejection ?? {};
  const parameters = Object.entries(proposal?.params ?? {}).map(([name, value]) => `${name} = ${shown(value)}`);
  const facts = [
    ["family", method.family + (method.exact ? "" : ", approximate")],
    ["uniforms used", method.uniforms_used.toLocaleString("en")],
    proposal && ["proposal", `${proposal.distribution}(${parameters.join(", ")})`],
    proposal && ["constant", `${shown(constant, 10)}; f/g peaks at ${shown(place)}`],
    proposals && ["proposals", proposals.toLocaleString("en")],
    proposals && ["accepted", `${shown(100 * rate, 4)}%${expected ? `, against ${shown(100 * expected, 4)}% in theory` : ""}`],
    ["same bits everywhere", method.portable ? "yes" : "no, but within rounding"],
  ];
  const list = table([], facts.filter(Boolean), "");
  return card(`Method: ${method.name}`, line(description), list, line(reference, "hint"));
}

function trace(entries) {
  const first = entries.slice(0, TRACED);
  if (!first[0].proposals) {
    const rows = first.map(({ draw, uniforms }, i) => [`${i + 1}`, shown(uniforms, 4), shown(draw)]);
    return wideCard("The first draws", table(["draw", "uniforms", "value"], rows, ""));
  }
  const verdict = (accepted) => element("span", { className: accepted ? "pass" : "fail" }, accepted ? "accepted" : "rejected");
  const rows = first.flatMap(({ proposals }, i) =>
    proposals.map(({ candidate, u, ratio, accepted }) => [`${i + 1}`, shown(candidate), shown(u, 4), shown(ratio, 4), verdict(accepted)]),
  );
  return wideCard("The first draws", table(["draw", "proposal y", "u", "f(y)/(c·g(y))", "verdict"], rows.slice(0, 30)));
}

function frequencies(list) {
  const rows = list.slice(0, 40).map(({ k, observed, expected }) => [shown(k), shown(observed), shown(expected)]);
  return wideCard(list.length > 40 ? "The first 40 frequencies" : "Frequencies", table(["k", "observed", "expected"], rows));
}

function estimate(result) {
  const rows = [
    ["standard error", shown(result.standard_error, 3)],
    ["95% interval", `${shown(result.interval[0], 7)} to ${shown(result.interval[1], 7)}`],
    ["by quadrature", shown(result.reference, 10)],
    ["function values", result.n.toLocaleString("en")],
  ];
  return card("Estimate", line(shown(result.estimate, 8), "headline"), table([], rows));
}

function grade({ passed, score, summary, checks, diagnosis, notes }) {
  const mark = (ok, good, bad, className = "") => element("span", { className: `${className} ${ok ? "pass" : "fail"}` }, ok ? good : bad);
  const rows = checks.map((check) => [words(check.name), mark(check.passed, "pass", "fail"), check.message]);
  const facts = `Score ${shown(score, 2)}. ${summary.n} draws, with mean ${shown(summary.mean)} and variance ${shown(summary.variance)}.`;
  return [
    wideCard("Verdict", mark(passed, "Passed", "Failed", "headline"), line(facts)),
    remarks("Likely mistake", diagnosis),
    wideCard("Checks", table(["check", "result", "finding"], rows, "")),
    remarks("Notes", notes),
  ];
}

export const REPORTS = {
  sample: (result, law) => [
    statistics(result),
    steps(result, law),
    remarks("Notes", result.notes.filter(({ code }) => code !== "unbounded_support")),
    result.frequencies && frequencies(result.frequencies),
    trace(result.trace),
  ],
  integrate: (result) => [estimate(result), remarks("Notes", result.notes)],
  estimate: (result, law) => [estimate(result), steps(result, law), remarks("Notes", result.notes)],
  grade,
};
