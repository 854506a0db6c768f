"""The sample that stands in for a law: given, or made by the instructor's recipe."""

from typing import NamedTuple

import numpy as np
import orjson

from variates.analysis.chains import looks_dependent
from variates.arrays import Array
from variates.contract.requests import RecipeCode, ReferenceSample
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.errors import InvalidRequest, Unreadable
from variates.grading.checks.chain import settled
from variates.grading.checks.submission import as_array
from variates.recipes.run import Recipe
from variates.runtime.caching import SETUP
from variates.streams.generators import Origin

_FIRST_SEED = 900_000_001  # far from any that a student would pick
_TIMES_LARGER, _FEWEST, _MOST = 20, 4000, 400_000
_MOST_UNIFORMS, _MOST_RUNS = 3_000_000, 2000  # counted and not timed, so that every machine stops alike
_WIDEST = 30


class Reference(NamedTuple):
    draws: Array
    labels: list[str] | None
    dependent: bool = False
    is_sorted: bool = False
    run_lengths: tuple[int, ...] = ()

    @property
    def stand_in(self) -> Distribution:
        """A law with draws of the same type, for reading files and comparing replays."""
        if self.labels:
            shares = [1 / len(self.labels)] * len(self.labels)
            return catalogue.build("categorical", {"probs": shares, "values": self.labels})
        centre = np.median(self.draws, axis=0)
        lower, upper = np.quantile(self.draws, [0.25, 0.75], axis=0)
        sd = np.where(upper > lower, (upper - lower) / 1.349, np.maximum(self.draws.std(axis=0), 1e-9))
        if self.draws.ndim > 1:
            params = {"mean": centre.tolist(), "covariance": np.diag(sd**2).tolist()}
            return catalogue.build("multivariate_normal", params)
        if np.all((self.draws % 1 == 0) & (np.abs(self.draws) < 1e12)):
            return catalogue.build("discrete_uniform", {"lower": -(10**13), "upper": 10**13})
        return catalogue.build("normal", {"mean": float(centre), "sd": float(sd)})

    @property
    def after_burn_in(self) -> Array:
        runs = np.split(self.draws, np.cumsum(self.run_lengths)[:-1])
        return np.concatenate([settled(run) for run in runs])


def reference_of(request: ReferenceSample, n: int) -> Reference:
    if (request.draws is None) == (request.code is None):
        raise InvalidRequest("A reference is 'draws', or a recipe's 'code'. Give one of them.", field="draws")
    if request.code is None:
        return _checked(_given(request.draws))
    code = RecipeCode(code=request.code, result=request.result, constants=request.constants)
    key = ("reference", orjson.dumps(dict(code), default=str), n)
    return SETUP.get(key, lambda: _checked(_simulated(code, n)))


def _given(draws: object) -> Reference:
    if isinstance(draws, list) and draws and all(isinstance(draw, str) for draw in draws):
        labels, places = np.unique(draws, return_inverse=True)
        return _described([places + 1.0], labels.tolist())
    width = len(draws[0]) if isinstance(draws, list) and draws and isinstance(draws[0], list) else 1
    kind = Reference(np.eye(width) if 1 < width <= _WIDEST else np.array([0.0, 0.5]), None).stand_in
    try:
        return _described([as_array(draws, kind)], None)
    except Unreadable as error:  # the instructor's fault, and not the student's
        raise InvalidRequest(error.detail, field="draws") from None


def _simulated(code: RecipeCode, n: int) -> Reference:
    recipe, wanted = Recipe(code, n), min(max(_TIMES_LARGER * n, _FEWEST), _MOST)
    runs: list[Array] = []
    labels: list[str] = []
    held = uniforms = 0
    while not runs or (held < wanted and uniforms < _MOST_UNIFORMS and len(runs) < _MOST_RUNS):
        outcome = recipe.run(Origin(_FIRST_SEED + len(runs), "r"), obeys_seeds=False)
        draws = outcome.draws.astype(float)
        if outcome.labels:
            labels += [label for label in outcome.labels if label not in labels]
            draws = np.array([labels.index(label) + 1.0 for label in outcome.labels])[outcome.draws - 1]
        if draws.ndim > 1:  # replicate gives a draw to each column
            draws = draws.T if draws.shape[1] > max(draws.shape[0], _WIDEST) else draws
            draws = draws.ravel() if draws.shape[1] == 1 else draws
        if runs and draws.shape[1:] != runs[0].shape[1:]:
            raise InvalidRequest(
                "The code's rows change in length from run to run. Fix their length.", field="code"
            )
        runs.append(draws)
        held, uniforms = held + len(draws), uniforms + (outcome.uniforms_used or 0)
    SETUP.add_weight(8 * sum(run.size for run in runs))
    return _described(runs, labels or None)


def _described(runs: list[Array], labels: list[str] | None) -> Reference:
    first = runs[0]
    steps = np.diff(first.reshape(len(first), -1)[:, 0])
    is_sorted = len(first) >= 20 and bool(steps.min() >= 0 or steps.max() <= 0)
    dependent = not is_sorted and looks_dependent(first)
    return Reference(np.concatenate(runs), labels, dependent, is_sorted, tuple(map(len, runs)))


def _checked(reference: Reference) -> Reference:
    if len(reference.draws) < 20:
        raise InvalidRequest(
            f"The reference has {len(reference.draws)} draws, too few to judge by. Give some thousands.",
            field="draws",
        )
    if reference.draws.ndim > 1 and reference.draws.shape[1] > _WIDEST:
        raise InvalidRequest(
            f"A reference's rows may have up to {_WIDEST} values. Keep fewer.", field="draws"
        )
    return reference
