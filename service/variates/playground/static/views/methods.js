// Every method of one law, side by side, and a Q-Q plot of one against another.

import { sendForJson } from "../api.js";
import { smallHistogram } from "../charts/small.js";
import { byId, card, element, fill, line, row, shown, table, wideCard } from "../dom.js";
import { shapeOfDraws } from "../form/arrange.js";
import { drawFields, lawFields, secondSample } from "../requests.js";
import { fitLine, verdict } from "./cards.js";

const HEADINGS = ["method", "draws", "fit, p", "uniforms a draw", "accepted", "ns a draw"];
const SUSPECT_P = 0.001;
const KEY =
  "Each row is a sample of n under the same seed. A right method's p is spread evenly from 0 to 1. " +
  "Speeds are measured on the server just now, without the set-up, and vary with its load.";

const breakable = (name) => element("code", {}, ...name.split(/(?<=_)/).flatMap((part) => [part, element("wbr")]));
const named = ({ name, family, exact }) => [
  breakable(name),
  element("div", { className: "hint" }, family + (exact ? "" : ", approximate")),
];
const remarkRow = (method, text) => row([named(method), element("td", { colSpan: HEADINGS.length - 1, className: "hint remark" }, text)]);

function measuredRow(method, { fit, method: used, request, nanoseconds, scene, shares }) {
  const speed = element("meter", { min: 0, max: 1, ariaLabel: "Speed, against the fastest" });
  speed.dataset.nanoseconds = nanoseconds;
  return row([
    named(method),
    scene ? smallHistogram(scene, shares) : "",
    fit ? (fit.p_value < SUSPECT_P ? verdict(false, "", `${shown(fit.p_value, 2)} (poor)`) : shown(fit.p_value, 2)) : "–",
    used.uniforms_used === null ? "–" : shown(used.uniforms_used / request.n, 3),
    used.rejection ? `${shown(100 * used.rejection.acceptance_rate, 3)}%` : "–",
    [shown(nanoseconds, 2), speed],
  ]);
}

function scaleSpeeds() {
  const meters = [...byId("board").querySelectorAll("meter")];
  const fastest = Math.min(...meters.map(({ dataset }) => dataset.nanoseconds));
  for (const meter of meters) meter.value = fastest / meter.dataset.nanoseconds;
}

// The methods that the server refused as the second sample of this first one.
let refused = { beside: "", names: [] };

function otherMethod(state, law) {
  const a = drawFields(state, law);
  if (refused.beside !== JSON.stringify(a)) refused = { beside: JSON.stringify(a), names: [] };
  const first = a.method ?? (a.truncate ? "inverse_cdf" : law.default_method);
  return law.methods.find(({ name }) => name !== first && !refused.names.includes(name))?.name;
}

export const methods = {
  // The second method was our choice, so we try the next. The last resort is the first method again.
  recover({ errors }, { state, law }) {
    const other = !state["against.method"] && errors?.[0]?.field.startsWith("b.") && otherMethod(state, law);
    return other && refused.names.push(other);
  },

  calls(state, law) {
    const [a, b] = [drawFields(state, law), secondSample(state, law, state["against.method"] ?? otherMethod(state, law))];
    const { rows, labels } = shapeOfDraws();
    if (rows || labels) return { shared: { path: "v1/sample", body: a }, printed: ["method", "fit"], law: a };
    return {
      shared: { path: "v1/compare", body: { a, b } },
      printed: ["fit"],
      figure: { path: "v1/plot", body: { ...a, kind: "qq", against: b } },
      description: "A Q-Q plot of one method's sample against another's.",
      law: a,
    };
  },

  async show({ shared }, { state, law, signal }) {
    const { read_as: readAs } = await sendForJson({ path: "v1/evaluate", body: lawFields(state, law) }, signal);
    const { fit, request } = await sendForJson({ ...shared, body: shared.body.a ? shared.body : { ...shared.body, include: [] } }, signal);
    const rows = law.methods.map((method) => remarkRow(method, "Measuring…"));
    fill(byId("board"), element("h2", {}, "Methods side by side"), table(HEADINGS, rows, "numbers methods"), line(KEY, "hint"));
    const described = law.methods.map(({ name, description, reference }) => [breakable(name), [description, line(reference, "hint")]]);
    const both = fit && card(`${request.a.method} against ${request.b.method}`, line("Do the two samples come from one law?"), fitLine(fit));
    return { readAs, cards: [both, wideCard("What each method does", table([], described, ""))] };
  },

  // One at a time, or they would slow one another.
  async more(_, { state, law, signal }) {
    const rows = [...byId("board").querySelectorAll("tbody tr")];
    for (const [i, method] of law.methods.entries()) {
      const call = { path: "v1/playground/trial", body: drawFields(state, law, method.name) };
      const answer = await sendForJson(call, signal);
      // A truncated law has few of the whole law's methods.
      if (answer.code === "unknown_method") rows[i].remove();
      else rows[i].replaceWith(answer.refusal ? remarkRow(method, answer.refusal) : measuredRow(method, answer));
      scaleSpeeds();
    }
  },
};
