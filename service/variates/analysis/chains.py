"""Draws that depend on one another: telling that they do, and what they are worth."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.contract import bodies
from variates.distributions.base.law import Distribution, Note
from variates.runtime import work

_LAGS = (1, 2, 3, 5)
_FALSE_ALARMS = 1e-5
_MOST_COLUMNS, _MOST_ROWS = 20, 1 << 18


def _columns(draws: Array) -> Array:
    return draws.reshape(len(draws), -1).T.astype(float)


def normal_scores(x: Array) -> Array:
    """Ranks on a normal scale, so that heavy tails cannot hide or fake a correlation. Ties share a score."""
    _, places, counts = np.unique(x, return_inverse=True, return_counts=True)
    return special.ndtri((np.cumsum(counts) - counts / 2) / x.size)[places]


def looks_dependent(draws: Array) -> bool:
    columns = _columns(draws[:20_000])[:_MOST_COLUMNS]
    critical = -special.ndtri(_FALSE_ALARMS / (2 * len(_LAGS) * len(columns)))
    for column in columns if len(draws) >= 20 else ():
        scores = normal_scores(column)
        scores -= scores.mean()
        for lag in _LAGS:
            # Scaled by its own terms, the sum has tails no heavier than a normal's, even for rare events.
            products = scores[lag:] * scores[:-lag]
            spread = max(math.sqrt(products @ products), scores @ scores / math.sqrt(scores.size))
            if abs(products.sum()) > critical * spread > 0:
                return True
    return False


def autocorrelation_time(x: Array) -> float:
    """By Geyer's (1992) initial monotone sequence: how many draws are worth one independent draw."""
    centred = x[-_MOST_ROWS * 8 :] / (np.abs(x).max() or 1.0)
    centred = centred - centred.mean()
    if x.size < 4 or not centred.any():
        return float(x.size)
    spectrum = np.fft.rfft(centred, 1 << (2 * centred.size - 1).bit_length())
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[: centred.size // 2 * 2]
    pairs = (covariances[0::2] + covariances[1::2]) / covariances[0]
    positive = pairs[: np.argmax(np.append(pairs, 0.0) <= 0)]
    return max(2 * float(np.minimum.accumulate(positive).sum()) - 1, 1 / math.log10(max(x.size, 10)))


def effective_sizes(draws: Array) -> Array:
    work.expect(2e-7 * draws.size, 100 * min(len(draws), 8 * _MOST_ROWS))
    return work.in_blocks(
        lambda columns: np.array([len(draws) / autocorrelation_time(x) for x in columns]), _columns(draws)
    )


def allow_for_dependence(
    sections: bodies.Sections, draws: Array, law: Distribution | None, guessed: bool
) -> Note:
    """Adds the effective size, widens the errors to match, and withdraws the test of fit."""
    sizes = effective_sizes(draws)
    if summary := sections.get("summary"):
        summary["effective_sample_size"] = sizes if draws.ndim > 1 else float(sizes[0])
    if "fit" in sections:
        sections["fit"] = None
    for name, gap in (sections.get("comparison") or {}).items():
        if gap and draws.ndim > 1:
            widening = np.sqrt(len(draws) / sizes)
            gap |= {
                "standard_error": np.array(gap["standard_error"], float) * widening,
                "z": np.array(gap["z"], float) / widening,
            }
        elif gap:
            series = {
                "mean": draws,
                "variance": (draws - draws.mean()) ** 2,
                "median": draws <= np.median(draws),
            }[name]
            factor = math.sqrt(autocorrelation_time(series.astype(float)))
            gap |= {"standard_error": gap["standard_error"] * factor, "z": gap["z"] / factor}
    message = f"The draws depend on one another, and are worth about {sizes.min():,.0f} independent ones."
    if law:
        message += " The comparison allows for that. A test of fit would not, so there is none."
    return Note(
        "dependent_draws", message + " If they are only sorted, set 'design' to 'independent'." * guessed
    )
