"""A law's curves, as points to join."""

import math

import numpy as np

from variates.analysis.fit import Counter
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.distributions.rejection.setup import Enveloped
from variates.plots.axis import LINEAR, Axis


def curve_points(law: Univariate, low: float, high: float, axis: Axis = LINEAR) -> Array:
    """Evenly spaced points, and more where the mass is."""
    if law.whole_numbers and high - low < 300:
        return np.union1d([low, high], np.arange(math.ceil(low), high))
    likely = np.clip(law.quantile(np.linspace(0.0025, 0.9975, 160)), low, high)
    even = axis.between(low, high, 260)
    if law.whole_numbers:  # there is no mass between them
        even[1:-1] = np.clip(np.round(even[1:-1]), low, high)
    return np.union1d(even, likely)


def density_along(axis: Axis, law: Univariate, x: Array) -> Array:
    """With a gap at a pole."""
    y = np.exp(law.log_pdf(x) + np.log(axis.stretch(x)))
    return np.where(y < 1e300, y, np.nan)


def density_curve(law: Univariate, low: float, high: float, axis: Axis = LINEAR) -> tuple[Array, Array]:
    x = curve_points(law, low, high, axis)
    if law.kind == "mixed":  # at an atom, the law would give its mass
        x = np.union1d(x, np.nextafter(atoms := atoms_of(law)[0], -np.inf)[(atoms > low) & (atoms <= high)])
        x = np.where(law.log_mass_at(x) > -np.inf, np.nextafter(x, np.inf), x)
    return x, density_along(axis, law, x)


def atoms_of(law: Univariate | None) -> tuple[Array, Array]:
    """The points of a mixed law that have mass, and their masses."""
    if not law or law.kind != "mixed":
        return np.empty(0), np.empty(0)
    points = law.point_masses()
    masses = np.exp(law.log_mass_at(points))
    return points[masses > 0], masses[masses > 0]


def without_atoms(at_most: Counter, atoms: Array) -> Counter:
    """For a CDF, or for the count of a sample's draws."""
    passed = np.append(
        0, np.cumsum(at_most(atoms) - at_most(np.nextafter(atoms, -np.inf))) if atoms.size else []
    )
    return lambda x: np.asarray(at_most(x) - passed[np.searchsorted(atoms, x, "right")])


def cdf_curve(law: Univariate, low: float, high: float, axis: Axis = LINEAR) -> tuple[Array, Array]:
    """Both ends of each jump are there, so straight lines may join the points."""
    x = curve_points(law, low, high, axis)
    if law.kind != "continuous":
        x = np.union1d(x, np.maximum(np.nextafter(x, -np.inf), low))
    return x, law.cdf(x)


def envelope_along(axis: Axis, sampler: Enveloped, x: Array) -> Array:
    """c·g, over the density with a total of 1."""
    return np.asarray(np.exp(sampler.log_scale) * density_along(axis, sampler.proposal, x))
