"""The ways of spending n values of the function."""

import math
from collections.abc import Iterator

import numpy as np

from variates.analysis.summary import RunningMoments, finite
from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import EstimateRequest, IntegrateRequest
from variates.errors import InvalidRequest
from variates.montecarlo.averages import average, conclude, doubts, missed_peak, progress
from variates.montecarlo.importance import Importance
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.problems import Problem
from variates.montecarlo.sobol import replicate_levels, scramble, sobol_cells
from variates.montecarlo.weights import Weights
from variates.runtime import work
from variates.sampling.respond import notes_section
from variates.streams.source import Source
from variates.streams.state import LARGEST_UNIFORM

_CHUNK_VALUES = 1 << 16
_REPLICATES = 50  # of a set of strata: their spread gives the error, even where one stratum holds it all
_DOUBTFUL_ERRORS = 6  # standard errors between a control's average and the mean that is claimed for it
_FEWEST = {"antithetic": 4, "control_variate": 40}


class Techniques:
    """Each technique is a method of that name, which gives the fields of an estimate."""

    def __init__(
        self,
        request: IntegrateRequest | EstimateRequest,
        problem: Problem,
        integrand: Integrand,
        source: Source,
    ) -> None:
        self._request, self._problem, self._integrand, self._source = request, problem, integrand, source
        self._n, self._weights = request.n, Weights()
        if request.n < (fewest := _FEWEST.get(request.technique, 2)):
            raise InvalidRequest(
                f"This technique needs more values for an error. Set 'n' to {fewest} or more.", field="n"
            )

    def answer(self, canonical: Json) -> bodies.Estimate:
        result: bodies.Average = getattr(self, self._request.technique)()
        reference, notes = self._problem.reference(self._integrand.formula)
        if self._request.technique == "importance":  # quadrature judged the variance of plain sampling
            notes = [note for note in notes if note.code != "infinite_variance"]
        vouched = self._request.technique != "importance"
        if reference is None:
            peaks = self._problem.peaks(self._integrand.formula)
            notes += missed_peak(result, peaks if vouched else [self._importance.met(peak) for peak in peaks])
        if all(note.code != "estimate_unreliable" for note in notes):
            notes += doubts(result, reference, self._weights, notes, vouched)
        return {
            "request": canonical,
            "read_as": self._integrand.formula.read_as,
            "reference": reference,
            "notes": notes_section([*self._integrand.notes, *notes]),
            **result,  # type: ignore[typeddict-item]  # mypy asks for the optional `method` too
        }

    def _values(self, uniforms: Array) -> Array:
        return self._weights.watch(self._problem.values(self._integrand, uniforms))

    def _rows(self, count: int) -> Iterator[Array]:
        dimension = self._problem.dimension
        step = _CHUNK_VALUES // dimension
        for start in range(0, count, step):
            work.checkpoint()
            yield self._source.take(min(step, count - start) * dimension).reshape(-1, dimension)

    def _against_plain(self, result: bodies.Average, plain_sd: float) -> bodies.Average:
        ratio = np.float64(plain_sd) / math.sqrt(result["n"]) / result["standard_error"]
        return result | {"variance_reduction": finite(float(ratio * ratio))}

    def plain(self) -> bodies.Average:
        return average(map(self._values, self._rows(self._n)), self._n)

    def antithetic(self) -> bodies.Average:
        pairs = (
            self._values(u) / 2 + self._values(np.minimum(1 - u, LARGEST_UNIFORM)) / 2
            for u in self._rows(self._n // 2)
        )
        return average(pairs, self._n // 2, 2)

    def sobol(self) -> bodies.Average:
        """Independent scramblings of one set of points. Its first 2^k points give the history."""
        levels = replicate_levels(self._n)
        cells, sizes = sobol_cells(levels, self._problem.dimension), 2 ** np.arange(levels + 1)
        replicates = self._n >> levels
        means = np.empty((levels + 1, replicates))
        together = max(_CHUNK_VALUES // cells.size, 1)
        for start in range(0, replicates, together):
            count = min(together, replicates - start)
            values = self._values(scramble(cells, count, self._source)).reshape(count, -1)
            # Measured from the first value, a constant leaves no rounding to pass for an error.
            sums = np.cumsum(values - values[:, :1], axis=1)[:, sizes - 1]
            means[:, start : start + count] = (values[:, :1] + sums / sizes).T
        history = []
        for size, row in zip(sizes.tolist(), means, strict=True):
            running = RunningMoments()
            running.add(row)
            history.append(progress(running, size))
        return conclude(history, replicates) | {"replicates": replicates}

    def stratified(self) -> bodies.Average:
        """Replicates of one point in each cell of a grid."""
        dimension, spread = self._problem.dimension, RunningMoments()
        room, cuts = max(min(self._n // _REPLICATES, _CHUNK_VALUES // dimension), 1), []
        for axes_left in range(dimension, 0, -1):
            cuts.append(int(room ** (1 / axes_left) + 1e-9))
            room //= cuts[-1]
        size = math.prod(cuts)
        corners, replicates = np.array(np.unravel_index(np.arange(size), cuts)).T, self._n // size

        def means() -> Iterator[Array]:
            for _ in range(replicates):
                u = (corners + self._source.take(corners.size).reshape(corners.shape)) / cuts
                spread.add(values := self._values(np.minimum(u, LARGEST_UNIFORM)))
                yield values.mean(keepdims=True)

        result = average(means(), replicates, size) | {"replicates": replicates}
        return self._against_plain(result, spread.moments()[1])

    def control_variate(self) -> bodies.Average:
        """The coefficient comes from a pilot of its own, so that the estimate has no bias."""
        if self._request.control is None:
            raise InvalidRequest(
                "The technique 'control_variate' needs a formula. Give 'control'.", field="control"
            )
        control = Integrand(self._request.control, self._problem.dimension, field="control")
        known, pilot = self._mean_of(control), min(max(self._n // 20, 20), 2000)
        spread, seen, is_claimed = RunningMoments(), RunningMoments(), self._request.control_mean is not None
        u = next(self._rows(pilot))
        values, controls = self._values(u), self._problem.values(control, u)
        centred = controls - controls.mean()
        scale = np.abs(centred).max()
        slope = (values - values.mean()) @ (centred / scale) / (centred @ (centred / scale)) if scale else 0.0

        def adjusted(u: Array) -> Array:
            spread.add(values := self._values(u))
            controls = self._problem.values(control, u)
            if is_claimed:
                seen.add(controls)
            return values - slope * (controls - known)

        result = average(map(adjusted, self._rows(self._n - pilot)), self._n - pilot) | {"n": self._n}
        if is_claimed:
            _check_average(seen, known)
        return self._against_plain(result, spread.moments()[1])

    def _mean_of(self, control: Integrand) -> float:
        (found, notes), given = self._problem.reference(control.formula), self._request.control_mean
        if any(note.code == "diverges" for note in notes):
            raise InvalidRequest("The control has no finite mean. Choose another.", field="control")
        if found is None:
            if given is None:
                raise InvalidRequest(
                    "Quadrature found no mean for the control. Give it as 'control_mean'.", field="control"
                )
            return given
        if given is not None and not math.isclose(given, found, rel_tol=1e-3, abs_tol=1e-9):
            raise _wrong_mean(f"Quadrature gives the control a mean of {found:.10g}")
        return found

    def importance(self) -> bodies.Average:
        self._importance, squares = Importance(self._problem, self._integrand, self._request.proposal), []

        def weighted(u: Array) -> Array:
            values, plain = self._importance.terms(u)
            squares.append(values @ plain / self._n)
            return self._weights.watch(values)

        result = average(map(weighted, self._rows(self._n)), self._n)
        return self._against_plain(result, math.sqrt(max(sum(squares) - np.square(result["estimate"]), 0.0)))


def _check_average(seen: RunningMoments, known: float) -> None:
    mean, sd = seen.moments()[:2]
    error = sd / math.sqrt(seen.n)
    if abs(mean - known) > _DOUBTFUL_ERRORS * error + 1e-9 * abs(known):
        raise _wrong_mean(f"The control averaged {mean:.6g} ± {error:.2g}")


def _wrong_mean(finding: str) -> InvalidRequest:
    return InvalidRequest(
        f"{finding}, which does not match 'control_mean'. Correct it: a wrong one would bias the estimate.",
        field="control_mean",
    )


def canonical_technique(request: IntegrateRequest | EstimateRequest) -> Json:
    own = {"control_variate": ("control", "control_mean"), "importance": ("proposal",)}.get(
        request.technique, ()
    )
    for name in ("control", "control_mean", "proposal"):
        if name not in own and getattr(request, name) is not None:
            raise InvalidRequest(
                f"The technique '{request.technique}' takes no '{name}'. Leave it out, or change "
                "'technique'.",
                field=name,
            )
    return request.model_dump(include={"technique", *own}, exclude_none=True)
