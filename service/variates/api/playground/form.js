// The form: its fields for a law, its state as the URL holds it, and errors beside their fields.

import { byId, element } from "./dom.js";

export const form = byId("form");
const NARROW_TYPES = ["number", "integer", "choice", "bound"];
const KINDS = { continuous: "Continuous", discrete: "Discrete", vector: "Vectors" };
let laws = new Map();

export const currentLaw = () => laws.get(form.elements.distribution.value);

export function loadCatalogue(distributions) {
  laws = new Map(distributions.map((law) => [law.name, law]));
  const option = (law) => element("option", { value: law.name }, law.name.replaceAll("_", " "));
  const groups = Object.entries(KINDS).map(([kind, label]) =>
    element("optgroup", { label }, ...distributions.filter((law) => law.kind === kind && law.name !== "custom").map(option)),
  );
  form.elements.distribution.replaceChildren(element("option", { value: "custom" }, "your own formula"), ...groups);
}

function asText(value, type) {
  if (value === undefined) return "";
  if (type === "components") return JSON.stringify(value);
  if (type === "matrix") return value.map((row) => row.join(", ")).join("; ");
  return Array.isArray(value) ? value.join(", ") : String(value);
}

function parameterField(parameter, value) {
  const { name, type, description, domain, choices } = parameter;
  const properties = { name: `params.${name}`, title: `${description} It must be ${domain}.` };
  let input;
  if (choices) {
    input = element("select", properties, ...choices.map((choice) => element("option", {}, choice)));
  } else {
    input = element(type === "components" ? "textarea" : "input", { ...properties, spellcheck: false, autocapitalize: "off" });
    input.placeholder = parameter.default ?? (parameter.alternative_to ? `or give ${parameter.alternative_to}` : type === "formula" ? domain : "");
    if (type === "components") input.rows = 7;
    if (type === "components" || type === "formula") input.className = "code";
  }
  input.value = asText(value ?? (choices ? parameter.default : undefined), type);
  return element("label", { className: NARROW_TYPES.includes(type) ? "" : "wide" }, name, input);
}

export function showLaw(params = currentLaw().example) {
  const law = currentLaw();
  byId("about").textContent = law.name === "custom" ? law.description : `${law.description} ${law.formula}`;
  byId("parameters").replaceChildren(...law.parameters.map((parameter) => parameterField(parameter, params[parameter.name])));
  const methods = law.methods.map(({ name, family, exact }) =>
    element("option", { value: name }, `${name} (${family}${exact ? "" : ", approximate"})`),
  );
  form.elements.method.replaceChildren(element("option", { value: "auto" }, "auto (the fastest exact one)"), ...methods);
}

// Shows the fields that the view and the method call for. Hidden ones are left out of the state.
export function arrange() {
  const { view, method, kind, sample_size: means } = form.elements;
  for (const node of document.querySelectorAll("[data-views]")) node.hidden = !node.dataset.views.split(" ").includes(view.value);
  byId("envelope").hidden ||= method.value !== "accept_reject";
  const single = currentLaw().kind !== "vector";
  const offered = {
    histogram: true,
    qq: single,
    ecdf: single,
    rejection: method.value === "accept_reject" && !means.value,
    inversion: method.value === "inverse_cdf" && !means.value,
  };
  if (!offered[kind.value]) kind.value = "histogram";
  for (const radio of kind) radio.disabled = !offered[radio.value];
}

const visibleFields = () => [...form.elements].filter((field) => !field.closest("[hidden]") && field.matches("input, select, textarea"));

export function readState() {
  const named = visibleFields().filter((field) => field.name && (field.type !== "radio" || field.checked));
  return Object.fromEntries(named.map((field) => [field.name, field.value.trim()]).filter(([, text]) => text));
}

export function writeState(state) {
  form.reset();
  const known = laws.has(state.distribution);
  form.elements.distribution.value = known ? state.distribution : "gamma";
  showLaw(known ? {} : undefined);
  for (const [name, text] of Object.entries(state)) {
    const field = form.elements.namedItem(name);
    if (!field || name === "distribution" || field.type === "file" || field.type === "password") continue;
    field.value = text;
    if (field.selectedIndex === -1) field.selectedIndex = 0;
  }
  byId("more").open ||= [...byId("more").querySelectorAll("input")].some((field) => field.value);
  arrange();
}

export function clearErrors() {
  for (const node of form.querySelectorAll("label > .error")) node.remove();
  for (const field of form.elements) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-errormessage");
  }
  byId("form-error").textContent = "";
}

export function showErrors(problem) {
  const entries = problem.errors.length ? problem.errors : [{ field: "", message: problem.message }];
  entries.forEach(({ field: path, message }, position) => {
    const names = [path, path.replace(/^replay\./, "")];
    const owns = (name) => name && names.some((full) => full === name || full.startsWith(`${name}.`));
    const field = visibleFields().find((input) => owns(input.name)) ?? visibleFields().find((input) => owns(input.dataset.field));
    if (!field || !form.contains(field)) {
      byId("form-error").append(`${message} `);
      return;
    }
    const id = `error-${position}`;
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-errormessage", id);
    field.after(element("span", { className: "error", role: "alert", id }, message));
    field.closest("details")?.setAttribute("open", "");
  });
}
