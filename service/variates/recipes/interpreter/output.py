"""Plotting and other calls that draw nothing.

They are skipped, but what their arguments draw is drawn.
"""

from itertools import repeat

import numpy as np

from variates.recipes.faults import Fault, Needed, OverLimit, Skipped, Unsupported
from variates.recipes.interpreter.control import conditional
from variates.recipes.interpreter.evaluator import FORMS, Compiler, form, walk
from variates.recipes.interpreter.functions import DOTS, Builtin, Closure, match
from variates.recipes.interpreter.scope import Code, Promise, Scope, Unknown, opened, scope_under
from variates.recipes.machine import current
from variates.recipes.printing.layouts import mark
from variates.recipes.syntax.parser import Node
from variates.recipes.values.vectors import (
    Value,
    count,
    number,
    numbers,
)

SHOWING = """
message warning write write.csv write.csv2 write.table save saveRDS dput sink str View
flush.console txtProgressBar setTxtProgressBar close kable pander stem library require install.packages
setwd plot plot.ts ts.plot hist curve lines points abline segments arrows rect polygon text mtext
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
scale_color_manual scale_fill_manual stripchart sunflowerplot spineplot cdplot interaction.plot stars
""".split()  # noqa: SIM905
NOT_COMPUTED = """
prettyNum noquote expression bquote substitute quote deparse rgb gray grey rainbow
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
# These write text when they are called, unless they are given a file.
_WRITING = """write write.csv write.csv2 write.table dput str stem glimpse pander txtProgressBar print.default
print.table printCoefmat""".split()  # noqa: SIM905
_FIGURES = {"ggplot", "qplot", "xyplot"}
WITH_A_VALUE = {*_FIGURES, "kable", "xtable", "dev.off", "dev.copy", "hcl", "hcl.colors"}  # that R prints
_OF_VARIABLES = ("plot", "lines", "points", "barplot", "boxplot", "qqnorm", "qqline", "matplot", "str", "pie")


def may_act(node: Node, scope: Scope, seen: set[int], assigns: tuple[str, ...] = ("<-", "<<-")) -> bool:
    """Whether evaluating it could draw or change a variable. An unknown function could."""
    for part in walk(node):
        if part.kind == "call" and (part.called in assigns or not part.called):
            return True
        if part.called in FORMS and any(
            map(_is_random_option, repeat(part.called), part.names, part.arguments)
        ):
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
    machine, name = current(), node.called
    machine.skipped.setdefault(name, node.line)
    machine.not_computed += name not in SHOWING
    if name == "sink" and "type" not in node.names:
        is_opened = any(each.kind != "constant" or each.value is not None for each in node.arguments)
        machine.sinks = max(machine.sinks + (1 if is_opened and "split" not in node.names else -1), 0)
    has_file = name.startswith(("write", "dput")) and ("file" in node.names or node.names[:2] == ("", ""))
    if name in _WRITING and (not has_file or any(_is_text(each, "") for each in node.arguments)):
        machine.write(f"{mark(f'{name}, line {node.line}')}\n")
    how = "skipped" if name in SHOWING else "not supported"
    reason = f"'{name}' is {how}, and its value is needed. Compute that value directly."
    return Skipped(reason, node.line, shown_as=f"{name}, line {node.line}", is_a_figure=name in _FIGURES)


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
    if name.startswith("jitter"):
        return called != "stripchart" and argument.value is not False
    is_method = name in ("position", "geom", "method") or (called == "stripchart" and not name)
    return is_method and any(_is_text(part, "jitter") for part in walk(argument))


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

    is_plain = (
        node.called in _OF_VARIABLES
        and "data" not in node.names
        and not any(each.called == "~" for each in node.arguments)
    )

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
                if (
                    argument.kind == "name"
                    and is_plain
                    and name in ("", "x", "y")
                    and not scope.holder(argument.value)
                ):
                    forgiven(Promise(code, scope, argument))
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


def forgiven(argument: Value) -> Value:
    """The value of what is only shown.

    If we cannot work it out, that matters only where it might have drawn.
    """
    try:
        return opened(argument)
    except Fault as fault:
        machine = current()
        # A package or data() may have brought a variable that we do not know.
        is_sure = (
            type(fault) is Unknown
            and fault.name not in FORMS
            and not machine.skipped.keys() & {"library", "require", "data"}
        )
        if isinstance(fault, OverLimit) or is_sure or acts(argument):
            raise
        if not isinstance(fault, Unsupported):
            machine.doubt(f"R may stop at line {fault.line}, and we went on: {fault.message}")
        return fault.skipped if isinstance(fault, Needed) else Skipped(fault.message, fault.line)


@form("?")
def _help(_compiler: Compiler, node: Node) -> Code:
    return lambda scope: Skipped("A page of help has no value. Remove the question mark.", node.line)


def _is_output(node: Node) -> bool:
    return node.called in (*SHOWING, "print", "cat", "writeLines", "invisible") or (
        node.called == "{" and all(map(_is_output, node.arguments))
    )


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
            current().write(f"{mark(f'what the if on line {node.line} chooses')}\n")
            current().is_visible = False
            return needed.skipped

    return run


@form("curve")
def _curve(compiler: Compiler, node: Node) -> Code:
    (place, *ends, _, limits), _ = match(("expr", "from", "to", "n", DOTS, "xlim"), node.names)
    codes = [compiler.compile(argument) for argument in node.arguments]

    def run(scope: Scope) -> Value:
        if place >= 0 and may_act(node.arguments[place], scope, set()):
            if {"log", "xname"} & set(node.names) or ("add" in node.names and min(ends[:2]) < 0):
                current().doubt("curve is given a function that draws, at points that depend on the plot.")
            defaults = (*(numbers(codes[limits](scope)).tolist() if limits >= 0 else (0, 1)), 101)
            start, stop, n = (
                codes[i](scope) if i >= 0 else usual for i, usual in zip(ends, defaults, strict=False)
            )
            current().check_size(count(n))
            inner = scope_under(scope)
            inner["x"] = np.linspace(number(start), number(stop), count(n))
            if callable(value := codes[place](inner)):
                value([inner["x"]], (), scope)
        return _skip(node)

    return run
