// A probability as an area under the density, over the CDF that measures it.

import { binEnds, curveName, dot, drawing, isInside, path, peakOf, through, twoPanels } from "./svg.js";

function shadedArea(scene, panel, [start, stop]) {
  const { at, y } = scene.density;
  const inside = at.map((_, i) => i).filter((i) => at[i] >= start - 1e-9 && at[i] <= stop + 1e-9);
  if (scene.separate) return inside.map((i) => panel.box(...binEnds(scene, i), 0, y[i])).join("");
  if (stop < 0 || start > 1) return "";
  const heightAt = (place) => y[Math.max(at.findLastIndex((each) => each <= place), 0)];
  return panel.area([start, ...inside.map((i) => at[i]), stop], [heightAt(start), ...inside.map((i) => y[i]), heightAt(stop)]);
}

function reading(panel, { at, y }, className) {
  const corner = panel.point(at, y);
  return isInside(at) ? [path(through([[panel.left, corner[1]], corner, panel.point(at, 0)]), `guide ${className}`), dot(corner, className, 4)] : [];
}

export function areaChart(scene, width, { shaded, levels, quantile, description }) {
  const { height, upper, lower } = twoPanels(width, 1.05 * peakOf(scene), 1, 0.52);
  return drawing(
    width,
    height,
    `The density and the CDF. ${description || ""}`,
    upper.key([curveName(scene), "theory"], scene.axis && [scene.axis]),
    path(shadedArea(scene, upper, [-1, 2]), "faint"),
    path(shadedArea(scene, upper, shaded), "bars"),
    upper.floor(),
    path(upper.profile(scene), "theory"),
    lower.key(["CDF", "theory"], quantile && ["quantile", "uniform"]),
    lower.probabilityAxis(),
    lower.ticks(scene),
    path(lower.curve(scene.cdf.at, scene.cdf.y), "theory"),
    levels.flatMap((level) => reading(lower, level, "draw")),
    quantile ? reading(lower, quantile, "uniform") : [],
  );
}
