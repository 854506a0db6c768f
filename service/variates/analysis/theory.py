"""The true values beside a sample's, and how far apart they are in standard errors."""

import math
from typing import cast

import numpy as np

from variates.analysis.summary import LARGEST_COVARIANCE, describe, finite_list
from variates.arrays import Json
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.distributions.parameters.scalars import LARGEST
from variates.runtime.caching import SETUP

_ORDERS = {"mean": 1, "variance": 2, "skewness": 3, "excess_kurtosis": 4}


def theory_of(law: Distribution) -> tuple[Json, list[Note]]:
    """The `theory` section, and a note for each null in it."""
    kept = vars(law)
    if "_theory" not in kept:
        kept["_theory"] = (
            _vector_theory(law) if isinstance(law, Vector) else _univariate_theory(cast(Univariate, law))
        )
    section, notes = kept["_theory"]
    return dict(section), notes


def _univariate_theory(law: Univariate) -> tuple[Json, list[Note]]:
    section = describe(law.moments, law.support[0], law.quartiles, law.support[1])
    if section["variance"] is not None:  # squaring the sd leaves a stray last digit
        section["variance"] = min(float(f"{section['variance']:.15g}"), LARGEST)
    reasons: dict[tuple[str, str], list[str]] = {}
    index = min(law.tail_indices)
    for (name, order), value in zip(_ORDERS.items(), law.moments, strict=True):
        if section[name] is not None:
            continue
        if law.moments.sd == 0:
            reason = "moment_undefined", "undefined, since the law is constant"
        elif index <= order:
            kind = "undefined" if math.isnan(value) else "infinite"
            reason = f"moment_{kind}", f"{kind}, since the tails are too heavy"
        elif math.isnan(value):
            reason = "moment_unknown", "infinite, or too close to it for quadrature to tell"
        else:
            reason = "moment_too_large", "finite, but too large for a double"
        reasons.setdefault(reason, []).append(name.replace("_", " "))
    notes = [
        Note(code, f"The {_listing(names)} of this distribution {'is' if len(names) == 1 else 'are'} {why}.")
        for (code, why), names in reasons.items()
    ]
    if ends := [f"theory.{name}" for name in ("min", "max") if section[name] is None]:
        notes.append(Note("unbounded_support", f"The support is unbounded, hence null for {_listing(ends)}."))
    return section | law.extra_theory(), notes


def _listing(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _vector_theory(law: Vector) -> tuple[Json, list[Note]]:
    spread, small = law.tail_index > 2, law.dimension <= LARGEST_COVARIANCE
    section = {
        "mean": finite_list(law.mean()) if law.tail_index > 1 else None,
        "variance": finite_list(law.variance()) if spread else None,
        "covariance": finite_list(law.covariance()) if spread and small else None,
    }
    SETUP.add_weight(8 * law.dimension * (law.dimension if small else 2))
    notes = []
    if law.tail_index <= 1:
        notes.append(
            Note("moment_undefined", "The mean, variance and covariance of this distribution are undefined.")
        )
    elif not spread:
        notes.append(
            Note("moment_infinite", "The variance and covariance of this distribution are infinite.")
        )
    elif small and np.isnan(law.covariance()).any():
        notes.append(Note("moment_unknown", "A null in the covariance could not be found accurately."))
    if not small:
        notes.append(
            Note("covariance_omitted", f"A covariance is given for up to {LARGEST_COVARIANCE} coordinates.")
        )
    return section | law.extra_theory(), notes


def as_drawn(section: Json, law: Distribution) -> Json:
    """With each statistic of the coordinates as a matrix, where the draws are matrices."""
    if not law.matrix_side:
        return section
    shaped = {
        name: as_drawn(value, law)
        if isinstance(value, dict)
        else law.as_drawn(np.array(value, object)).tolist()
        for name, value in section.items()
        if isinstance(value, dict) or np.ndim(value) == 1
    }
    return section | shaped


def _gap(observed: float | None, expected: float | None, standard_error: float) -> Json | None:
    if observed is None or expected is None or not 0 < standard_error < math.inf:
        return None
    z = (observed - expected) / standard_error
    return (
        {"difference": observed - expected, "standard_error": standard_error, "z": z}
        if math.isfinite(z)
        else None
    )


def compare_with_theory(summary: Json, law: Distribution) -> Json:
    theory, n = theory_of(law)[0], summary["n"]
    if isinstance(law, Vector):
        return {"mean": _vector_gap(summary, theory), "variance": None, "median": None}
    assert isinstance(law, Univariate)
    _, sd, _, kurtosis = map(float, law.moments)
    variance_error = sd * sd * math.sqrt(max(kurtosis / n + 2 / (n - 1), 0)) if n > 1 else math.nan
    return {
        "mean": _gap(summary["mean"], theory["mean"], sd / math.sqrt(n)),
        "variance": _gap(summary["variance"], theory["variance"], variance_error),
        "median": _median_gap(summary["median"], law, n),
    }


def _median_gap(observed: float | None, law: Univariate, n: int) -> Json | None:
    """F(sample median) is nearly normal for every law, while the median itself is as skewed as the law."""
    density, expected = law.density_at_median, law.quartiles[1]
    if observed is None or not density or not 0 < (error := 0.5 / math.sqrt(n) / density) < math.inf:
        return None
    if not math.isfinite(observed - expected):
        return None
    step = 2 * math.ulp(observed)  # a median that was rounded gets the benefit of the doubt
    low, high = law.cdf_of_sorted(np.array([observed - step, observed + step])).tolist()
    z = (min(max(0.5, low), high) - 0.5) * 2 * math.sqrt(n + 2)
    return {"difference": observed - expected, "standard_error": error, "z": z}


def _vector_gap(summary: Json, theory: Json) -> Json | None:
    if theory["variance"] is None:
        return None
    difference = np.array(summary["mean"], float) - np.array(theory["mean"], float)
    error = np.sqrt(np.array(theory["variance"], float) / summary["n"])
    return {
        "difference": finite_list(difference),
        "standard_error": finite_list(error),
        "z": finite_list(difference / error),
    }
