"""Compiling kernels before they are asked for."""

import itertools
from contextlib import suppress
from typing import Any

from variates import work
from variates.contract.requests import SampleRequest
from variates.distributions.law import Law
from variates.errors import InvalidRequest
from variates.sampling.plan import Plan
from variates.sampling.respond import sample


def _exercise(**fields: Any) -> None:
    with work.locally():
        sample(SampleRequest(n=20, seed=0, **fields))


def warm_shared_kernels() -> None:
    """Those that every request needs: the generator, the last pass over the draws, and the statistics."""
    _exercise(distribution="uniform")
    _exercise(distribution="poisson", params={"mean": 1})


def warm_law(family: type[Law]) -> None:
    for params, method in itertools.product((family.example, *family.branches), family.methods):
        # Not every method suits every branch.
        with work.locally(), suppress(InvalidRequest):
            plan = Plan(SampleRequest(distribution=family.name, params=params, method=method, n=20))
            if plan.seconds < 1:
                _exercise(distribution=family.name, params=params, method=method)
