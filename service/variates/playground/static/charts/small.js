// Drawings that fit in a table's cell.

import { shown } from "../dom.js";
import { Panel, binEnds, binWidth, dot, drawing, path, peakOf } from "./svg.js";

export function smallHistogram(scene, shares) {
  const panel = new Panel(1, 149, 1, 39, 1.15 * peakOf(scene));
  const bars = shares.map((share, i) => panel.box(...binEnds(scene, i), 0, share / binWidth(scene, i)));
  return drawing(150, 40, "The draws against the density", path(bars.join(""), "bars"), path(panel.profile(scene), "theory thin"));
}

export function intervalBar({ estimate, interval }, truth, low, high) {
  const panel = new Panel(6, 194, 0, 30);
  const x = (value) => panel.x(high > low ? (value - low) / (high - low) : 0.5);
  return drawing(
    200,
    30,
    `From ${shown(interval[0])} to ${shown(interval[1])}`,
    truth !== undefined && path(`M${x(truth)} 0v30`, "theory thin dashed"),
    path(`M${x(interval[0])} 15H${x(interval[1])}`, "interval"),
    dot([x(estimate), 15], "draw", 3.5),
  );
}
