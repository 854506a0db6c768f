"""Named requests for Swagger UI. Each runs as it stands, and a test runs them all."""

from variates.arrays import Json

_GAMMA = {"distribution": "gamma", "params": {"shape": 10, "rate": 4}}
_EXPONENTIAL = {"distribution": "exponential", "params": {"rate": 2}}
_PARABOLA = {"distribution": "custom", "params": {"pdf": "6x(1-x)", "lower": 0, "upper": 1}}
_INTEGRAL = {"function": "exp(exp(x))", "bounds": [[0, 1]], "n": 10000, "seed": 1}
# R: set.seed(1); round(-log(1 - runif(10)) / 2, 4)
STUDENT_DRAWS = [0.1543, 0.2327, 0.4253, 1.1941, 0.1126, 1.1433, 1.4473, 0.5406, 0.4959, 0.0319]

MODEL = """price ~ lognormal(p5 = 10, p95 = 100)
quantity ~ pert(100, 200, 500)
profit = price * quantity - 2000
spearman(price, quantity) = -0.4"""
EXAMPLES: dict[str, dict[str, Json]] = {
    "/v1/sample": {
        "Gamma as a sum of exponentials": _GAMMA | {"n": 100, "seed": 42, "method": "sum_of_exponentials"},
        "Replay R's rnorm": {
            "distribution": "normal",
            "n": 5,
            "seed": 1,
            "generator": "r",
            "method": "r_inversion",
        },
        "Your own density, by rejection": _PARABOLA
        | {"n": 20, "seed": 1, "method": "rejection", "include": ["summary", "theory", "trace"]},
        "Frequencies of a Poisson": {
            "distribution": "poisson",
            "params": {"mean": 2.1},
            "n": 7500,
            "seed": 1,
            "include": ["summary", "fit"],
            "at": [0, 1, 2, 3],
        },
        "A far tail of the normal": {"distribution": "normal", "truncate": {"lower": 10}, "n": 10, "seed": 1},
        "Stream CSV": _GAMMA | {"n": 20, "seed": 1, "format": "csv"},
    },
    "/v1/simulate": {
        "Means of 40 exponentials, in R": {
            "code": "x <- replicate(n, mean(rexp(40, 0.2)))",
            "n": 1000,
            "seed": 1,
            "target": {"distribution": "gamma", "params": {"shape": 40, "rate": 8}},
        }
    },
    "/v1/model": {
        "Profit from a price and a quantity": {"model": MODEL, "n": 10, "seed": 1, "quantiles": [0.5]},
    },
    "/v1/files/sample": {"Parquet": _GAMMA | {"n": 20, "seed": 1}},
    "/v1/files/model": {"Parquet": {"model": MODEL, "n": 20, "seed": 1}},
    "/v1/fit": {
        "Lifetimes, two of them unfinished": {
            "data": [3.1, 7.4, 1.2, 9.8, 4.4, 12, 5.6, 2.9, 12, 6.3],
            "censored": [False] * 5 + [True, False, False, True, False],
            "candidates": ["exponential", "weibull"],
        }
    },
    "/v1/batch": {
        "One sample for each student": {
            "requests": [_GAMMA | {"n": 5, "seed": f"student-{i}/hw2"} for i in (17, 18)]
        }
    },
    "/v1/evaluate": {"Normal tail and quantile": {"distribution": "normal", "sf": [2], "quantile": [0.975]}},
    "/v1/integrate": {
        "One variable": _INTEGRAL,
        "The unit square, by Sobol points": {
            "function": "exp((x1+x2)^2)",
            "bounds": [[0, 1], [0, 1]],
            "seed": 1,
            "technique": "sobol",
        },
    },
    "/v1/estimate": {"P(X > 2)": {"distribution": "normal", "function": "x > 2", "n": 10000, "seed": 1}},
    "/v1/sample-means": {
        "Means of 30 exponentials": {"distribution": "exponential", "sample_size": 30, "n": 100, "seed": 1}
    },
    "/v1/compare": {
        "Two exponential samples": {"a": _EXPONENTIAL | {"seed": 1}, "b": _EXPONENTIAL | {"seed": 2}}
    },
    "/v1/grade": {
        "Grade and replay an R loop": _EXPONENTIAL
        | {
            "draws": STUDENT_DRAWS,
            "expect_n": 10,
            "replay": {"seed": 1, "generator": "r", "method": "inverse"},
        },
        "For Gradescope": _EXPONENTIAL | {"draws": STUDENT_DRAWS, "format": "gradescope", "points": 10},
    },
    "/v1/grade-estimate": {
        "P(X > 2) from 10,000 draws": {
            "estimate": 0.0241,
            "standard_error": 0.00153,
            "of": {"distribution": "normal", "function": "x > 2", "n": 10000},
        }
    },
    "/v1/mark": {
        "One estimate": {
            "assignment": {
                "exercise": [{"name": "tail", "of": {"distribution": "normal", "function": "x > 2"}}]
            },
            "files": {"tail.txt": "[1] 0.0241"},
        }
    },
    "/v1/plot": {
        "Histogram with the density": _GAMMA | {"n": 7500, "seed": 42, "format": "png"},
        "Accepted and rejected points": _PARABOLA
        | {"n": 500, "seed": 1, "kind": "rejection", "format": "png"},
        "An integral settling": _INTEGRAL | {"kind": "convergence", "format": "png"},
    },
}
