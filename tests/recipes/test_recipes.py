"""What surrounds a recipe: its limits, its refusals, its report and its other generators."""

import ast
import io
import random
import re

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import call, codes, refusal
from tests.support.servers import ROOT
from variates.distributions import catalogue
from variates.recipes.interpreter.functions import BUILTINS
from variates.recipes.numerics.closed_forms import CLOSED_FORMS, ON_ARRAYS, ON_NUMBERS
from variates.runtime import work
from variates.settings import Settings

CHAIN = "x <- numeric(n); for (i in 2:n) x[i] <- 0.8 * x[i - 1] + rnorm(1, 0, 0.6); x"


def simulated(code, **fields):
    return call("simulate", code=code, **{"seed": 1} | fields)


def test_r_is_replayed_with_no_r_at_hand():
    result = simulated(
        "x <- replicate(n, mean(rexp(40, 0.2)))",
        n=1000,
        target={"distribution": "gamma", "params": {"shape": 40, "rate": 8}},
    )
    # R 4.2.2: set.seed(1); mean(replicate(1000, mean(rexp(40, 0.2))))
    assert result["summary"]["mean"] == pytest.approx(4.990025, abs=1e-6)
    assert (result["theory"]["mean"], result["fit"]["test"]) == (5, "kolmogorov_smirnov")
    assert call("simulate", **result["request"]) == result


@pytest.mark.parametrize(
    ("code", "kind", "line", "words"),
    [
        ("x <- 1\ny <- rnrom(3)", "unsupported_in_recipe", 2, "'rnorm'"),
        ("x <- runif(3)\nsystem('ls')\nx", "unsupported_in_recipe", 2, "outside itself"),
        ("eval(parse(text = '1'))", "unsupported_in_recipe", 1, "outside itself"),
        ("p <- wilcox.test(rnorm(9))$p.value\n\nrep(p * 2, 3)", "unsupported_in_recipe", 1, "wilcox.test"),
        ("x <- 1\nif (density(1:3)$bw > 1) x <- 2\nx", "unsupported_in_recipe", 2, "density"),
        ("x <- sort(1:3, partial = 2)", "unsupported_in_recipe", 1, "'partial'"),
        ("rank(c(1, 1), ties.method = 'random'); 1", "unsupported_in_recipe", 1, "ties"),
        ("optim(1, function(p) rnorm(1)); 1", "unsupported_in_recipe", 1, "draws"),
        ("sample(0:10, 5, TRUE, dbinom(0:10, 10, 0.5))", "unsupported_in_recipe", 1, "round(prob, 12)"),
        ("100000L * 100000L", "unsupported_in_recipe", 1, "as.numeric"),
        ("rnorm(2, sd = -1)", "unsupported_in_recipe", 1, "out of its range"),
        ("f <- function() {\n  total + 1\n}\nf()", "recipe_error", 2, "'total'"),
        ("x <- 1\nstop('too ', 'few')", "recipe_error", 2, "too few"),
        ("sample(3, 4)", "recipe_error", 1, "replace = TRUE"),
        ("if (TRUE) 1\nelse 2", "recipe_syntax", 2, "'else'"),
        ("f <- function(x) {\n  x + 1\n", "recipe_syntax", 1, "never closed"),
        ("x <- 1\n0 < x < 2", "recipe_syntax", 2, "do not chain"),
        ("cat(“a”)", "recipe_syntax", 1, "straight quotes"),
        ("x <- 0\nrepeat { x <- x + 1 }", "recipe_limit", 2, "limit of 0.5 s"),
        ("f <- function(k) f(k + 1)\nf(1)", "recipe_limit", 1, "recursion"),
        (
            "f <- function(k) if (k < 1) 1 else f(k - 1) + f(k - 1)\nf(25)",
            "recipe_limit",
            1,
            "limit of 0.5 s",
        ),
        ("x <- 1\nrepeat x <- c(x, x)", "recipe_limit", 2, "values"),
        ("s <- 'ab'\nrepeat s <- paste0(s, s)", "recipe_limit", 2, "limit|text|MiB"),
        ("l <- list()\nfor (i in 1:999) l[[i]] <- numeric(1e5) + i", "recipe_limit", 2, "8 MiB"),
        ("f <- function(k) runif(1e5) + f(k)\nf(1)", "recipe_limit", 1, "8 MiB"),
        ("l <- 1\nrepeat l <- list(l)", "recipe_limit", 2, "8 MiB"),
        ("outer(1:1e4, 1:1e4)", "recipe_limit", 1, "values"),
        ("(" * 500 + "1" + ")" * 500, "recipe_limit", 1, "levels deep"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_refusal_has_its_line_and_its_cure(code, kind, line, words):
    seconds = 0.5 if "0.5 s" in words else 60  # so that the other limits never race the clock
    with work.under(
        work.Allowance(Settings(max_seconds=seconds, max_recipe_bytes=2**23, max_json_values=10**5))
    ):
        error = refusal(simulated, code)
    assert (error.code, error.errors[0]["line"]) == (kind, line)
    assert any(each in error.detail for each in words.split("|")), error.detail


def test_the_result_is_found_or_explained():
    assert simulated("r <- list(x = 1:2); 5", result="r$x")["draws"] == [1, 2]
    assert simulated("rm(list = ls()); m %*% c(n, k)", n=2, constants={"m": [[1, 2], [3, 4]], "k": 10})[
        "draws"
    ] == [[22], [46]]
    assert "'draws'" in refusal(simulated, "draws <- 1", result="draw").detail
    assert "'result'" in refusal(simulated, "x <- runif(5); hist(x)").detail
    assert "place 2" in refusal(simulated, "c(1, NA)").detail
    assert (
        "Transpose"
        in refusal(
            simulated,
            "rmultinom(5, 3, c(1, 1))",
            target={"distribution": "dirichlet", "params": {"alpha": [1, 1]}},
        ).detail
    )
    assert codes(simulated("set.seed(2); x <- runif(50); plot(x); x")["notes"]) == [
        "skipped_calls",
        "seed_set_in_code",
    ]


def test_a_report_with_no_target_or_with_labels():
    counted = simulated("rpois(n, 2)", include=["frequencies", "histogram", "fit"])
    assert (
        sum(row["observed"] for row in counted["frequencies"]),
        sum(counted["histogram"]["counts"]),
        counted["fit"],
    ) == (pytest.approx(1), 100, None)
    coin = {"distribution": "categorical", "params": {"probs": [0.9, 0.1], "values": ["T", "H"]}}
    tossed = simulated("sample(c('H', 'T'), n, TRUE, c(0.1, 0.9))", target=coin, n=1000)
    assert (set(tossed["draws"]), tossed["fit"]["p_value"] > 1e-6) == ({"H", "T"}, True)
    shifted = simulated("rpois(n, 50) - 0.01", target={"distribution": "poisson", "params": {"mean": 50}})
    assert (shifted["fit"]["p_value"], "outside_support" in codes(shifted["notes"])) == (0, True)


def test_a_chain_gets_an_effective_size_and_no_test_of_fit():
    results = [simulated(CHAIN, n=4000, seed=seed, target={"distribution": "normal"}) for seed in range(60)]
    assert {result["fit"] for result in results} == {None}
    # An AR(1) chain is worth n(1 − φ)/(1 + φ) draws.
    assert np.median([r["summary"]["effective_sample_size"] for r in results]) == pytest.approx(
        4000 / 9, rel=0.15
    )
    for name in ("mean", "variance", "median"):
        assert stats.kstest([r["comparison"][name]["z"] for r in results], "norm").pvalue > 1e-6
    assert simulated("sort(rnorm(n))", target={"distribution": "normal"}, design="independent")["fit"]
    assert call("compare", a={"code": CHAIN, "seed": 1}, b={"distribution": "normal"})["fit"] is None
    assert b"effective size" in variates.simulate(CHAIN, n=5000).plot("trace").texts[1].get_text().encode()


@pytest.mark.parametrize("code", ["rcauchy(n)", "rbinom(n, 1, 0.02)", "matrix(rexp(5 * n), n)"])
def test_independent_draws_are_not_taken_for_a_chain(code):
    assert not any(
        "dependent_draws" in codes(simulated(code, n=200, seed=seed)["notes"]) for seed in range(150)
    )


def test_other_generators_use_their_own_libraries_with_the_parameters_of_r():
    code = "c(runif(2), rexp(2, 4), rgamma(2, 3, rate = 2), rnorm(1, 5, 2))"
    for generator, rng in (("pcg64", np.random.default_rng(1)), ("numpy_legacy", np.random.RandomState(1))):
        expected = [*rng.random(2), *rng.exponential(0.25, 2), *rng.gamma(3, 0.5, 2), rng.normal(5, 2)]
        assert simulated(code, generator=generator)["draws"] == expected
    rng = random.Random(1)
    expected = [
        rng.random(),
        rng.random(),
        rng.expovariate(4),
        rng.expovariate(4),
        rng.gammavariate(3, 0.5),
        rng.gammavariate(3, 0.5),
        rng.normalvariate(5, 2),
    ]
    assert simulated(code, generator="python")["draws"] == expected
    assert "Python's random" in refusal(simulated, "rpois(1, 2)", generator="python").detail
    assert simulated("c(runif(1), runif(2))", generator="lcg", lcg={"multiplier": 3, "modulus": 10}, skip=1)[
        "draws"
    ] == [0.9, 0.7, 0.1]
    assert call("simulate", code="-log(runif(2))", uniforms=[0.5, 0.25])["draws"] == pytest.approx(
        np.log([2, 4])
    )


def test_streams_and_figures(http):
    body = {"code": "cbind(rnorm(n), 1:n)", "n": 20_000, "seed": 1}
    assert (
        np.load(io.BytesIO(http.post("/v1/simulate", json=body | {"format": "npy"}).content)).tolist()
        == simulated(**body)["draws"]
    )
    for fields in (
        {},
        {"kind": "trace"},
        {"code": "rexp(n)", "kind": "qq"},
        {"code": "sample(letters, n, TRUE)"},
    ):
        assert http.post("/v1/plot", json=body | fields).text.startswith("<?xml")
    against = {"distribution": "normal", "kind": "qq", "against": {"code": "rt(n, 3)"}}
    assert http.post("/v1/plot", json=against).is_success
    assert http.post("/v1/simulate", json={"code": "1\n)"}).json()["errors"][0]["line"] == 2


@pytest.mark.parametrize(("prefix", "name"), CLOSED_FORMS)
def test_the_short_cuts_agree_with_the_catalogue(prefix, name):
    form, rng, tried = CLOSED_FORMS[prefix, name], np.random.default_rng(1), 0
    names = {"gamma": ["shape", "scale"], "exponential": ["rate"], "normal": ["mean", "sd"]}.get(
        name
    ) or list(catalogue.find(name).example)
    for _ in range(40):
        params = dict(
            zip(
                names,
                np.sort(np.exp(rng.uniform(-2, 3 if name == "lognormal" else 7.5, len(names))))[
                    :: 1 if name == "uniform" else rng.choice([1, -1])
                ].tolist(),
                strict=True,
            )
        )
        law = variates.law(
            name, {"trials": int(params["trials"]) + 1, "p": rng.random()} if name == "binomial" else params
        )
        p, values = rng.random(), list(law.request["params"].values())
        x = p if prefix == "q" else law.quantile(p)
        if form.holds(x, *values):
            expected, tried = {"d": law.logpdf, "p": law.cdf, "q": law.quantile}[prefix](x), tried + 1
            assert [form.formula(m, x, *values) for m in (ON_NUMBERS, ON_ARRAYS)] == pytest.approx(
                [expected] * 2, rel=1e-10, abs=2e-11
            )
    assert tried > 15


def test_nothing_in_the_package_can_run_text_or_reach_outside():
    for file in (ROOT / "service/variates/recipes").rglob("*.py"):
        tree = ast.parse(file.read_text("utf-8"))
        used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        assert not used & {
            "eval",
            "exec",
            "compile",
            "open",
            "__import__",
            "os",
            "subprocess",
            "pickle",
            "socket",
            "Path",
        }, file


def test_the_page_lists_every_function():
    words = set(re.findall(r"[\w.%*]+", (ROOT / "docs/recipes.md").read_text("utf-8")))
    families = {
        name for name in BUILTINS if name[0] in "dpqr" and name[1:] in words and f"d{name[1:]}" in BUILTINS
    }
    assert {name for name in BUILTINS if re.fullmatch(r"[\w.]+", name)} - words - families == set()


def test_our_own_bug_is_not_blamed_on_the_recipe(monkeypatch):
    monkeypatch.setattr(BUILTINS["rev"], "function", lambda x: None + 1)
    with pytest.raises(TypeError):
        variates.simulate("y <- rev(1:3)\ny + 1")
    assert variates.simulate("y <- rev(1:3)\n2").draws.tolist() == [2]


@pytest.mark.parametrize("value", ["", "NA", '"a"', "NULL", "sum", "list(1, 'b')", "2", "matrix(1:4, 2)"])
def test_every_function_takes_or_refuses_a_value_of_any_type(value):
    outcomes = set()
    for name in BUILTINS:
        for arguments in (value, f"{value}, {value}"):
            try:
                variates.simulate(f"length(`{name}`({arguments}))", include=[])
                outcomes.add("taken")
            except variates.InvalidRequest:
                outcomes.add("refused")
    assert outcomes == {"taken", "refused"}
