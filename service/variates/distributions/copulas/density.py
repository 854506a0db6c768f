"""The density of a copula with its marginals.

It is the marginals' own densities and masses, times the copula's density. An atom fills an interval of its
uniform, and the copula's density is averaged over that. As a difference of CDFs, a small mass would be lost.
"""

import math
from functools import cache

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.distributions.base.tails import log_tail
from variates.distributions.base.univariate import Univariate
from variates.distributions.copulas import pairs
from variates.distributions.copulas.dependence import Dependence
from variates.distributions.parameters.scalars import BadValue
from variates.numerics.special import log_sum
from variates.runtime import work

_AT_AN_END = -690.0  # stands for log 0, so that the density at an end of a support is its limit there
_TRUSTED_DIFFERENCE = 1e-7
_WIDE = -12.0  # the least log-mass across which a conditional CDF is differenced
_TOLERANCE = 1e-8
_MOST_NODES = 1536
_MOST_VALUES = 400_000


def joint_log_density(dependence: Dependence, laws: list[Univariate], rows: Array) -> Array:
    columns = list(zip(laws, rows.T, strict=True))
    own = np.column_stack([law.log_pdf(x) for law, x in columns])
    atoms = np.column_stack([law.log_mass_at(x) > -np.inf for law, x in columns])
    below = np.column_stack([
        log_tail(law, np.where(held, np.nextafter(x, -np.inf), x), -1)
        for (law, x), held in zip(columns, atoms.T, strict=True)
    ])  # fmt: skip
    above = np.column_stack([log_tail(law, x, 1) for law, x in columns])
    ends = [(tail == -np.inf) & ~atoms for tail in (below, above)]
    below[ends[0]], above[ends[1]] = _AT_AN_END, _AT_AN_END
    logs, plain = own.sum(axis=1), ~atoms.any(axis=1)
    pending = ~plain & (logs > -np.inf)
    if plain.any():
        logs[plain] += dependence.log_density(below[plain], above[plain])
    if (edge := plain & (ends[0] | ends[1]).any(axis=1)).any():
        # If it still moves as the end is neared, its limit is 0 or a pole.
        near, nearer = (
            dependence.log_density((below + further * ends[0])[edge], (above + further * ends[1])[edge])
            for further in (0.0, _AT_AN_END)
        )
        logs[edge] += np.where(np.abs(nearer - near) > 1e-6, np.copysign(np.inf, nearer - near), 0.0)
    differences = np.full(len(rows), np.nan)
    if len(laws) == 2 and (cells := atoms.all(axis=1)).any():
        differences[cells] = _by_differences(dependence, laws, rows[cells])
        trusted = cells & ((differences > _TRUSTED_DIFFERENCE) | dependence.is_singular)
        logs[trusted], pending = np.log(differences[trusted]), pending & ~trusted
    for i in np.flatnonzero(pending):
        mean, error = _log_mean(dependence, below[i], above[i], own[i], np.flatnonzero(atoms[i]))
        # A difference of CDFs is right to about 1e-15, which may still be the better of the two.
        if differences[i] > 1e-11 and not error * differences[i] < 1e-15:
            logs[i] = math.log(differences[i])
        elif error < 1e-6:
            logs[i] += mean
        else:
            raise BadValue(
                f"At point {i + 1} the dependence is too sharp for the mass to be integrated. Weaken it, or "
                "leave that point out.",
                field="params",
            )
    return np.asarray(logs)


def _by_differences(dependence: Dependence, laws: list[Univariate], rows: Array) -> Array:
    u, v = (law.cdf(np.stack([np.nextafter(x, -np.inf), x])) for law, x in zip(laws, rows.T, strict=True))
    corners = pairs.joint_cdf(dependence, (0, 1), u[:, None], v[None, :])
    return np.asarray(np.maximum(np.diff(np.diff(corners, axis=0), axis=1)[0, 0], 0.0))


def _log_mean(
    dependence: Dependence, below: Array, above: Array, own: Array, atoms: Array
) -> tuple[float, float]:
    """Over one point's intervals, with how much the last doubling of the nodes moved it."""
    if atoms.size > 2:
        raise BadValue(
            "A copula's density is given where at most two coordinates are discrete. Evaluate the marginals "
            "in pairs.",
            field="params.marginals",
        )
    # Where a copula here has a region without mass, that region holds all that lies below any of its points.
    top = below.copy()
    top[atoms] = np.logaddexp(below, own)[atoms]
    if dependence.log_density(top[None], np.maximum(above, _AT_AN_END)[None])[0] == -np.inf:
        return -math.inf, 0.0
    log_density, widest = dependence.log_density, atoms[np.argmax(own[atoms])]
    if own[widest] > _WIDE and dependence.conditional_cdf(top, top) is not None:
        atoms, ends = atoms[atoms != widest], np.array([[below[widest]], [min(top[widest], 0.0)]])

        def log_density(below: Array, above: Array) -> Array:
            low, high = np.asarray(dependence.conditional_cdf(ends, below[:, 1 - widest]))
            return np.asarray(np.log(high - low) - own[widest])

    count, mean, error = 6, math.nan, math.inf
    while not error < _TOLERANCE:
        work.checkpoint()
        rules = [_rule(below[i], own[i], above[i], count) for i in atoms]
        sizes = [rule.shape[1] for rule in rules]
        if (total := math.prod(sizes)) * below.size > _MOST_VALUES or count > _MOST_NODES:
            break
        lows, highs, weights = np.tile(below, (total, 1)), np.tile(above, (total, 1)), np.zeros(total)
        for i, rule, nodes in zip(atoms, rules, np.indices(sizes), strict=True):
            lows[:, i], highs[:, i], own_weights = rule[:, nodes.ravel()]
            weights += own_weights
        last, mean = mean, float(log_sum(log_density(lows, highs) + weights))
        count, error = 2 * count, abs(mean - last)
    return mean, error


@cache
def _legendre(count: int) -> tuple[Array, Array]:
    nodes, weights = special.roots_legendre(count)
    return (1 + nodes) / 2, np.log(weights / 2)


def _rule(below: float, mass: float, above: float, count: int) -> Array:
    """log u, log(1 − u) and the log-weight at each node, for a mean over one atom's interval.

    In the log-odds of u a copula's density is smooth, however far out. An interval that reaches 0 or 1 is
    endless there, and gets a double-exponential rule in place of Gauss's.
    """
    start, stop = below - np.logaddexp(mass, above), np.logaddexp(below, mass) - above
    if math.isfinite(stop - start):
        shares, weights = _legendre(count)
        odds = start + (stop - start) * shares
    elif math.isinf(start) and math.isinf(stop):
        steps = np.linspace(-7, 7, 4 * count + 1)
        odds, weights = np.sinh(steps), np.log(np.cosh(steps))
    else:
        steps = np.linspace(-3.2, 8, 4 * count + 1)
        distances = np.exp(steps - np.exp(-steps))
        odds = stop - distances if math.isinf(start) else start + distances
        weights = np.log(distances * (1 + np.exp(-steps)))
    lows, highs = -np.logaddexp(0, -odds), -np.logaddexp(0, odds)
    weights = weights + lows + highs
    return np.stack([lows, highs, weights - log_sum(weights)])
