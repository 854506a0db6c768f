// The techniques of variance reduction, side by side on one problem.

import { Problem, sendForJson } from "../api.js";
import { intervalBar } from "../charts/small.js";
import { byId, element, line, row, shown, table, wideCard, words } from "../dom.js";

const TECHNIQUES = {
  plain: "Independent points",
  antithetic: "Each u is paired with 1 − u",
  stratified: "One point in each cell of a grid",
  sobol: "Scrambled points that fill the space evenly",
  control_variate: "Subtracts the error in a known mean",
  importance: "Draws from another law, and weighs the values",
};
const HEADINGS = ["technique", "variance cut by", "95% interval", "estimate", "standard error"];
const MOST_POINTS = 100_000;

const named = (technique) => [words(technique), element("div", { className: "hint" }, TECHNIQUES[technique])];
const remarkRow = (technique, text) => row([named(technique), element("td", { colSpan: HEADINGS.length - 1, className: "hint remark" }, text)]);

export function techniquesCard(chosen) {
  const rows = Object.keys(TECHNIQUES).map((name) => Object.assign(remarkRow(name, "Estimating…"), { className: name === chosen ? "chosen" : "" }));
  return Object.assign(wideCard("Variance reduction, side by side", table(HEADINGS, rows, "numbers techniques")), { id: "techniques" });
}

// For each function value, since some techniques round n down.
function gain(answer, plain) {
  const cost = ({ standard_error: error, n }) => error ** 2 * n;
  const ratio = answer.variance_reduction ?? cost(plain) / cost(answer);
  if (answer.standard_error === 0 || ratio > 1e15) return "no spread";
  if (!(ratio > 0)) return "–";
  return `${Number(ratio.toPrecision(2)).toLocaleString("en", { maximumSignificantDigits: 2 })}×`;
}

export async function compareTechniques({ by, shared }, { signal }) {
  const rows = [...(byId("techniques")?.querySelectorAll("tbody tr") ?? [])];
  if (rows.length === 0) return;
  const [n, answers] = [Math.min(shared.body.n ?? 10_000, MOST_POINTS), []];
  for (const technique of Object.keys(TECHNIQUES)) {
    const { path, body } = by(technique);
    const refused = (error) => (error instanceof Problem ? { refusal: error.message } : Promise.reject(error));
    answers.push(await sendForJson({ path, body: { ...body, n } }, signal).catch(refused));
  }
  const made = answers.filter(({ refusal }) => !refusal);
  const truth = made.find(({ reference }) => reference !== null)?.reference;
  const ends = [...made.flatMap(({ interval }) => interval), truth].filter(Number.isFinite);
  Object.keys(TECHNIQUES).forEach((name, i) => {
    const answer = answers[i];
    const cells = () => [gain(answer, answers[0]), intervalBar(answer, truth, Math.min(...ends), Math.max(...ends)), shown(answer.estimate, 5), shown(answer.standard_error, 2)];
    rows[i].replaceChildren(...(answer.refusal ? remarkRow(name, answer.refusal) : row([named(name), ...cells()])).children);
  });
  const dashes = truth === undefined ? "" : " The dashed line is the value by quadrature.";
  const key = `Each has up to ${n.toLocaleString("en")} function values. A cut of 10× is worth ten times as many plain points, and one under 1× is a loss.`;
  byId("techniques").append(line(key + dashes, "hint"));
}
