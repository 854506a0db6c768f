// An R script, run for its draws.

import { sendForJson } from "../api.js";
import { byId, element, fill, line, shown, wideCard } from "../dom.js";
import { arrange, noteShape } from "../form/arrange.js";
import { fields } from "../form/form.js";
import { count, read } from "../form/values.js";
import { figureFields, lawFields, seed } from "../requests.js";
import { notes, statistics } from "./cards.js";
import { RECIPES } from "./recipe-examples.js";

const FIRST_CODE = "# Paste your own R code here. n is set for you.\nu <- runif(n)\nx <- -log(1 - u) / 2";

export function listRecipes(load) {
  const examples = byId("recipe-examples");
  fill(examples, element("option", { value: "" }, "choose one…"), Object.keys(RECIPES).map((title) => element("option", {}, title)));
  examples.addEventListener("change", () => examples.value && load({ view: "recipe", ...RECIPES[examples.value] }));
}

export const recipe = {
  prepare() {
    fields.code.value ||= FIRST_CODE;
  },

  calls(state, law) {
    const body = {
      code: state.code ?? "",
      result: state.result,
      constants: read("constants", state.constants),
      n: count(state.n),
      seed: seed(state.seed),
      target: state.target && lawFields(state, law),
    };
    const against = { sample: { ...body, target: undefined, seed: `${state.seed}/second` }, normal: "normal" }[state.against];
    return {
      shared: { path: "v1/simulate", body },
      printed: state.target ? ["summary", "theory", "fit"] : ["summary"],
      figure: { path: "v1/plot", body: { ...body, ...figureFields(state), against } },
      description: "A figure of the recipe's draws. Its numbers are in the tables below.",
    };
  },

  async show({ shared }, { state, signal }) {
    const result = await sendForJson(shared, signal);
    noteShape(state.view, result.draws[0]);
    arrange();
    const used = result.method.uniforms_used;
    const start = wideCard(
      "The first draws",
      line(shown(result.draws.slice(0, 13))),
      line(`${result.draws.length.toLocaleString("en")} draws, from ${used?.toLocaleString("en")} of R's uniforms.`, "hint"),
    );
    return { cards: [...statistics(result), notes(result), start] };
  },
};
