"""Figures of the ratio of uniforms and of adaptive rejection, from the uniforms that the request gives."""

import numpy as np
from matplotlib.axes import Axes

from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.methods.adaptive_rejection import AdaptiveRejection
from variates.methods.ratio_of_uniforms import RatioOfUniforms
from variates.plots.canvas import ENVELOPE, MUTED, POINTS, THEORY, check_range, padded
from variates.plots.frequency import Drawing
from variates.plots.quantiles import frame_of
from variates.sampling.job import Job
from variates.streams.source import Source

_MOST_PROPOSALS = 800
_ADAPTING_DRAWS = 30  # after these the envelope cannot be told from the density


def density_method_drawing(job: Job, law: Univariate) -> Drawing | None:
    """None if the job's method is neither of the two."""
    supplied = job.origin.supplied
    count = _MOST_PROPOSALS if supplied is None else min(_MOST_PROPOSALS, supplied.size // 2)
    if isinstance(job.sampler, RatioOfUniforms):
        return _ratio_drawing(job.sampler, law, Source(job.origin).take(2 * count), job.n)
    if isinstance(job.sampler, AdaptiveRejection):
        return _adaptive_drawing(job.sampler, law, Source(job.origin).take(2 * count), job.n)
    return None


def _mark(axes: Axes, x: Array, y: Array, accepted: Array, size: float) -> None:
    axes.plot(
        x[accepted], y[accepted], "o", color=POINTS, markersize=size, markeredgewidth=0, label="accepted"
    )
    axes.plot(
        x[~accepted],
        y[~accepted],
        "x",
        color=MUTED,
        markersize=size + 0.5,
        markeredgewidth=0.8,
        label="rejected",
    )


def _ratio_drawing(sampler: RatioOfUniforms, law: Univariate, uniforms: Array, n: int) -> Drawing:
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
    limits = padded(left, right)

    def draw(axes: Axes) -> None:
        axes.plot(*outline, color=THEORY, linewidth=2, label="u = √f(m + v/u)", zorder=3)
        corners = [left, left, right, right, left], [0, top, top, 0, 0]
        axes.plot(*corners, color=ENVELOPE, linewidth=2, linestyle="--", label="rectangle", zorder=3)
        _mark(axes, v[used] * stretch, u[used] * top, accepted[used], 3)
        axes.set(xlim=limits, ylim=(0, 1.08 * top), xlabel="v", ylabel="u")

    return draw, f"m = {box['centre']:.5g}, {accepted[used].sum()} of the first {used.sum()} accepted"


def _adaptive_drawing(sampler: AdaptiveRejection, law: Univariate, uniforms: Array, n: int) -> Drawing:
    made, hull = sampler.replay(sampler.start, uniforms, min(n, _ADAPTING_DRAWS))
    limits = frame_of(law, 1000)
    first, last = np.clip((np.array(limits) - law.location) / law.scale, hull.lower, hull.upper)
    z = np.union1d(np.linspace(first, last, 500), np.clip(hull.x, first, last))
    x, unit = law.location + law.scale * z, np.log(law.scale)
    logs, start, final, squeeze = (
        curve(z) - unit for curve in (sampler.log_density, sampler.start.above, hull.above, hull.squeeze)
    )
    # A proposal is drawn at the height that its test reached: under log f if it was accepted.
    reached = sampler.log_density(made.candidates) - unit + np.log(made.tests / made.ratios)
    top = float(logs.max())

    def draw(axes: Axes) -> None:
        axes.plot(x, logs, color=THEORY, linewidth=2, label="log f", zorder=3)
        axes.plot(x, start, color=ENVELOPE, linewidth=1.2, linestyle=":", label="first envelope")
        axes.plot(x, final, color=ENVELOPE, linewidth=2, linestyle="--", label="envelope")
        axes.plot(x, squeeze, color=MUTED, linewidth=1.2, label="squeeze")
        _mark(axes, law.location + law.scale * made.candidates, reached, made.accepted, 4)
        axes.set(xlim=limits, ylim=(top - 6, top + 1.5), xlabel="proposal y", ylabel="log density")

    return draw, f"{hull.x.size} points, {made.accepted.sum()} of the first {made.accepted.size} accepted"
