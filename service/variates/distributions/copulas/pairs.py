"""What can be said of two coordinates of a copula with its marginals: their joint CDF, and a test of fit."""

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import View, linear_blur
from variates.distributions.copulas.dependence import Dependence, Pair
from variates.distributions.derived.listed import Listed
from variates.streams.state import LARGEST_UNIFORM

_CUT_SHARES = np.array([0.04, 0.2, 0.5, 0.8, 0.96])
_LEAST_CELL = 1e-11  # smaller masses are lost in the differences that give them


def joint_cdf(dependence: Dependence, pair: Pair, u: Array, v: Array) -> Array:
    """For probabilities of 0 and 1 too."""
    inner = (np.clip(p, dependence.least_share, LARGEST_UNIFORM) for p in (u, v))
    return np.clip(
        np.nan_to_num(dependence.joint_cdf(pair, *inner)), np.maximum(u + v - 1, 0), np.minimum(u, v)
    )


def _cuts(law: Univariate, boundary_near: ArrayFunction) -> Array:
    """Points that no draw can have crossed by being rounded, nor sit upon."""

    def slack(x: Array) -> Array:
        return law.rounding(x) + 1e-14 * np.abs(x) + 5e-324

    quantiles = law.quantile(_CUT_SHARES)
    # An atom may hold a quantile, and then either side of it is of use.
    beside = (
        quantiles if law.kind == "continuous" else np.append(quantiles, law.quantile(law.cdf(quantiles) / 2))
    )
    cuts = np.unique(boundary_near(beside + 4 * slack(beside)))
    cuts = cuts[law.cdf(cuts + slack(cuts)) - law.cdf(cuts - slack(cuts)) < 1e-7]
    shares, first = np.unique(law.cdf(cuts), return_index=True)
    return np.asarray(cuts[first][(shares > 0) & (shares < 1)])


def table_view(
    dependence: Dependence, pair: Pair, laws: list[Univariate], boundary_near: ArrayFunction
) -> View:
    """The cell of a two-way table that a row falls in. That is exact for any marginals, however rounded.

    The cells are numbered by how much the dependence adds to them, so a wrong strength moves their mean.
    """
    cuts = [_cuts(laws[i], boundary_near) for i in pair]
    u, v = (np.concatenate([[0.0], laws[i].cdf(ends), [1.0]]) for i, ends in zip(pair, cuts, strict=True))
    masses = np.maximum(np.diff(np.diff(joint_cdf(dependence, pair, u[:, None], v), axis=0)), _LEAST_CELL)
    gains = np.round(np.log(masses / np.outer(np.diff(u), np.diff(v))), 6)
    together = np.outer(u[:-1] + u[1:] - 1, v[:-1] + v[1:] - 1)
    numbers = (1.0 + np.argsort(np.lexsort((together.ravel(), gains.ravel())))).reshape(masses.shape)

    def project(rows: Array) -> Array:
        return np.asarray(
            numbers[tuple(ends.searchsorted(rows[:, i]) for i, ends in zip(pair, cuts, strict=True))]
        )

    name = f"the dependence of x{pair[0] + 1} and x{pair[1] + 1}, scored 1 to {numbers.size}"
    return View(name, project, Listed(numbers.ravel(), masses.ravel()), linear_blur(0))


def furthest_off(
    dependence: Dependence,
    among: list[Pair],
    laws: list[Univariate],
    rows: Array,
    boundary_near: ArrayFunction,
) -> Pair:
    """The pair that falls on the same side of its medians most unlike how it should."""
    cuts = boundary_near(np.array([law.quartiles[1] for law in laws]))
    shares = np.array([law.cdf(cut) for law, cut in zip(laws, cuts, strict=True)])
    centred = (rows <= cuts) - shares
    seen = centred.T @ centred / len(rows)

    def gap(pair: Pair) -> float:
        u, v = shares[list(pair)]
        return float(abs(seen[pair] - (joint_cdf(dependence, pair, u, v) - u * v)))

    return max(among, key=gap)
