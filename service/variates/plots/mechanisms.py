"""Figures of how a method works, drawn from the very uniforms that the request gives."""

import numpy as np
from matplotlib.axes import Axes

from variates.analysis.shape import frequency_values
from variates.arrays import Json
from variates.distributions.base.univariate import Univariate
from variates.distributions.rejection.setup import Enveloped
from variates.errors import InvalidRequest
from variates.plots.canvas import ENVELOPE, MUTED, POINTS, THEORY, check_range
from variates.plots.density_methods import density_method_drawing
from variates.plots.frequency import Drawing, density_curve
from variates.plots.quantiles import cdf_curve, frame_of
from variates.sampling.job import Job
from variates.streams.source import Source

_MOST_PROPOSALS = 800
_CARRIED = 12


def rejection_drawing(job: Job, law: Univariate) -> Drawing:
    if drawing := density_method_drawing(job, law):
        return drawing
    sampler = job.sampler
    if not isinstance(sampler, Enveloped):
        raise InvalidRequest(
            "A rejection figure shows the method 'accept_reject', 'ratio_of_uniforms' or "
            "'adaptive_rejection'. Choose one, or 'auto'.",
            field="method",
        )
    proposal, constant, log_unit = sampler.proposal, sampler.details()["constant"], law.typed_log_mass
    if constant is None:  # outside the doubles, so the density is shown normalised
        constant, log_unit = float(np.exp(sampler.log_scale)), 0.0
    supplied = job.origin.supplied
    uniforms = Source(job.origin).take(
        2 * min(_MOST_PROPOSALS, _MOST_PROPOSALS if supplied is None else supplied.size // 2)
    )
    candidates, _, accepted = sampler.examine(uniforms)
    used = np.cumsum(accepted) - accepted < job.n
    candidates, accepted = candidates[used], accepted[used]
    heights = uniforms[1::2][used] * constant * proposal.pdf(candidates)
    low, high = frame_of(law, 10_000)
    if law.kind == "discrete":
        x = frequency_values(law, 10_000, None)
        f = law.pdf(x)
    else:
        x, f = density_curve(law, max(low, proposal.support[0]), min(high, proposal.support[1]))
    f, envelope = f * np.exp(log_unit), constant * proposal.pdf(x)
    top = float(
        min(
            envelope.max(),
            2 * constant * proposal.pdf(law.quantile(np.linspace(0.1, 0.9, 17))).max(),
        )
    )
    check_range(top)
    marks: Json = (
        {"linestyle": "", "marker": "_", "markersize": 20, "markeredgewidth": 2}
        if law.kind == "discrete"
        else {}
    )

    dashes: Json = marks | {"markersize": 9} if marks else {"linestyle": "--"}

    def draw(axes: Axes) -> None:
        axes.plot(x, np.minimum(f, 2 * top), color=THEORY, linewidth=2, label="target f", zorder=3, **marks)
        axes.plot(
            x,
            np.minimum(envelope, 2 * top),
            color=ENVELOPE,
            linewidth=2,
            label="envelope c·g",
            zorder=3,
            **dashes,
        )
        kept, lost = (
            (np.clip(candidates[which], 2 * low - high, 2 * high - low), np.minimum(heights[which], 2 * top))
            for which in (accepted, ~accepted)
        )
        axes.plot(*kept, "o", color=POINTS, markersize=3, markeredgewidth=0, label="accepted")
        axes.plot(*lost, "x", color=MUTED, markersize=3.5, markeredgewidth=0.8, label="rejected")
        axes.set(xlim=(low, high), ylim=(0, 1.08 * top or 1.0), xlabel="proposal y", ylabel="u·c·g(y)")

    return draw, f"c = {constant:.5g}, {accepted.sum()} of the first {accepted.size} accepted"


def inversion_drawing(job: Job, law: Univariate) -> Drawing:
    if job.method.name != "inverse_cdf":
        raise InvalidRequest(
            "An inversion figure shows the method 'inverse_cdf'. Choose that, or 'auto'.", field="method"
        )
    count = min(job.n, _CARRIED)
    u, x = Source(job.origin).take(count), job.start().draw(count).astype(float)
    low, high = frame_of(law, 100)
    curve, inside = cdf_curve(law, low, high), np.clip(x, 2 * low - high, 2 * high - low)

    def draw(axes: Axes) -> None:
        style = "steps-post" if law.kind == "discrete" else "default"
        axes.plot(*curve, color=THEORY, linewidth=2, drawstyle=style, label="CDF", zorder=3)
        axes.hlines(u, low, inside, color=POINTS, linewidth=0.8, alpha=0.7)
        axes.vlines(inside, 0, u, color=POINTS, linewidth=0.8, alpha=0.7)
        axes.plot(
            np.full(count, low),
            u,
            ">",
            color=ENVELOPE,
            markersize=6,
            clip_on=False,
            label="uniform u",
            zorder=4,
        )
        framed = x[(x >= low) & (x <= high)]
        axes.plot(
            framed,
            np.zeros(framed.size),
            "o",
            color=POINTS,
            markersize=6,
            clip_on=False,
            label="draw F⁻¹(u)",
            zorder=4,
        )
        axes.set(xlim=(low, high), ylim=(0, 1.03), xlabel="x", ylabel="u = F(x)")

    return draw, f"the first {count} shown"
