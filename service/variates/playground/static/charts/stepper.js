// The stepper's drawing: the method above, and below it the histogram that its draws fall into.

import { counted, shown } from "../dom.js";
import { mechanismOf } from "./mechanisms.js";
import { binEnds, binWidth, curveName, drawing, isInside, path, peakOf, shape, through, twoPanels } from "./svg.js";

const BRICKS_HIGH = 9;
const GOLDEN = 0.6180339887;

// A move is a proposal, where the method makes them, or else a draw. `number` is that of the draw being made.
function movesOf({ steps, scene }) {
  const moves = steps.flatMap((step, i) => (step.proposals ?? [null]).map((proposal) => ({ step, proposal, number: i + 1 })));
  const spread = scene.separate ? 0.6 * binWidth(scene, 0) : 0;
  return moves.map((move, index) => {
    const proposal = move.proposal && { ...move.proposal, aside: spread * (((index * GOLDEN) % 1) - 0.5) };
    return { ...move, proposal, index, makesDraw: proposal?.accepted ?? true };
  });
}

export class Stepper {
  constructor(trace, width) {
    const { scene } = trace;
    this.trace = trace;
    this.scene = scene;
    this.moves = movesOf(trace);
    this.mechanism = mechanismOf(trace);
    const bins = scene.edges.slice(1).map((_, i) => i);
    const masses = scene.masses ?? bins.map((i) => trace.steps.filter((step) => this.binOf(step) === i).length / trace.steps.length);
    const peak = scene.masses ? peakOf(scene) : Math.max(...masses) * bins.length;
    // Draws pile up as bricks of one size until they fill the density, and then the pile is scaled to fit it.
    this.bricks = Math.ceil(BRICKS_HIGH / Math.max(...masses, 1e-3));
    const { height, upper, lower } = twoPanels(width, this.mechanism.ceiling(scene), 1.3 * peak);
    this.upper = upper;
    this.lower = lower;
    this.ceiling = lower.ceiling;
    this.behind = shape("g");
    this.before = shape("g");
    const title = Array.isArray(trace.steps[0].draw) ? "the draws' first coordinate" : "the draws so far";
    const key = lower.key([title, "draw"], scene.density && [curveName(scene), "theory"], scene.axis && [scene.axis]);
    this.theory = path("", "theory");
    const description = "The method at work, over a histogram of its draws. The text below tells each step.";
    this.node = drawing(width, height, description, this.behind, this.mechanism.backdrop(upper, trace), key, lower.ticks(scene), this.theory, this.before);
  }

  binOf({ at }) {
    return isInside(at) ? Math.max(this.scene.edges.findLastIndex((edge) => edge < at), 0) : -1;
  }

  // Shows the first `position` moves, and gives their words.
  show(position) {
    const { scene, upper, lower, mechanism } = this;
    const [earlier, move] = [this.moves.slice(0, Math.max(position - 1, 0)), this.moves[position - 1]];
    const counts = scene.edges.slice(1).map(() => 0);
    for (const { step, makesDraw } of earlier) if (makesDraw && isInside(step.at)) counts[this.binOf(step)] += 1;
    const made = move ? move.number - Number(!move.makesDraw) : 0;
    const height = (bin, count) => count / Math.max(made, this.bricks) / binWidth(scene, bin);
    lower.ceiling = Math.max(this.ceiling, ...counts.map((count, bin) => (count ? height(bin, count + 1) : 0)));
    if (scene.density) this.theory.setAttribute("d", lower.profile(scene));
    const box = (bin, from, to) => lower.box(...binEnds(scene, bin), height(bin, from), height(bin, to));
    const pile = (count, bin) => (made > this.bricks ? box(bin, 0, count) : Array.from({ length: count }, (_, k) => box(bin, k, k + 1)).join(""));
    this.behind.replaceChildren(path(counts.map(pile).join(""), "bars bricks"), ...mechanism.past(upper, earlier, this.trace, move));
    if (!move) return (this.before.replaceChildren(), { story: "Step makes the first draw, and Play keeps going.", tally: "No draws yet." });

    const { from, via = [], marks } = mechanism.move(upper, move);
    const bin = move.makesDraw ? this.binOf(move.step) : -1;
    const fall = bin >= 0 && [
      path(through([...via, from, lower.point(move.step.at, height(bin, counts[bin] + 1))]), "route draw second", { pathLength: 1 }),
      path(box(bin, counts[bin], counts[bin] + 1), "newest"),
    ];
    this.before.replaceChildren(shape("g", {}, fall || [], marks));
    return { story: mechanism.tell(move, this.trace), tally: this.tally(position, made) };
  }

  tally(position, made) {
    const { steps, together, expected_acceptance_rate: expected } = this.trace;
    const end = position === this.moves.length ? " That is the end of this trace." : "";
    const theory = expected ? `, against ${shown(100 * expected, 3)}% in theory` : "";
    if (this.moves[0].proposal) return `${made} of ${counted(position, "proposal")} kept: ${shown((100 * made) / position, 3)}%${theory}.${end}`;
    const used = steps.slice(0, made).reduce((sum, step, i) => sum + (i % together ? 0 : step.uniforms_used), 0);
    return `${counted(made, "draw")} from ${counted(used, "uniform")}.${end}`;
  }
}
