// The page's own drawings. A scene from the server gives every place as a share of the width.

import { byId, present } from "../dom.js";

export function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...present(children));
  return node;
}

// Drawings are laid out in the pixels that they will have, so their text keeps its size.
export const stageWidth = () => byId("stage").clientWidth - 2 * parseFloat(getComputedStyle(byId("stage")).paddingLeft);

export const drawing = (width, height, description, ...children) =>
  shape("svg", { viewBox: `0 0 ${width} ${height}`, class: "chart", role: "img", "aria-label": description }, ...children);
export const path = (d, className, more) => shape("path", { d, class: className, ...more });
export const label = (x, y, text, className = "") => shape("text", { x, y, class: className }, text);
export const dot = ([x, y], className, r = 5) => shape("circle", { cx: x, cy: y, r, class: className });
export const through = (points) => points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
export const specks = (points) => points.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`).join("");
export const isInside = (at) => at >= 0 && at <= 1;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// A rectangle of the drawing, whose top stands for the value `ceiling`.
export class Panel {
  constructor(left, right, top, bottom, ceiling = 1) {
    this.left = left;
    this.right = right;
    this.top = top;
    this.bottom = bottom;
    this.ceiling = ceiling;
  }

  x = (at) => this.left + clamp(at, 0, 1) * (this.right - this.left);
  // A null is a pole.
  y = (value) => this.bottom - clamp((value ?? Infinity) / this.ceiling, 0, 1) * (this.bottom - this.top);
  point = (at, value) => [this.x(at), this.y(value)];
  curve = (places, values) => through(places.map((at, i) => this.point(at, values[i])));
  area = (places, values) => this.curve([places[0], ...places, places.at(-1)], [0, ...values, 0]);
  box = (from, to, low, high) => `M${this.x(from)} ${this.y(low)}H${this.x(to)}V${this.y(high)}H${this.x(from)}Z`;
  floor = () => path(`M${this.left} ${this.bottom}H${this.right}`, "axis");

  // Each of `names` is [text, class]. They go in a line above the panel.
  key(...names) {
    const parts = present(names.map((name) => name && shape("tspan", { class: name[1] ?? "", dx: name === names[0] ? 0 : 12 }, name[0])));
    return label(this.left, this.top - 8, parts, "key");
  }

  probabilityAxis() {
    const marks = [0, 0.5, 1].map((p) => [path(`M${this.left} ${this.y(p)}H${this.right}`, "grid"), label(this.left - 9, this.y(p) + 4, String(p), "end")]);
    return [...marks.flat(), path(`M${this.left} ${this.top}V${this.bottom}`, "axis")];
  }

  ticks({ ticks }) {
    const gap = ticks.length > 1 ? this.x(ticks[1].at) - this.x(ticks[0].at) : Infinity;
    const texts = ticks.map(({ label: text }) => (text.length > 12 ? `${text.slice(0, 11)}…` : text));
    const every = Math.ceil((7 * Math.max(...texts.map((text) => text.length)) + 8) / gap) || 1;
    const mark = ({ at }, i) => [path(`M${this.x(at)} ${this.bottom}v4`, "axis"), i % every === 0 && label(this.x(at), this.bottom + 17, texts[i], "middle")];
    return [this.floor(), ...ticks.flatMap(mark)];
  }

  // A density as a curve, or masses as a level over each value. An atom stands as high as its draws pile up in a bin.
  profile({ separate, edges, density, atoms }, values = density.y) {
    const stems = atoms.filter(({ at }) => isInside(at)).map(({ at, mass }) => this.curve([at, at], [0, mass * (edges.length - 1)]));
    if (!separate) return this.curve(density.at, values) + stems.join("");
    return values.map((value, i) => this.curve(binEnds({ separate, edges }, i), [value, value])).join("");
  }
}

export function binEnds({ edges, separate }, i) {
  const inset = separate ? 0.12 * (edges[i + 1] - edges[i]) : 0;
  return [edges[i] + inset, edges[i + 1] - inset];
}

export const curveName = ({ kind }) => (kind === "discrete" ? "mass function" : "density");
export const binWidth = ({ edges }, i) => edges[i + 1] - edges[i];

// The density's top, short of a pole.
export function peakOf(scene) {
  const bars = Math.max(...scene.masses.map((mass, i) => mass / binWidth(scene, i)));
  return Math.max(bars, Math.min(Math.max(...scene.density.y), 1.5 * bars)) || 1;
}

// The top and the bottom panel of a drawing that fits this width.
export function twoPanels(width, upperCeiling, lowerCeiling, share = 0.55) {
  const height = clamp(0.52 * width, 310, 430);
  const middle = 24 + share * (height - 84);
  return { height, upper: new Panel(36, width - 16, 24, middle, upperCeiling), lower: new Panel(36, width - 16, middle + 36, height - 24, lowerCeiling) };
}
