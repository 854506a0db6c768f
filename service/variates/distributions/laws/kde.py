import math

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel, inline
from variates.compiler.primitives import index
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import method
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import BadValue, Real
from variates.methods.portable import HALF_LOG_TWO_PI, exp, power
from variates.methods.sampler import Loop, Sampler
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments, weighted_moments
from variates.runtime import work
from variates.streams.state import Stream, uniform

_MOST_STRETCHES = 500  # of four bandwidths each, that hold data
_FAR = 1e7  # bandwidths, past which the nearest point's kernel is all that a double can tell
_REACH = 10.0  # bandwidths beyond the nearest point, past which no other counts


@inline
def smoothed_bootstrap(stream: Stream, data: Array, bandwidth: float) -> float:
    chosen = data[index(uniform(stream) * data.size)]
    return float(chosen + bandwidth * standard_normal(stream))


def _sum_kernels(z: Array, gaps: Array, starts: Array, stops: Array, points: Array, weights: Array) -> None:
    """In place, and in units of the nearest point's kernel, so that far tails do not underflow."""
    for i in range(z.size):
        total = 0.0
        for j in range(starts[i], stops[i]):
            total += weights[j] * exp(0.5 * (gaps[i] * gaps[i] - (z[i] - points[j]) * (z[i] - points[j])))
        z[i] = total


_summed = Kernel(_sum_kernels)


def usual_bandwidth(ordered: Array) -> float:
    """Silverman's (1986) rule of thumb, which R's `density` takes too."""
    n, mean = ordered.size, math.fsum(ordered) / ordered.size
    if ordered[0] == ordered[-1]:
        raise BadValue("The data are all equal, so they suggest no bandwidth. Give one.", field="params.data")
    sd = math.sqrt(math.fsum(np.square(ordered - mean)) / (n - 1))
    ranks = np.array([0.25, 0.75]) * (n - 1)
    below = ranks.astype(int)
    first, third = ordered[below] + (ranks - below) * (ordered[below + 1] - ordered[below])
    return max(0.9 * (min(sd, float(third - first) / 1.34) or sd) * power(float(n), -0.2), 1e-300)


class KernelDensity(Continuous):
    """Draws that look like your data: one of them, plus a little normal noise."""

    name = "kde"
    aliases = ("kernel_density", "gaussian_kde")
    parameters = (
        Numbers("data", "The observations.", -1e100, 1e100, aliases=("x", "values")),
        Real(
            "bandwidth",
            "The sd of the noise. Omitted: Silverman's rule.",
            1e-100,
            1e100,
            optional=True,
            aliases=("bw", "h"),
        ),
    )
    example = {"data": [1.8, 2, 2.3, 4.1, 4.4, 4.5, 4.9], "bandwidth": 0.4}
    branches = ({"data": [-3, 0, 0, 1, 25]},)
    formula = "f(x) = Σ φ((x − dataᵢ)/bandwidth)/(n·bandwidth)"
    default_method = "smoothed_bootstrap"

    def __init__(self, data: Array, bandwidth: float | None = None) -> None:
        ordered = np.sort(data)
        if bandwidth is None:
            bandwidth = usual_bandwidth(ordered)
            self.found_params = {"bandwidth": bandwidth}
        # The standard form has the median at 0 and a bandwidth of 1.
        self.location, self.scale = ordered[ordered.size // 2], bandwidth
        self._scaled = (ordered - self.location) / bandwidth
        self._points, counts = np.unique(self._scaled, return_counts=True)
        self._weights, self.pdf_nanoseconds = counts / data.size, 100 + 3.0 * counts.size
        self._marks = self._points[np.unique(self._points // 4, return_index=True)[1]]
        if self._marks.size > _MOST_STRETCHES or np.ptp(self._points) > _FAR / 10:
            raise BadValue(
                "The bandwidth is so small beside the data's range that the law is a row of spikes. Widen "
                "it, "
                "use the logs of the data, or use 'empirical'.",
                field="params.bandwidth",
            )

    def _log_pdf(self, z: Array) -> Array:
        def block(part: Array) -> Array:
            points, far = self._points, np.abs(part - part.clip(-_FAR, _FAR))
            part = np.nan_to_num(part).clip(-_FAR, _FAR)
            after = points.searchsorted(part)
            gaps = np.minimum(
                *(np.abs(part - points[place.clip(0, points.size - 1)]) for place in (after - 1, after))
            )
            reach = np.hypot(gaps, _REACH) * (1 + 1e-12)
            _summed(
                part,
                gaps,
                points.searchsorted(part - reach),
                points.searchsorted(part + reach, "right"),
                points,
                self._weights,
            )
            return np.asarray(np.log(part) - np.square(gaps + far) / 2 - HALF_LOG_TWO_PI)

        flat = np.ravel(z)
        logs, step = np.empty(flat.size), max(10**7 // self._points.size, 1)
        for start in range(0, flat.size, step):
            work.checkpoint()
            logs[start : start + step] = block(flat[start : start + step])
        return logs.reshape(np.shape(z))

    def _landmarks(self) -> list[float]:
        return list(self._marks)

    def _moments(self) -> Moments:
        """Noise adds to the second cumulant alone."""
        if self._points.size == 1:
            return Moments(0.0, 1.0, 0.0, 0.0)
        mean, sd, skewness, kurtosis = weighted_moments(self._points, self._weights, 0.0)
        share = sd / math.hypot(sd, 1)
        return Moments(mean, math.hypot(sd, 1), skewness * share**3, kurtosis * share**4)

    @method("transform", "Silverman (1986), Density Estimation for Statistics and Data Analysis")
    def smoothed_bootstrap(self) -> Sampler:
        """One uniform picks among the sorted data, and bandwidth·Z is added, for a standard normal Z."""
        return Loop(smoothed_bootstrap, self._scaled, 1.0).costing(2.03)
