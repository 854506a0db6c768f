"""What people paste from R, Python, Excel, MATLAB and LaTeX."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import variates
from tests.support.calls import call, codes, refusal, report
from variates.formulas.definitions import DEFINED
from variates.formulas.parser import parse

X = np.array([0.2, 0.7, 1.6])


def value(text, x=X, **constants):
    return parse(text, {"x": 0}, constants, any_name=True)(x)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f <- function(x) { if (x < 0.5) x else if (x < 1) 2 else -x }", [0.2, 2, -1.6]),
        ("function(t) { return(3*t^2) }", 3 * X**2),
        ("\\(y) y/2", X / 2),
        ("if (x > 0.5) if (x > 1) 1 else 2 else 3", [3, 2, 1]),
        ("def f(x):\n    return 2*x if 0 < x < 1 else 0", [0.4, 1.4, 0]),
        ("lambda z: np.exp(-np.square(z)) if (z < 1) else 0", np.exp(-X * X) * (X < 1)),
        ("function(x) {\n  y <- x^2  # squared\n  return(y *\n exp(-y))\n}", X * X * np.exp(-X * X)),
        ("function(x) { if (x < 0.5) return(0); x <- x - 1; -x^2 }", -((X - 1) ** 2) * (X > 0.5)),
        (
            "function(x) {\n if (x < 1) {\n y = 1\n }\n else y <- if (x > 9) 2\n else 3\n y/2\n}",
            [0.5, 0.5, 1.5],
        ),
        ("function(x) { y <- numeric(length(x)); y[x > 0.5] <- 2*x[x>0.5]; y }", [0, 1.4, 3.2]),
        ("function(x) { sd <- 3; gamma <- 2; dnorm(x, sd = sd)*gamma(gamma) }", stats.norm.pdf(X, 0, 3)),
        (
            'def f(t: float, a: float = 2) -> float:\n    """Steps: three."""\n    b, c = 3, max(4, 1)\n'
            "    if t < 0.5: return a\n    elif (t < 1):\n        if t > 9:\n            return 0\n"
            "        b *= 1 + 1\n    else:\n        b = c if t > 0 else 0\n    return (b +\n  t)",
            [2, 6.7, 5.6],
        ),
        (
            "def f(x):\n x = np.asarray(x)\n y = np.zeros_like(x)\n"
            " up = x >= 0.7\n y[up] = 1/x[up]\n return y",
            (X > 0.5) / X,
        ),
        ("sin x cos²2x + ln x", np.sin(X) * np.cos(2 * X) ** 2 + np.log(X)),
        ("2if(x < 1, 1, 0)", [2, 2, 0]),
        ("x<0.5||x>1", [1, 0, 1]),
        ("(x<0.5)|(x>1)", [1, 0, 1]),
        ("|x-1|<0.4||x<0.3", [1, 1, 0]),
        ("2||x|-1|", 2 * abs(X - 1)),
        ("~(x>1) & x~=0.7", [1, 0, 0]),
        ("10x // 3 + 10x %/% 4", [0, 3, 9]),
        ("=IF(AND(A1>0.5;A1<>1.6);EXP(-A1)/PI();0)", np.exp(-X) / np.pi * [0, 1, 0]),
        ("=IF(x=0.7,1,LN(x))", [np.log(0.2), 1, np.log(1.6)]),
        ("Exp[-x^2]", np.exp(-X * X)),
        ("Math.exp(-x) * Math.PI", np.exp(-X) * np.pi),
        ("y = 2x", 2 * X),
        ("P(X = x) = x/3", X / 3),
        ("F^{-1}(p) = \\sqrt{p}", np.sqrt(X)),
        ("p(θ | y) ∝ θ²(2-θ)", X * X * (2 - X)),
        ("te^-t", X * np.exp(-X)),
        ("age^2", X * X),
        ("½ E^2 exp(-E)", X * X * np.exp(-X) / 2),
        ("function(x, sigma = 2) x/sigma^2", X / 4),
        ("@(x) besselk(0, x)", special.k0(X)),
        (r"{\Phi^{-1}(x/2) \over \mathrm{B}(2, 3) I_0(x)}", 12 * stats.norm.ppf(X / 2) / special.i0(X)),
        ("e⁻²ˣ + x²", np.exp(-2 * X) + X * X),
        ("0.5ˣ⁻¹", 0.5 ** (X - 1)),
        ("sin^2(x) + cos²(x) x + log^3(x)", np.sin(X) ** 2 + np.cos(X) ** 2 * X + np.log(X) ** 3),
        (r"$f_X(x) = \frac{1}{\sqrt{2\pi}} e^{-\frac{x^2}{2}}$", stats.norm.pdf(X)),
        (r"\dfrac12\left(1+\operatorname{erf}\left(\frac x{\sqrt2}\right)\right)", stats.norm.cdf(X)),
        (r"\frac{\sin^2 x}{x^{2}} \cdot \ln x", np.sin(X) ** 2 / X**2 * np.log(X)),
        (r"\binom{4}{2} \sqrt[3]{x} \log_2(x) \lfloor 2x \rfloor", 6 * np.cbrt(X) * np.log2(X) * [0, 1, 3]),
        (
            r"\frac{x^{3}\mathrm{e}^{-x}}{\Gamma(4)}\,\mathbb{1}_{\{x>0.5\}}",
            stats.gamma.pdf(X, 4) * (X > 0.5),
        ),
        (r"2x \mathbf{1}_{[0,1)}(x)", [0.4, 1.4, 0]),
        (r"2\phi(x)\Phi(3x)", stats.skewnorm.pdf(X, 3)),
        (
            r"f(x)=\begin{cases} x, & \text{if } 0\le x<0.5 \\ "
            r"2-x & x \geq 1 \\ 7 & \text{otherwise}\end{cases}",
            [0.2, 7, 0.4],
        ),
        ("dnorm(x, sd = 3, 2)", stats.norm.pdf(X, 2, 3)),
        ("dgamma(x, 2, scale=3, log=T)", stats.gamma.logpdf(X, 2, scale=3)),
        ("pt(x, df=4, lower.tail=FALSE)", stats.t.sf(X, 4)),
        ("qexp(-x, 2, log.p = TRUE)", stats.expon.ppf(np.exp(-X), scale=0.5)),
        ("dnbinom(3, size = 2, mu = x)", stats.nbinom.pmf(3, 2, 2 / (2 + X))),
        ("dpois(x, 2)", [0, 0, 0]),
        ("scipy.stats.gamma(3, scale=2).pdf(x)", stats.gamma.pdf(X, 3, scale=2)),
        (
            "exppdf(x, 2) + wblcdf(x, 2, 3)",
            stats.expon.pdf(X, scale=2) + stats.weibull_min.cdf(X, 3, scale=2),
        ),
        ("=GAMMA.DIST(x,2,3,TRUE)*NORM.S.DIST(x,FALSE)", stats.gamma.cdf(X, 2, scale=3) * stats.norm.pdf(X)),
        ("besselK(x, nu = 1.5) + kv(2, x)", special.kv(1.5, X) + special.kv(2, X)),
    ],
)
def test_a_pasted_formula_means_what_it_does_at_home(text, expected):
    assert value(text) == approx(np.array(expected, float), rel=1e-13)


R_LAWS = {
    "norm(·, 2, 3)": stats.norm(2, 3),
    "lnorm(·, 1, 0.5)": stats.lognorm(0.5, scale=np.e),
    "unif(·, -1, 4)": stats.uniform(-1, 5),
    "exp(·, 2)": stats.expon(scale=0.5),
    "weibull(·, 2, 3)": stats.weibull_min(2, scale=3),
    "gamma(·, 2.5, 3)": stats.gamma(2.5, scale=1 / 3),
    "chisq(·, 3)": stats.chi2(3),
    "beta(·, 2, 0.7)": stats.beta(2, 0.7),
    "t(·, 3.5)": stats.t(3.5),
    "f(·, 3, 7)": stats.f(3, 7),
    "cauchy(·, 1, 2)": stats.cauchy(1, 2),
    "logis(·, 1, 2)": stats.logistic(1, 2),
    "binom(·, 12, 0.3)": stats.binom(12, 0.3),
    "pois(·, 4)": stats.poisson(4),
    "geom(·, 0.2)": stats.geom(0.2, loc=-1),
    "nbinom(·, 2.5, 0.4)": stats.nbinom(2.5, 0.4),
    "hyper(·, 10, 7, 8)": stats.hypergeom(17, 10, 8),
}
POINTS, CHANCES = np.array([-3, 0.25, 0.5, 2, 3, 6.5, 40]), np.array([1e-9, 0.1, 0.5, 0.93, 1 - 1e-9])


@pytest.mark.parametrize(("tail", "law"), R_LAWS.items(), ids=list(R_LAWS))
def test_every_d_p_and_q_function(tail, law):
    tail = tail.replace("·", "x")
    density = law.pmf if hasattr(law, "pmf") else law.pdf
    assert value(f"d{tail}", POINTS) == approx(density(POINTS), rel=1e-11, abs=0)
    assert value(f"p{tail}", POINTS) == approx(
        law.cdf(POINTS // 1 if hasattr(law, "pmf") else POINTS), rel=1e-11, abs=0
    )
    upper = value(f"p{tail[:-1]}, lower.tail = FALSE)", POINTS)
    assert upper == approx(law.sf(POINTS // 1 if hasattr(law, "pmf") else POINTS), rel=1e-9, abs=0)
    assert value(f"q{tail}", CHANCES) == approx(law.ppf(CHANCES), rel=1e-6)


@pytest.mark.parametrize("name", [name[:-4] for name in DEFINED if name.endswith(".ppf")])
def test_scipys_own_spellings(name):
    law = getattr(stats, name)
    shapes = {"binom": [9, 0.4], "nbinom": [3, 0.4], "geom": [0.3]}.get(name, [2.5, 4][: law.numargs])
    arguments = [*shapes, 1] if hasattr(law, "pmf") else [*shapes, -1, 2]
    for method in ("logpmf" if hasattr(law, "pmf") else "logpdf", "cdf", "sf", "ppf", "isf"):
        x = CHANCES[1:4] if method in ("ppf", "isf") else np.array([-4.0, 0, 2, 5])
        text = f"{name}.{method}(x, {', '.join(map(str, arguments))})"
        assert value(text, x) == approx(getattr(law, method)(x, *arguments), rel=1e-10), text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("=LOG(x)", "LOG10"),
        ("sin^-1(x)", "asin"),
        ("dnorm(x, 0, -1)", "outside its range"),
        ("dt(x, 3, 1)", "noncentral"),
        ("dgamma(x, 2, rate=1, scale=2)", "cannot take 'rate'"),
        ("dgamma(x)", "dgamma(x, shape, rate, scale)"),
        ("dnorm(x, sigma=2)", "cannot take 'sigma'"),
        ("dgama(x, 2)", "'dgamma'"),
        ("if (x > 0) 1", "else"),
        ("function(x) { if (x < 0) 0\n x }", "not used"),
        ("function(x) { x <- abs(x)   exp(-x) }", "without a value"),
        ("def f(x):\n if x > 0:\n  return 1", "without a value"),
        ("def f(x):\n for i in range(3):\n  x = x + 1\n return x", "not used"),
        ("function(x) { y <- 0; y[1] <- x; y }", "comparison"),
        ("function(x) { y <- x; y[2] }", "indexed"),
        ("function(x) { y <- 2*z; x*y }", "amounts to x*(2*z). Unknown name 'z' at position 6"),
        ("function(x) {" + "x <- x*x;" * 99 + "x }", "limit"),
        ("function(x) {" + "if (x > 0) y <- 1;" * 99 + "x }", "levels"),
        ("runif(1) + runif(1)", "draws nothing"),
        ("3x^2 for 0<x<1", "bounds"),
        ("sin x/2", "no brackets"),
        ("x = 2", "=="),
        ("abs(x) = 2", "=="),
        ("sinx", "Unknown name"),
        ("exp(-(x - x_0)^2)", "'x_0'"),
        ("exp(-kt)", "Unknown name"),
        ("a exp(-a x)", "'constants'"),
        ("1/(b-a)", "Unknown name"),
        ("pexp(-p)", "p*exp"),
        (r"\frac{1}", "lacks an argument"),
        (r"\ln x / x", "no brackets"),
    ],
)
def test_what_has_no_one_meaning_is_refused(text, words):
    assert words in refusal(value, text).detail


@pytest.mark.parametrize(
    "pdf", ["c", "1/theta", "besseli(1, x)", "1/pi(1+x^2)", "e exp(-e)", "2*x %% 1", "=EXP(-x^2)"]
)
def test_a_likely_slip_is_noted(pdf):
    assert "ambiguous_formula" in codes(report("custom", {"pdf": pdf, "lower": 1, "upper": 2})["notes"])


def test_a_refusal_tells_of_a_doubtful_reading():
    assert "1/(k*(k + 1))" in refusal(report, "custom", {"pmf": "1/k(k+1)", "lower": 1}).detail


def test_constants_serve_the_formula_and_its_bounds(http):
    params = {"pdf": "A λ exp(-lambda(x - a))", "lower": "a", "constants": {"lambda": 2, "a": -1, "A": 3}}
    theory = report("custom", params)["theory"]
    assert (theory["mass"], theory["mean"]) == approx((3, -0.5))
    queried = http.get("/v1/evaluate/custom?logpdf=-a*x&constants=a=2&lower=0&cdf=1").json()
    assert queried["cdf"] == approx([1 - np.exp(-2)])
    assert value("gamma(alpha) beta^alpha k x", alpha=3, beta=2, k=0.5) == approx(8 * X)
    assert "rename" in refusal(value, "gamma(1+x)", gamma=2).detail
    assert "a letter" in refusal(report, "custom", {"pdf": "x", "constants": {"a b": 1}}).detail


def test_logs_of_densities_and_masses():
    assert report("custom", {"logpdf": "5e7 log(x) - 1e8 x", "lower": 0})["theory"]["mean"] == approx(
        0.50000001, rel=1e-12
    )
    assert report("custom", {"logpmf": "dpois(k, 3, log = TRUE)", "lower": 0})["theory"][
        "variance"
    ] == approx(3)


def test_an_integrand_may_name_its_variables():
    reply = call("integrate", function="function(a, b) a b^2", bounds=[[0, 1], [0, 3]], seed=1)
    assert reply["reference"] == approx(4.5)


def test_a_python_function_as_the_density():
    rate = 2.0

    def density(x):
        return x**2 * np.exp(-rate * x)

    first = variates.sample("custom", pdf=density, lower=0, n=50, seed=1)
    assert first.draws == approx(
        variates.sample("custom", pdf="x^2 exp(-2x)", lower=0, n=50, seed=1).draws, rel=1e-9
    )
    rate = 4.0
    assert variates.law("custom", {"pdf": density, "lower": 0}).mean == approx(0.75)
    assert variates.law("custom", logpdf=lambda x: -((x - 3) ** 2) / 8).variance == approx(4)
    assert variates.law("custom", pmf=stats.poisson(3).pmf, lower=0).mean == approx(3)
    assert variates.sample("custom", pdf=lambda x: x**2 / (1 + x**4), lower=0).theory.mean is None


def test_a_python_function_that_cannot_serve(server):
    assert "numpy" in refusal(variates.sample, "custom", pdf=lambda x: 1 if x < 1 else 0, lower=0).detail
    assert "as text" in refusal(variates.sample, "custom", cdf=np.tanh, lower=0).detail
    with (
        variates.Client(server.url) as client,
        pytest.raises(variates.VariatesError, match="your own process"),
    ):
        client.sample("custom", pdf=np.exp, lower=0, upper=1)
