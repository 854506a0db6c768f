// Shows the fields and the figures that the view, the law and the method call for.

import { byId, everyOf } from "../dom.js";
import { currentLaw, fields } from "./form.js";
import { numbers, read } from "./values.js";

// The figures that show a method at work, and the methods that each can show. The first is its own.
export const MECHANISMS = { inversion: ["inverse_cdf"], rejection: ["accept_reject", "ratio_of_uniforms", "adaptive_rejection"] };
// A discrete law's own ratio of uniforms is another algorithm, with no figure.
export const canShow = (kind, method) =>
  !MECHANISMS[kind] || method === "auto" || MECHANISMS[kind].slice(0, currentLaw().kind === "discrete" ? 1 : undefined).includes(method);

const NUMERIC = { rows: false, labels: false, width: 1 };
const shapes = { law: NUMERIC, recipe: NUMERIC };

// What a draw is like. A recipe's is known only from its last answer, as is a vector's width.
export function noteShape(view, draw) {
  const values = [draw].flat(2);
  const shape = { rows: values.length > 1, labels: typeof values[0] === "string", width: values.length };
  shapes[view === "recipe" ? "recipe" : "law"] = shape;
}

export function shapeOfDraws() {
  if (fields.view.value === "recipe") return shapes.recipe;
  const law = currentLaw();
  const isLabelled = ({ name, type }) => type === "values" && typeof read(type, fields[`params.${name}`].value || undefined)?.[0] === "string";
  return { rows: law.kind === "vector", labels: law.parameters.some(isLabelled), width: shapes.law.width };
}

function offerKinds(law, view, { rows, labels }) {
  const triangle = view === "sample" && law.name === "dirichlet" && numbers(fields["params.alpha"].value).length === 3;
  const single = !rows && !labels;
  const offered = { histogram: true, pairs: triangle, qq: single, ecdf: single, trace: view === "recipe" && !labels };
  for (const kind of Object.keys(MECHANISMS)) {
    const own = law.methods.some(({ name }) => canShow(kind, name));
    offered[kind] = view === "sample" && single && own && !(Number(fields.sample_size.value) > 1);
  }
  const kind = fields.kind.value;
  const suits = canShow(kind, fields.method.value);
  if (!offered[kind] || !suits) fields.kind.value = "histogram";
  for (const radio of fields.kind) radio.disabled = !offered[radio.value];
  byId("first-kind").textContent = triangle ? "Triangle" : rows ? "Pairs" : "Histogram";
  return triangle && fields.kind.value === "histogram";
}

export function arrange() {
  const [law, view, shape] = [currentLaw(), fields.view.value, shapeOfDraws()];
  const isTriangle = offerKinds(law, view, shape);
  const [kind, method] = [fields.kind.value, fields.method.value];
  const single = !shape.rows && !shape.labels;
  const reducible = view === "integrate" || single;
  if (!reducible) fields.technique.value = "plain";
  for (const radio of fields.technique) radio.disabled = !reducible && radio.value !== "plain";
  const secondSample = view === "methods" ? single : kind === "qq" && fields.against.value === "sample";
  const hasMethod = view !== "estimate" || fields.technique.value === "plain";
  const rejects = method === "accept_reject" || (view === "sample" && kind === "rejection" && method === "auto");
  const holds = {
    single,
    reducible,
    secondSample,
    hasMethod,
    hasLaw: view !== "recipe" || fields.target.checked,
    qq: kind === "qq",
    rejecting: (hasMethod && rejects) || (secondSample && fields["against.method"].value === "accept_reject"),
    hasAxis: !shape.labels && (view === "grade" ? !shape.rows : !isTriangle && kind !== "trace"),
    manyCoordinates: shape.rows && shape.width > 4 && kind !== "trace",
  };
  for (const node of everyOf("[data-views]")) {
    node.hidden = !node.dataset.views.split(" ").includes(view) || holds[node.dataset.when] === false;
  }
  fields["against.method"].options[0].text = view === "methods" ? "another method" : "the same method";
  document.body.dataset.view = view;
}
