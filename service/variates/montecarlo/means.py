"""Means of successive draws, beside the central limit theorem's normal."""

import math

import numpy as np

from variates.analysis.report import Report
from variates.arrays import Array
from variates.compiler import Kernel
from variates.contract import bodies
from variates.contract.requests import DrawRequest, SampleMeansRequest
from variates.distributions import catalogue
from variates.distributions.base.law import Note, Unrepresentable
from variates.distributions.laws.normal import Normal
from variates.runtime import work
from variates.sampling.formats import require_json
from variates.sampling.job import Job, check_held
from variates.sampling.respond import assemble
from variates.sampling.run import Run


def _add_to_means(values: Array, size: float, shrink: float, state: Array, means: Array) -> int:
    """Kahan's sum, in order, so that the bits depend on neither the machine nor the chunks."""
    total, lost, count, made = state[0], state[1], state[2], 0
    for i in range(values.size):
        term = values[i] * shrink - lost
        lost, total, count = ((total + term) - total) - term, total + term, count + 1.0
        if count == size:
            means[made] = total / size / shrink
            total, lost, count, made = 0.0, 0.0, 0.0, made + 1
    state[0], state[1], state[2] = total, lost, count
    return made


_add_to_means_kernel = Kernel(_add_to_means)


class MeansJob:
    """n means, each of `size` successive draws."""

    def __init__(self, request: DrawRequest, size: int) -> None:
        self.job, self.size = Job(request, request.n * size), size
        self._law = catalogue.as_univariate(self.job.law, "A sample mean")
        check_held(request.n, "Ask for fewer means.")
        self.job.check_long_run()
        work.expect(self.job.seconds + 4e-9 * self.job.n + 1e-7 * request.n, 52 * request.n)
        mean, sd, _, _ = self._law.moments
        spread = sd / math.sqrt(size)
        self.limit = Normal(mean, spread) if math.isfinite(mean) and 0 < spread < math.inf else None

    def note(self) -> Note:
        if self.limit:
            message = (
                "The theory is the central limit theorem's normal, which the means follow only in the limit."
            )
            return Note("normal_limit", message)
        message = (
            "The law has no finite, positive variance, so the central limit theorem gives no theory here."
        )
        return Note("no_normal_limit", message)

    def draw(self, run: Run) -> Array:
        means, state, made = np.empty(self.job.request.n), np.zeros(3), 0
        huge = max(map(abs, self._law.quartiles)) > 1e100  # a power of two keeps the sum in range, exactly
        for chunk in run.chunks(self.job.n):
            made += _add_to_means_kernel(
                chunk.astype(float), float(self.size), 2.0**-64 if huge else 1.0, state, means[made:]
            )
        if not np.isfinite(means).all():
            raise Unrepresentable("A sum of draws passed the largest double. Use a smaller scale.")
        return means


def sample_means(request: SampleMeansRequest) -> bodies.SampleResult:
    require_json(request)
    means = MeansJob(request, request.sample_size)
    report = Report(means.limit, request.n, request)
    report.notes.append(means.note())
    run = means.job.start()
    response = assemble(means.job, run, request, report, means.draw(run))
    response["request"]["sample_size"] = request.sample_size
    return response
