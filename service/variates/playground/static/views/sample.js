// A sample, or a sample of means, against its theory.

import { sendForJson } from "../api.js";
import { boundOf } from "../charts/mechanisms.js";
import { shown, table, wideCard } from "../dom.js";
import { arrange, noteShape, shapeOfDraws } from "../form/arrange.js";
import { count, plainNumber } from "../form/values.js";
import { drawFields, figureFields, lawFields, secondSample } from "../requests.js";
import { frequencies, methodUsed, notes, statistics, verdict } from "./cards.js";

const [TRACED, MOST_PROPOSALS, MOST_AVERAGED] = [8, 30, 1000];
const FIGURES = { histogram: "A histogram", pairs: "A pairs plot", qq: "A Q-Q plot", ecdf: "The empirical CDF", inversion: "Inversion", rejection: "Rejection" };
const REPORTED = ["summary", "theory", "comparison", "fit"];

// While a parameter slides, the law as it was stays in grey. Else a shift or a stretch would move the ticks alone.
const baseline = { shown: undefined, held: undefined, used: undefined };
export const holdBaseline = () => (baseline.held = baseline.shown);
export const useBaseline = (field) => (baseline.used = field.name.startsWith("params.") ? (baseline.held ??= baseline.shown) : undefined);
export const forgetBaseline = () => Object.assign(baseline, { held: undefined, used: undefined });

function firstDraws({ trace: entries, method }) {
  const first = entries.slice(0, TRACED);
  if (!first[0].proposals) {
    const rows = first.map(({ draw, uniforms }, i) => [`${i + 1}`, shown(uniforms, 4), shown(draw)]);
    return wideCard("The first draws", table(["draw", "uniforms", "value"], rows, ""));
  }
  const rows = first.flatMap(({ proposals }, i) =>
    proposals.map(({ candidate, u, ratio, accepted }) => [`${i + 1}`, shown(candidate), shown(u, 4), shown(ratio, 4), verdict(accepted, "accepted", "rejected")]),
  );
  return wideCard("The first draws", table(["draw", "proposal y", "u", boundOf(method.name), "verdict"], rows.slice(0, MOST_PROPOSALS)));
}

// The first draws are the same for every n, so small requests give the start of the large one.
async function firstMeans({ path, body }, signal) {
  const [size, n] = [body.sample_size, Math.min(body.n ?? TRACED, TRACED)];
  const few = { ...body, at: undefined, include: ["draws"] };
  const [means, parts] = await Promise.all([
    sendForJson({ path, body: { ...few, n } }, signal),
    size <= MOST_AVERAGED && sendForJson({ path: "v1/sample", body: { ...few, sample_size: undefined, n: n * size } }, signal),
  ]);
  const averaged = (i) => (parts ? shown(parts.draws.slice(i * size, (i + 1) * size), 3) : `draws ${i * size + 1} to ${(i + 1) * size}`);
  return wideCard("The first means", table(["number", "mean", `of these ${size} draws`], means.draws.map((mean, i) => [`${i + 1}`, shown(mean), averaged(i)]), ""));
}

export const sample = {
  calls(state, law) {
    const size = count(state.sample_size) === 1 ? undefined : count(state.sample_size);
    const draws = { ...drawFields(state, law), sample_size: size };
    const second = { ...secondSample(state, law, state["against.method"]), sample_size: size };
    const against = state.against === "sample" ? second : state.against === "theory" ? undefined : state.against;
    const beside = state.kind === "histogram" && !size && !shapeOfDraws().rows ? baseline.used : undefined;
    return {
      shared: { path: size ? "v1/sample-means" : "v1/sample", body: { ...draws, at: state.at?.split(",").map(plainNumber) } },
      printed: ["summary", "theory", "fit"],
      figure: { path: "v1/plot", body: { ...draws, ...figureFields(state), against, beside } },
      description: `${FIGURES[state.kind]} of the ${size ? "means" : "draws"}. Its numbers are in the tables below.`,
      law: draws,
    };
  },

  async show({ shared }, { state, law, signal }) {
    const isMeans = Boolean(shared.body.sample_size);
    const isCounted = law.kind === "discrete" || state["params.pmf"] || state["params.logpmf"];
    const include = isMeans ? REPORTED : [...REPORTED, "trace", ...(isCounted ? ["frequencies"] : [])];
    const result = await sendForJson({ ...shared, body: { ...shared.body, include } }, signal);
    const start = isMeans ? await firstMeans(shared, signal) : result.trace.length > 0 && firstDraws(result);
    baseline.shown = lawFields(state, law);
    noteShape(state.view, result.trace?.[0]?.draw ?? result.summary?.mean);
    arrange();
    return { readAs: result.read_as, cards: [...statistics(result), methodUsed(result, law), notes(result), frequencies(result.frequencies), start] };
  },
};
