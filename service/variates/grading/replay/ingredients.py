"""Transforms as a course writes them in R, from the library's samplers of simpler laws."""

import itertools
import re
from collections.abc import Iterator
from functools import partial

from variates.arrays import Array
from variates.contract.requests import RecipeCode
from variates.distributions import catalogue
from variates.distributions.derived.placed import Placed
from variates.grading.replay.matching import Variant
from variates.recipes.run import Recipe
from variates.sampling.job import Job


def _sums(terms: str, each: str) -> tuple[str, ...]:
    """`terms` makes k values, and `each` of them go into a draw."""
    made = terms.format(k=f"m * {each}")
    return f"colSums(matrix({made}, ncol = m))", f"rowSums(matrix({made}, nrow = m))"


def _chi_squares(df: str) -> tuple[str, ...]:
    return f"rchisq(m, {df})", *_sums("rnorm({k})^2", df)


def _gammas(shape: str) -> tuple[str, ...]:
    return f"rgamma(m, {shape})", *_sums("rexp({k})", shape), *_sums("-log(runif({k}))", shape)


_Z = ("rnorm(m)",)
_NORMAL_ROWS = tuple(f"matrix(rnorm(m * length(mean)), m, byrow = {order})" for order in "TF")
# For a law and a method: the draw, in terms of the ingredients X and Y, and the ways to make m of each.
_TRANSFORMS: dict[tuple[str, str], tuple[str, *tuple[tuple[str, ...], ...]]] = {
    ("beta", "gamma_ratio"): ("X / (X + Y)", _gammas("a"), _gammas("b")),
    ("beta_binomial", "beta_then_binomial"): ("rbinom(m, trials, X)", ("rbeta(m, a, b)",)),
    ("binomial", "sum_of_bernoullis"): (
        "X",
        (*_sums("rbinom({k}, 1, p)", "trials"), *_sums("sample(0:1, {k}, TRUE, c(1 - p, p))", "trials")),
    ),
    ("chi", "root_of_gamma"): ("sqrt(X)", _chi_squares("df")),
    ("chi_square", "sum_of_squared_normals"): ("X", _sums("rnorm({k})^2", "df")),
    ("chi_square", "via_gamma"): ("2 * X", _gammas("df / 2")),
    ("dirichlet", "normalized_gammas"): (
        "X / rowSums(X)",
        ("matrix(rgamma(m * length(alpha), alpha), m, byrow = T)",
         "matrix(rgamma(m * length(alpha), rep(alpha, each = m)), m)"),
    ),
    ("f", "chi_square_ratio"): ("(X / df1) / (Y / df2)", _chi_squares("df1"), _chi_squares("df2")),
    ("half_normal", "absolute_normal"): ("scale * abs(X)", _Z),
    ("half_t", "absolute_t"): ("scale * abs(X) / sqrt(Y / df)", _Z, _chi_squares("df")),
    ("inverse_gamma", "reciprocal_of_gamma"): ("scale / X", _gammas("shape")),
    ("laplace", "signed_exponential"): (
        "location + scale * X * Y",
        ("rexp(m)", "-log(runif(m))", "-log(1 - runif(m))"),
        ("sample(c(-1, 1), m, TRUE)", "sample(c(1, -1), m, TRUE)", "2 * rbinom(m, 1, 0.5) - 1"),
    ),
    ("levy", "inverse_squared_normal"): ("location + scale / X^2", _Z),
    ("lognormal", "exp_of_normal"): ("exp(meanlog + sdlog * X)", _Z),
    ("multivariate_normal", "cholesky"): ("X %*% chol(covariance) + rep(mean, each = m)", _NORMAL_ROWS),
    ("negative_binomial", "gamma_poisson"): ("rpois(m, X * (1 - p) / p)", ("rgamma(m, successes)",)),
    ("negative_binomial", "sum_of_geometrics"): ("X", _sums("rgeom({k}, p)", "successes")),
    ("noncentral_t", "normal_over_chi"): ("(X + noncentrality) / sqrt(Y / df)", _Z, _chi_squares("df")),
    ("rice", "length_of_normals"): ("sqrt((distance + scale * X)^2 + (scale * Y)^2)", _Z, _Z),
    ("skellam", "poisson_difference"): ("X - Y", ("rpois(m, mean1)",), ("rpois(m, mean2)",)),
    ("student_t", "normal_over_chi"): ("X / sqrt(Y / df)", _Z, _chi_squares("df")),
    ("uniform_direction", "normalized_normals"): (
        "X / sqrt(rowSums(X^2))",
        tuple(f"matrix(rnorm(m * dimension), m, byrow = {order})" for order in "TF"),
    ),
}  # fmt: skip


def with_ingredients(job: Job) -> Iterator[Variant]:
    name = job.plan.canonical_law["distribution"]
    if job.plan.canonical_law.get("truncate") or (name, job.method.name) not in _TRANSFORMS:
        return
    draw, *ingredients = _TRANSFORMS[name, job.method.name]
    values = catalogue.constructor_values(catalogue.find(name), job.law.params) | job.law.implied_values
    if isinstance(job.law, Placed):
        draw = f"({job.law.shift!r}) + {job.law.stretch!r} * ({draw})"
    constants = {key: getattr(value, "tolist", lambda v=value: v)() for key, value in values.items()}
    constants = {key: value for key, value in constants.items() if value is not None}

    def first(body: str, looped: bool, count: int) -> Array:
        rows = "t" if job.law.dimension else "c"
        code = f"m <- 1; {rows}(replicate(n, c({{{body}}})))" if looped else f"m <- n; {body}"
        recipe = Recipe(RecipeCode(code=code, constants=constants), count if looped else job.n, is_ours=True)
        return recipe.run(job.origin).draws

    for looped, chosen in itertools.product((False, True), itertools.product(*ingredients)):
        for steps in itertools.permutations(f"{v} <- {way}" for v, way in zip("XY", chosen, strict=False)):
            body = "; ".join([*steps, draw])
            used = " and ".join(
                dict.fromkeys(re.findall(r"\b(?:r[a-z]+|sample)(?=\(.?[mc0])", "; ".join(steps)))
            )
            how = "in a loop" if looped else "as whole vectors"
            yield Variant(f"'{job.method.name}', from {used} {how}", partial(first, body, looped))
