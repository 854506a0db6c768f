"""The method `native`: how each library is asked for each law that it has."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np

from variates.arrays import Array
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution, Method, Note, Unsuitable, require
from variates.distributions.derived.placed import Placed
from variates.methods.native.libraries import NotInLibrary, open_library
from variates.methods.sampler import Sampler
from variates.streams.source import Source

NATIVE = Method("native", "native", "The sampler of the generator's own library.", "", None)
Call: TypeAlias = Callable[[Any, int, Any], Any]  # a library or its generator, n, and the law's parameters

# Under R's name, with R's parameters. Every library is asked through these unless it has its own line below.
_SHARED: dict[str, tuple[str, Callable[[Any], tuple[float, ...]]]] = {
    "bernoulli": ("binom", lambda p: (1, p.p)),
    "beta": ("beta", lambda p: (p.a, p.b)),
    "binomial": ("binom", lambda p: (p.trials, p.p)),
    "cauchy": ("cauchy", lambda p: (p.location, p.scale)),
    "chi_square": ("chisq", lambda p: (p.df,)),
    "exponential": ("exp", lambda p: (p.scale,)),
    "f": ("f", lambda p: (p.df1, p.df2)),
    "gamma": ("gamma", lambda p: (p.shape, p.scale)),
    "geometric": ("geom", lambda p: (p.p,)),
    "hypergeometric": ("hyper", lambda p: (p.successes, p.failures, p.sample_size)),
    "logistic": ("logis", lambda p: (p.location, p.scale)),
    "lognormal": ("lnorm", lambda p: (p.meanlog, p.sdlog)),
    "negative_binomial": ("nbinom", lambda p: (p.successes, p.odds, p.p)),
    "noncentral_chi_square": ("nchisq", lambda p: (p.df, p.noncentrality)),
    "normal": ("norm", lambda p: (p.mean, p.sd)),
    "poisson": ("pois", lambda p: (p.mean,)),
    "student_t": ("t", lambda p: (p.df,)),
    "uniform": ("unif", lambda p: (p.lower, p.upper)),
    "weibull": ("weibull", lambda p: (p.shape, p.scale)),
}
_IN_RANDOM = ("beta", "exponential", "gamma", "lognormal", "normal", "uniform", "weibull")


def _shared(name: str) -> Call:
    law, parameters = _SHARED[name]
    return lambda library, n, p: library.draw(law, n, *parameters(p)) + (getattr(p, "counts", "") == "trials")


def _own(calls: dict[str, Call]) -> dict[str, Call]:
    return {name: lambda library, n, p, call=call: call(library.rng, n, p) for name, call in calls.items()}  # type: ignore[misc]


def _each(call: Callable[[Any, Any], Any]) -> Call:
    return lambda rng, n, p: [call(rng, p) for _ in range(n)]


_EVERYWHERE: dict[str, Call] = {
    "categorical": lambda library, n, p: p.items[library.indices(p.probs.size, n, True, p.probs)],
    "permutation": _each(lambda library, p: p.items[library.indices(p.items.size, p.width, False)]),
}
_R: dict[str, Call] = {name: _shared(name) for name in _SHARED} | _EVERYWHERE | {
    "discrete_uniform": lambda library, n, p: p.lower + library.indices(int(p.upper - p.lower) + 1, n, True),
    "multinomial": lambda library, n, p: library.multinomial(n, p.trials, p.probs),
}  # fmt: skip
_LEGACY = _R | _own({
    "dirichlet": lambda rng, n, p: rng.dirichlet(p.alpha, n),
    "discrete_uniform": lambda rng, n, p: rng.randint(int(p.lower), int(p.upper) + 1, n),
    "gumbel": lambda rng, n, p: rng.gumbel(p.location, p.scale, n),
    "inverse_gaussian": lambda rng, n, p: rng.wald(p.mean, p.shape, n),
    "laplace": lambda rng, n, p: rng.laplace(p.location, p.scale, n),
    "logarithmic": lambda rng, n, p: rng.logseries(p.p, n),
    "lomax": lambda rng, n, p: rng.pareto(p.shape, n) * p.scale,
    "multivariate_normal": lambda rng, n, p: rng.multivariate_normal(p.mean, p.covariance, n, "ignore"),
    "noncentral_f": lambda rng, n, p: rng.noncentral_f(p.df1, p.df2, p.noncentrality, n),
    "pareto": lambda rng, n, p: rng.pareto(p.shape, n) * p.scale + p.scale,
    "permutation": _each(lambda rng, p: rng.permutation(p.items)[: p.width]),
    "power": lambda rng, n, p: rng.power(p.shape, n) * p.scale,
    "rayleigh": lambda rng, n, p: rng.rayleigh(p.scale, n),
    "triangular": lambda rng, n, p: rng.triangular(p.lower, p.mode, p.upper, n),
    "von_mises": lambda rng, n, p: rng.vonmises(0, p.kappa, n) + p.mean,
    "zipf": lambda rng, n, p: rng.zipf(p.exponent, n),
})  # fmt: skip
_GENERATOR = _LEGACY | _own({
    "discrete_uniform": lambda rng, n, p: rng.integers(int(p.lower), int(p.upper), n, endpoint=True),
    "multivariate_hypergeometric": lambda rng, n, p: rng.multivariate_hypergeometric(
        p.counts.astype(int), int(p.sample_size), n
    ),
})  # fmt: skip
_RANDOM = {name: _shared(name) for name in _IN_RANDOM} | _EVERYWHERE | _own({
    "discrete_uniform": _each(lambda rng, p: rng.randint(int(p.lower), int(p.upper))),
    "pareto": _each(lambda rng, p: rng.paretovariate(p.shape) * p.scale),
    "triangular": _each(lambda rng, p: rng.triangular(p.lower, p.upper, p.mode)),
    "von_mises": _each(lambda rng, p: rng.vonmisesvariate(np.pi, p.kappa) - np.pi + p.mean),
})  # fmt: skip
CALLS = {"pcg64": _GENERATOR, "r": _R, "numpy_legacy": _LEGACY, "python": _RANDOM}
_PROMISES = {
    "pcg64": f"numpy {np.__version__}'s Generator. If numpy changes its algorithms, they change too",
    "numpy_legacy": "numpy's RandomState, which numpy keeps the same but for rounding",
    "python": "Python's random. If Python changes its algorithms, they change too",
}


def generators_with(name: str) -> list[str]:
    return [generator for generator, calls in CALLS.items() if name in calls]


def library_notes(generator: str) -> list[Note]:
    promise = _PROMISES.get(generator)
    return [Note("library_sampler", f"The draws come from {promise}.")] if promise else []


class Native(Sampler):
    is_placed = True

    def __init__(self, name: str, law: Distribution, generator: str) -> None:
        if name not in CALLS.get(generator, ()):
            others = ", ".join(f"'{other}'" for other in generators_with(name)) or "none"
            raise Unsuitable(
                f"finds no such sampler in the library of '{generator}' (those with one: {others})"
            )
        require(hasattr(law, "params"), "cannot draw from a truncated law")
        values = catalogue.constructor_values(catalogue.find(name), law.params) | law.implied_values
        self._move = law.move if isinstance(law, Placed) else None
        items = getattr(law, "items", None)
        self._parameters = SimpleNamespace(**values | {"items": items, "width": law.dimension})
        self._call, self.portable = CALLS[generator][name], generator == "r"
        self.costing(
            4 * (law.dimension or 1), (1500 if generator == "python" else 100) * (law.dimension or 1)
        )

    def fill(self, source: Source, out: Array) -> None:
        source.library = source.library or open_library(source)
        try:
            out[:] = self._call(source.library, len(out), self._parameters)
        except (ValueError, OverflowError) as error:
            raise NotInLibrary(
                f"The library refuses these parameters: {error}. Use the method 'auto'."
            ) from None
        except NotInLibrary as error:
            raise NotInLibrary(error.detail, field="method") from None
        if self._move:
            out[:] = self._move(out)
