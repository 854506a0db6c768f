// The probability of an interval, and a quantile.

import { refusal, sendForJson } from "../api.js";
import { areaChart } from "../charts/area.js";
import { stageWidth } from "../charts/svg.js";
import { byId, card, fill, line, shown, table, words } from "../dom.js";
import { shapeOfDraws } from "../form/arrange.js";
import { setLawValues } from "../form/field-sliders.js";
import { alignSliders } from "../form/sliders.js";
import { isInfinite, number } from "../form/values.js";
import { lawFields } from "../requests.js";
import { notes, shownTheory } from "./cards.js";

const MOMENTS = ["mean", "variance", "sd", "skewness", "excess_kurtosis", "q1", "median", "q3"];

// The double just below x, where the CDF is P(X < x).
function justBelow(x) {
  if (x === 0) return -Number.MIN_VALUE;
  const bits = new BigInt64Array(Float64Array.of(x).buffer);
  bits[0] += x > 0 ? -1n : 1n;
  return new Float64Array(bits.buffer)[0];
}

const ends = (state) => [state.from, state.to].map((text) => (isInfinite(text) ? undefined : number(text)));

function checkEnds(from, to) {
  for (const [field, end] of Object.entries({ from, to })) {
    if (typeof end === "string") throw refusal(field, `'${end}' is not a number. Give one such as 1.96 or 1/3, or leave it empty.`);
  }
  if (from > to) throw refusal("to", "The interval ends before it starts. Swap its ends.");
}

function intervalLine(from, to, at) {
  const [left, right] = [at(from), at(to)];
  if (!left || !right) return left ? `P(X ≥ ${shown(from)}) = ${shown(left.atLeast)}` : `P(X ≤ ${shown(to)}) = ${shown(right.atMost)}`;
  // From the nearer tail, which has the digits.
  const inside = left.less < 0.5 ? right.atMost - left.less : left.atLeast - right.more;
  return `P(${shown(from)} ≤ X ≤ ${shown(to)}) = ${shown(Math.max(inside, 0))}`;
}

function pointsCard(points, at, kind) {
  const jumps = kind !== "continuous";
  const rows = [
    [{ continuous: "density f(x)", discrete: "P(X = x)" }[kind] ?? "mass or density", "density"],
    jumps && ["P(X < x)", "less"],
    ["P(X ≤ x)", "atMost"],
    ["P(X > x)", "more"],
    jumps && ["P(X ≥ x)", "atLeast"],
  ].filter(Boolean);
  const cells = ([name, key]) => [name, ...points.map((x) => shown(at(x)[key] ?? "∞"))];
  return card("At the ends", table(["x", ...points.map((x) => shown(x))], rows.map(cells)));
}

// Round values across the figure, for the sliders.
function valuesAcross({ density: { x, at }, separate }) {
  if (separate) return x;
  const near = Array.from({ length: 101 }, (_, i) => x[Math.max(at.findLastIndex((place) => place <= i / 100), 0)]);
  const round = (value, i) => {
    const gap = Math.abs(near[Math.min(i + 1, 100)] - near[Math.max(i - 1, 0)]) / 2;
    return Number(value.toPrecision(Math.min(Math.max(Math.ceil(Math.log10(Math.abs(value) / gap)) || 1, 1), 15)));
  };
  return [...new Set(near.map(round))].sort((a, b) => a - b);
}

export const probabilities = {
  calls(state, law) {
    const points = ends(state).filter((end) => end !== undefined);
    const asked = { ...(points.length > 0 && { pdf: points, cdf: points, sf: points }), ...(state.p && { quantile: [number(state.p)] }) };
    const body = { ...lawFields(state, law), ...asked };
    return { shared: { path: "v1/evaluate", body }, printed: [...Object.keys(asked), "theory"], law: lawFields(state, law) };
  },

  async show({ shared, law: lawBody }, { state, signal, slider }) {
    const { rows, labels } = shapeOfDraws();
    if (rows || labels) throw refusal("distribution", `An interval needs single numbers, and this law gives ${rows ? "rows" : "labels"}. Choose another.`);
    const [from, to] = ends(state);
    checkEnds(from, to);
    if (shared.body.quantile?.some((p) => !(p >= 0 && p <= 1))) throw refusal("p", `'${state.p}' is not a probability. Give one from 0 to 1, such as 0.95 or 95%.`);
    const points = shared.body.cdf ?? [];
    const both = points.length > 0 ? [...points, ...points.map(justBelow)] : undefined;
    const result = await sendForJson({ ...shared, body: { ...shared.body, cdf: both, sf: both } }, signal);
    const [p, q] = [shared.body.quantile?.[0], result.quantile?.[0]];
    const marks = [from, to, q];
    const scene = await sendForJson({ path: "v1/playground/scene", body: { ...lawBody, marks: marks.map((x) => x ?? 0) } }, signal);
    const [start, stop, quantile] = marks.map((x, i) => (typeof x === "number" ? scene.marks[i] : undefined));
    const at = (x) => {
      const [i, before] = [points.indexOf(x), points.indexOf(x) + (scene.kind === "continuous" ? 0 : points.length)];
      return i >= 0 && { density: result.pdf[i], atMost: result.cdf[i], more: result.sf[i], less: result.cdf[before], atLeast: result.sf[before] };
    };
    const interval = points.length > 0 && intervalLine(from, to, at);
    const quantileLine = p !== undefined && `The ${shown(p)} quantile is ${shown(q ?? (p ? "∞" : "−∞"))}`;
    const shaded = interval ? [start ?? -1, stop ?? 2] : [-1, quantile ?? -1];
    const levels = points.map((x) => ({ at: x === from ? start : stop, y: at(x).atMost }));
    fill(
      byId("board"),
      line(interval || quantileLine || "Give an interval or a probability", "headline"),
      line(interval ? quantileLine || "" : "Give the ends of an interval to see its probability.", "second"),
      areaChart(scene, stageWidth(), { shaded, levels, quantile: quantile !== undefined && { at: quantile, y: p }, description: interval || quantileLine }),
    );
    setLawValues(valuesAcross(scene));
    alignSliders(slider);
    const theory = result.theory && card("The law", table([], MOMENTS.map((name) => [words(name), shownTheory(result.theory, name)])));
    return { readAs: result.read_as, cards: [interval && pointsCard([...new Set(points)], at, scene.kind), theory, notes(result)] };
  },
};
