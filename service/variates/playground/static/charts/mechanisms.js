// How a draw is made, for the upper panel of the stepper. Each kind of method has:
//   ceiling(scene)          the value at the panel's top
//   backdrop(panel, trace)  what stays
//   past(panel, moves, …)   what earlier moves have left
//   move(panel, move)       the present move, and the point from which its draw falls
//   tell(move, trace)       the same in words

import { counted, shown, words } from "../dom.js";
import { dot, isInside, label, path, peakOf, shape, specks, through } from "./svg.js";

const travelled = (points, className) => path(through(points), `route ${className}`, { pathLength: 1 });
// What a proposal's uniform is held against.
export const boundOf = (method) => ({ ratio_of_uniforms: "√(f(y)/max f)", adaptive_rejection: "f(y)/envelope" })[method] ?? "f(y)/(c·g(y))";
const offFigure = ({ at }) => (isInside(at) ? "" : ", which is off the figure");
const named = (draw) => (Array.isArray(draw) ? `(${shown(draw, 4)})` : shown(draw, 5));

const inversion = {
  ceiling: () => 1,
  backdrop: (panel, { scene }) => [
    panel.key(["uniform u", "uniform"], ["CDF F(x)", "theory"]),
    ...panel.probabilityAxis(),
    path(panel.curve(scene.cdf.at, scene.cdf.y), "theory"),
  ],
  past: (panel, moves) => [path(moves.slice(-300).map(({ step }) => `M${panel.left} ${panel.y(step.uniforms[0]).toFixed(1)}h7`).join(""), "rug")],
  move(panel, { step }) {
    const [start, corner] = [panel.point(0, step.uniforms[0]), panel.point(step.at, step.uniforms[0])];
    const value = label(start[0] + 12, start[1] + (step.uniforms[0] > 0.85 ? 17 : -8), `u = ${shown(step.uniforms[0], 3)}`, "uniform haloed");
    return { from: corner, marks: [travelled([start, corner], "uniform"), dot(start, "uniform"), value, isInside(step.at) && dot(corner, "theory second", 4)] };
  },
  tell: ({ step, number }) =>
    `Draw ${number}: the uniform is u = ${shown(step.uniforms[0], 4)}. Going across, the CDF first reaches it at x = ${named(step.draw)}${offFigure(step)}.`,
};

const heightOf = ({ height }) => height ?? Infinity;

const rejection = {
  ceiling: (scene) => 1.05 * Math.max(peakOf(scene), Math.min(Math.max(...scene.envelope), 5 * peakOf(scene))),
  backdrop: (panel, { scene }) => [
    panel.key([scene.kind === "discrete" ? "mass f" : "density f", "theory"], ["envelope", "uniform"], ["● kept", "draw"], ["× rejected", "lost"]),
    panel.floor(),
    path(panel.profile(scene), "theory"),
  ],
  past(panel, moves, { scene }, next) {
    // An adaptive method's envelope closes in as it goes.
    const outline = [...moves, next].findLast((move) => move?.proposal.outline)?.proposal.outline ?? scene.envelope;
    const seen = moves.slice(-2500).map(({ proposal }) => proposal).filter((each) => isInside(each.at) && heightOf(each) <= panel.ceiling);
    // Proposals of one value are spread a little, so that they can be counted.
    const points = (accepted) => seen.filter((each) => each.accepted === accepted).map((each) => panel.point(each.at + each.aside, heightOf(each)));
    const crosses = points(false).map(([x, y]) => `M${(x - 2).toFixed(1)} ${(y - 2).toFixed(1)}l4 4m0-4l-4 4`);
    return [path(panel.profile(scene, outline), "uniform dashed line"), path(crosses.join(""), "crosses"), path(specks(points(true)), "specks")];
  },
  move(panel, { proposal }) {
    const [foot, landing] = [panel.point(proposal.at, 0), panel.point(proposal.at, heightOf(proposal))];
    if (!isInside(proposal.at)) return { from: foot, marks: [label(foot[0], foot[1] - 6, proposal.at < 0 ? "← y" : "y →", proposal.at < 0 ? "" : "end")] };
    const [side, offset] = proposal.at > 0.75 ? ["end", -10] : ["", 10];
    const outcome = proposal.accepted ? "draw" : "lost";
    const word = label(landing[0] + offset, Math.min(landing[1] + 4, panel.bottom - 4), proposal.accepted ? "under f: kept" : "over f: rejected", `${outcome} haloed second ${side}`);
    return { from: landing, marks: [travelled([foot, panel.point(proposal.at, proposal.envelope)], "uniform"), dot(landing, `${outcome} second`), word] };
  },
  tell({ proposal, number, index }, { request }) {
    const { candidate, u, ratio, accepted } = proposal;
    const outcome = accepted ? `so y is kept as draw ${number}` : "so y is rejected";
    return `Proposal ${index + 1}: y = ${named(candidate)}${offFigure(proposal)}. The uniform u = ${shown(u, 3)} is ${accepted ? "under" : "over"} ${boundOf(request.method)} = ${shown(ratio, 3)}, ${outcome}.`;
  },
};

// Any other method: some uniforms go in, and a draw comes out.
const middleOf = (panel) => [panel.x(0.5), panel.y(0.38)];
const transform = {
  ceiling: () => 1,
  backdrop(panel, { request }) {
    const [[x, y], top, half] = [middleOf(panel), panel.y(0.92), 4.2 * request.method.length + 14];
    return [
      panel.key(["the uniforms that it takes, from 0 to 1", "uniform"]),
      path(`M${panel.left} ${top - 4}v8m0-4H${panel.right}m0-4v8`, "axis"),
      label(panel.left - 9, top + 4, "0", "end"),
      label(panel.right + 5, top + 4, "1"),
      shape("rect", { x: x - half, y: y - 14, width: 2 * half, height: 28, rx: 6, class: "machine" }),
      label(x, y + 4, words(request.method), "middle strong"),
    ];
  },
  past: () => [],
  move(panel, { step }) {
    const [[x, y], foot] = [middleOf(panel), panel.point(step.at, 0)];
    const inputs = step.uniforms.map((u) => panel.point(u, 0.92));
    const marks = inputs.flatMap((point) => [travelled([point, [x, y - 14]], "uniform thin"), dot(point, "uniform", inputs.length > 20 ? 2.5 : 4)]);
    return { from: foot, via: [[x, y + 14]], marks };
  },
  tell({ step, number }, { together }) {
    const shared = together > 1 ? ` Each run of the method makes ${together} draws from the same uniforms.` : "";
    const listed = step.uniforms_used > 0 ? ` (${shown(step.uniforms.slice(0, 6), 3)}${step.uniforms_used > 6 ? ", …" : ""})` : "";
    return `Draw ${number}: the method takes ${counted(step.uniforms_used, "uniform")}${listed}, and gives ${named(step.draw)}${offFigure(step)}.${shared}`;
  },
};

export const mechanismOf = ({ request, scene }) => (scene.envelope ? rejection : request.method === "inverse_cdf" ? inversion : transform);
