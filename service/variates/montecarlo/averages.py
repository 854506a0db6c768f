"""The mean of independent values, with its standard error, its interval and its history."""

import math
from collections.abc import Iterable

import numpy as np
from scipy import special

from variates.analysis.summary import RunningMoments, finite
from variates.arrays import Array, Json
from variates.contract import bodies
from variates.distributions.base.law import Note
from variates.errors import InvalidRequest
from variates.montecarlo.peaks import Peak
from variates.montecarlo.weights import Weights

_HISTORY_POINTS = 60
_FEWEST_ON_A_PEAK = 10
_Z = 1.959963984540054


def history_marks(n: int) -> list[int]:
    marks = np.geomspace(min(10, n), n, _HISTORY_POINTS).round().astype(int)
    return sorted({*marks[:-1].tolist(), n})


def progress(running: RunningMoments, evaluations_each: int) -> Json:
    mean, sd, _, _ = running.moments()
    return {
        "n": running.n * evaluations_each,
        "estimate": finite(mean),
        "standard_error": finite(sd / math.sqrt(running.n)),
    }


def average(chunks: Iterable[Array], n: int, evaluations_each: int = 1) -> bodies.Average:
    """The fields of an estimate from n values, each of which took `evaluations_each` function values."""
    running, marks = RunningMoments(), history_marks(n)
    history: list[Json] = []
    for chunk in chunks:
        while chunk.size:
            count = marks[len(history)] - running.n
            running.add(chunk[:count])
            chunk = chunk[count:]
            if running.n == marks[len(history)]:
                history.append(progress(running, evaluations_each))
    return conclude(history, n)


def conclude(history: list[Json], independent: int) -> bodies.Average:
    """Student's interval around the last entry of the history."""
    last = history[-1]
    estimate, error = (math.inf if last[key] is None else last[key] for key in ("estimate", "standard_error"))
    reach = float(special.stdtrit(independent - 1, 0.975)) * error
    if not math.isfinite(abs(estimate) + reach):
        raise too_large()
    return {
        "n": last["n"],
        "estimate": estimate,
        "standard_error": error,
        "interval": [estimate - reach, estimate + reach],
        "convergence": history,
    }


def wilson_interval(share: float, n: int) -> list[float]:
    """For a probability. Unlike Student's, it holds for rare events, and has a width after no hits."""
    weight = _Z * _Z / n
    centre = (share + weight / 2) / (1 + weight)
    reach = math.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return [max(min(centre - reach, share), 0.0), min(max(centre + reach, share), 1.0)]


def too_large() -> InvalidRequest:
    return InvalidRequest(
        "The function's values are too large for a double. Divide it by a constant, or narrow its range.",
        field="function",
        code="not_representable",
    )


def doubts(
    result: bodies.Average,
    reference: float | None,
    weights: Weights | None,
    notes: list[Note],
    vouched: bool = True,
) -> list[Note]:
    """What the values themselves say about the interval, and else the reference.

    An event has no `weights`. `vouched` says that a reference, if any, came with a finite variance.
    """
    if weights and weights.are_few:
        message = (
            f"About {weights.effective_number:.0f} of the points carry the whole estimate, so the interval "
            "cannot be trusted. Raise n, or narrow the range to where the function is large."
        )
        return [Note("estimate_unreliable", message)]
    is_named = any(note.code in ("diverges", "infinite_variance") for note in notes)
    if weights and (reference is None or not vouched) and not is_named and weights.have_heavy_tail:
        message = (
            "The largest values fall off so slowly that the variance, or the mean itself, may be infinite. "
            "The interval cannot be trusted. Check that the integral converges, and that a proposal has "
            "tails as heavy as it needs."
        )
        return [Note("estimate_unreliable", message)]
    if reference is None:
        message = "Every value was the same, so the standard error of 0 shows only that nothing else was met."
        return [Note("no_spread", message)] if result["standard_error"] == 0 else []
    (low, high), noise = result["interval"], 1e-9 * weights.mean_size if weights else 0.0
    if abs(result["estimate"] - reference) <= 1.5 * (high - low) + 1e-7 * abs(reference) + noise:
        return []
    message = (
        "The estimate is far from the reference, so the points missed where the function's weight lies, and "
        "the interval cannot be trusted. Raise n, or narrow the range to that place."
    )
    return [Note("estimate_unreliable", message)]


def missed_peak(result: bodies.Average, peaks: list[Peak]) -> list[Note]:
    for place, mass, share in peaks:
        if share * result["n"] < _FEWEST_ON_A_PEAK and mass > max(
            result["standard_error"], 1e-9 * abs(result["estimate"])
        ):
            message = (
                f"The function has a narrow peak near ({', '.join(f'{x:.4g}' for x in place[:6])}), "
                "worth about "
                f"{mass:.2g}, that few points or none can have met. The interval cannot be trusted. "
                "Integrate "
                "around that place by itself."
            )
            return [Note("estimate_unreliable", message)]
    return []
