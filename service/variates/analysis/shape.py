"""The numbers behind a picture: histogram, frequencies and Q-Q.

Bins and values are chosen from the theory and n alone, so they can be counted in a stream.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from variates.analysis.fit import Counter
from variates.analysis.summary import finite_list, sample_quantile
from variates.arrays import Array, Json
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import LARGEST
from variates.errors import InvalidRequest, quoted

_QQ_POINTS = 200
_MOST_FREQUENCIES = 200


def readable_range(law: Univariate, n: int) -> tuple[float, float]:
    """Where a sample of n is expected to lie, short of the outliers that would squash the rest."""
    tail = min(max(0.25 / n, 1e-5), 0.005)
    low, near_low, near_high, high = law.quantile([tail, 0.03, 0.97, 1 - tail]).tolist()
    q1, _, q3 = law.quartiles
    if q3 > q1:
        left, right = q1 - 6 * (q3 - q1), q3 + 6 * (q3 - q1)
        # With light tails, what lies past the fence is a distant mode, and should be seen.
        low = max(low, left if law.tail_indices[0] < 3 else min(left, near_low))
        high = min(high, right if law.tail_indices[1] < 3 else max(right, near_high))
    low, high = max(low, -LARGEST), min(high, LARGEST)
    margin = 0.3 * high - 0.3 * low if law.kind == "continuous" else 0.0
    lower, upper = law.support
    return (lower if low - lower <= margin else low), (upper if upper - high <= margin else high)


def histogram_edges(law: Univariate, n: int, bins: int | None) -> Array:
    return _edges(*readable_range(law, n), n, bins, law.whole_numbers)


def _edges(low: float, high: float, n: int, bins: int | None, whole_numbers: bool) -> Array:
    count = bins or int(min(max(2.5 * n ** (1 / 3), 10), 100))
    if whole_numbers:
        low, high = math.floor(low), math.ceil(high)
        width = math.ceil((high - low + 1) / (bins or max(count, 60)))
        return np.asarray(low - 0.5 + width * np.arange(math.ceil((high - low + 1) / width) + 1.0))
    if high - low < 1e-300:
        low, high = low - max(abs(low) / 100, 0.5), high + max(abs(high) / 100, 0.5)
    fractions = np.linspace(0, 1, count + 1)
    return np.unique(low * (1 - fractions) + high * fractions)


def sample_range(ordered: Array) -> tuple[float, float]:
    """The whole sample, unless its tails would squash the rest."""
    q1, q3 = sample_quantile(ordered, 0.25), sample_quantile(ordered, 0.75)
    reach = 6 * (q3 - q1) or math.inf
    return max(float(ordered[0]), q1 - reach), min(float(ordered[-1]), q3 + reach)


def sample_edges(ordered: Array, bins: int | None) -> Array:
    """For draws that have no law to choose them by."""
    low, high = sample_range(ordered)
    return _edges(low, high, ordered.size, bins, high - low < 1e15 and not np.any(ordered % 1))


def bin_ends(edges: Array) -> Array:
    """Bins hold their right edge, and the first holds its left edge too, as in R."""
    return np.concatenate([[np.nextafter(edges[0], -np.inf)], edges[1:]])


def histogram(at_most: Counter, n: int, law: Univariate | None, edges: Array) -> Json:
    cumulative, widths = at_most(bin_ends(edges)), np.diff(edges)
    counts = np.diff(cumulative)
    return {
        "edges": edges,
        "counts": counts,
        "density": finite_list(counts / n / widths),
        "theory_density": finite_list(np.diff(law.cdf(bin_ends(edges))) / widths)
        if law
        else [None] * widths.size,
        "below": int(cumulative[0]),
        "above": int(n - cumulative[-1]),
    }


def frequency_values(law: Univariate, n: int, at: Sequence[float | str] | None) -> Array:
    if at is not None:
        return listed_values(law.labels, at)
    if (atoms := law.point_masses() if law.kind == "mixed" else law.atoms()) is not None:
        return atoms[:10_000]
    low, high = law.support
    if high - low > 30:
        low, high = law.quantile([min(0.1 / n, 0.001), 1 - min(0.1 / n, 0.001)]).tolist()
    if law.whole_numbers and high - low < _MOST_FREQUENCIES:
        return np.arange(low, high + 1)
    return np.unique(law.quantile(np.linspace(0, 1, _MOST_FREQUENCIES + 2)[1:-1]))


def listed_values(labels: list[str] | None, at: Sequence[float | str]) -> Array:
    return np.array([_value_of(labels, item) for item in at], float)


def _value_of(labels: list[str] | None, item: float | str) -> float:
    if labels:
        label = item if isinstance(item, str) else f"{item:.15g}"
        if label not in labels:
            raise InvalidRequest(f"{quoted(label)} is not one of the labels. Check its spelling.", field="at")
        return labels.index(label) + 1
    if isinstance(item, str):
        raise InvalidRequest(
            f"'at' holds the text {quoted(item)}, and this law gives numbers. Give numbers.", field="at"
        )
    return item


def frequencies(
    at_most: Counter, n: int, law: Univariate | None, values: Array, labels: list[str] | None = None
) -> list[Json]:
    labels = law.labels if law else labels
    observed = (at_most(values) - at_most(np.nextafter(values, -np.inf))) / n
    names = [
        labels[int(k) - 1] if labels else int(k) if k % 1 == 0 and abs(k) < 2**63 else k
        for k in values.tolist()
    ]
    masses = np.exp(law.log_mass_at(values)).tolist() if law else [None] * len(names)
    rows = zip(names, observed.tolist(), masses, strict=True)
    return [{"k": k, "observed": share, "expected": mass} for k, share, mass in rows]


def qq_ranks(n: int) -> Array:
    """Up to 200 ranks from 0, closer together in the tails, where a Q-Q plot is read."""
    if n <= _QQ_POINTS:
        return np.arange(n)
    reach = -special.ndtri(0.5 / n)
    return np.unique(np.rint(special.ndtr(np.linspace(-reach, reach, _QQ_POINTS)) * n - 0.5).astype(int))


def qq(ordered: Array, law: Univariate) -> Json:
    ranks = qq_ranks(ordered.size)
    probabilities = (ranks + 0.5) / ordered.size
    return {
        "sample": ordered[ranks],
        "theory": finite_list(law.quantile(probabilities)),
        "probabilities": probabilities,
    }
