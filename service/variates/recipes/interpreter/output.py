"""Printing, plotting and other calls that draw nothing.

They are skipped, but what their arguments draw is drawn.
"""

from dataclasses import replace

import numpy as np

from variates.recipes.faults import Fault, Needed, OverLimit, Skipped, Unsupported
from variates.recipes.interpreter.control import conditional
from variates.recipes.interpreter.evaluator import FORMS, Compiler, form, walk
from variates.recipes.interpreter.functions import DOTS, Builtin, Closure, match
from variates.recipes.interpreter.scope import Code, Promise, Scope, opened, scope_under
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values.vectors import (
    Value,
    count,
    number,
)

SHOWING = """
print cat message warning writeLines write write.csv write.csv2 write.table save saveRDS dput sink str View
flush.console txtProgressBar setTxtProgressBar close kable pander stem library require install.packages
options setwd plot plot.ts ts.plot hist curve lines points abline segments arrows rect polygon text mtext
title legend axis box grid rug barplot boxplot pie pairs matplot matlines matpoints qqnorm qqline qqplot
image contour persp dotchart mosaicplot truehist plot.ecdf plot.new plot.window par layout pdf png jpeg svg
dev.off dev.new graphics.off ggplot qplot aes labs ggtitle xlab ylab xlim ylim theme theme_bw theme_minimal
theme_classic theme_set element_text facet_wrap facet_grid annotate ggsave grid.arrange coord_flip
coord_cartesian coord_fixed after_stat stat_function stat_qq stat_qq_line stat_ecdf stat_density
geom_histogram geom_density geom_line geom_point geom_vline geom_hline geom_abline geom_bar geom_col
geom_boxplot geom_step geom_path geom_text geom_qq geom_qq_line geom_function geom_segment geom_ribbon
geom_area scale_x_continuous scale_y_continuous scale_x_log10 scale_y_log10 scale_x_discrete
scale_colour_manual guides element_blank theme_light theme_void geom_smooth geom_rug geom_tile vars
geom_errorbar geom_freqpoly geom_density_2d scale_fill_gradient scale_color_brewer scale_fill_brewer unit
margin symbols filled.contour smoothScatter coplot plot.default plot.function plot.stepfun lag.plot cpgram
heatmap xyplot palette hcl hcl.colors terrain.colors topo.colors grey.colors gray.colors x11 windows quartz
dev.copy xtable glimpse print.default print.table printCoefmat alarm warnings Sys.setlocale detach
scale_color_manual scale_fill_manual
""".split()  # noqa: SIM905
NOT_COMPUTED = """
format formatC prettyNum noquote expression bquote substitute quote deparse toString rgb gray grey rainbow
heat.colors adjustcolor colorRampPalette density pacf ftable xtabs addmargins aggregate merge shapiro.test
wilcox.test binom.test prop.test fisher.test kruskal.test Box.test anova aov glm nls loess lowess
smooth.spline fitdistr kde2d Sys.time proc.time difftime date sessionInfo getwd gc data object.size
typeof mode by rowsum cov.wt optim nlm nlminb constrOptim fft convolve spline splinefun polyroot poly deriv
D qr prcomp princomp hclust cutree cmdscale ar arima spectrum pretty strrep strtrim encodeString months
Sys.Date as.Date Sys.sleep TukeyHSD power.t.test mcnemar.test bartlett.test friedman.test poisson.test
p.adjust ptukey qtukey logLik AIC BIC rstandard model.matrix margin.table marginSums reshape stack melt
skewness kurtosis describe effectiveSize mcmc as.mcmc mcmc.list gelman.diag gelman.plot traceplot densplot
autocorr autocorr.plot HPDinterval
""".split()  # noqa: SIM905


def may_act(node: Node, scope: Scope, seen: set[int], assigns: tuple[str, ...] = ("<-", "<<-")) -> bool:
    """Whether evaluating it could draw or change a variable. An unknown function could."""
    for part in walk(node):
        if part.kind == "call" and (part.called in assigns or not part.called):
            return True
        if part.called and part.called not in FORMS and scope.holder(part.called) is None:
            return True
        name = part.value if part.kind in ("name", "constant") and type(part.value) is str else None
        outer: Scope | None = scope
        while name and outer and (outer := outer.holder(name)):
            if _value_may_act(outer[name], seen):
                return True
            outer = outer.parent  # a call would pass over a variable of that name
    return False


def acts(*values: Value) -> bool:
    """Whether calling these functions, or evaluating these promises, could draw or change a variable."""
    return any(_value_may_act(value, set()) for value in values)


def _value_may_act(value: Value, seen: set[int]) -> bool:
    if id(value) in seen:
        return False
    seen.add(id(value))
    if type(value) is Promise:
        return may_act(value.node, value.scope, seen) if value.code else _value_may_act(value.value, seen)
    if type(value) is Closure:
        return may_act(value.node, value.scope, seen, ("<<-",))
    if isinstance(value, tuple):  # the dots
        return any(_value_may_act(each, seen) for each in value[0])
    return type(value) is Builtin and value.draws


def _skip(node: Node) -> Skipped:
    current().skipped.setdefault(node.called, node.line)
    if node.called in SHOWING:
        return Skipped(
            f"'{node.called}' is skipped, and its value is needed. Compute that value directly.", node.line
        )
    return Skipped(
        f"'{node.called}' is not supported, and its value is needed. Compute that value directly.", node.line
    )


def _unquoted(node: Node) -> list[Node]:
    """What bquote evaluates."""
    return (
        list(node.arguments)
        if node.called == "."
        else [part for each in node.arguments for part in _unquoted(each)]
    )


def _evaluated_arguments(node: Node) -> list[tuple[str, Node]]:
    if node.called == "bquote":
        return [("", part) for part in _unquoted(node)]
    pairs = list(zip(node.names, node.arguments, strict=False))
    return [] if node.called in ("expression", "quote") else pairs[node.called == "substitute" :]


def _is_text(node: Node, word: str) -> bool:
    return node.kind == "constant" and type(node.value) is str and node.value == word


def _is_random_option(called: str, name: str, argument: Node) -> bool:
    """Whether it may make the function itself draw."""
    if len(name) > 1 and "simulate.p.value".startswith(name) and called.endswith(".test"):
        return argument.value is not False and (argument.kind, str(argument.value)) != ("name", "F")
    if called in ("optim", "constrOptim"):
        return _is_text(argument, "SANN") or (name == "method" and argument.kind != "constant")
    return name == "position" and _is_text(argument, "jitter")


def _check_draws(node: Node, drawing: list[str]) -> None:
    """`drawing` names the arguments that drew. R evaluates each only if and when it is needed."""
    if node.called in ("cat", "message", "bquote") or not drawing:
        return
    unsure = (
        node.called in ("aes", "qplot", "vars")
        or set(drawing[:-1]) - {"", "x", "y"}
        or (len(drawing) > 1 and drawing[0] == "y" and drawing[1] in ("", "x"))
        or (set(drawing) - {"", "x", "y"} and {"ann", "plot", "axes"} & set(node.names))
    )
    if unsure:
        raise Unsupported(
            f"R may evaluate what draws in '{node.called}' in another order, or never. Draw into "
            "variables first.",
            node.line,
        )


@form(*SHOWING, *NOT_COMPUTED)
def skipped_call(compiler: Compiler, node: Node) -> Code:
    arguments = [(name, each, compiler.compile(each)) for name, each in _evaluated_arguments(node)]
    random = any(_is_random_option(node.called, name, each) for name, each, _ in arguments)

    def run(scope: Scope) -> Value:
        if random:
            raise Unsupported(
                f"With these options '{node.called}' draws, and we skip it. Remove the call, or simulate "
                "with replicate.",
                node.line,
            )
        machine, drawing = current(), []
        for name, argument, code in arguments:
            if not may_act(argument, scope, set()):
                continue
            used = machine.uniforms_used
            values = (
                [opened(each) for each in scope[DOTS].values] if argument.value == DOTS else [code(scope)]
            )
            if acts(*values):
                raise Unsupported(
                    f"'{node.called}' is given a function that draws. Call it yourself first.", node.line
                )
            drawing += [name] * (machine.uniforms_used != used)
        _check_draws(node, drawing)
        skipped = _skip(node)
        return True if node.called == "require" else skipped

    return run


def forgiving(compiler: Compiler, argument: Node) -> Code:
    """For what is only shown: unless it acts, a fault in it waits until its value is needed."""
    code = compiler.compile(argument)

    def run(scope: Scope) -> Value:
        harmless = not may_act(argument, scope, set())
        try:
            return code(scope)
        except Fault as fault:
            if isinstance(fault, OverLimit) or not harmless:
                raise
            return Skipped(fault.message, fault.line)

    return run


@form("print")
def _print(compiler: Compiler, node: Node) -> Code:
    """It gives back what it prints, and many a function ends with it."""
    if not node.arguments or node.arguments[0].value == DOTS:
        return skipped_call(compiler, node)
    shown, rest = (
        forgiving(compiler, node.arguments[0]),
        skipped_call(compiler, replace(node, arguments=node.arguments[1:], names=node.names[1:])),
    )

    def run(scope: Scope) -> Value:
        value = shown(scope)
        rest(scope)
        return value

    return run


def _is_output(node: Node) -> bool:
    return node.called in SHOWING or (node.called == "{" and all(map(_is_output, node.arguments)))


@form("if")
def _if(compiler: Compiler, node: Node, last: bool = False) -> Code:
    """One that only chooses what to print may do so by a value that we skipped."""
    ordinary = conditional(compiler, node, last)
    if not all(map(_is_output, node.arguments[1:])):
        return ordinary

    def run(scope: Scope) -> Value:
        try:
            return ordinary(scope)
        except Needed as needed:
            if any(may_act(branch, scope, set()) for branch in node.arguments[1:]):
                raise
            return needed.skipped

    return run


@form("curve")
def _curve(compiler: Compiler, node: Node) -> Code:
    (place, *ends), _ = match(("expr", "from", "to", "n", DOTS), node.names)
    codes = [compiler.compile(argument) for argument in node.arguments]

    def run(scope: Scope) -> Value:
        if place >= 0 and may_act(node.arguments[place], scope, set()):
            start, stop, n = (
                codes[i](scope) if i >= 0 else usual for i, usual in zip(ends, (0, 1, 101), strict=False)
            )
            current().check_size(count(n))
            inner = scope_under(scope)
            inner["x"] = np.linspace(number(start), number(stop), count(n))
            if callable(value := codes[place](inner)):
                value([inner["x"]], (), scope)
        return _skip(node)

    return run
