"""Test cases and outside references, derived from the catalogue."""

import itertools
from functools import cache

import numpy as np
from scipy import stats

from tests.support.calls import job_of
from variates.distributions import catalogue
from variates.distributions.base.law import ADAPTIVE_REJECTION, RATIO_OF_UNIFORMS, Unsuitable
from variates.distributions.rejection.envelope import NoEnvelope

LAWS = catalogue.all_laws()
UNIVARIATE = [name for name, law in LAWS.items() if law.kind != "vector"]
FROM_THE_DENSITY = (RATIO_OF_UNIFORMS, ADAPTIVE_REJECTION)


def parameter_sets(name):
    return (LAWS[name].example, *LAWS[name].branches)


def own_methods(name):
    return [method.name for method in LAWS[name].methods.values() if method not in FROM_THE_DENSITY]


def jobs(name, methods=None, **fields):
    """A label and a job for each method, on every branch that it suits.

    Unless they are named, those that see only a density are kept to the example: they have no code of the
    law's to reach.
    """
    for (branch, params), method in itertools.product(
        enumerate(parameter_sets(name)), methods or LAWS[name].methods
    ):
        if branch and not methods and method not in own_methods(name):
            continue
        try:
            yield f"{name} {branch} {method}", job_of(name, params, method=method, **fields)
        except (Unsuitable, NoEnvelope):
            assert branch or method not in own_methods(name), f"{method} must accept the example of {name}"


@cache
def methods_for_example(name):
    return [label.split()[2] for label, _ in jobs(name) if label.split()[1] == "0"]


def constructor_names(name, params):
    """The values that the strings `in_r`, `in_numpy` and `in_scipy` refer to."""
    family = LAWS[name]
    values = catalogue.constructor_values(family, catalogue.canonical_params(family, params))
    values = {key: _exact(value) for key, value in values.items()}
    if "probs" in values:
        values.setdefault("values", np.arange(1, len(values["probs"]) + 1))
    if "size" in values:
        values.setdefault("sample_size", values["size"])
    return values


def _exact(value):
    if isinstance(value, str) or np.any(np.asarray(value) % 1) or np.any(np.abs(value) > 2**53):
        return value
    return np.asarray(value).astype(int)[()]


def scipy_law(name, params):
    """The frozen scipy.stats distribution, or None if scipy has none."""
    text = LAWS[name].in_scipy
    if not text or ".rvs(" in text:
        return None
    return eval(
        f"stats.{text}", {"stats": stats, "exp": np.exp, "sqrt": np.sqrt}, constructor_names(name, params)
    )


def outside_sampler(name, params, rng):
    """A function of n that draws with numpy, or else scipy, and which of the two it is."""
    family = LAWS[name]
    if not family.in_numpy + family.in_scipy:
        return None, None
    names = constructor_names(name, params)
    scope = {"rng": rng, "stats": stats, "tile": np.tile, "arange": np.arange} | names
    if family.in_numpy or ".rvs(" in family.in_scipy:
        code = compile(
            f"rng.{family.in_numpy}"
            if family.in_numpy
            else f"stats.{family.in_scipy}".replace("rvs(n)", "rvs(n, random_state=rng)"),
            name,
            "eval",
        )
        return lambda n: eval(code, scope | {"n": n}), "numpy" if family.in_numpy else "scipy"
    frozen = scipy_law(name, params)
    return lambda n: frozen.rvs(size=n, random_state=rng), "scipy"
