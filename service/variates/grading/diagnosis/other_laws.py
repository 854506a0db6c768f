"""The right family with other parameters, and other well-known laws."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.scalars import Real, Whole, is_number
from variates.grading.diagnosis.evidence import GUESS, NUMBER, PATTERN, Cause, Evidence
from variates.grading.diagnosis.exercise import Exercise, in_words, shown
from variates.grading.diagnosis.fitting import fit_numbers
from variates.grading.diagnosis.parameter_slips import MOST_COMPONENTS
from variates.grading.diagnosis.trials import Trials

_STANDARD = ("normal", "uniform", "exponential", "cauchy", "laplace", "logistic")
_TWO_NUMBERS = {
    "normal": ("mean", "sd"),
    "lognormal": ("meanlog", "sdlog"),
    "logistic": ("location", "scale"),
    "gamma": ("shape", "scale"),
    "weibull": ("shape", "scale"),
    "beta": ("a", "b"),
}
_WIDEST_TABLE = 20_000  # a discrete law is tabulated afresh for each trial, so wide ones are not searched


def _fit(
    evidence: Evidence,
    family: type[Distribution],
    cdf_with: Callable[[Json], Array],
    starts: list[Json],
    reach: float = 1.0,
) -> tuple[Json, Array]:
    """Positive parameters move by factors, and the others in steps of the draws' spread."""
    names, declared = list(starts[0]), catalogue.parameter_names(family)
    positive = np.array([getattr(declared[name], "minimum", -1) >= 0 for name in names])
    spread = (evidence.landmarks[3] - evidence.landmarks[1]) or 1.0
    units = np.array([1.0 if name in ("meanlog", "shape") else spread for name in names])

    def params_at(numbers: Array) -> Json:
        return dict(zip(names, np.where(positive, np.exp(numbers), numbers * units).tolist(), strict=True))

    values = np.array([list(start.values()) for start in starts], float)
    numbers, below = fit_numbers(
        evidence,
        lambda numbers: cdf_with(params_at(numbers)),
        np.where(positive, np.log(values), values / units).tolist(),
        reach,
    )
    return params_at(numbers), below


def _searchable(evidence: Evidence) -> bool:
    return not evidence.discrete or (evidence.whole and max(evidence.most, -evidence.least) < _WIDEST_TABLE)


def _guesses(exercise: Exercise, evidence: Evidence, name: str) -> list[float]:
    """Values that would be right if the parameter were a location, a scale, a rate or an end."""
    value, seen, (q1, median, q3) = exercise.params[name], evidence.landmarks, exercise.law.quartiles
    margin = 0.0 if evidence.discrete else (evidence.most - evidence.least) / evidence.n
    if name in ("lower", "upper"):
        return [evidence.least - margin if name == "lower" else evidence.most + margin]
    ratio = (
        evidence.ordered.mean() / exercise.law.moments.mean
        if evidence.discrete
        else (seen[3] - seen[1]) / (q3 - q1)
    )
    guesses = [value, value * ratio, value / ratio, value + seen[2] - median]
    # Laws on the integers take longer to build the wider they are.
    return [float(guess) for guess in guesses if abs(guess) < (1e7 if evidence.discrete else math.inf)] or [
        value
    ]


def other_parameters(exercise: Exercise, evidence: Evidence, count: int) -> Iterator[Cause]:
    """With `count` of the parameters fitted to the draws."""
    if not _searchable(evidence):
        return
    declared = catalogue.parameter_names(exercise.family)
    names = [name for name in exercise.params if isinstance(declared[name], Real)]
    for group in itertools.combinations(names, count):
        starts = [
            dict(zip(group, values, strict=True))
            for values in itertools.product(*(_guesses(exercise, evidence, name) for name in group))
        ]
        whole = [name for name in group if isinstance(declared[name], Whole)]
        if not whole:
            found, below = _fit(evidence, exercise.family, exercise.cdf_with, starts)
        elif count == 1 or set(group) == {"lower", "upper"}:
            rounded = [{name: round(value) for name, value in start.items()} for start in starts]
            tried = [(start, exercise.cdf_with(start)) for start in rounded]
            found, below = min(tried, key=lambda pair: evidence.deviance(pair[1]))
        else:
            continue
        asked = in_words({name: exercise.params[name] for name in group})
        message = f"The draws fit about {in_words(found)}, where the exercise has {asked}."
        # One number is better told as a factor or a shift, and two as parameters.
        yield Cause("wrong_parameters", message, below, count * NUMBER + (count == 1), count)


def other_weights(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    parts = exercise.untruncated.components()
    if exercise.window or not 1 < len(parts) <= min(MOST_COMPONENTS, 4):
        return
    cdfs = np.array([part.cdf(evidence.edges) for _, part in parts])

    def weights_at(logs: Array) -> Array:
        sizes = np.exp(np.append(logs, 0.0))
        return np.asarray(sizes / sizes.sum())

    free = len(parts) - 1
    logs, below = fit_numbers(evidence, lambda logs: weights_at(logs) @ cdfs, [[0.0] * free])
    weights = ", ".join(shown(weight, 2) for weight in weights_at(logs))
    message = f"The draws fit the right components with weights of about {weights}."
    yield Cause("wrong_parameters", message, below, free * NUMBER, free)


def _named(name: str, params: Json, below: Array, cost: float, fitted: int = 0) -> Cause:
    values = f"{'about ' * bool(fitted)}{in_words(params)}"
    return Cause("other_law", f"The draws fit another law: {name} with {values}.", below, cost, fitted)


def _look_alikes(exercise: Exercise, evidence: Evidence) -> Iterator[tuple[str, Json]]:
    """Laws in standard form, with the exercise's numbers, or with its mean and spread."""
    mean, sd = map(float, exercise.law.moments[:2])
    yield "normal", {"mean": mean, "sd": sd}
    if evidence.discrete:
        if 0 < mean < _WIDEST_TABLE:
            yield "poisson", {"mean": mean}
            if trials := _trials(exercise):
                yield "binomial", {"trials": trials, "p": mean / trials}
        return
    yield from ((name, catalogue.build(name, {}).params) for name in _STANDARD)
    yield "logistic", {"location": mean, "scale": sd * math.sqrt(3) / math.pi}
    numbers = [value for value in exercise.params.values() if is_number(value)]
    if len(numbers) == 2 and exercise.family.name != "custom":
        yield from ((name, dict(zip(names, numbers, strict=True))) for name, names in _TWO_NUMBERS.items())


def exact_other_laws(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    trials = Trials(evidence)
    for name, params in _look_alikes(exercise, evidence):
        if name != exercise.family.name:
            yield _named(name, params, trials.cdf(catalogue.find(name), params), GUESS + 1)


def _trials(exercise: Exercise) -> int | None:
    return exercise.params.get("trials") or exercise.params.get("sample_size")


def _estimates(exercise: Exercise, evidence: Evidence) -> Iterator[tuple[str, Json, Json]]:
    """Each law that the draws' range allows, with rough parameters to fit and those that stay fixed.

    Weibull and logistic laws are not fitted: they pass for too many shapes that they did not make.
    """
    x, (least, q1, median, q3, most) = evidence.ordered, evidence.landmarks
    mean, variance = x.mean(), x.var()
    if evidence.discrete:
        if least >= 0 and mean < _WIDEST_TABLE:
            yield "poisson", {"mean": mean}, {}
            yield (
                "geometric",
                {"p": 1 / (mean + 1 - min(least, 1))},
                {"counts": "trials" if least else "failures"},
            )
            if trials := _trials(exercise):
                yield "binomial", {"p": mean / trials}, {"trials": trials}
            if variance > 1.1 * mean:
                yield (
                    "negative_binomial",
                    {"successes": mean**2 / (variance - mean), "p": mean / variance},
                    {},
                )
        return
    margin = (most - least) / evidence.n
    yield "normal", {"mean": mean, "sd": np.sqrt(variance)}, {}
    yield "uniform", {"lower": least - margin, "upper": most + margin}, {}
    for name, quartile in (("laplace", math.log(2)), ("cauchy", 1.0)):
        yield name, {"location": median, "scale": (q3 - q1) / 2 / quartile}, {}
    if least < 0:
        yield "student_t", {"df": 6.0 if q3 < 0.8 else 2.0}, {}
        return
    if mean**2 > 1000 * variance:  # the laws below are then as good as normal, and slow to compute
        return
    logs = np.log(x[x > 0])
    yield "exponential", {"rate": 1 / mean}, {}
    yield "chi_square", {"df": mean}, {}
    yield "half_normal", {"scale": mean * math.sqrt(math.pi / 2)}, {}
    yield "rayleigh", {"scale": mean * math.sqrt(2 / math.pi)}, {}
    yield "gamma", {"shape": mean**2 / variance, "rate": mean / variance}, {}
    yield "lognormal", {"meanlog": logs.mean(), "sdlog": logs.std()}, {}
    if most <= 1:
        total = mean * (1 - mean) / variance - 1
        yield "beta", {"a": mean * total, "b": (1 - mean) * total}, {}


def fitted_other_laws(exercise: Exercise, evidence: Evidence, count: int) -> Iterator[Cause]:
    if not _searchable(evidence):
        return
    trials = Trials(evidence)  # its own, as a costly family may have used up the exercise's
    for name, start, fixed in _estimates(exercise, evidence):
        if len(start) == count and name != exercise.family.name:
            yield _fitted_law(trials, evidence, name, start, fixed)


def _fitted_law(trials: Trials, evidence: Evidence, name: str, start: Json, fixed: Json) -> Cause:
    family = catalogue.find(name)
    found, below = _fit(evidence, family, lambda new: trials.cdf(family, fixed | new), [start], 0.03)
    numbers = {key: value for key, value in fixed.items() if not isinstance(value, str)}
    return _named(name, numbers | found, below, len(start) * NUMBER + PATTERN + 1, len(start))
