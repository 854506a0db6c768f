"""The r functions and sample, through the generator's own library."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, cast

import numpy as np

from variates.arrays import Array
from variates.recipes.builtins.linear_algebra import cells_of, chol
from variates.recipes.builtins.maths import round_
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    builtin,
)
from variates.recipes.machine import current
from variates.recipes.numerics.spectra import quick_spectrum, spectrum
from variates.recipes.numerics.stability import note_if_unsettled
from variates.recipes.values import operators
from variates.recipes.values.coercion import text
from variates.recipes.values.indexing import subset
from variates.recipes.values.vectors import (
    ABSENT,
    DOUBLE,
    INTEGER,
    Value,
    count,
    flag,
    integers,
    kind_of,
    length,
    make,
    matrix_of,
    names_along,
    names_of,
    number,
    numbers,
    rank,
    recycled,
    simple,
    word,
)
from variates.streams.seeds import resolve_seed, resolve_state

_INFINITY = math.inf


def _drawn(law: str, n: Value, allowed: Callable[..., Any], *given: Value, whole: bool = False) -> Value:
    machine = current()
    if (type(n) is float or type(n) is int) and n == 1:
        for each in given:
            if type(each) is not float and type(each) is not int:
                break
        else:
            if allowed(*given):
                x = machine.library.one(law, *map(float, cast(list[float], given)))
                return int(x) if whole and x < 2**31 else x
    size = count(n, "The number of draws") if length(n) == 1 else length(n)
    machine.check_size(size)
    parameters = [a[0] if (a := numbers(each)).size == 1 else recycled(a, size) for each in given]
    if size and not np.all(allowed(*parameters)):
        raise Unsupported("A parameter is NA or out of its range, and R would give NA. Check the parameters.")
    out = np.empty(size)
    for start in range(0, size, _BLOCK):
        block = slice(start, start + _BLOCK)
        out[block] = machine.library.draw(
            law, out[block].size, *(p[block] if p.ndim else p for p in parameters)
        )
        machine.check()
    return simple(integers(out) if whole else out)


_BLOCK = 1 << 16


def _from_zero(*values: Any) -> Any:
    ok: Any = True
    for x in values:
        ok = ok & (x >= 0) & (x < _INFINITY)
    return ok


def _placed(location: Any, scale: Any) -> Any:
    return (abs(location) < _INFINITY) & (scale >= 0) & (scale < _INFINITY)


def _positive(*values: Any) -> Any:
    return reduce(lambda ok, x: ok & (x > 0), values, True)


def _inverse(rate: Value) -> Value:
    return 1 / rate if type(rate) is float and rate else operators.BINARY["/"](1.0, rate)


def _add(name: str, function: Callable[..., Value]) -> None:
    builtin(name, draws=True)(function)


_add("runif", lambda n, min=0.0, max=1.0: _drawn("unif", n, lambda a, b: _placed(a, b - a), min, max))
_add("rnorm", lambda n, mean=0.0, sd=1.0: _drawn("norm", n, _placed, mean, sd))
_add("rlnorm", lambda n, meanlog=0.0, sdlog=1.0: _drawn("lnorm", n, _placed, meanlog, sdlog))
_add("rcauchy", lambda n, location=0.0, scale=1.0: _drawn("cauchy", n, _placed, location, scale))
_add("rlogis", lambda n, location=0.0, scale=1.0: _drawn("logis", n, _placed, location, scale))
_add("rexp", lambda n, rate=1.0: _drawn("exp", n, _from_zero, _inverse(rate)))
_add(
    "rweibull",
    lambda n, shape, scale=1.0: _drawn("weibull", n, lambda a, b: (a > 0) & _from_zero(a, b), shape, scale),
)
_add(
    "rbeta",
    lambda n, shape1, shape2: _drawn(
        "beta", n, lambda a, b: _positive(a, b) & _from_zero(a, b), shape1, shape2
    ),
)
_add("rf", lambda n, df1, df2: _drawn("f", n, _positive, df1, df2))
_add(
    "rpois",
    lambda n, lambda_: _drawn("pois", n, lambda mean: (mean >= 0) & (mean < 2**53), lambda_, whole=True),
)
_add("rgeom", lambda n, prob: _drawn("geom", n, lambda p: (p > 1e-15) & (p <= 1), prob, whole=True))
_add(
    "rbinom",
    lambda n, size, prob: _drawn(
        "binom", n, lambda k, p: _from_zero(k, p, 1 - p) & (k % 1 == 0), size, prob, whole=True
    ),
)


@builtin(draws=True)
def rgamma(n: Value, shape: Value, rate: Value = ABSENT, scale: Value = ABSENT) -> Value:
    return _drawn("gamma", n, _from_zero, shape, gamma_scale(rate, scale))


def gamma_scale(rate: Value, scale: Value) -> Value:
    if rate is not ABSENT and scale is not ABSENT:
        raise Fault("A gamma takes 'rate' or 'scale', not both. Leave one out.")
    return scale if scale is not ABSENT else 1.0 if rate is ABSENT else _inverse(rate)


@builtin(draws=True)
def rchisq(n: Value, df: Value, ncp: Value = ABSENT) -> Value:
    return _drawn("chisq", n, _from_zero, df) if ncp is ABSENT else _drawn("nchisq", n, _from_zero, df, ncp)


@builtin(draws=True)
def rt(n: Value, df: Value, ncp: Value = ABSENT) -> Value:
    if ncp is ABSENT:
        return _drawn("t", n, _positive, df)
    normals, divide = _drawn("norm", n, _placed, ncp, 1.0), operators.BINARY["/"]
    return divide(normals, np.sqrt(numbers(divide(rchisq(n, df), df))))


@builtin(draws=True)
def rhyper(nn: Value, m: Value, n: Value, k: Value) -> Value:
    counts = (simple(np.rint(numbers(each))) for each in (m, n, k))
    return _drawn("hyper", nn, lambda m, n, k: _from_zero(m, n, k, m + n - k), *counts, whole=True)


@builtin(draws=True)
def rnbinom(n: Value, size: Value, prob: Value = ABSENT, mu: Value = ABSENT) -> Value:
    if (prob is ABSENT) == (mu is ABSENT):
        raise Fault("rnbinom takes either 'prob' or 'mu'. Give one.")
    total = count(n) if length(n) == 1 else length(n)
    k, given = (
        a if (a := numbers(each)).size == 1 else recycled(a, total)
        for each in (size, mu if prob is ABSENT else prob)
    )
    scale, p = (given / k, k / (k + given)) if prob is ABSENT else ((1 - given) / given, given)
    return _drawn(
        "nbinom",
        n,
        lambda k, s, p: _positive(k, p) & _from_zero(k, s) & (k * s < 1e14),
        k,
        scale,
        p,
        whole=True,
    )


def _weights(prob: Value, size: int) -> Array:
    weights = numbers(prob)
    if weights.size != size:
        raise Fault(f"There are {weights.size} probabilities for {size} values. Give one for each.")
    if not (weights.size and weights.min() >= 0 and 0 < weights.sum() < _INFINITY):
        raise Fault("The probabilities must be finite, none negative, and not all 0. Check them.")
    return weights


@builtin(draws=True)
def rmultinom(n: Value, size: Value, prob: Value) -> Value:
    weights = _weights(prob, length(prob))
    current().check_size(count(n) * weights.size)
    return matrix_of(
        current().library.multinomial(count(n), count(size), weights).astype(np.int64).T,
        (names_of(prob), None),
    )


def _check_ties(weights: Array) -> None:
    """R sorts the weights, so two that are equal but for their last bits decide the draws."""
    if not (known := current().densities):
        return
    ordered = np.sort(weights[weights > 1e-9 * weights.max()])
    gaps = np.diff(ordered)
    close = gaps < 1e-13 * ordered[1:]
    if close.any() and (gaps[close].any() or not known.isdisjoint(ordered[1:][close].tolist())):
        raise Unsupported(
            "Some probabilities from a d or p function tie but for their last bits, which R's order "
            "depends on. Use round(prob, 12), here and in R."
        )


@builtin("sample.int", draws=True)
def sample_int(n: Value, size: Value = ABSENT, replace: Value = False, prob: Value = None) -> Value:
    if number(n, "The population's size") % 1:
        raise Unsupported("The population's size is not whole. Round it.")
    population, again, machine = count(n), flag(replace), current()
    wanted, weights = population if size is ABSENT else count(size, "'size'"), None
    if prob is not None:
        _check_ties(weights := _weights(prob, population))
    available = population if weights is None else np.count_nonzero(weights)
    if wanted > (_INFINITY if again and available else available):
        raise Fault(
            f"A sample of {wanted} cannot be taken from {available} values. Add replace = TRUE, or take "
            "fewer."
        )
    if population >= 2**31 and machine.library.rounding:
        raise Unsupported(
            "From 2^31 values on, the sampler 'Rounding' works in another way. Use the default."
        )
    machine.check_size(wanted if again or wanted < 2 or 2 * wanted <= population > 10**7 else population)
    return simple(integers(machine.library.indices(population, wanted, again, weights) + 1.0))


@builtin(draws=True)
def sample(x: Value, size: Value = ABSENT, replace: Value = False, prob: Value = None) -> Value:
    if (
        length(x) == 1
        and rank(x) in (INTEGER, DOUBLE)
        and kind_of(x) != "factor"
        and 1 <= number(x) < _INFINITY
    ):
        return sample_int(x, size, replace, prob)
    at = sample_int(length(x), size, replace, prob)
    return (
        x.item(at - 1)
        if type(at) is int and type(x) is np.ndarray and x.dtype.char in "dl"
        else subset(x, [at])
    )


def _spectral_root(values: Array, vectors: Array, symmetric: bool) -> Array:
    root = vectors * np.sqrt(np.maximum(values, 0))
    return root @ vectors.T if symmetric else root


def _root_and_normals(name: str, n: Value, mean: Value, sigma: Value) -> tuple[Array, Array]:
    cells = cells_of(sigma)
    if cells.shape != (length(mean),) * 2 or len(cells) > 1000:
        raise Fault("The covariance matrix must have a row and a column for each mean. Match them.")
    (values, vectors), symmetric = spectrum(cells), name == "rmvnorm"
    if values[-1] < -1e-6 * abs(values[0]):
        raise Fault("The covariance matrix is not positive definite. Check it.")
    root = _spectral_root(values, vectors, symmetric)
    note_if_unsettled(name, cells, lambda each: _spectral_root(*quick_spectrum(each), symmetric), True)
    return root, numbers(_drawn("norm", count(n) * len(cells), _placed, 0.0, 1.0))


@builtin(draws=True)
def mvrnorm(n: Value = 1, mu: Value = ABSENT, Sigma: Value = ABSENT) -> Value:
    """MASS's: the normals fill a matrix by columns, and each row is turned by the eigenvectors."""
    root, normals = _root_and_normals("mvrnorm", n, mu, Sigma)
    rows = (root @ normals.reshape(len(root), -1)).T + numbers(mu)
    names = (
        names_of(mu)
        if names_of(mu) is not None or not getattr(Sigma, "dimnames", None)
        else names_along(Sigma, 0)
    )
    return make(rows[0], names) if count(n) == 1 else matrix_of(rows, (None, names))


@builtin("set.seed", draws=True)
def set_seed(seed: Value, kind: Value = None, normal_kind: Value = None, sample_kind: Value = None) -> None:
    if seed is None:
        current().doubt("In R, set.seed(NULL) takes a seed from the clock. Here it comes from the request's.")
        own, seed = (
            current().own_seed,
            (current().origin.seed + 1 + (current().uniforms_used or 0)) * 48271 % 2**31,
        )
        set_seed(float(seed or 1), kind, normal_kind, sample_kind)
        current().own_seed = own
        return
    if not abs(value := number(seed, "A seed")) < 2**31:
        raise Fault("The seed is not a valid integer. Give one within ±2147483647.")
    rng_kind(kind, normal_kind, sample_kind, reseeding=True)
    current().check_seeded()
    origin, current().unseeded_at = current().origin, None
    if origin.supplied is None:
        whole = int(value)
        current().reseed(
            resolve_state(whole, origin.congruence)
            if origin.generator == "lcg"
            else resolve_seed(whole, origin.generator)
        )


def rng_kind(kind: Value, normal_kind: Value, sample_kind: Value, reseeding: bool = False) -> None:
    if kind not in (None, "default", "Mersenne-Twister") or normal_kind not in (None, "default", "Inversion"):
        raise Unsupported("R's default generator and normals are the only ones here. Leave the kinds out.")
    if kind is not None and not reseeding:
        raise Unsupported("Naming the generator seeds it afresh. Give the kind to set.seed.")
    if sample_kind is not None:
        current().library.rounding = {"Rounding": True, "Rejection": False, "default": False}[
            word(sample_kind)
        ]


builtin("RNGkind", draws=True)(
    lambda kind=None, normal_kind=None, sample_kind=None: rng_kind(kind, normal_kind, sample_kind)
)


@builtin("RNGversion", draws=True)
def rng_version(vstr: Value) -> None:
    version, machine = tuple(map(int, text(vstr).split(".")[:2])), current()
    if len(version) < 2 or version < (1, 7):
        raise Unsupported("It takes a version from 1.7 on, such as '3.5.0'.")
    machine.check_seeded()
    machine.library.rounding, machine.unseeded_at = version < (3, 6), machine.uniforms_used


@builtin(draws=True)
def jitter(x: Value, factor: Value = 1.0, amount: Value = None) -> Value:
    if not (values := numbers(x)).size:
        return x
    if not np.isfinite(values).all():
        raise Unsupported("It takes finite numbers. Leave the others out.")
    spread = float(np.ptp(values) or abs(values[0]) or 1)
    if amount is None:
        distinct = np.unique(numbers(round_(values, 3 - math.floor(math.log10(spread)))))
        gap = np.diff(distinct).min() if distinct.size > 1 else (distinct[0] or spread) / 10
        reach = number(factor) / 5 * abs(float(gap))
    else:
        reach = number(amount) or number(factor) * (spread / 50)
    return operators.BINARY["+"](x, BUILTINS["runif"].function(values.size, -reach, reach))


@builtin("rWishart", draws=True)
def wishart(n: Value, df: Value, Sigma: Value) -> Value:
    """Bartlett's decomposition, a column at a time: its chi first, then the normals above it."""
    root, freedom = cells_of(chol(Sigma)), number(df)
    current().check_size(count(n) * root.size)
    if freedom < len(root):
        raise Fault("rWishart needs at least as many degrees of freedom as dimensions. Raise them.")
    out = np.zeros((count(n), *root.shape))
    for cells in out:
        for j in range(len(root)):
            cells[j, j] = math.sqrt(number(rchisq(1, freedom - j)))
            cells[:j, j] = _drawn("norm", j, _placed, 0.0, 1.0)
        cells[:] = (cells @ root).T @ (cells @ root)
    return matrix_of(out.transpose(1, 2, 0))


@builtin(draws=True)
def rmvnorm(n: Value, mean: Value = ABSENT, sigma: Value = ABSENT) -> Value:
    """mvtnorm's: the normals fill a matrix by rows, which is multiplied by the symmetric square root."""
    sigma = BUILTINS["diag"].function(length(mean)) if sigma is ABSENT else sigma
    mean = np.zeros(len(cells_of(sigma))) if mean is ABSENT else mean
    root, normals = _root_and_normals("rmvnorm", n, mean, sigma)
    return matrix_of(
        normals.reshape(-1, len(root)) @ root + numbers(mean),
        (None, names_of(mean)),
    )
