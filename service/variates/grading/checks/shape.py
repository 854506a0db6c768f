"""Whether the values, in whatever order, are spread as the law says."""

import math

import numpy as np
from scipy import special

from variates.analysis.kolmogorov import cdf_and_sf, distance
from variates.arrays import Array
from variates.errors import quoted
from variates.grading.checks.findings import Finding, worst_of
from variates.grading.checks.observed import Observed
from variates.numerics.special import log_sum

_TILTS = np.geomspace(1e-3, 30, 70)
_MOST_GROUPS = 30


def _group_scores(seen: Observed) -> tuple[Array, Array, Array, Array]:
    """For groups of cells: where each starts, its excess, and the least and most that |z| can be.

    Given the earlier counts, each count is binomial. Its place in that binomial, as a normal score
    z, is independent of the others, so Σz² is exactly chi-square, however sparse the cells.
    """
    starts = seen.cells.merged(
        max(1 / _MOST_GROUPS, 5 / seen.n) * 0.9 if seen.law.kind != "discrete" else 3 / seen.n
    )
    counts, masses = np.add.reduceat(seen.counts, starts), np.add.reduceat(seen.cells.masses, starts)
    left, shares = np.cumsum(counts[::-1])[::-1][:-1], (masses / np.cumsum(masses[::-1])[::-1])[:-1]
    k = counts[:-1]
    at_most, at_least = special.bdtr(k, left, shares), special.bdtr(left - k, left, 1 - shares)
    # z lies between these two, as a count is a whole number.
    low, high = -special.ndtri(at_least), special.ndtri(at_most)
    return starts, counts - seen.n * masses, np.maximum(np.maximum(low, -high), 0.0), np.maximum(-low, high)


def _describe_cells(seen: Observed, first: int, stop: int) -> str:
    ends, labels = seen.cells.ends, seen.law.labels
    if labels:
        label = quoted(labels[int(seen.cells.values[first]) - 1])
        return f"of {label} and the like" if stop > first + 1 else f"of {label}"
    if first > 0 and stop <= ends.size and seen.law.whole_numbers and ends[stop - 1] == ends[first - 1] + 1:
        return f"equal to {ends[stop - 1]:.15g}"
    above = [f"above {ends[first - 1]:.6g}"] if first else []
    return " and ".join(above + ([f"up to {ends[stop - 1]:.6g}"] if stop <= ends.size else []))


def _misplaced(seen: Observed, starts: Array, excess: Array) -> str:
    """In words, the stretch with the clearest surplus of draws, and that with the clearest lack."""
    runs = np.append(0, np.flatnonzero(np.diff(excess > 0)) + 1)
    firsts, amounts = starts[runs], np.add.reduceat(excess, runs)
    stops = np.append(firsts[1:], seen.cells.masses.size)
    clarity = amounts / np.sqrt(np.add.reduceat(seen.cells.masses, firsts))
    return ", and ".join(
        f"about {abs(amounts[run]):.0f} too {word} {_describe_cells(seen, firsts[run], stops[run])}"
        for word, run in (("many", np.argmax(clarity)), ("few", np.argmin(clarity)))
    )


def fit(seen: Observed) -> Finding:
    gap = distance(seen.ordered, seen.cdf_after, seen.cdf_before)
    starts, excess, least, _ = _group_scores(seen)
    p_values = [cdf_and_sf(seen.n, gap)[1]]
    if least.size:
        p_values.append(special.chdtrc(least.size, least @ least))
    if excess.min() < -1:
        fault = f"there are {_misplaced(seen, starts, excess)}"
    else:  # too few draws to count by stretches
        fault = f"their CDF is up to {gap:.3g} away from the true one"
    findings = [Finding(p_value, f"The draws do not follow the law: {fault}.") for p_value in p_values]
    return worst_of([_at_atoms(seen), *findings] if seen.law.kind == "mixed" else findings)


def _at_atoms(seen: Observed) -> Finding:
    """The count in an atom's cell is binomial. In a group of cells, a light atom would go unnoticed."""
    places = np.searchsorted(seen.cells.ends, seen.atoms)
    n, counts, masses = seen.n, seen.counts[places], seen.cells.masses[places]
    p_values = 2 * np.minimum(special.bdtr(counts, n, masses), special.bdtr(n - counts, n, 1 - masses))
    return worst_of(
        [
            Finding(
                p, f"The draws do not follow the law: {k} are at {x:.6g}, where {n * mass:.4g} should be."
            )
            for x, k, mass, p in zip(seen.atoms, counts, masses, p_values, strict=True)
        ]
    )


def too_good(seen: Observed) -> Finding:
    complaint = (
        "The draws fit more closely than chance allows, as a grid of quantiles does. Draw each at random."
    )
    most = _group_scores(seen)[3]
    findings = [Finding(special.chdtr(most.size, most @ most), complaint)] if most.size else []
    if seen.law.kind == "continuous":
        widest = distance(seen.ordered, seen.cdf_before, seen.cdf_after)
        findings.append(Finding(cdf_and_sf(seen.n, widest)[0], complaint))
    return worst_of(findings)


def _chernoff(seen: Observed, scores: Array) -> tuple[float, bool]:
    """A two-sided bound on the p-value of the cells' mean score, and whether that mean is too high."""
    masses = seen.cells.masses
    centred = scores - masses @ scores
    spread = np.sqrt(masses @ centred**2)
    if not spread > 1e-9 * np.abs(scores).max():
        return 1.0, False
    observed = seen.counts @ centred / seen.n / spread
    # Every tilt gives a valid bound; the best is near |observed| unless the law is very skewed.
    tilts = np.copysign(np.append(_TILTS, abs(observed)), observed)
    cumulants = log_sum(np.log(masses) + tilts[:, None] * (centred / spread))
    return min(2 * math.exp(-seen.n * max((tilts * observed - cumulants).max(), 0.0)), 1.0), observed > 0


def _tamed(seen: Observed, order: int) -> Array:
    """The cells' values about their centre, with far ones pulled in where tails are heavy."""
    cells = seen.cells
    reach = np.searchsorted(np.cumsum(cells.masses), [0.1, 0.9])
    heavy = np.array(seen.law.tail_indices) <= 2 * order
    values = np.clip(cells.values, *np.where(heavy, cells.values[reach], [-np.inf, np.inf])) / 2
    values = values - cells.masses @ values
    return values / (np.abs(values).max() or 1.0)


def mean(seen: Observed) -> Finding:
    p_value, high = _chernoff(seen, _tamed(seen, 1))
    side, expected = "high" if high else "low", seen.law.moments.mean
    if not math.isfinite(expected):
        return Finding(p_value, f"The draws are centred too {side}.")
    observed = (seen.values / seen.n).sum()
    return Finding(
        p_value, f"The draws run too {side}: their mean is {observed:.6g}, and the law's is {expected:.6g}."
    )


def variance(seen: Observed) -> Finding:
    p_value, high = _chernoff(seen, _tamed(seen, 2) ** 2)
    moments = seen.law.moments
    if not math.isfinite(moments.sd) or seen.n == 1:
        return Finding(p_value, f"The draws lie too {'far from' if high else 'close to'} the law's centre.")
    square = np.square(seen.values - moments.mean).mean()
    return Finding(
        p_value,
        f"The draws lie too {'far from' if high else 'close to'} the law's mean: their mean squared distance "
        f"from it is {square:.6g}, and the law's variance is {np.square(moments.sd):.6g}.",
    )


def tails(seen: Observed) -> Finding:
    """The kth most extreme of n uniforms is beta(k, n + 1 − k)."""
    n, findings = seen.n, []
    ranks = 6 ** np.arange(int(math.log(max(n / 20, 1), 6)) + 1)
    for side, places in (("lower", ranks - 1), ("upper", n - ranks)):
        extremes, (before, after) = seen.ordered[places], seen.ranked_span(places)
        least, most = (
            (seen.law.cdf(before), seen.law.cdf(after))
            if side == "lower"
            else (seen.law.sf(after), seen.law.sf(before))
        )
        too_far, too_near = (
            special.betainc(ranks, n + 1 - ranks, most),
            special.betaincc(ranks, n + 1 - ranks, least),
        )
        for x, far, near, small, large in zip(extremes, too_far, too_near, least, most, strict=True):
            below, up_to = (int(seen.ordered.searchsorted(x, edge)) for edge in ("left", "right"))
            word, past, reaching = (
                ("below", below, up_to) if side == "lower" else ("above", n - up_to, n - below)
            )
            start, place = f"The {side} tail is too", f"{word} {x:.6g}, where"
            findings += [
                Finding(far, f"{start} heavy: {reaching} draws are at or {place} {n * large:.4g} should be."),
                Finding(near, f"{start} light: {past} draws are {place} {n * small:.4g} should be."),
            ]
    return worst_of(findings)
