"""Whether the order of the draws looks random. These tests ask nothing of the law."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.grading.checks.findings import Finding, worst_of
from variates.grading.checks.lattice import lattice_step
from variates.grading.checks.observed import Observed
from variates.runtime.caching import lazy

_LAGS = (1, 2, 3)
# A normal approximation is used only where its error is well within this factor, which is then applied.
_CAUTION = 2.0
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_FIRST_DRAWS = 20_000
_COARSEST_TABLE = 0.005
_COARSEST_UNIFORMS = 2.0**-24  # a generator's uniforms may repeat: R's have 32 bits, and float32's 24


class Ranked:
    """The draws in their order, each replaced by which of the distinct values it is."""

    def __init__(self, seen: Observed) -> None:
        self.seen, self.n = seen, seen.n
        self.distinct, self.codes, self.counts = np.unique(
            seen.values, return_inverse=True, return_counts=True
        )
        # Mid-ranks, about 0.
        self.scores = ((np.cumsum(self.counts) - self.counts / 2) / self.n - 0.5)[self.codes]

    @lazy
    def is_sorted(self) -> bool:
        steps = np.diff(self.codes)
        return self.distinct.size > 1 and bool(steps.min() >= 0 or steps.max() <= 0)


def _normal_p_value(z: float) -> float:
    return min(_CAUTION * math.erfc(abs(z) / math.sqrt(2)), 1.0)


def order(draws: Ranked) -> Finding:
    n, scores = draws.n, draws.scores
    if draws.distinct.size == 1:
        return Finding(1.0, "")
    if draws.is_sorted:
        arrangements = special.gammaln(n + 1) - special.gammaln(draws.counts + 1).sum()
        return Finding(
            min(4 * math.exp(-arrangements), 1.0), "The draws are sorted. Keep them in the order drawn."
        )
    places = np.arange(n) - (n - 1) / 2
    z = float(scores @ places) * math.sqrt((n - 1) / (scores @ scores) / (places @ places))
    complaint = f"The draws drift {'upward' if z > 0 else 'downward'} from the first to the last."
    return Finding(min(2 * _normal_p_value(z), 1.0), complaint)


def _runs(flags: Array) -> tuple[float, bool]:
    """Wald and Wolfowitz's exact two-sided p-value, and whether there are too few runs."""
    ones, n = int(flags.sum()), flags.size
    if not 0 < ones < n:
        return 1.0, False
    runs, reach = int(np.count_nonzero(flags[1:] != flags[:-1])) + 1, int(6 * math.sqrt(n)) + 2

    def log_choose(total: int, taken: Array) -> Array:
        return -math.log(total + 1) - special.betaln(np.maximum(total - taken + 1, 0), taken + 1)

    few = runs < 1 + 2 * ones * (n - ones) / n
    r = np.arange(max(runs - reach, 2), runs + 1) if few else np.arange(runs, min(runs + reach, n) + 1)
    major, minor, zeros = (r - 1) // 2, r // 2 - 1, n - ones
    ways = np.logaddexp(
        log_choose(ones - 1, major) + log_choose(zeros - 1, minor),
        log_choose(ones - 1, minor) + log_choose(zeros - 1, major),
    )
    return min(2 * float(np.exp(ways - log_choose(n, np.array(ones))).sum()), 1.0), few


def _lagged(scores: Array, lag: int, subject: str) -> Finding:
    n, centred = scores.size, scores - scores.mean()
    squares = centred * centred
    spread = squares.mean()
    if not spread > 1e-20 or n < 2 * lag + 4:
        return Finding(1.0, "")
    skewness, kurtosis = squares @ centred / n / spread**1.5, squares @ squares / n / spread**2
    if skewness**2 < 0.02 * math.sqrt(n) and kurtosis**2 < 0.01 * n:
        correlation = centred[lag:] @ centred[:-lag] / (n - lag) / spread + 1 / (n - 1)
        p_value, alike = _normal_p_value(correlation * math.sqrt(n - lag)), correlation > 0
    else:
        p_value, alike = _runs(np.concatenate([centred[start::lag] > 0 for start in range(lag)]))
    pairs = "Successive draws" if lag == 1 else f"Draws {lag} apart"
    return Finding(
        p_value, f"{pairs} are too {'alike' if alike else 'unlike'}{subject}. Give each draw fresh uniforms."
    )


def serial_correlation(draws: Ranked) -> Finding:
    findings = [_lagged(draws.scores, lag, "") for lag in _LAGS]
    return worst_of([*findings, _lagged(np.abs(draws.scores), 1, " in their distance from the median")])


def repeated_block(draws: Ranked) -> Finding:
    """A stretch that comes twice. Its chance at each of n²/2 pairs of places is the product of its
    values' shares.
    """
    n, shares = draws.n, draws.counts / draws.n
    surprise = -math.log(shares @ shares)
    if draws.distinct.size in (1, n):
        return Finding(1.0, "")
    hashes, width = draws.codes.astype(np.uint64), 1
    while width * surprise < 2 * math.log(n) + 8 and 4 * width <= n:
        mixed = (hashes[:-width] + np.uint64(1)) * _MIXER
        hashes, width = (mixed ^ (mixed >> np.uint64(29))) * _MIXER + hashes[width:], 2 * width
    ordered = np.sort(hashes)
    if not np.any(ordered[1:] == ordered[:-1]):
        return Finding(1.0, "")
    by_hash = np.argsort(hashes, kind="stable")
    twins = np.flatnonzero(ordered[1:] == ordered[:-1])
    information = np.append(0.0, np.cumsum(-np.log(shares)[draws.codes]))
    weights = information[by_hash[twins] + width] - information[by_hash[twins]]
    twins = twins[weights >= weights.max() / 2]
    chosen = twins[np.argmin(by_hash[twins + 1])]
    first, second = int(by_hash[chosen]), int(by_hash[chosen + 1])
    length = int(np.argmin(np.append(draws.codes[first : n - second + first] == draws.codes[second:], False)))
    p_value = n * n / 2 * math.exp(information[first] - information[first + length])
    complaint = f"Draws {second + 1} to {second + length} repeat draws {first + 1} to {first + length}."
    return Finding(min(p_value, 1.0), complaint)


def no_repeats(draws: Ranked) -> Finding:
    """A discrete sample with no value twice. Each draw is new with the mass that is still unseen."""
    seen = draws.seen
    if seen.law.kind != "discrete" or draws.distinct.size < draws.n:
        return Finding(1.0, "")
    taken = np.cumsum(seen.law.pdf(seen.values[: min(draws.n - 1, _FIRST_DRAWS)]))
    complaint = "No value comes twice, though some should. Draw with replacement: in R, replace = TRUE."
    return Finding(float(np.prod(np.maximum(1 - taken, 0.0))), complaint)


def _coarsest_uniforms(seen: Observed) -> float:
    """The most mass that one value gets from a table of uniforms, or of normals, with few digits."""
    head = seen.values[:_FIRST_DRAWS]
    if (distinct := np.unique(head)).size > head.size - 3:
        return _COARSEST_UNIFORMS
    shares = seen.law.cdf(distinct)
    step = lattice_step(shares) or 0.4 * lattice_step(special.ndtri(shares))
    return _COARSEST_UNIFORMS + (step if step < _COARSEST_TABLE else 0.0)


def repeated_values(draws: Ranked) -> Finding:
    """More ties than rounding explains, in a sample that should be continuous."""
    seen, n = draws.seen, draws.n
    if seen.law.kind == "discrete" or draws.distinct.size == n:
        return Finding(1.0, "")

    coarsest = _coarsest_uniforms(seen)

    def mass(x: Array) -> Array:
        return np.minimum(np.maximum(seen.cdf_after(x) - seen.cdf_before(x), 0.0) + coarsest, 1.0)

    top = np.argmax(draws.counts, keepdims=True)
    value, times = draws.distinct[top], int(draws.counts[top[0]])
    commonest = Finding(
        n * special.bdtrc(times - 2, n - 1, mass(value)[0]), f"The value {value[0]:.10g} comes {times} times."
    )
    # Each draw is a repeat with the mass of the distinct values before it; the total is bounded as a
    # Poisson is.
    head = seen.values[:_FIRST_DRAWS]
    values, firsts = np.unique(head, return_index=True)
    repeats = head.size - values.size
    expected = float(mass(values) @ (head.size - 1 - firsts)) if repeats > 3 else math.inf
    log_bound = repeats - expected - repeats * math.log(repeats / expected) if repeats > expected else 0.0
    complaint = (
        f"{repeats} of {head.size} draws repeat an earlier one, where rounding explains about {expected:.3g}."
    )
    return worst_of([commonest, Finding(math.exp(log_bound), complaint)])
