"""Where two arguments draw, the order in which a function first needs them decides the result."""

import re

from tests.support.rscript import answers_of_r, disagreement, probed
from variates.recipes.interpreter.functions import BUILTINS

# Each @ stands before an argument whose turn is noted. v is a vector, m a matrix, and g groups.
CALLS = """
order(@v, @v, decreasing = @TRUE); sort(@v, @TRUE); sort.int(@v, decreasing = @TRUE); match(@v, @v, @0); is.element(@v, @v)
`%in%`(@v, @v); union(@v, @v); intersect(@v, @v); setdiff(@v, @v); setequal(@v, @v); findInterval(@v, @(1:3), @TRUE)
factor(@g, @(1:2), @(3:4)); table(@g, @g); tabulate(@g, @2); prop.table(@m, @1); proportions(@m, @1); cut(@v, @(0:5), @(1:5))
split(@v, @g); gl(@2, @2); setNames(@v, @v); matrix(@v, @2, @2, @TRUE); array(@v, @c(2, 2)); aperm(@m, @(2:1)); diag(@2, @2, @2)
scale(@m, @(1:2), @(1:2)); c(@1, @2); list(@1, @2); replace(@v, @1, @2); rep_len(@v, @2); rep.int(@v, @2); rep(@v, @2, each = @2)
rep(each = @2, @v); append(@v, @v, @1); seq(@1, @3, @1); seq(@1, @3, length.out = @2); seq(to = @3, from = @1); seq.int(@1, @3, @1)
seq(@1, by = @2, length.out = @2); head(@v, @2); tail(@v, @2); diff(@v, @1, @1); ifelse(@(v > 2), @1, @2); ppoints(@3, @0.5)
sapply(@v, `+`, @1); lapply(@v, `+`, @1); vapply(@v, `+`, @1, @1); mapply(`+`, @v, @v); Map(`+`, @v, @v); replicate(@2, @1)
apply(@m, @1, sum, @1); tapply(@v, @g, sum, @1); outer(@v, @v); outer(@v, @v, `+`); `%o%`(@v, @v); sweep(@m, @1, @(1:2)); combn(@v, @2)
Reduce(`+`, @v, @0); ave(@v, @g); beta(@1, @2); lbeta(@1, @2); atan2(@1, @2); xor(@1, @0); log(@2, @3); log(base = @2, @3)
choose(@3, @2); lchoose(@3, @2); round(@v, @1); signif(@v, @1); bitwAnd(@1, @2); bitwOr(@1, @2); bitwXor(@1, @2); besselI(@1, @2)
`%*%`(@m, @m); crossprod(@m, @m); tcrossprod(@m, @m); solve(@m, @m); mahalanobis(@m, @(1:2), @m); backsolve(@m, @m)
forwardsolve(@m, @m); kronecker(@m, @m); `%x%`(@m, @m); qr.solve(@m, @m); runif(@1, @1, @2); rnorm(sd = @1, n = @1, @2)
rlnorm(@1, @1, @2); rcauchy(@1, @1, @2); rlogis(@1, @1, @2); rexp(@1, @2); rweibull(@1, @1, @2); rbeta(@1, @1, @2); rf(@1, @1, @2)
rpois(@1, @2); rgeom(@1, @0.5); rbinom(@1, @3, @0.5); rgamma(@1, @1, @2); rgamma(@1, @1, scale = @2); rchisq(@1, @1, @2); rt(@1, @2)
rt(@1, @1, @2); rhyper(@1, @3, @3, @2); rnbinom(@1, @1, @0.5); rnbinom(@1, @1, mu = @2); rmultinom(@1, @2, @v)
sample.int(@4, @2, @TRUE, @v); sample.int(@4, @2); sample(@v, @2, @TRUE, @v); sample(@4, @2, prob = @v); MASS::mvrnorm(@1, @(1:2), @m)
jitter(@v, @1); rWishart(@1, @3, @m); mvtnorm::rmvnorm(@1, @(1:2), @m); pbirthday(@3, @9); data.frame(a = @1, b = @2)
cbind(@1, @2); rbind(@1, @2); expand.grid(@1, @2); subset(@v, @(v > 1)); sum(@1, @2); prod(@1, @2); mean(@v, @0.1); weighted.mean(@v, @v)
max(@1, @2); min(@1, @2); range(@1, @2); pmax(@1, @2); pmin(@1, @2); any(@TRUE, @TRUE); all(@TRUE, @TRUE); var(@v, @v); cov(@v, @v)
cor(@v, @v); cor(y = @v, x = @v); quantile(@v, @0.5); mad(@v, @1, @1); t.test(@v, @v, mu = @1, conf.level = @0.9)$p.value
t.test(@v, mu = @1)$p.value; var.test(@v, @v, @2)$p.value; cor.test(@v, @g)$p.value; chisq.test(@g, @g)$p.value
chisq.test(@v, p = @(v / 10))$p.value; ks.test(@v, @(v + 0.5))$p.value; ks.test(@v, "pnorm", @1, @2)$statistic; paste(@1, @2); paste0(@1, @2)
substr(@"ab", @1, @2); substring(@"ab", @1, @2); startsWith(@"a", @"b"); chartr(@"a", @"b", @"c"); strtoi(@"1", @2); sprintf(@"%f %f", @1, @2)
grepl(@"a", @"b"); grep(@"a", @"b"); regexpr(@"a", @"b"); gregexpr(@"a", @"b"); sub(@"a", @"b", @"c"); gsub(@"a", @"b", @"c")
strsplit(@"a", @"b"); ts(@v, @1, frequency = @2); filter(@v, @1); filter(@v, @0.5, "recursive", init = @1); embed(@v, @2)
arima.sim(@list(ar = 0.5), @4); acf(@v, @1, plot = FALSE)$acf; approx(@v, @v, @2)
approxfun(@v, @v, yleft = @1, yright = @2)(2); stepfun(@(1:3), @v)(2); uniroot(`-`, @c(0, 3), @1)$root; uniroot(sin, lower = @2, upper = @4)$root
optimize(`-`, @c(0, 3), @1)$minimum; optimise(sin, lower = @2, upper = @4)$minimum; integrate(`-`, @0, @3, @1)$value; identical(@1, @2)
all.equal(@1, @1, @0.1); mat.or.vec(@2, @2); format(@1, nsmall = @2); dnorm(@1, @2, @3); pbinom(@1, @2, @0.5); qt(@0.5, @2)
dgamma(@1, @2, @3); pgamma(@1, @2, @3); qgamma(@0.5, @2, @3); dgamma(@1, @2, scale = @3); dexp(@1, @2); dnbinom(@1, @2, @0.5); dchisq(@1, @2, @3)
dbeta(@0.5, @2, @3); qnorm(@0.5, @2, @3); punif(@1, @0, @3); dweibull(@1, @2, @3); dhyper(@1, @2, @3, @2)
"""
EACH = re.split(r"; |\n", CALLS.strip())
_START = """v <- c(3, 1, 4, 2); g <- c(1, 2, 2, 1); m <- matrix(c(2, 1, 1, 3), 2); turns <- c()
turn <- function(k, value) { turns <<- c(turns, k); value }
"""
_ARGUMENT = re.compile(r'@("[^"]*"|\w*\([^()]*\)|[\w.]+)')


def program(call):
    places = iter(range(1, 10))
    noted = _ARGUMENT.sub(lambda found: f"turn({next(places)}, {found[1]})", call)
    return probed(f"{_START}value <- {noted}", "turns")


def test_every_function_takes_its_arguments_in_the_order_that_r_does():
    programs = list(map(program, EACH))
    theirs = answers_of_r("argument-order", programs)
    assert [call for call, r in zip(EACH, theirs, strict=True) if r is None] == []
    faults = zip(EACH, map(disagreement, programs, theirs), strict=True)
    assert [(call, fault) for call, fault in faults if fault] == []


def test_no_sampler_of_several_arguments_is_left_out():
    tried = set(re.findall(r"([\w.]+)\(", CALLS))
    drawing = {name for name, each in BUILTINS.items() if each.draws and len(each.formals) > 1}
    assert drawing - tried == {"RNGkind", "assign", "set.seed"}
