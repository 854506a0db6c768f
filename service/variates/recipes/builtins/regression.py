"""Formulas, and least squares on a sum of numeric terms."""

import math
import re
from collections.abc import Iterable
from typing import cast

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.recipes.builtins.frames import evaluated_in
from variates.recipes.faults import Skipped, Unsupported
from variates.recipes.interpreter.evaluator import Compiler, form
from variates.recipes.interpreter.functions import NO_DOTS, Builtin, Dots, builtin
from variates.recipes.interpreter.output import acts, may_act
from variates.recipes.interpreter.scope import Code, Promise, Scope
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values.coercion import number_text, text, texts
from variates.recipes.values.indexing import member, subset
from variates.recipes.values.row_names import has_row_names, unknown_names
from variates.recipes.values.vectors import (
    ABSENT,
    DOUBLE,
    INTEGER,
    Structured,
    Value,
    attribute,
    data,
    dim_of,
    kind_of,
    list_of,
    matrix_of,
    names_of,
    number,
    numbers,
    objects,
    rank,
    record,
    structured,
)

_DRAWS = "The formula draws, or calls a function that might. Make its variables first."


@form("~")
def _formula(compiler: Compiler, node: Node) -> Code:
    def terms(side: Node) -> list[Node]:
        return [term for each in side.arguments for term in terms(each)] if side.called == "+" else [side]

    nodes = [node.arguments[0], *terms(node.arguments[1])] if len(node.arguments) == 2 else []
    codes = [compiler.compile(each) for each in nodes]

    def run(scope: Scope) -> Value:
        if may_act(node, scope, set()):  # whatever takes it decides when, and how often, it is evaluated
            raise Unsupported(_DRAWS, node.line)
        return list_of(
            [Promise(code, scope, each) for code, each in zip(codes, nodes, strict=True)], (), "formula"
        )

    return run


def values_of_terms(terms: Iterable[Promise], frame: Value) -> list[Value]:
    terms = list(terms)
    if not terms or not all(
        (t.node.kind == "name" and t.node.value != ".")
        or t.node.called == "$"
        or (t.node.called[:1].isalpha() and t.node.called != "offset")
        for t in terms[1:]
    ):
        raise Unsupported("It takes a sum of plain terms here, such as y ~ x + I(x^2).")
    return [evaluated_in(frame, term) for term in terms]


@builtin(pure=False)
def lm(formula: Value, data: Value = None, dots: Dots = NO_DOTS) -> Value:
    terms = list(structured(formula).data) if kind_of(formula) == "formula" else []
    if acts(*terms):
        raise Unsupported(_DRAWS)
    if type(data) is Skipped:
        return data
    if dots.values:
        return Skipped("lm takes only a formula and its data here.", None)
    return _LEAST_SQUARES.run([terms, data])


def _design(values: list[Value]) -> Array:
    if any(rank(value) not in (INTEGER, DOUBLE) or kind_of(value) or dim_of(value) for value in values):
        raise Unsupported("Its terms must be vectors of numbers.")
    columns = list(map(numbers, values))
    return np.column_stack([np.ones(columns[0].size), *columns])


def _row_labels(frame: Value, first: Value, size: int) -> Array:
    if has_row_names(frame) or names_of(first) is not None:
        return unknown_names(size)
    return texts(np.arange(1, size + 1))


def _reflected(design: Array, y: Array) -> tuple[Array, Array]:
    """R of QR, and the coefficients. Householder's sums run in order, as the reference BLAS has them,
    since their last bits decide ties between slopes."""
    cells, width = np.column_stack([design, y]), design.shape[1]
    for j in range(min(width, y.size - 1)):
        current().check()
        column, rest = cells[j:, j], cells[j:, j + 1 :]
        norm = math.copysign(math.sqrt(np.cumsum(column * column)[-1]), column[0] or 1.0)
        mirror = column * (1 / norm)
        mirror[0] += 1
        rest += mirror[:, None] * (-np.cumsum(mirror[:, None] * rest, axis=0)[-1] / mirror[0])
        column[0] = -norm
    r, slopes = np.triu(cells[:width, :width]), cells[:width, width].copy()
    for j in reversed(range(width)):
        slopes[j] /= r[j, j]
        slopes[:j] -= slopes[j] * r[:j, j]
    return r, slopes


def _written(node: Node) -> str:
    """As R names a term, for the simple ones."""
    if node.kind == "name" and re.fullmatch(r"[A-Za-z][\w.]*", node.value):
        return str(node.value)
    if node.kind == "constant" and type(node.value) is float:
        return number_text(node.value)
    parts = list(map(_written, node.arguments))
    if len(parts) == 2 and node.called in ("^", "/", "*", "+", "-"):
        return (node.called if node.called in "^/" else f" {node.called} ").join(parts)
    if len(parts) == 1 and not any(node.names) and (node.called[:1].isalpha() or node.called == "("):
        return f"{node.called.rstrip('(')}({parts[0]})"
    return str(unknown_names(1)[0])


def _least_squares(terms: list[Promise], frame: Value) -> Value:
    values = values_of_terms(terms, frame)
    cells = _design(values)
    y, design = cells[:, 1], np.delete(cells, 1, axis=1)
    if (
        not np.isfinite(cells).all()
        or np.linalg.matrix_rank(design / np.abs(design).max(0), rtol=1e-7) < design.shape[1]
    ):
        raise Unsupported("Its terms must be finite, and not collinear.")
    r, slopes = _reflected(design, y)
    names = [_written(term.node) for term in terms[1:]]
    fitted, rows = design @ slopes, _row_labels(frame, values[0], y.size)
    fit = record(
        "lm",
        coefficients=Structured(slopes, objects(["(Intercept)", *names])),
        residuals=Structured(y - fitted, rows),
        fitted_values=Structured(fitted, rows),
        df_residual=y.size - slopes.size,
    )
    inverse = np.linalg.inv(r)
    fit.extra = {"unscaled": inverse @ inverse.T, "predictors": terms[1:]}
    return fit


_LEAST_SQUARES = Builtin(_least_squares, "lm", False, True, False)
builtin("coef", "coefficients")(lambda object: member(object, "coefficients"))
builtin("resid", "residuals")(lambda object: member(object, "residuals"))
builtin("fitted")(lambda object: member(object, "fitted.values"))


def _variance_and_covariances(fit: Value) -> tuple[float, Array]:
    _, residuals, _, df = data(fit)
    variance = float(data(residuals) @ residuals.data) / df
    return variance, variance * data(attribute(fit, "unscaled"))


def summary_of_fit(fit: Value) -> Value:
    (slopes, _, fitted, df), (variance, covariances) = data(fit), _variance_and_covariances(fit)
    errors, explained = np.sqrt(np.diagonal(covariances)), float(np.var(data(fitted))) * fitted.data.size
    t, headings = data(slopes) / errors, objects(["Estimate", "Std. Error", "t value", "Pr(>|t|)"])
    table = matrix_of(
        np.column_stack([data(slopes), errors, t, 2 * special.stdtr(df, -np.abs(t))]),
        (names_of(slopes), headings),
    )
    return record(
        "summary.lm",
        coefficients=table,
        sigma=math.sqrt(variance),
        r_squared=explained / (explained + variance * df),
    )


def _fit(value: Value) -> Value:
    if kind_of(value) != "lm":
        rank(value)  # a skipped value gives its own reason
        raise Unsupported("It takes a fit by lm.")
    return value


@builtin()
def vcov(object: Value) -> Value:
    return matrix_of(_variance_and_covariances(_fit(object))[1], (names_of(data(object)[0]),) * 2)


@builtin()
def confint(object: Value, parm: Value = ABSENT, level: Value = 0.95) -> Value:
    slopes, _, _, df = data(_fit(object))
    errors = np.sqrt(np.diagonal(_variance_and_covariances(object)[1]))
    tails = np.array([1 - number(level), 1 + number(level)]) / 2
    usual = number(level) in (0.8, 0.9, 0.95, 0.98, 0.99)  # R rounds the headings of the others
    headings = objects([f"{100 * tail:.3g} %" for tail in tails]) if usual else unknown_names(2)
    bounds = data(slopes)[:, None] + np.outer(errors, special.stdtrit(df, tails))
    return subset(matrix_of(bounds, (names_of(slopes), headings)), [parm, ABSENT], False)


@builtin()
def predict(object: Value, newdata: Value = None, interval: Value = "none", level: Value = 0.95) -> Value:
    slopes, _, fitted, df = data(_fit(object))
    (kind,) = [name for name in ("none", "confidence", "prediction") if name.startswith(text(interval))]
    if newdata is None:
        if kind != "none":
            raise Unsupported("An interval needs 'newdata' here. Give it.")
        return fitted
    values = [evaluated_in(newdata, term) for term in cast(list[Promise], attribute(object, "predictors"))]
    design = _design(values)
    centres, rows = design @ data(slopes), _row_labels(newdata, values[0], len(design))
    if kind == "none":
        return Structured(centres, rows)
    variance, covariances = _variance_and_covariances(object)
    spreads = np.sqrt(np.sum(design @ covariances * design, axis=1) + variance * (kind == "prediction"))
    reach = spreads * special.stdtrit(df, (1 + number(level)) / 2)
    return matrix_of(
        np.column_stack([centres, centres - reach, centres + reach]), (rows, objects(["fit", "lwr", "upr"]))
    )
