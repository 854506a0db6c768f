"""Figures of how a method works, drawn from the very uniforms that the request gives."""

import numpy as np

from variates.analysis.shape import frequency_values
from variates.distributions.base.univariate import Univariate
from variates.distributions.rejection.setup import Enveloped
from variates.errors import InvalidRequest
from variates.methods.adaptive_rejection import AdaptiveRejection
from variates.methods.ratio_of_uniforms import RatioOfUniforms
from variates.plots.curves import cdf_curve, density_along, density_curve, envelope_along
from variates.plots.density_methods import adaptive_drawing, ratio_drawing
from variates.plots.frame import Spread, check_range, view_of
from variates.plots.sketch import ENVELOPE, POINTS, THEORY, Mark, Scale, Sketch, joined, segments, verdicts
from variates.sampling.job import Job
from variates.streams.source import Source

_MOST_PROPOSALS = 800
_CARRIED = 12


def rejection_drawing(job: Job, law: Univariate, wanted: str) -> Sketch:
    sampler, supplied = job.sampler, job.origin.supplied
    count = _MOST_PROPOSALS if supplied is None else min(_MOST_PROPOSALS, supplied.size // 2)
    uniforms = Source(job.origin).take(2 * count)
    if isinstance(sampler, RatioOfUniforms):
        return ratio_drawing(sampler, law, uniforms, job.n)
    if isinstance(sampler, AdaptiveRejection):
        return adaptive_drawing(sampler, law, uniforms, job.n)
    if not isinstance(sampler, Enveloped):
        raise InvalidRequest(
            "A rejection figure shows the method 'accept_reject', 'ratio_of_uniforms' or "
            "'adaptive_rejection'. Choose one, or 'auto'.",
            field="method",
        )
    axis, low, high = view_of(Spread.of_law(law, 10_000), wanted)
    # In the units of the formula as it was typed, unless those lie outside the doubles.
    unit = float(np.exp(law.typed_log_mass)) if sampler.details()["constant"] else 1.0
    candidates, _, accepted = sampler.examine(uniforms)
    used = np.cumsum(accepted) - accepted < job.n
    candidates, accepted = candidates[used], accepted[used]
    heights = uniforms[1::2][used] * unit * envelope_along(axis, sampler, candidates)
    if law.kind == "discrete":
        x = frequency_values(law, 10_000, None)
        f = density_along(axis, law, x)
    else:
        start, stop = sampler.proposal.support
        x, f = density_curve(law, max(low, start), min(high, stop), axis)
    envelope = unit * envelope_along(axis, sampler, x)
    typical = unit * envelope_along(
        axis, sampler, np.clip(law.quantile(np.linspace(0.1, 0.9, 17)), low, high)
    )
    check_range(top := float(min(np.nanmax(envelope), 2 * np.nanmax(typical))) or 1.0)
    curves = [
        Mark("line", x, np.minimum(unit * f, 2 * top), THEORY, 2, "target f"),
        Mark("dashes", x, np.minimum(envelope, 2 * top), ENVELOPE, 2, "envelope c·g"),
    ]
    if law.kind == "discrete":
        width = min(220 / x.size, 20)
        curves = [
            curve._replace(shape="levels", size=max(width / (1 + i), 2)) for i, curve in enumerate(curves)
        ]
    seen = (candidates >= low) & (candidates <= high) & (heights <= 2 * top)
    tally = (
        f"c = {unit * np.exp(sampler.log_scale):.5g}, {accepted.sum()} of the first {accepted.size} accepted"
    )
    return Sketch(
        Scale(low, high, "proposal y", axis, whole=law.whole_numbers),
        Scale(0, 1.08 * top, "u·c·g(y)"),
        verdicts(candidates[seen], heights[seen], accepted[seen]) + curves,
        joined(tally, axis.remark),
    )


def inversion_drawing(job: Job, law: Univariate, wanted: str) -> Sketch:
    if job.method.name != "inverse_cdf":
        raise InvalidRequest(
            "An inversion figure shows the method 'inverse_cdf'. Choose that, or 'auto'.", field="method"
        )
    count = min(job.n, _CARRIED)
    u, x = Source(job.origin).take(count), job.start().draw(count).astype(float)
    axis, low, high = view_of(Spread.of_law(law, 100), wanted)
    inside, seen = np.clip(x, low, high), (x >= low) & (x <= high)
    routes = segments((np.full(count, low), u), (inside, u), (inside, np.where(seen, 0.0, u)))
    marks = [
        Mark("line", *routes, POINTS, 0.8, alpha=0.7),
        Mark("line", *cdf_curve(law, low, high, axis), THEORY, 2, "CDF"),
        Mark("arrows", np.full(count, low), u, ENVELOPE, 6, "uniform u", clipped=False),
        Mark("dots", x[seen], np.zeros(count)[seen], POINTS, 6, "draw F⁻¹(u)", clipped=False),
    ]
    remark = joined(f"the first {count} shown", axis.remark)
    return Sketch(
        Scale(low, high, "x", axis, whole=law.whole_numbers), Scale(0, 1.03, "u = F(x)"), marks, remark
    )
