"""The laws that well-known slips in the parameters produce."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.scalars import Real, is_number
from variates.grading.diagnosis.evidence import GUESS, PATTERN, SLIP, Cause
from variates.grading.diagnosis.exercise import Exercise

_RECIPROCALS = ("rate", "scale")
_EXPONENTS = ("shape", "a", "b")
_DEVIATIONS = ("sd", "sdlog")
MOST_COMPONENTS = 6  # of a mixture whose slips are looked into
_COUNTS = ("trials", "shape", "df", "successes", "sample_size")


class Variant(NamedTuple):
    code: str
    advice: str
    changes: Json  # to the parameters
    cost: float = SLIP

    @property
    def message(self) -> str:
        numbers = [f"{name} = {value:.6g}" for name, value in self.changes.items() if is_number(value)]
        lists = f"other {' and '.join(map(repr, self.changes))}"
        return f"The draws fit {', '.join(numbers) or lists}. {self.advice}"


def parameter_slips(exercise: Exercise) -> Iterator[Cause]:
    for variant in parameter_variants(exercise.family, exercise.params):
        below = exercise.cdf_with(variant.changes)
        yield Cause(variant.code, variant.message, below, variant.cost)


def parameter_variants(family: type[Distribution], params: Json) -> Iterator[Variant]:
    """Each set of parameters once, under the first slip that gives it."""
    tried = [params]
    for variant in itertools.chain(
        _number_variants(family, params), _list_variants(params), _table_variants(family, params)
    ):
        if params | variant.changes not in tried:
            tried.append(params | variant.changes)
            yield variant


def _number_variants(family: type[Distribution], params: Json) -> Iterator[Variant]:
    declared = catalogue.parameter_names(family)
    numbers = {name: value for name, value in params.items() if isinstance(declared[name], Real)}
    for name, value in numbers.items():
        if name in _RECIPROCALS or (name == "mean" and family.name == "poisson" and value):
            advice = "A rate and a scale were confused: each is 1 over the other."
            yield Variant("rate_for_scale", advice, {name: 1 / value})
        if name in (*_DEVIATIONS, "variance"):
            yield Variant("sd_for_variance", "The variance was used as the sd.", {name: value * value})
            yield Variant("sd_for_variance", "The sd was used as the variance.", {name: math.sqrt(value)})
        if name in _EXPONENTS and value > 0:
            advice = f"Was '{name}' used where 1/{name} belongs, as in a power?"
            yield Variant("reciprocal_parameter", advice, {name: 1 / value}, PATTERN)
        if name == "p":
            yield Variant(
                "p_for_complement", "Success and failure changed places: check u < p.", {name: 1 - value}
            )
    for (first, a), (second, b) in itertools.combinations(numbers.items(), 2):
        yield Variant(
            "parameters_swapped", f"'{first}' and '{second}' changed places.", {first: b, second: a}
        )
    for name in _COUNTS:
        if name in numbers and numbers[name] % 1 == 0:
            for step, word in ((-1, "few"), (1, "many")):
                yield Variant(
                    "off_by_one", f"A loop may run once too {word} times.", {name: numbers[name] + step}
                )
    if family.name == "discrete_uniform":
        for name, step in (("lower", -1), ("upper", 1)):
            yield Variant("off_by_one", "The range holds one value too many.", {name: numbers[name] + step})
    defaults = {name: declared[name].default for name in numbers if declared[name].default is not None}
    yield Variant("wrong_parameters", "Those are the defaults: were yours left out?", defaults, GUESS)


def _list_variants(params: Json) -> Iterator[Variant]:
    for name in ("probs", "weights", "alpha"):
        if isinstance(values := params.get(name), list):
            yield Variant("parameters_swapped", "They are in reverse order.", {name: values[::-1]})
            equal = [1 / len(values) if name == "probs" else 1.0] * len(values)
            yield Variant("weights_ignored", "They are all equal: were yours left out?", {name: equal})
    if "components" in params and len(params["components"]) <= MOST_COMPONENTS:
        yield from _mixture_variants(params["components"])
    for name in ("covariance", "scale"):
        if isinstance(params.get(name), list):
            yield from _matrix_variants(name, np.array(params[name], float))


def _table_variants(family: type[Distribution], params: Json) -> Iterator[Variant]:
    if family.name != "categorical":
        return
    name = "probs" if "probs" in params else "weights"
    probs = np.array(params[name]) / math.fsum(params[name])
    reached = np.append(np.maximum.accumulate(probs[:-1]), 1.0)
    advice = "Compare u with the running totals of the probabilities, not with each by itself."
    yield Variant("not_cumulative", advice, {name: np.diff(reached, prepend=0.0).tolist()}, PATTERN)
    if "values" in params and all(map(is_number, params["values"])):
        for first in (0, 1):
            advice = f"They are positions in the table, from {first}. Look up the value at each."
            yield Variant(
                "positions_for_values", advice, {"values": list(range(first, first + probs.size))}, PATTERN
            )


def _mixture_variants(parts: list[Json]) -> Iterator[Variant]:
    def weighted(weights: list[float]) -> Json:
        return {"components": [part | {"weight": w} for part, w in zip(parts, weights, strict=True)]}

    weights = [part["weight"] for part in parts]
    yield Variant("parameters_swapped", "The weights are in reverse order.", weighted(weights[::-1]))
    yield Variant("weights_ignored", "Each is picked equally often.", weighted([1] * len(parts)))
    for chosen in range(len(parts)):
        advice = f"All come from component {chosen + 1}. Pick a component afresh for each draw."
        yield Variant("one_component", advice, weighted([int(i == chosen) for i in range(len(parts))]))
    # A slip in calling a sampler is repeated for every component of that family.
    repeated: dict[tuple[str, str], list[Json]] = {}
    for position, part in enumerate(parts):
        for slip in _number_variants(catalogue.find(part["distribution"]), part["params"]):
            if slip.code in ("rate_for_scale", "sd_for_variance"):
                changed = repeated.setdefault((slip.code, slip.advice), list(parts))
                changed[position] = part | {"params": part["params"] | slip.changes}
    for (code, advice), changed in repeated.items():
        yield Variant(code, advice, {"components": changed})


def _matrix_variants(name: str, matrix: Array) -> Iterator[Variant]:
    cure = "Multiply by L, where L·Lᵀ is the covariance."
    yield Variant(
        "sd_for_variance",
        f"The covariance stood in for its root. {cure}",
        {name: (matrix @ matrix).tolist()},
    )
    with suppress(np.linalg.LinAlgError):
        root, inverse = np.linalg.cholesky(matrix), np.linalg.inv(matrix)
        yield Variant("inverse_root", f"Σ^(−1/2) stood in for Σ^(1/2). {cure}", {name: inverse.tolist()})
        yield Variant(
            "transposed_root",
            f"The root was transposed, as R's chol() gives it. {cure}",
            {name: (root.T @ root).tolist()},
        )
