// A student's file: the verdict, and the histogram against the density.

import { sendForJson } from "../api.js";
import { byId, element, fill, line, shown, table, wideCard, words } from "../dom.js";
import { count, number } from "../form/values.js";
import { lawFields, methodFields, randomness, seed } from "../requests.js";
import { remarks, verdict } from "./cards.js";

const NO_FILE = "Choose the law, then a file of draws: CSV, xlsx, npy, JSON, or R's printed output.";

export const grade = {
  calls(state, law) {
    const file = byId("file").files[0];
    if (!file) return {};
    const { params, truncate } = lawFields(state, law);
    const reading = { params, truncate, column: state.column, sheet: state.sheet, decimal: state.decimal };
    const replay = state["replay.seed"] && { seed: seed(state["replay.seed"]), generator: randomness(state).generator, ...methodFields(state) };
    const claims = state["claims.mean"] && { mean: number(state["claims.mean"]) };
    return {
      shared: { path: `v1/grade/${law.name}`, query: { ...reading, expect_n: count(state.expect_n), claims, replay }, file },
      printed: ["passed", "score", "diagnosis"],
      figure: { path: `v1/plot/${law.name}`, query: { ...reading, axis: state.axis }, file },
      description: "A histogram of the file's draws, against the law.",
    };
  },

  async show({ shared }, { state, law, signal }) {
    const { read_as: readAs } = await sendForJson({ path: "v1/evaluate", body: lawFields(state, law) }, signal);
    if (!shared) return (fill(byId("board")), { readAs, hint: NO_FILE });
    const { passed, score, summary, checks, diagnosis, notes } = await sendForJson(shared, signal);
    const moments = summary.mean === null ? "" : ` with mean ${shown(summary.mean)} and variance ${shown(summary.variance)}`;
    const facts = ` with a score of ${shown(score, 2)}, on ${summary.n.toLocaleString("en")} draws${moments}.`;
    fill(byId("board"), element("p", {}, verdict(passed, "Passed", "Failed", "headline"), facts), diagnosis[0] && line(diagnosis[0].message));
    const rows = checks.map((check) => [words(check.name), verdict(check.passed, "pass", "fail"), check.message]);
    const cards = [remarks("Other likely mistakes", diagnosis.slice(1)), wideCard("Checks", table(["check", "result", "finding"], rows, "")), remarks("Notes", notes)];
    return { readAs, cards };
  },
};
