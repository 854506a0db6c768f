// Each error beside the field that it is about.

import { byId, element } from "../dom.js";
import { markLine } from "./editor.js";
import { fields, shownFields } from "./form.js";

export function clearErrors() {
  for (const node of document.querySelectorAll(".error[id^=error-]")) node.remove();
  for (const field of fields) for (const name of ["aria-invalid", "aria-describedby"]) field.removeAttribute(name);
  byId("form-error").textContent = "";
  markLine();
}

// The server's path may lead through a part of the request that the form does not show.
function fieldAt(path) {
  const names = [path, path.replace(/^(replay|target|a|b|against)\./, "")];
  const owns = (name) => name && names.some((full) => full === name || full.startsWith(`${name}.`));
  const inputs = shownFields().filter(({ type }) => type !== "radio" && type !== "checkbox");
  const named = inputs.find(({ name }) => name === path.replace(/^b\./, "against.")) ?? inputs.find(({ name }) => owns(name));
  return named ?? inputs.find(({ dataset }) => owns(dataset.field)) ?? (owns("params") && inputs.find(({ name }) => name.startsWith("params.")));
}

export function showErrors(problem) {
  const entries = problem.errors.length ? problem.errors : [{ field: "", message: problem.message }];
  entries.forEach(({ field: path, message, line }, position) => {
    const field = path && fieldAt(path);
    if (!field) return byId("form-error").append(`${message} `);
    const id = `error-${position}`;
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-describedby", id);
    field.closest(".field, label").append(element("span", { className: "error", role: "alert", id }, message, line && markLine(line)));
    field.closest("details")?.setAttribute("open", "");
  });
}
