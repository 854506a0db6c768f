"""A law laid out for the page to draw: every place runs from 0 to 1 across the figure."""

import numpy as np
from pydantic import Field

from variates.arrays import Array, Json
from variates.contract.requests import LawRequest, NumberList
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.plots.curves import atoms_of, cdf_curve, density_curve
from variates.plots.frame import Bars, Frame, frame_for_law
from variates.runtime import work
from variates.sampling.plan import law_of

_BINS, _TYPICAL_N = 32, 300


def frame_of(law: Univariate) -> Frame:
    return frame_for_law(law, _TYPICAL_N, None if law.kind == "discrete" else _BINS)


def first_coordinate(law: Distribution) -> Univariate | None:
    single = law.law_of_sum([0]) if isinstance(law, Vector) else law
    return single if isinstance(single, Univariate) else None


def places(frame: Frame, x: Array | list[float]) -> Array:
    """What is far outside is brought nearer, and stays outside."""
    return np.clip(frame.place(x), -1.0, 2.0)


def density_points(law: Univariate, frame: Frame) -> tuple[Array, Array]:
    """Scaled so that the area over the figure's width is the probability."""
    if isinstance(frame, Bars):
        x, y = frame.values, law.pdf(frame.values)
    elif law.kind == "discrete" and not law.whole_numbers:
        x, y = frame.edges[1:], frame.within_bins(law.cdf) / frame.widths
    else:
        x, y = density_curve(law, frame.low, frame.high, frame.axis)
    return x, y * frame.widths.sum()


def layout(law: Univariate | None, frame: Frame) -> Json:
    ticks, labels = frame.ticks(8)
    shares = np.append(0.0, np.cumsum(frame.widths)) / frame.widths.sum()
    section = {
        "ticks": [{"at": at, "label": label} for at, label in zip(places(frame, ticks), labels, strict=True)],
        "edges": shares,
        "separate": isinstance(frame, Bars),
        "axis": frame.axis.remark,
    }
    if law is None:
        return section
    x, density = density_points(law, frame)
    if isinstance(frame, Bars):
        before, after = law.cdf(np.nextafter(x, -np.inf)), law.cdf(x)
        at = np.concatenate([[0.0], np.repeat(places(frame, x), 2), [1.0]])
        cdf = np.concatenate([before[:1], np.column_stack([before, after]).ravel(), after[-1:]])
    else:
        along, cdf = cdf_curve(law, frame.low, frame.high, frame.axis)
        at = places(frame, along)
    atoms, masses = atoms_of(law)
    return section | {
        "atoms": [{"at": at, "mass": mass} for at, mass in zip(places(frame, atoms), masses, strict=True)],
        "kind": law.kind,
        "masses": frame.within_bins(law.cdf),
        "density": {"x": x, "at": places(frame, x), "y": density},
        "cdf": {"at": at, "y": cdf},
    }


class SceneRequest(LawRequest):
    marks: NumberList = Field([], max_length=100)


def scene(request: SceneRequest) -> Json:
    """With the places of the values in `marks`."""
    work.heavy()
    law = law_of(request)
    single = law if isinstance(law, Univariate) else catalogue.as_univariate(law, "A probability")
    frame = frame_of(single)
    return layout(single, frame) | {"marks": places(frame, request.marks)}
