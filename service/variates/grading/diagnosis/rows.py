"""Mistakes in draws that are vectors."""

import math
from collections.abc import Iterator

import numpy as np

from variates.arrays import Array, Json
from variates.contract.requests import GradeOptions
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.vector import Vector
from variates.grading.checks.rounding import Rounding
from variates.grading.diagnosis.evidence import FEWEST_TO_TELL_SHAPES
from variates.grading.diagnosis.exercise import shown
from variates.grading.diagnosis.parameter_slips import parameter_variants
from variates.grading.diagnosis.plausibility import plausibility
from variates.grading.diagnosis.trials import trial_law
from variates.sampling.plan import naming_of

_MOST_COORDINATES = 50  # for tests of every pair
_MOST_SHOWN = 5


def row_mistakes(rows: Array, law: Distribution, rounding: Rounding, request: GradeOptions) -> list[Note]:
    assert isinstance(law, Vector)
    if _only_coordinates_fit(rows, law, rounding):
        message = (
            "Each coordinate fits alone, but they are unrelated, and in this law they depend on each other."
        )
        return [Note("dependence_lost", message)]
    family, fitting = catalogue.find(naming_of(request).distribution), []
    for variant in parameter_variants(family, law.params):
        other = trial_law(family, law.params | variant.changes)
        if other and other.dimension == law.dimension and (p_value := plausibility(rows, other, rounding)):
            fitting.append((p_value, Note(variant.code, variant.message)))
    if fitting:
        return [max(fitting)[1]]
    # If the subsample passes as it is, it would also pass after any slight mending.
    if not plausibility(rows, law, rounding):
        for note, mended in _mendings(rows, law, family.name):
            if np.isfinite(mended).all() and plausibility(mended, law, Rounding()):
                return [note]
        estimate = _estimate(rows, family.name) if len(rows) >= FEWEST_TO_TELL_SHAPES else {}
        other = trial_law(family, law.params | estimate) if estimate else None
        if other and plausibility(rows, other, rounding):
            shapes = "; ".join(f"{name} = {_listed(np.array(value))}" for name, value in estimate.items())
            return [Note("wrong_parameters", f"The rows fit the same family with about {shapes}.")]
    return []


def _listed(values: Array) -> str:
    words = [_listed(value) if np.ndim(value) else shown(value) for value in values[:_MOST_SHOWN]]
    return f"({', '.join(words)}{', …' * (len(values) > _MOST_SHOWN)})"


def _estimate(rows: Array, name: str) -> Json:
    """By moments."""
    mean = rows.mean(axis=0)
    if name == "multinomial":
        return {"probs": (mean / mean.sum()).tolist()}
    if name == "dirichlet":
        return {"alpha": (mean * (mean @ (1 - mean) / rows.var(axis=0).sum() - 1)).tolist()}
    if name == "multivariate_normal" and len(rows) > 30 * mean.size:
        return {"mean": mean.tolist(), "covariance": np.atleast_2d(np.cov(rows.T)).tolist()}
    return {}


def _only_coordinates_fit(rows: Array, law: Vector, rounding: Rounding) -> bool:
    if not 1 < law.dimension <= _MOST_COORDINATES or law.tail_index <= 4 or len(rows) < 30:
        return False
    pairs, sd = np.triu_indices(law.dimension, 1), np.sqrt(law.variance())
    seen, due = np.corrcoef(rows.T)[pairs], (law.covariance() / np.outer(sd, sd))[pairs]
    noise = 1 / math.sqrt(len(rows))
    return bool(np.abs(seen).max() < 4 * noise < np.abs(due).max() / 2) and all(
        plausibility(view.project(rows), view.law, rounding) for view in law.views if view.exact
    )


def _mendings(rows: Array, law: Vector, name: str) -> Iterator[tuple[Note, Array]]:
    if law.whole_numbers:
        yield Note("off_by_one", "Every value seems 1 too low. Check where the count starts."), rows + 1
    elif name == "dirichlet":
        totals = rows.sum(axis=1, keepdims=True)
        if np.abs(totals - 1).mean() > 0.02:
            yield (
                Note("rows_not_normalised", "The rows fit once each is divided by its own sum."),
                rows / totals,
            )
    elif name in ("multivariate_normal", "multivariate_t") and law.tail_index > 2:
        centre = law.mean()
        yield Note("shifted", "The rows fit once the mean is added to each."), rows + centre
        gaps = centre - rows.mean(axis=0)
        message = f"The rows fit once about {_listed(gaps)} is added to each."
        yield Note("shifted", message), rows + gaps
        factor = float(np.sqrt(np.mean(law.variance() / rows.var(axis=0))))
        message = f"The rows fit once their distances from the mean are multiplied by {shown(factor)}."
        yield Note("rescaled", message), centre + (rows - centre) * factor
