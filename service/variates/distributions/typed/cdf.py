"""A law from the caller's own CDF: its derivative is the density, and its jumps are atoms."""

import math

import numpy as np

from variates.arrays import Array, Json
from variates.distributions.base.law import Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.listed import Listed
from variates.distributions.derived.mixed import Mixed
from variates.distributions.typed.densities import U_ERROR_LIMIT, TypedDensity
from variates.distributions.typed.masses import TypedMasses
from variates.distributions.typed.values import Range
from variates.errors import InvalidRequest
from variates.formulas.derivative import derivative
from variates.formulas.features import features, scan_grid
from variates.formulas.formula import Builder, Formula
from variates.formulas.integral import example_among
from variates.formulas.precision.precise import PreciseFormula
from variates.formulas.precision.rewrites import on_integers
from variates.numerics.quadrature import NoMass
from variates.numerics.roots import halfway

_SMALLEST_JUMP = 2e-14
_MOST_JUMPS = 20_000
_WHOLE = {"mass": 1.0, "log_mass": 0.0}


class InvalidCdf(InvalidRequest):
    code = "invalid_cdf"


class _Jumps(Listed):
    portable = False

    def extra_theory(self) -> Json:
        return _WHOLE


class _JumpsAndSlopes(Mixed):
    portable = False

    def extra_theory(self) -> Json:
        return _WHOLE

    def inversion_error(self) -> float | None:
        return self.continuous.inversion_error()

    def notes(self) -> list[Note]:
        atoms = self.listed.atoms()
        places = ", ".join(f"{x:.6g}" for x in atoms[:3]) + ", …" * (atoms.size > 3)
        message = (
            f"The CDF jumps at {places}, so {100 * self.weights[0]:.3g}% of the draws fall exactly there."
        )
        cure = " To keep a law above a bound, use 'truncate'." * bool(atoms[0] == self.support[0])
        return [Note("point_masses", message + cure), *super().notes()]


def law_of_cdf(formula: Formula, within: Range) -> Univariate:
    lower, upper = max(within.lower, -1e300), min(within.upper, 1e300)
    cdf = PreciseFormula(formula.steps, tolerance=0.0, absolute=1e-12)
    start, stop = cdf(np.array([lower, upper]))
    highest_start = U_ERROR_LIMIT if math.isinf(within.lower) else 1 + U_ERROR_LIMIT
    if start < -U_ERROR_LIMIT or start > highest_start or abs(stop - 1) > U_ERROR_LIMIT:
        raise InvalidCdf(
            f"A CDF must rise from 0 to 1, and this goes from {start:.12g} to {stop:.12g} between the "
            "bounds. Set 'lower' and 'upper' to where it starts and ends."
        )
    try:
        smooth = TypedDensity(derivative(formula), within, "decreases")
    except NoMass:
        return _on_whole_numbers(formula, within) or _with_jumps(formula, None, lower, upper)
    edges = smooth.table.edges[1:-1]
    gap = float(np.nanmax(np.abs(cdf(edges) - smooth.table.cdf(edges))))
    if gap > U_ERROR_LIMIT:
        return _with_jumps(formula, smooth, lower, upper)
    smooth.u_error, smooth.typed_log_mass = max(smooth.u_error, gap), 0.0
    return smooth


def _on_whole_numbers(cdf: Formula, within: Range) -> Univariate | None:
    """As masses, an endless run of jumps keeps its tail."""
    lower, upper = float(np.ceil(within.lower)), float(np.floor(within.upper))
    near = np.append(scan_grid(lower, upper), features(cdf, lower, upper))
    k = np.union1d(np.floor(near[np.abs(near) < 1e9]), max(lower, -1e3) + np.arange(2000))
    k = k[k < within.upper]
    starts_early = lower > within.lower and cdf(np.array((within.lower + lower) / 2)) != 0
    if starts_early or not k.size or upper < within.upper or np.any(cdf(k) != cdf(k + 0.99999)):
        return None
    builder, whole = Builder(), on_integers(cdf)
    x = builder.variable(0)
    here, before = (builder.insert(whole, [at])[-1] for at in (x, builder.apply("-", x, builder.number(1))))
    inside = builder.apply(">", x, builder.number(lower))
    masses = builder.apply("ifelse", inside, builder.apply("-", here, before), here)
    return TypedMasses(builder.finish(masses), Range(lower, upper), "decreases")


def _with_jumps(formula: Formula, smooth: TypedDensity | None, lower: float, upper: float) -> Univariate:
    weight = math.exp(smooth.typed_log_mass) if smooth else 0.0
    cdf = PreciseFormula(formula.steps, tolerance=0.0, absolute=_SMALLEST_JUMP / 8, x_is_exact=True)
    edges = np.union1d([lower, upper, *features(formula, lower, upper)], scan_grid(lower, upper))
    edges = edges[~np.isnan(cdf(edges))]
    left, right = edges[:-1], edges[1:]
    while True:
        slopes = weight * (smooth.cdf(right) - smooth.cdf(left)) if smooth else 0.0
        rises = cdf(right) - cdf(left) - slopes
        jumps = np.abs(rises) > _SMALLEST_JUMP + U_ERROR_LIMIT * slopes
        left, right, masses = left[jumps], right[jumps], rises[jumps]
        wide = np.nextafter(left, np.inf) < right
        if left.size > _MOST_JUMPS:
            raise _too_many()
        if not wide.any():
            break
        middle = halfway(left[wide], right[wide])
        left, right = (
            np.concatenate(parts)
            for parts in ((left[~wide], left[wide], middle), (right[~wide], middle, right[wide]))
        )
    # Whether the jump was typed with < or ≤, it is at the number that was typed.
    places = np.array(
        [
            lower,
            *(
                min(pair, key=lambda x: len(repr(x)))
                for pair in zip(right.tolist(), left.tolist(), strict=True)
            ),
        ]
    )
    places, which = np.unique(places + 0.0, return_inverse=True)
    masses = np.bincount(which, np.append(np.nan_to_num(cdf(np.array(lower))), masses))
    if np.any(masses < -U_ERROR_LIMIT):
        where = example_among(places[masses < -U_ERROR_LIMIT])
        raise InvalidCdf(f"The CDF jumps down at x = {where}. Correct the piece on one side of it.")
    places, masses = places[masses > _SMALLEST_JUMP], masses[masses > _SMALLEST_JUMP]
    if not places.size or abs(weight + masses.sum() - 1) > U_ERROR_LIMIT:
        raise InvalidCdf(
            f"The CDF's slopes and jumps add up to {weight + masses.sum():.12g}, and not to 1. Set "
            "'lower' and "
            "'upper' to where it starts and ends."
        )
    _check_last_jumps(places, masses)
    return _JumpsAndSlopes(places, masses, smooth, weight) if smooth else _Jumps(places, masses)


def _check_last_jumps(places: Array, masses: Array) -> None:
    """Jumps too small to find must not matter to the moments, as they do in a heavy tail."""
    fourth = masses * (places - places[np.argmax(masses)]) ** 4
    if fourth[masses < 100 * _SMALLEST_JUMP].sum() > 1e-5 * fourth.sum():
        raise _too_many()


def _too_many() -> InvalidCdf:
    return InvalidCdf(
        "The CDF has too many jumps to list. Give their masses as a 'pmf', in a mixture with the rest "
        "of the law."
    )
