"""Each generator's own library, behind R's names. A law's parameters are numbers, or arrays of length n."""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import Kernel
from variates.errors import InvalidRequest
from variates.methods.extended import sums
from variates.methods.native import r_continuous, r_discrete, r_sample
from variates.runtime import work
from variates.runtime.caching import shared
from variates.streams.generators import Origin, open_numpy, open_random
from variates.streams.source import Source
from variates.streams.state import Boxed

_LARGEST_INTEGER = 2**31 - 1
_WIDEST_BINOMIAL = 8e6  # a variance at which 46341, whose square passes 2^31, is 16 sd from the mode
_R = {
    "unif": r_continuous.unif, "norm": r_continuous.norm, "lnorm": r_continuous.lnorm,
    "exp": r_continuous.exponential, "gamma": r_continuous.gamma, "beta": r_continuous.beta,
    "chisq": r_continuous.chisq, "t": r_continuous.t, "f": r_continuous.f, "cauchy": r_continuous.cauchy,
    "weibull": r_continuous.weibull, "logis": r_continuous.logis, "nchisq": r_discrete.nchisq,
    "pois": r_discrete.pois, "binom": r_discrete.binom, "hyper": r_discrete.hyper, "geom": r_discrete.geom,
    "nbinom": r_discrete.nbinom,
}  # fmt: skip
_NUMPY: dict[str, Callable[..., Array]] = {
    "unif": lambda rng, n, lower, upper: rng.uniform(lower, upper, n),
    "norm": lambda rng, n, mean, sd: rng.normal(mean, sd, n),
    "lnorm": lambda rng, n, meanlog, sdlog: rng.lognormal(meanlog, sdlog, n),
    "exp": lambda rng, n, scale: rng.exponential(scale, n),
    "gamma": lambda rng, n, shape, scale: rng.gamma(shape, scale, n),
    "beta": lambda rng, n, a, b: rng.beta(a, b, n),
    "chisq": lambda rng, n, df: rng.chisquare(df, n),
    "t": lambda rng, n, df: rng.standard_t(df, n),
    "f": lambda rng, n, df1, df2: rng.f(df1, df2, n),
    "cauchy": lambda rng, n, location, scale: location + scale * rng.standard_cauchy(n),
    "weibull": lambda rng, n, shape, scale: scale * rng.weibull(shape, n),
    "logis": lambda rng, n, location, scale: rng.logistic(location, scale, n),
    "nchisq": lambda rng, n, df, noncentrality: rng.noncentral_chisquare(df, noncentrality, n),
    "pois": lambda rng, n, mean: rng.poisson(mean, n),
    "binom": lambda rng, n, size, p: rng.binomial(np.int64(size), p, n),
    "hyper": lambda rng, n, *counts: rng.hypergeometric(*map(np.int64, counts), n),
    "geom": lambda rng, n, p: rng.geometric(p, n) - 1,
    "nbinom": lambda rng, n, size, _scale, p: rng.negative_binomial(size, p, n),
}
_RANDOM: dict[str, Callable[..., float]] = {
    "unif": random.Random.uniform,
    "norm": random.Random.normalvariate,
    "lnorm": random.Random.lognormvariate,
    "exp": lambda rng, scale: rng.expovariate(1 / scale),
    "gamma": random.Random.gammavariate,
    "beta": random.Random.betavariate,
    "weibull": lambda rng, shape, scale: rng.weibullvariate(scale, shape),
}


class NotInLibrary(InvalidRequest):
    code = "unsuitable_method"


class Library(ABC):
    rng: Any = None  # numpy's or Python's own generator
    used: int | None = None  # uniforms, where they can be counted
    rounding = False  # whether R's `sample` works as it did before 3.6

    @abstractmethod
    def draw(self, law: str, n: int, *parameters: Numeric) -> Array: ...

    def one(self, law: str, *parameters: float) -> float:
        return float(self.draw(law, 1, *parameters)[0])

    @abstractmethod
    def indices(self, n: int, size: int, replace: bool, weights: Array | None = None) -> Array:
        """From 0 to n − 1."""

    def multinomial(self, n: int, size: float, weights: Array) -> Array:
        raise NotInLibrary("Python's random has no multinomial sampler. Use another generator.")


@shared
def _r_kernel(law: str) -> Kernel:
    function = _R[law]

    def recycle(boxed: Boxed, out: Array, parameters: Array) -> None:
        stream = boxed[0]
        step = 1 if parameters.shape[1] > 1 else 0
        for i in range(out.size):
            out[i] = function(
                stream, parameters[0, i * step], parameters[1, i * step], parameters[2, i * step]
            )

    return Kernel(recycle)


_multinomial_kernel = Kernel(r_discrete.multinomial_rows)


def _check_counts(law: str, *parameters: Numeric) -> None:
    if law in ("binom", "hyper") and max(np.max(each, initial=0) for each in parameters) >= _LARGEST_INTEGER:
        raise NotInLibrary(f"R's r{law} has another method from 2^31 on, which we lack. Use smaller counts.")
    if law == "binom" and np.any(parameters[0] * parameters[1] * (1 - parameters[1]) > _WIDEST_BINOMIAL):
        raise NotInLibrary(
            "Past a variance of 8e6, R's rbinom overflows an integer and its tails go wrong, so we do not "
            "follow it. Use fewer trials, or another method."
        )


class RLibrary(Library):
    """R's algorithms, on any source of uniforms."""

    def __init__(self, source: Source) -> None:
        self.source, self._single, self._three = source, np.empty(1), np.zeros((3, 1))
        self._cells = self._three.reshape(-1).data

    @property
    def used(self) -> int:  # type: ignore[override]
        return self.source.used

    def draw(self, law: str, n: int, *parameters: Numeric) -> Array:
        _check_counts(law, *parameters)
        table = np.zeros((3, n if any(map(np.ndim, parameters)) else 1))
        for row, parameter in zip(table, parameters, strict=False):
            row[:] = parameter
        out = np.empty(n)
        self.source.run(_r_kernel(law), out, table)
        return out

    def one(self, law: str, *parameters: float) -> float:
        if law == "unif" and parameters[0] != parameters[1]:
            return parameters[0] + (parameters[1] - parameters[0]) * self.source.next()
        if max(parameters) >= _WIDEST_BINOMIAL:
            return super().one(law, *parameters)
        for position, parameter in enumerate(parameters):
            self._cells[position] = parameter  # type: ignore[call-overload]
        self.source.run(_r_kernel(law), self._single, self._three)
        return self._single.item()

    def indices(self, n: int, size: int, replace: bool, weights: Array | None = None) -> Array:
        if weights is None:
            return r_sample.equally_likely(self.source, n, size, replace, self.rounding)
        return r_sample.weighted(self.source, weights, size, replace, self.rounding)

    def multinomial(self, n: int, size: float, weights: Array) -> Array:
        _check_counts("binom", size, 0.5)
        # R keeps what is left in extended precision, and a share on either side of ½ gives other draws.
        masses = weights / weights.cumsum()[-1]
        shares = np.where(masses > 0, np.minimum(sums.shares_of_the_rest(masses), 1.0), 0.0)
        out, shares[-1] = np.empty((n, weights.size)), 1.0
        self.source.run(_multinomial_kernel, out, float(size), shares)
        return out


class NumpyLibrary(Library):
    def __init__(self, origin: Origin) -> None:
        self.rng = open_numpy(origin)

    def draw(self, law: str, n: int, *parameters: Numeric) -> Array:
        return np.asarray(_NUMPY[law](self.rng, n, *parameters), float)

    def indices(self, n: int, size: int, replace: bool, weights: Array | None = None) -> Array:
        return self.rng.choice(n, size, replace, None if weights is None else weights / weights.sum())

    def multinomial(self, n: int, size: float, weights: Array) -> Array:
        return self.rng.multinomial(int(size), weights / weights.sum(), n)


class RandomLibrary(Library):
    def __init__(self, origin: Origin) -> None:
        self.rng = open_random(origin)

    def draw(self, law: str, n: int, *parameters: Numeric) -> Array:
        if law not in _RANDOM:
            raise NotInLibrary(f"Python's random has no sampler like r{law}. Use another generator.")

        def block(rows: Array) -> Array:
            return np.array([_RANDOM[law](self.rng, *row) for row in rows.tolist()], float)

        return work.in_blocks(block, np.column_stack([np.broadcast_to(each, n) for each in parameters]))

    def indices(self, n: int, size: int, replace: bool, weights: Array | None = None) -> Array:
        if replace or size == 1 and weights is not None:  # noqa: RUF021
            return np.array(
                self.rng.choices(range(n), None if weights is None else weights.tolist(), k=size), int
            )
        if weights is not None:
            raise NotInLibrary(
                "Python's random has no weighted sample without replacement. Use another generator."
            )
        return np.array(self.rng.sample(range(n), size), int)


def open_library(source: Source) -> Library:
    """Uniforms that belong to no library go through R's algorithms."""
    origin = source.origin
    if origin.generator in ("r", "lcg") or origin.supplied is not None:
        return RLibrary(source)
    if origin.antithetic:
        raise InvalidRequest(
            "numpy's and Python's own samplers cannot be given 1 − u. Leave 'antithetic' out, or use the "
            "generator 'r'.",
            field="antithetic",
        )
    return RandomLibrary(origin) if origin.generator == "python" else NumpyLibrary(origin)
