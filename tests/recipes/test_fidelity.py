"""Places where a number could differ from R's unnoticed. Each matches R, is refused, or carries a note."""

import numpy as np
import pytest

import variates
from tests.support.calls import call, codes, refusal
from tests.support.rscript import SEED, N, by_r, disagreement, probed

FRAME = "d <- data.frame(a = runif(6), b = rnorm(6))"
CLASSED = "s <- structure(list(), class = 'sim')"
FIT = "x <- runif(12); z <- rnorm(12); y <- x + rnorm(12); fit <- lm(y ~ x + I(z^2))"
TIED = (
    "a <- (1:6) / 10; z <- c(2, 1, 4, 3, 6, 5) * 1.1; f <- function(z) %s; "
    "replicate(300, sign(f(sample(z)) - f(sample(z))))"
)
MATCHED = [
    TIED % "cor(a, z)",
    TIED % "cor(a, z, method = 'spearman')",
    TIED % "cor(cbind(a, z))[1, 2]",
    TIED % "cov(a, z)",
    TIED % "coef(lm(z ~ a))[2]",
    TIED % "var(z[1:3])",
    TIED % "t.test(z[1:3], z[4:6])$statistic",
    "z <- round(rnorm(23), 1); f <- function(s) ks.test(s[1:10], s[11:23])$statistic; "
    "replicate(300, sign(f(sample(z)) - f(sample(z))))",
    "f <- function(...) replicate(2, (function(...) rnorm(1, ...))(5)); f(1)",
    "plot(1, main = bquote(mu == .(runif(1)))); plot(1, main = substitute(a, list(a = runif(1)))); 1",
    "y <- rnorm(6); g <- rep(1:2, 3); boxplot(y ~ g); fisher.test(diag(2), simulate.p.value = FALSE); y",
    "p <- ts(runif(6), start = c(2000, 2), frequency = 4); c(diff(p) / p[-6], p * p, cbind(p, 2 * p))",
    f"{FRAME}; c(rowSums(d[3:4, ]), resid(lm(b ~ a, d[-1, ])), as.numeric(names(resid(lm(b ~ a, d)))))",
    f"{CLASSED}; print.sim <- function(x, ...) cat('a'); print(s); mean.sim <- 2; mean.sim",
    "rep(times = sample(3, 1), x = runif(1))",
    "round(digits = sample(3, 1), runif(1))",
    "c(log(base = 2 + runif(1), x = runif(1)), signif(digits = sample(3, 1), x = runif(1)))",
    "c(seq.int(to = 2 + runif(1), from = runif(1), length.out = 3), rnorm(sd = runif(1), n = sample(3, 1)))",
    "floor(((1:9)^3)^(1 / 3))",
    "max <- 1; pmax <- 2; c(Reduce(max, c(1, 3, 2)), outer(1:2, 1:2, pmax), sweep(diag(2), 1, 1:2, pmax))",
    "k <- 2; matrix(ncol = k, data = runif(4))",
    "m <- matrix(runif(6), 2); sd <- 2; max <- 1; "
    "c(apply(m, 1, sd), sapply(1:2, max), tapply(1:4, c(1, 1, 2, 2), sd), mapply(max, 1:2, 2:1))",
    "unlist(lapply(1:150, function(k) hist(rnorm(k + 1, k %% 7, 1.1^(k - 70)), plot = FALSE)$counts))",
    "unlist(lapply(1:150, function(k) hist(round(rexp(30) * k) / 10, k %% 40 + 1)[c('breaks', 'counts')]))",
    "h <- hist(round(runif(50), 1), seq(0, 1, 0.1), right = FALSE); c(h$counts, h$density, h$mids)",
    "d <- data.frame(y = rnorm(8), g = c('b', 'a')); r <- t.test(y ~ g, data = d, var.equal = TRUE); "
    "c(r$p.value, r$conf.int, r$estimate['mean in group a'], t.test(d$y ~ d$g)$statistic)",
    f"{FIT}; c(confint(fit), confint(fit, 'x', 0.9), confint(fit)[2, '97.5 %'], vcov(fit))",
    f"{FIT}; coef(fit)['I(z^2)']",
    f"{FIT}; new <- data.frame(x = 1:2, z = 0); c(predict(fit), predict(fit, new), "
    "predict(fit, new, interval = 'pred'), predict(fit, new, interval = 'confidence', level = 0.9))",
    "c(pbirthday(23), pbirthday(1), pbirthday(400), qt(0.9, c(3, Inf)), pt(1, Inf), dt(1, Inf))",
    "c(combn(4, 2, sum), combn(runif(4), 2, range), unlist(combn(3, 2, simplify = FALSE)))",
    "RNGversion('3.5.0'); set.seed(1); a <- sample(9); RNGversion('4.0.0'); set.seed(1); c(a, sample(9))",
    "c(jitter(1:5), jitter(c(2, 2)), jitter(0), jitter(runif(4), 2), jitter(1:3, amount = 0))",
    "c(arima.sim(list(ar = 0.7), 9), arima.sim(n = 5, list(ar = c(0.5, -0.3), ma = 0.4), sd = 2))",
    "c(arima.sim(list(order = c(1, 1, 0), ar = 0.7), 5), arima.sim(list(ma = 1:2), 4, rexp))",
    "arima.sim(list(), 3)",
]
REFUSED = [
    ("f <- function(...) replicate(2, rnorm(1, ...)); f(mean = 10)", "sapply"),
    ("boxplot(rnorm(10) ~ rep(1:2, 5))", "formula draws"),
    ("plot(rnorm(10) ~ I(1:10))", "formula draws"),
    ("f <- function(y) t.test(y ~ rep(1:2, 5)); f(rnorm(10))", "formula draws"),
    ("fisher.test(matrix(1:6, 2), simulate.p.value = TRUE)", "draws"),
    ("optim(1, function(p) p^2, method = 'SANN')", "draws"),
    ("plot(1:3, ann = FALSE, main = runif(1))", "or never"),
    ("hist(1:9, plot = FALSE, main = runif(1))", "or never"),
    ("p <- ts(runif(5)); result <- (diff(p) / p)", "align"),
    ("p <- ts(runif(5)); result <- (cbind(p, diff(p)))", "align"),
    ("p <- ts(cbind(1:5, 2:6)); result <- (diff(p[, 1]) > p[, 2])", "align"),
    ("p <- filter(1:6, c(1, 1)); result <- (na.omit(p) - p)", "align"),
    (f"{FRAME}; result <- (names(which.max(rowSums(d[3:4, ]))))", "not kept"),
    (f"{FRAME}; result <- (names(resid(lm(b ~ a, d[-1, ]))))", "not kept"),
    (f"{FRAME}; e <- tail(d, 2); e$c <- 1; result <- (rowMeans(cbind(e, z = 1))['5'])", "not kept"),
    (f"{FRAME}; rownames(d) <- letters[1:6]; result <- (rownames(as.matrix(d)))", "not kept"),
    ("result <- (names(rowSums(data.frame(a = c(u = 1, v = 2)))))", "not kept"),
    (f"{CLASSED}; mean.sim <- function(x) 1", "mean.sim"),
    (f"length.sim <- function(x) 9; {CLASSED}", "length.sim"),
    (f"{CLASSED}; print.sim <- function(x, ...) runif(1)", "print.sim"),
    (f"plot.sim <- function(x, ...) hist(runif(9)); {CLASSED}", "plot.sim"),
    (f"{CLASSED}; `[.sim` <- function(x, i) 1", "[.sim"),
    ("mean.numeric <- function(x) 0", "mean.numeric"),
    ("RNGversion('3.5.0'); sample(5)", "set.seed"),
]
COVARIANCES = [
    "diag(3)",
    "matrix(c(1, 0.5, 0.5, 1), 2)",
    "0.9^abs(outer(1:10, 1:10, '-'))",
    "exp(-outer(1:20, 1:20, '-')^2 / 20)",
    *(f"diag(1 - {rho}, {d}) + {rho}" for rho, d in ((0.8, 5), (0.9, 3), (0.5, 4), (0.3, 10))),
    *(f"crossprod(matrix(rnorm({d * rows}), {rows}))" for d in (3, 4, 5) for rows in (5, 6, 7)),
]


def test_we_give_what_r_gives():
    programs = [probed("", f"{{ {code} }}") for code in MATCHED]
    theirs = by_r(programs)
    assert [code for code, r in zip(MATCHED, theirs, strict=True) if r is None] == []
    faults = zip(MATCHED, map(disagreement, programs, theirs), strict=True)
    assert [(code, fault) for code, fault in faults if fault] == []


@pytest.mark.parametrize(("code", "words"), REFUSED)
def test_what_we_cannot_follow_is_refused(code, words):
    error = refusal(lambda: call("simulate", code=f"1\n{code}\nresult", seed=1))
    assert (error.code, error.errors[0]["line"]) == ("unsupported_in_recipe", 2)
    assert words in error.detail


@pytest.mark.parametrize("use", ["MASS::mvrnorm(2, rep(0, nrow(S)), S)", "eigen(S)$vectors", "svd(S)$u"])
def test_vectors_are_those_of_r_or_carry_a_note(use):
    programs, plain = [probed(f"S <- {each}", use) for each in COVARIANCES], 0
    for program, theirs in zip(programs, by_r(programs), strict=True):
        result = call("simulate", code=program, result=".outcome", n=N, seed=SEED, include=["draws"])
        if "may_differ_from_r" not in codes(result["notes"]):
            plain += 1
            assert result["draws"] == pytest.approx(theirs.values, rel=1e-9, abs=1e-10), program
    assert plain >= 2


def test_a_sample_with_that_note_has_the_right_law():
    rows = variates.simulate("mvrnorm(n, rep(0, 5), diag(0.2, 5) + 0.8)", n=50_000, seed=1).draws
    assert np.cov(rows.T) == pytest.approx(0.2 * np.eye(5) + 0.8, abs=0.04)


@pytest.mark.parametrize(
    ("rho", "d", "first"),
    [(0.8, 5, 0.302103445), (0.9, 3, -0.757075330), (0.5, 4, 0.607713332), (0.3, 10, -0.425675935)],
)
def test_tied_eigenvalues_get_the_basis_of_r_with_the_reference_blas(rho, d, first):
    # R 4.2.2, after set.seed(1).
    code = f"S <- matrix({rho}, {d}, {d}); diag(S) <- 1; mvrnorm(1, rep(0, {d}), S)"
    assert variates.simulate(code, seed=1).draws[0] == pytest.approx(first, abs=1e-8)
