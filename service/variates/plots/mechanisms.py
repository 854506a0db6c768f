"""Figures of how a method works, drawn from the very uniforms that the request gives."""

import numpy as np
from matplotlib.axes import Axes

from variates.analysis.shape import frequency_values
from variates.arrays import Json
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.methods.accept_reject import AcceptReject
from variates.plots.canvas import ENVELOPE, MUTED, POINTS, THEORY, Drawing, joined, set_axis
from variates.plots.curves import cdf_curve, density_along, density_curve, envelope_of, proposal_of
from variates.plots.frame import Spread, check_range, padded
from variates.plots.quantiles import view_of
from variates.sampling.job import Job
from variates.streams.source import Source

_MOST_PROPOSALS = 800
_CARRIED = 12


def rejection_drawing(job: Job, law: Univariate, wanted: str) -> Drawing:
    sampler = job.sampler
    if not isinstance(sampler, AcceptReject):
        raise InvalidRequest(
            "A rejection figure shows the method 'accept_reject'. Choose that, or 'auto'.", field="method"
        )
    details = sampler.details()
    axis, low, high = view_of(Spread.of_law(law, 10_000), wanted)
    proposal, envelope_at = proposal_of(sampler), envelope_of(sampler, axis)
    supplied = job.origin.supplied
    uniforms = Source(job.origin).take(
        2 * min(_MOST_PROPOSALS, _MOST_PROPOSALS if supplied is None else supplied.size // 2)
    )
    candidates, _, accepted = sampler.examine(uniforms)
    used = np.cumsum(accepted) - accepted < job.n
    candidates, accepted = candidates[used], accepted[used]
    heights = uniforms[1::2][used] * envelope_at(candidates)
    if law.kind == "discrete":
        x = frequency_values(law, 10_000, None)
        f = density_along(axis, law, x)
    else:
        x, f = density_curve(law, max(low, proposal.support[0]), min(high, proposal.support[1]), axis)
    f, envelope = f * np.exp(law.typed_log_mass), envelope_at(x)
    typical = envelope_at(np.clip(law.quantile(np.linspace(0.1, 0.9, 17)), low, high))
    top = float(min(np.nanmax(envelope), 2 * np.nanmax(typical)))
    beyond = padded(low, high, 1.0, axis) if max(-low, high) < 1e100 else (low, high)
    check_range(top)
    marks: Json = (
        {"linestyle": "", "marker": "_", "markersize": 20, "markeredgewidth": 2}
        if law.kind == "discrete"
        else {}
    )

    dashes: Json = marks | {"markersize": 9} if marks else {"linestyle": "--"}

    def draw(axes: Axes) -> None:
        set_axis(axes, axis, low, high)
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
            (np.clip(candidates[which], *beyond), np.minimum(heights[which], 2 * top))
            for which in (accepted, ~accepted)
        )
        axes.plot(*kept, "o", color=POINTS, markersize=3, markeredgewidth=0, label="accepted")
        axes.plot(*lost, "x", color=MUTED, markersize=3.5, markeredgewidth=0.8, label="rejected")
        axes.set(ylim=(0, 1.08 * top or 1.0), xlabel="proposal y", ylabel="u·c·g(y)")

    tally = f"c = {details['constant']:.5g}, {accepted.sum()} of the first {accepted.size} accepted"
    return draw, joined(tally, axis.remark)


def inversion_drawing(job: Job, law: Univariate, wanted: str) -> Drawing:
    if job.method.name != "inverse_cdf":
        raise InvalidRequest(
            "An inversion figure shows the method 'inverse_cdf'. Choose that, or 'auto'.", field="method"
        )
    count = min(job.n, _CARRIED)
    u, x = Source(job.origin).take(count), job.start().draw(count).astype(float)
    axis, low, high = view_of(Spread.of_law(law, 100), wanted)
    curve, inside, seen = cdf_curve(law, low, high, axis), np.clip(x, low, high), (x >= low) & (x <= high)

    def draw(axes: Axes) -> None:
        set_axis(axes, axis, low, high)
        axes.plot(*curve, color=THEORY, linewidth=2, label="CDF", zorder=3)
        axes.hlines(u, low, inside, color=POINTS, linewidth=0.8, alpha=0.7)
        axes.vlines(x[seen], 0, u[seen], color=POINTS, linewidth=0.8, alpha=0.7)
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
        framed = x[seen]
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
        axes.set(ylim=(0, 1.03), xlabel="x", ylabel="u = F(x)")

    return draw, joined(f"the first {count} shown", axis.remark)
