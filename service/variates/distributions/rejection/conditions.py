"""Setting up the two methods that need nothing but a density, once it is shown to suit them.

Both work on the standard form, so that a large location cannot blur the density.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import Unsuitable, require
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.placed import standard_form
from variates.distributions.rejection.search import density_grid, highest, special_points
from variates.methods.adaptive_rejection import NO_MASS, AdaptiveRejection, Hull
from variates.methods.ratio_of_uniforms import RatioOfUniforms, Rectangle
from variates.runtime import work

_POOREST_RATE = 1e-6
_STARTING_SHARES = (0.15, 0.5, 0.85)


class _Surveyed(NamedTuple):
    """A bounded density in standard form."""

    form: Univariate
    grid: Array
    logs: Array
    spread: float


def _placed(law: Univariate, z: float) -> float:
    return float(law.location + law.scale * z)


def _survey(law: Univariate) -> _Surveyed:
    require(law.kind == "continuous", f"needs a continuous law, and this one is {law.kind}")
    work.heavy()
    form = standard_form(law) if isinstance(law, Continuous) else law
    grid = density_grid(form)
    logs = form.log_pdf(grid)
    # A formula may give no value at its pole, so the approach to it is looked at too.
    points = special_points(form)
    near = np.maximum(1024 * np.spacing(np.abs(points)), 1e-270) * np.array([[1], [-1]])
    closer, further = (form.log_pdf((points + steps * near).ravel()).reshape(2, -1) for steps in (1, 2))
    rising = (closer > further + 1e-3) & (closer >= logs.max() - 7) & (further > -np.inf)
    for pole in points[rising.any(axis=0) | (form.log_pdf(points) == np.inf)]:
        raise Unsuitable(f"needs a bounded density, and this one has a pole at x = {_placed(law, pole):.6g}")
    steps = np.diff(form.quantile(np.linspace(0.001, 0.999, 999)))
    require(
        steps.min() > 0 and logs.max() < np.inf, "needs a density, and this law has mass at single values"
    )
    return _Surveyed(form, grid, logs, form.quartiles[2] - form.quartiles[0])


def ratio_of_uniforms(law: Univariate) -> RatioOfUniforms:
    form, grid, logs, spread = _survey(law)
    require(
        min(form.tail_indices) > 1 - 1e-6,
        "needs x²·f(x) to be bounded, and this law's tails are heavier than a Cauchy's",
    )
    log_peak, mode = highest(form.log_pdf, grid, logs)
    # A short number is the same on machines whose last digits differ. It is short beside the peak's width.
    centre = round(mode, 3 - math.floor(math.log10(min(spread, math.exp(min(-log_peak, 700)))))) + 0.0

    def reach(side: int) -> float:
        def log_v(x: Array) -> Array:
            return np.asarray(np.log(np.maximum(side * (x - centre), 0.0)) + (form.log_pdf(x) - log_peak) / 2)

        return side * float(np.exp(highest(log_v, grid, log_v(grid))[0])) + 0.0

    rectangle = Rectangle(centre, log_peak, reach(-1), reach(1))
    rate = float(np.exp(-log_peak - np.log(rectangle.v_max - rectangle.v_min))) / 2
    require(rate > _POOREST_RATE, "would accept fewer than one proposal in a million for this density")
    u_max, stretch = (
        math.exp((log_peak - math.log(law.scale)) / 2),
        math.sqrt(law.scale) * math.exp(log_peak / 2),
    )
    description = {
        "rectangle": {
            "centre": _placed(law, centre),
            "u_max": u_max,
            "v_min": rectangle.v_min * stretch,
            "v_max": rectangle.v_max * stretch,
        },
        "expected_acceptance_rate": rate,
    }
    sampler = RatioOfUniforms(form.log_pdf, rectangle, description)
    return sampler.costing(2 / rate, (30 + law.pdf_nanoseconds) / rate)


def adaptive_rejection(law: Univariate) -> AdaptiveRejection:
    form, grid, logs, spread = _survey(law)
    if (place := _convex_place(form, grid[logs > logs.max() - NO_MASS / 2], spread)) is not None:
        raise Unsuitable(
            f"needs a log-concave density, and near x = {_placed(law, place):.6g} this one is not"
        )
    hull = _first_hull(form, spread)
    description = {"starting_points": [_placed(law, z) for z in hull.x]}
    sampler = AdaptiveRejection(form.log_pdf, hull, spread / 1000, description)
    return sampler.costing(2.1, 120 + law.pdf_nanoseconds)


def _convex_place(form: Univariate, grid: Array, spread: float) -> float | None:
    """Where the log-density falls below a chord. Long chords show a bend too slight for short ones."""
    grid = np.union1d(grid, grid[:-1] / 2 + grid[1:] / 2)  # a gap in the support lies between two points
    logs = form.log_pdf(grid)
    allowed = 1e-8 + np.spacing(np.abs(grid)) / spread * (
        1 + logs.max() - np.fmax(logs, logs.max() - NO_MASS)
    )
    for stride in 4 ** np.arange(int(math.log(grid.size / 2, 4)), -1, -1):
        before, middle, after = slice(None, -2 * stride), slice(stride, -stride), slice(2 * stride, None)
        width = grid[after] - grid[before]
        chords = logs[before] * ((grid[after] - grid[middle]) / width) + logs[after] * (
            (grid[middle] - grid[before]) / width
        )
        dips = np.flatnonzero(chords - logs[middle] > allowed[middle])
        if dips.size:
            places = grid[middle][dips]
            return float(places[np.argmin(np.abs(places - form.quartiles[1]))])
    return None


def _first_hull(form: Univariate, spread: float) -> Hull:
    """Three quantiles; and on an unbounded side, further points until the last chord falls clearly."""
    digits = 2 - math.floor(math.log10(spread))
    points, bounds = [round(x, digits) for x in form.quantile(_STARTING_SHARES).tolist()], list(form.support)
    for end, inner, side in ((0, 1, -1), (-1, -2, 1)):
        while math.isinf(bounds[end]) and form.log_pdf(points[end]) > form.log_pdf(points[inner]) - 0.1:
            further = round(points[end] + side * spread, digits)
            if form.log_pdf(further) > form.log_pdf(points[end]) - NO_MASS:
                points.insert(len(points) * (side > 0), further)
            else:
                bounds[end] = further
    return Hull(np.array(points), form.log_pdf(points), *bounds)
