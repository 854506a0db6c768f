"""Compiling kernels before they are asked for."""

import itertools
from contextlib import suppress
from typing import Any

from variates.analysis.selection import FEWEST_DRAWS
from variates.contract.requests import ModelRequest, SampleMeansRequest, SampleRequest, SimulateRequest
from variates.distributions.base.law import Distribution
from variates.distributions.catalogue import all_laws
from variates.distributions.native import CALLS
from variates.encoding.pieces import json_whole
from variates.errors import InvalidRequest
from variates.models.respond import model
from variates.montecarlo.means import sample_means
from variates.recipes.simulate import simulate
from variates.runtime import work
from variates.sampling.job import Job
from variates.sampling.respond import sample

_EXTENDED_PRECISION = "m <- matrix(runif(6), 3); c(sum(m), var(m[, 1]), cumsum(m), cor(m), m %% 0.1)"
_BY_ROW = (
    *(f"{name}(p, 2)" for name in ("normal", "lognormal", "logistic", "weibull", "gamma", "beta")),
    *(f"{name}(2, p)" for name in ("binomial", "negative_binomial")),
    *("triangular(0, p, 1)", "poisson(p)", "discrete_uniform(0, k)"),
)


def _exercise(**fields: Any) -> None:
    with work.locally():
        json_whole(sample(SampleRequest(**{"n": 20, "seed": 0} | fields)))


def warm_shared_kernels() -> None:
    """Those that most requests need: the generator, the last pass, the statistics and the encoding."""
    _exercise(distribution="uniform")
    _exercise(distribution="uniform", n=FEWEST_DRAWS)


def warm_common_kernels() -> None:
    """Those of discrete laws and of typed ones."""
    _exercise(distribution="poisson", params={"mean": 1})
    _exercise(distribution="custom", params={"pdf": "x", "lower": 0, "upper": 1})


def warm_operations() -> None:
    """The kernels that no small sample reaches."""
    warm_shared_kernels()
    warm_common_kernels()
    with work.locally():
        sample_means(SampleMeansRequest(distribution="uniform", sample_size=2, n=FEWEST_DRAWS, seed=0))
    with work.locally():
        simulate(SimulateRequest(code=_EXTENDED_PRECISION, seed=0))
    _warm_models()
    for name in CALLS["r"]:
        _exercise(distribution=name, params=all_laws()[name].example, method="native", generator="r")
    _exercise(distribution="categorical", params={"probs": [1 / 256] * 256}, method="native", generator="r")


def _warm_models() -> None:
    lines = [
        "k ~ poisson(2)",
        "total ~ compound(k, gamma(2, 1))",
        "p ~ uniform(0.1, 0.9)",
        "spearman(k, p) = 0.5",
    ]
    lines += [f"x{i} ~ {law[:-1]}, truncate = [0, 9])" for i, law in enumerate(_BY_ROW)]
    lines += ["y = p^p + exp(p) + expm1(p) + log1p(p) + log(p) + tan(p) + atan(p) + pnorm(p) + qnorm(p)"]
    for design in ("latin_hypercube", "sobol"):
        with work.locally():
            model(ModelRequest(model="\n".join(lines), n=8, seed=0, design=design))


def warm_law(family: type[Distribution]) -> None:
    for params, method in itertools.product((family.example, *family.branches), family.methods):
        # Not every method suits every branch.
        with work.locally(), suppress(InvalidRequest):
            job = Job(SampleRequest(distribution=family.name, params=params, method=method, n=20))
            if job.seconds < 1:
                _exercise(distribution=family.name, params=params, method=method)
        with suppress(InvalidRequest):  # as a component, its method is called by address
            component = {"distribution": family.name, "params": params}
            _exercise(distribution="mixture", params={"components": [component]}, include=[])
