"""Standards that are made from what the instructor's solution gives under many seeds."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from variates.analysis.chains import autocorrelation_time, looks_dependent, normal_scores
from variates.arrays import Array
from variates.assignments.code.readings import Reading, as_anything, as_figure, as_sample
from variates.assignments.code.standards import Drawn, Exactly, Standard, telling, verdict_of, wrong
from variates.assignments.exercises import Judged
from variates.contract.requests import GradeOptions
from variates.errors import InvalidRequest
from variates.grading.checks.claims import last_place
from variates.grading.checks.findings import Check, worst_of
from variates.grading.checks.repeated import p_of_bias, p_of_variance
from variates.grading.checks.spread import range_of
from variates.grading.checks.two_samples import Pair
from variates.grading.reference import Reference
from variates.scripts.values import Value

_LONG = 30  # values, from which on they are a sample or a path, and not a few figures
_MOST_POOLED, _WIDEST, _PLACES = 400_000, 6, 6
_PRECISE = 0.25  # a figure whose sd is under this share of its mean is an estimate, and not one random draw
_SLACK_IN_SDS, _SLACK_IN_VARIANCE = 1.0, 4.0  # between two right ways to estimate one thing
_WELL_MIXED = 20  # independent draws that a chain must be worth, for its law to be judged
_OF_DYNAMICS = ("steps", "place")


def standard_like(
    runs: list[Array], own: Array, request: GradeOptions, tolerance: float | None, draws: bool
) -> Standard:
    """`own` is the solution's value under its own seed, and `draws` whether it uses random numbers."""
    first = runs[0]
    if all(np.array_equal(first, run) for run in runs):
        return Exactly(first, tolerance, draws)
    if first.dtype == object:
        labels = np.unique(np.concatenate([run.ravel() for run in (own, *runs)])).tolist()
        coded = [_coded(run, labels) for run in runs]
        if first.size > 1 and not _are_independent([run.ravel() for run in coded]):
            return Labelled(standard_like(coded, _coded(own, labels), request, None, draws), labels)
        reference = Reference(np.concatenate([run.ravel() for run in coded])[:_MOST_POOLED], labels, False)
        return Drawn(request, reference.stand_in, reference)
    if not all(np.isfinite(run).all() for run in runs):
        raise InvalidRequest("Under some seeds it gives NA, NaN or an infinity. Mend it.")
    if len({run.shape for run in runs}) == 1 and first.size < _LONG:
        return Figures(runs, own, request.alpha)
    if first.ndim > 1 and first.shape[1] > len(first):
        runs, own = [run.T for run in runs], own.T
    runs = [np.atleast_1d(run) if run.ndim < 3 else run.reshape(len(run), -1) for run in runs]
    return _sample(runs, request) if _are_independent(runs) else Paths(runs, own, request)


def _coded(array: Array, labels: list[str]) -> Array:
    codes = {label: code for code, label in enumerate(labels, 1)}
    return np.array([codes.get(cell, 0) for cell in array.flat], float).reshape(array.shape)


class Labelled(Standard):
    """Labels that depend on one another, as a chain's states do, are judged by their codes."""

    def __init__(self, of_codes: Standard, labels: list[str]) -> None:
        self._of_codes, self._labels = of_codes, labels
        self.n, self.fewest, self.makes_draws = of_codes.n, of_codes.fewest, of_codes.makes_draws

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        return self._of_codes.readings(value, is_repeated)

    def times(self, first: Value, is_sized: bool) -> int:
        return self._of_codes.times(first, is_sized)

    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        coded = [_coded(each, self._labels) for each in arrays]
        if not all(each.all() for each in coded):
            complaint = "It gives values that are not the solution's labels."
            return wrong("support", complaint, complaint)
        return self._of_codes.judge(coded, drawn, n)


def _sample(runs: list[Array], request: GradeOptions, dependent: bool = False) -> Drawn:
    kept = runs[: max(_MOST_POOLED // max(runs[0].size, 1), 4)]
    reference = Reference(np.concatenate(kept), None, dependent, False, tuple(map(len, kept)))
    return Drawn(request, reference.stand_in, reference)


def _are_independent(runs: list[Array]) -> bool:
    """Whether one law gives every value: none follows its neighbour, and no run or place stands out."""
    if len({run.shape for run in runs}) > 1 or runs[0].size > _LONG * len(runs[0]):
        return False
    runs = runs[: max(_MOST_POOLED // runs[0].size, 20)]
    if looks_dependent(np.concatenate(runs)):
        return False
    for column in np.array(runs).reshape(len(runs), len(runs[0]), -1).transpose(2, 0, 1)[:_WIDEST]:
        scores = normal_scores(column.ravel()).reshape(column.shape)
        for axis in (0, 1):
            squares = column.size * scores.mean(axis).var() / (scores.var() or 1.0)
            if not 1e-6 < special.chdtr(column.shape[1 - axis] - 1, squares) < 1 - 1e-6:
                return False
    return True


def _outside(own: float, runs: Array, level: float, *, is_heavy: bool = False) -> str | None:
    """The range that it misses."""
    low, high = range_of(runs, level, is_heavy=is_heavy) if np.ptp(runs) else (runs[0], runs[0])
    reach = last_place(own, float(runs.std())) + 1e-9 * abs(own)
    return None if low - reach <= own <= high + reach else f"{low:.5g} to {high:.5g}"


def _differ(own: Array, runs: Array, level: float) -> bool:
    pair = Pair(own, runs)
    return worst_of([pair.finding(name) for name in ("fit", "mean", "variance")]).p_value <= level


def _is_off_centre(own: Array, runs: Array, level: float, slack: float) -> bool:
    sd = float(runs.std(ddof=1))
    allowed = slack * sd + min(last_place(x, sd) for x in own.tolist())
    return p_of_bias(own, float(runs.mean()), allowed, sd / math.sqrt(len(runs))) <= level


def _errors_stated_by(place: int, runs: Array) -> set[tuple[int, int]]:
    """The figures whose standard error (power 1) or variance (2) it is.

    A better estimator has a smaller one.
    """
    stated, sds = runs[:, place], runs.std(axis=0)
    if stated.std() >= _PRECISE * stated.mean():
        return set()
    return {
        (other, power)
        for other, sd in enumerate(sds)
        for power in (1, 2)
        if other != place and abs(stated.mean() ** (1 / power) - sd) < _PRECISE * sd
    }


def _go_together_otherwise(own: Array, runs: Array, level: float) -> bool:
    """By the gaps between neighbours. Estimates may share their random numbers or not, and are left out."""
    are_draws = runs.std(axis=0) > _PRECISE * np.abs(runs.mean(axis=0))
    own_gaps, gaps = (
        np.abs(np.diff(((x - runs.mean(axis=0)) / (runs.std(axis=0) + ~are_draws))[:, are_draws]))
        for x in (own, runs)
    )
    return any(
        _differ(a, b, level / len(gaps.T))
        for a, b in zip(own_gaps.T, gaps.T, strict=True)
        if np.ptp(b) > 1e-9
    )


class _Repeated(Standard):
    fewest = 20

    def __init__(self, runs: list[Array], own: Array, alpha: float) -> None:
        self._runs, self._own, self._alpha = runs, own, alpha

    def times(self, first: Value, is_sized: bool) -> int:
        return max(len(self._runs) // 2, self.fewest)

    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        if any(each.dtype == object or not np.isfinite(each).all() for each in arrays):
            return wrong("spread", "It gives NA, NaN, an infinity or text. Find which step makes it.")
        is_same = arrays[0].shape == self._own.shape and np.allclose(arrays[0], self._own, 1e-9, 0)
        judged = _alike() if is_same and len(arrays) == 1 else self._compared(arrays)
        is_fixed = all(np.array_equal(arrays[0], each) for each in arrays) and (not drawn or len(arrays) > 1)
        if is_fixed and not arrays[0].size:
            return judged._replace(doubt="It gives nothing. If it only prints the answer, return it too.")
        if judged.verdict["passed"] and is_fixed:
            doubt = (
                "The value is plausible, but no random numbers went into it. It may be exact, or typed in."
            )
            return judged._replace(doubt=doubt)
        return judged

    def _compared(self, arrays: list[Array]) -> Judged:
        raise NotImplementedError


def _alike() -> Judged:
    return Judged(verdict_of([Check("spread", True, "It is within what the solution gives.")]))


class Figures(_Repeated):
    """A few numbers, each an estimate or a random draw."""

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        return as_figure(value, self._own.size)

    def _compared(self, arrays: list[Array]) -> Judged:
        shape, level = self._own.shape, self._alpha / self._own.size
        own = np.array([(a.T if a.shape != shape else a).ravel() for a in arrays])
        doubted = None
        theirs = np.array(self._runs).reshape(len(self._runs), -1)
        for place, runs in enumerate(theirs.T):
            errors = _errors_stated_by(place, theirs)
            if len(arrays) > 1 and errors & _errors_stated_by(place, own):
                continue
            subject = f"Value {place + 1}" if self._own.size > 1 else "The value"
            if len(arrays) > 1:
                judged = self._over_calls(own[:, place], runs, level, subject)
            elif missed := _outside(float(own[0, place]), runs, level):
                is_sure = np.ptp(runs) and _outside(float(own[0, place]), runs, level, is_heavy=True)
                is_sure = is_sure and not (errors and 0 < own[0, place] < runs.min())
                complaint = (
                    f"{subject}, {own[0, place]:.6g}, is outside what the solution gives under many seeds."
                )
                judged = telling(
                    wrong("spread", complaint, "" if is_sure else f"{complaint} A rare run might give it."),
                    f"That is {missed}.",
                )
            else:
                continue
            if not judged.verdict["passed"] and not judged.doubt:
                return judged
            doubted = doubted or (judged if judged.doubt else None)
        if not doubted and len(arrays) > 1 and _go_together_otherwise(own, theirs, self._alpha):
            complaint = "Each value has the right law, but they do not go together as the solution's do."
            return wrong("spread", complaint, complaint)
        return doubted or _alike()

    def _over_calls(self, own: Array, runs: Array, level: float, subject: str) -> Judged:
        """Two right estimators may differ a little, and the more precise is no fault. Two draws may not."""
        if not _differ(own, runs, level):
            return _alike()
        is_estimate = runs.std() < _PRECISE * abs(runs.mean())
        truth = f"The solution's has a mean of {runs.mean():.5g} and an sd of {runs.std():.3g}."
        complaint = f"{subject} does not vary from call to call as the solution's does."
        if _is_off_centre(own, runs, level, _SLACK_IN_SDS if is_estimate else 0.0):
            complaint = (
                f"{subject} runs too {'high' if own.mean() > runs.mean() else 'low'}, beside the solution's."
            )
        elif p_of_variance(own, runs.var(ddof=1) * (_SLACK_IN_VARIANCE if is_estimate else 1.0)) <= level:
            complaint = f"{subject} varies more than the solution's."
        elif is_estimate:
            return _alike()
        else:
            return telling(
                wrong("spread", complaint, f"{complaint} If it is an estimate, that is no fault."), truth
            )
        return telling(wrong("spread", complaint), truth)


def _features(path: Array, by_place: bool) -> Iterator[tuple[str, float]]:
    yield "length", len(path)
    columns = (path if path.ndim > 1 else path[:, None]).T
    for number in np.unique(np.linspace(0, len(columns) - 1, _WIDEST).astype(int)).tolist():
        x = columns[number] if len(path) > 1 else np.append(columns[number], [0.0, 0.0])
        of = f" in column {number + 1}" if len(columns) > 1 else ""
        yield from ((f"mean{of}", x.mean()), (f"sd{of}", x.std()), (f"median{of}", np.median(x)))
        yield f"size of steps{of}", np.abs(np.diff(x)).mean()
        if number:
            yield (
                f"covariance with the first{of}",
                np.cov(x[: len(path)], columns[0])[0, 1] if len(path) > 1 else 0.0,
            )
        for place in np.linspace(0, len(x) - 1, _PLACES).astype(int).tolist() if by_place else ():
            yield f"value at place {place + 1}{of}", x[place]


class Paths(_Repeated):
    """Values that depend on one another, or on their place. Runs are compared by a few figures."""

    makes_draws = True

    def __init__(self, runs: list[Array], own: Array, request: GradeOptions) -> None:
        super().__init__(runs, own, request.alpha)
        self._own = np.atleast_1d(own)
        self._has_one_length = len({len(run) for run in runs}) == 1
        self._width = runs[0].shape[1] if runs[0].ndim > 1 else None
        self.chain: Drawn | None = None
        first = runs[0].reshape(len(runs[0]), -1)[:, 0] if len(runs[0]) else runs[0]
        if len(first) > _WELL_MIXED * max(autocorrelation_time(first), 1) if len(first) > _LONG else False:
            self.chain = _sample(runs, request.model_copy(update={"design": "chain", "expect_n": None}), True)
        # Metropolis repeats a value only by staying at it. Its steps are then a matter of tuning.
        stays = np.count_nonzero(np.diff(first) == 0)
        self._is_tuned = request.design == "chain" or 0 < stays == len(first) - len(np.unique(first))

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        if value.other == "nothing" and not self._has_one_length:
            return [Reading("", np.zeros(0))]
        return as_sample(value, len(self._own), self._width) or ([] if self._width else as_anything(value))

    def _compared(self, arrays: list[Array]) -> Judged:
        if any(each.size and each.shape[1:] != self._runs[0].shape[1:] for each in arrays):
            return wrong("spread", "It has another shape than the solution's.", "It has another shape.")
        unlike = min((self._unlike(*pair) for pair in self._alignments(arrays)), key=len)
        as_chain = self.chain.judge(arrays[:1], 1, None) if self.chain else None
        if not unlike:
            return (as_chain or _alike())._replace(verdict=_alike().verdict, doubt="")
        judged = wrong("spread", f"Its {unlike[0]} is unlike what the solution gives under many seeds.")
        if not as_chain or not (as_chain.verdict["passed"] or as_chain.doubt):
            return as_chain or judged
        of_law = [name for name in unlike if name != "length" and not any(w in name for w in _OF_DYNAMICS)]
        if len(arrays) > 1:
            own, runs = self._tables(arrays, self._runs, False)
            if any(
                _is_off_centre(own[name], runs[name], self._alpha / len(own), _SLACK_IN_SDS)
                for name in of_law
            ):
                return judged
        if (
            as_chain.verdict["passed"]
            and self._is_tuned
            and (len(arrays) > 1 or not of_law or "length" in unlike)
        ):
            return as_chain
        doubt = f"It visits the right values, but its {unlike[0]} is unlike the solution's."
        return as_chain._replace(verdict=judged.verdict, doubt=doubt)

    def _alignments(self, arrays: list[Array]) -> Iterator[tuple[list[Array], list[Array]]]:
        """One of the two may hold the start, or one step more."""
        yield arrays, self._runs
        extra = len(arrays[0]) - len(self._runs[0]) if self._has_one_length else 0
        for part in (slice(1, None), slice(-1)):
            if extra == 1:
                yield [each[part] for each in arrays], self._runs
            elif extra == -1:
                yield arrays, [run[part] for run in self._runs]

    def _tables(self, arrays: list[Array], runs: list[Array], by_place: bool) -> list[dict[str, Array]]:
        rows = [[dict(_features(path, by_place)) for path in side] for side in (arrays, runs)]
        return [
            {name: np.array([row.get(name, 0) for row in side], float) for name in rows[1][0]}
            for side in rows
        ]

    def _unlike(self, arrays: list[Array], runs: list[Array]) -> list[str]:
        own, others = self._tables(arrays, runs, len({len(path) for path in (*arrays, *runs)}) == 1)
        level = self._alpha / len(own)
        # A figure that never varied in the solution may yet vary once in a thousand runs.
        unlike = ["length"] if self._has_one_length and np.any(own["length"] != len(runs[0])) else []
        return unlike + [
            name
            for name, values in own.items()
            if np.ptp(others[name]) > 1e-9 * np.abs(others[name]).max()
            if (
                _differ(values, others[name], level)
                if len(arrays) > 1
                else _outside(values[0], others[name], level)
            )
        ]
