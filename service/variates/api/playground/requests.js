// From the form's text to calls. What cannot be read is sent as typed, and the server explains it.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const number = (text) => (text !== undefined && NUMBER.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text?.trim());
const list = (text) => text?.split(",").map(number);

function json(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function parameterValue(type, text) {
  if (type === "components" || (text.startsWith("[") && type !== "formula")) return json(text);
  if (type === "matrix") return text.split(";").map(list);
  if (type === "numbers") return list(text);
  if (type === "values") return list(text).every(Number.isFinite) ? list(text) : text.split(",").map((label) => label.trim());
  return type === "formula" ? text : number(text);
}

// JSON.stringify leaves out undefined, so an empty field is simply not sent.
const unlessEmpty = (object) => (Object.values(object).some((value) => value !== undefined) ? object : undefined);
const seed = (text) => (Number.isSafeInteger(Number(text)) && /^-?\d+$/.test(text) ? Number(text) : text);

function lawFields(state, law) {
  const given = law.parameters.filter(({ name }) => state[`params.${name}`]);
  return {
    distribution: law.name,
    params: Object.fromEntries(given.map(({ name, type }) => [name, parameterValue(type, state[`params.${name}`])])),
    truncate: unlessEmpty({ lower: number(state["truncate.lower"]), upper: number(state["truncate.upper"]) }),
  };
}

function proposal(text) {
  if (!text) return undefined;
  const [distribution, ...words] = text.replace(/\s*=\s*/g, "=").split(/[\s,]+/);
  return { distribution, params: Object.fromEntries(words.map((word) => [word.split("=")[0], number(word.split("=")[1] ?? "")])) };
}

const recipe = (state, seedText) => ({
  seed: seed(seedText),
  generator: state.generator,
  method: state.method,
  proposal: proposal(state.proposal),
  constant: number(state.constant),
});

const drawFields = (state, law) => ({ ...lawFields(state, law), n: number(state.n), ...recipe(state, state.seed) });

// A comma inside brackets belongs to a formula, as in min(1, 2).
const bounds = (text = "") => text.split(";").map((side) => side.split(/,(?![^(]*\))/).map(number));

export const CALLS = {
  sample(state, law) {
    const draws = { ...drawFields(state, law), sample_size: number(state.sample_size) };
    const second = { ...draws, sample_size: undefined, seed: `${state.seed}/second` };
    const against = state.kind !== "qq" ? undefined : state.against === "sample" ? second : state.against;
    const path = state.sample_size ? "v1/sample-means" : "v1/sample";
    const include = ["summary", "theory", "comparison", "fit", "trace"];
    const counted = law.kind === "discrete" && !state.sample_size;
    return {
      shared: { path, body: { ...draws, at: list(state.at) } },
      report: { path, body: { ...draws, at: list(state.at), include: counted ? [...include, "frequencies"] : include } },
      figure: { ...draws, kind: state.kind, against },
    };
  },
  integrate(state) {
    const body = {
      function: state.integrand,
      bounds: bounds(state.bounds),
      technique: state.technique,
      n: number(state.n),
      seed: seed(state.seed),
      generator: state.generator,
    };
    return { report: { path: "v1/integrate", body }, figure: { ...body, kind: "convergence" } };
  },
  estimate(state, law) {
    const body = { ...drawFields(state, law), function: state.function };
    return { report: { path: "v1/estimate", body }, figure: { ...body, kind: "convergence" } };
  },
  grade(state, law, file) {
    const { params, truncate } = lawFields(state, law);
    const replay = state["replay.seed"] && recipe(state, state["replay.seed"]);
    const query = new URLSearchParams();
    for (const [key, value] of Object.entries({ params, truncate, replay })) if (value) query.set(key, JSON.stringify(value));
    for (const key of ["expect_n", "column", "sheet", "decimal", "claims.mean"]) if (state[key]) query.set(key, state[key]);
    return { report: { path: `v1/grade/${law.name}?${query}`, file } };
  },
};
