"""Figures of the ratio of uniforms and of adaptive rejection, from the uniforms that the request gives."""

import numpy as np

from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.methods.adaptive_rejection import AdaptiveRejection
from variates.methods.ratio_of_uniforms import RatioOfUniforms
from variates.plots.frame import Spread, check_range, padded, view_of
from variates.plots.sketch import ENVELOPE, MUTED, THEORY, Mark, Scale, Sketch, verdicts

_ADAPTING_DRAWS = 30  # after these the envelope cannot be told from the density


def ratio_drawing(sampler: RatioOfUniforms, law: Univariate, uniforms: Array, n: int) -> Sketch:
    box, (centre, _, low, high) = sampler.details()["rectangle"], sampler.rectangle
    left, right, top = box["v_min"], box["v_max"], box["u_max"]
    check_range(top)
    stretch = (right - left) / (high - low)
    (u, v), accepted = sampler.points(uniforms), sampler.examine(uniforms)[2]
    used = np.cumsum(accepted) - accepted < n
    # Evenly spaced angles follow the outline through gaps in the support, where quantiles do not go.
    rays = centre + (high - low) * np.tan(np.linspace(-1.5707, 1.5707, 500))
    z = np.union1d(rays, law.inversion.quantile(np.linspace(0.001, 0.999, 300)))
    roots = sampler.ratio(z)
    outline = np.pad((z - centre) * roots * stretch, 1), np.pad(roots * top, 1)
    marks = [
        *verdicts(v[used] * stretch, u[used] * top, accepted[used]),
        Mark("line", *outline, THEORY, 2, "u = √f(m + v/u)"),
        Mark("dashes", [left, left, right, right, left], [0, top, top, 0, 0], ENVELOPE, 2, "rectangle"),
    ]
    remark = f"m = {box['centre']:.5g}, {accepted[used].sum()} of the first {used.sum()} accepted"
    return Sketch(Scale(*padded(left, right), "v"), Scale(0, 1.08 * top, "u"), marks, remark)


def adaptive_drawing(sampler: AdaptiveRejection, law: Univariate, uniforms: Array, n: int) -> Sketch:
    made, hull = sampler.replay(sampler.start, uniforms, min(n, _ADAPTING_DRAWS))
    _, low, high = view_of(Spread.of_law(law, 1000), "linear")
    first, last = np.clip((np.array([low, high]) - law.location) / law.scale, hull.lower, hull.upper)
    z = np.union1d(np.linspace(first, last, 500), np.clip(hull.x, first, last))
    x, unit = law.location + law.scale * z, np.log(law.scale)
    logs, start, final, squeeze = (
        np.where(np.isfinite(y := curve(z) - unit), y, np.nan)
        for curve in (sampler.log_density, sampler.start.above, hull.above, hull.squeeze)
    )
    # A proposal is drawn at the height that its test reached: under log f if it was accepted.
    reached = sampler.log_density(made.candidates) - unit + np.log(made.tests / made.ratios)
    top = float(np.nanmax(logs))
    marks = [
        Mark("dashes", x, start, ENVELOPE, 0.8, "first envelope"),
        Mark("dashes", x, final, ENVELOPE, 2, "envelope"),
        Mark("line", x, squeeze, MUTED, 1.2, "squeeze"),
        Mark("line", x, logs, THEORY, 2, "log f"),
        *verdicts(law.location + law.scale * made.candidates, reached, made.accepted, 4),
    ]
    remark = f"{hull.x.size} points, {made.accepted.sum()} of the first {made.accepted.size} accepted"
    return Sketch(Scale(low, high, "proposal y"), Scale(top - 6, top + 1.5, "log density"), marks, remark)
