"""Each proposal of a rejection method as a point under an envelope, on the scale of the scene's density."""

from collections.abc import Iterator

import numpy as np

from variates.analysis.shape import listed_values
from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.base.univariate import Univariate
from variates.distributions.rejection.setup import Enveloped
from variates.errors import InvalidRequest
from variates.methods.adaptive_rejection import AdaptiveRejection, Hull
from variates.methods.ratio_of_uniforms import RatioOfUniforms
from variates.methods.sampler import Sampler
from variates.playground.scene import density_points, places
from variates.plots.curves import envelope_along
from variates.plots.frame import Frame
from variates.sampling.trace import MOST_TRACED_UNIFORMS


def place_proposals(sampler: Sampler, law: Univariate, frame: Frame, entries: list[Json]) -> Json:
    """Adds `at`, `height` and `envelope` to the trace's proposals, and gives what they add to the scene."""
    if any(entry["uniforms_used"] > MOST_TRACED_UNIFORMS for entry in entries):
        raise InvalidRequest(
            "One draw takes thousands of proposals, too many to watch. Give a closer proposal.",
            field="proposal",
        )
    proposals = [proposal for entry in entries for proposal in entry["proposals"]]
    y = listed_values(law.labels, [proposal["candidate"] for proposal in proposals])
    u, grid = np.array([proposal["u"] for proposal in proposals]), density_points(law, frame)[0]

    def scaled(standard: ArrayFunction, x: Array) -> Array:
        """From a density of the law's standard form."""
        stretch = frame.axis.stretch(x) * frame.widths.sum() / law.scale
        return np.asarray(standard((x - law.location) / law.scale) * stretch)

    if isinstance(sampler, Enveloped):
        outline, ceilings = (envelope_along(frame.axis, sampler, x) * frame.widths.sum() for x in (grid, y))
        heights = u * ceilings
    elif isinstance(sampler, RatioOfUniforms):
        # u ≤ √(f/peak) is u²·peak ≤ f, and the rectangle becomes a table with tails like 1/x².
        centre, log_peak, v_min, v_max = sampler.rectangle

        def table(z: Array) -> Array:
            return np.asarray(
                np.exp(log_peak) * np.fmin((np.where(z < centre, v_min, v_max) / (z - centre)) ** 2, 1)
            )

        outline, ceilings, heights = (
            scaled(table, grid),
            scaled(table, y),
            scaled(lambda _: u * u * np.exp(log_peak), y),
        )
    else:
        assert isinstance(sampler, AdaptiveRejection)
        hulls = list(_hulls(sampler, np.concatenate([entry["uniforms"] for entry in entries])))
        ceilings = np.concatenate([scaled(_roof(hull), y[i : i + 1]) for i, hull in enumerate(hulls)])
        outline, heights = scaled(_roof(hulls[0]), grid), u * ceilings
        for proposal, hull, before in zip(proposals[1:], hulls[1:], hulls, strict=False):
            if hull is not before:
                proposal["outline"] = scaled(_roof(hull), grid)
    for proposal, *numbers in zip(proposals, places(frame, y), heights, ceilings, strict=True):
        proposal |= dict(zip(("at", "height", "envelope"), numbers, strict=True))
    return {"envelope": outline}


def _roof(hull: Hull) -> ArrayFunction:
    return lambda z: np.exp(hull.above(z))


def _hulls(sampler: AdaptiveRejection, uniforms: Array) -> Iterator[Hull]:
    """The one that each proposal was drawn from."""
    hull = sampler.start
    for pair in uniforms.reshape(-1, 2):
        yield hull
        hull = sampler.step(hull, pair, 1)[1]
