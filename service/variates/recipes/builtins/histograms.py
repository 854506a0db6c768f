"""The counts of hist. Its picture is skipped."""

import math
from dataclasses import replace

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Fault, OverLimit, Skipped, Unsupported
from variates.recipes.interpreter.evaluator import Compiler, form
from variates.recipes.interpreter.functions import DOTS, Builtin, match
from variates.recipes.interpreter.output import acts, forgiven, skipped_call
from variates.recipes.interpreter.scope import Code, Promise, Scope
from variates.recipes.syntax.parser import Node
from variates.recipes.values.vectors import (
    ABSENT,
    TEXT,
    Value,
    count,
    flag,
    is_list,
    length,
    numbers,
    rank,
    record,
    simple,
)

_FORMALS = ("x", "breaks", "freq", "probability", "include.lowest", "right", DOTS, "nclass")
_COUNTING = (0, 1, 4, 5, 7)  # the formals that the counts depend on


def _round_breaks(low: float, high: float, wanted: int) -> Array:
    """Multiples of 1, 2 or 5 times a power of 10, with the bias to larger units that pretty documents."""
    if not high - low > 1e-9 * max(abs(low), abs(high)) or not 1 <= wanted <= 10**5:
        raise Unsupported("It cannot choose breaks for these values. Give them as a vector.")
    cell = (high - low) / wanted
    unit = base = 10.0 ** math.floor(math.log10(cell))
    for multiple, bias in ((2, 1.5), (5, 2.75), (10, 1.5)):
        if multiple * base - cell < bias * (cell - unit):
            unit = multiple * base
    first, last = math.floor(low / unit + 1e-10), math.ceil(high / unit - 1e-10)
    return np.linspace(first * unit, last * unit, last - first + 1)


def _histogram(x: Value, breaks: Value, include_lowest: Value, right: Value, nclass: Value) -> Value:
    if is_list(x) or callable(breaks) or (include_lowest is not ABSENT and not flag(include_lowest)):
        raise Unsupported("It counts a vector, by a number or a vector of breaks, with the lowest included.")
    values, breaks = numbers(x), nclass if breaks is ABSENT else breaks
    values = values[np.isfinite(values)]
    if breaks is ABSENT or (type(breaks) is str and breaks.lower() == "sturges"):
        breaks = math.ceil(math.log2(values.size) + 1)
    if rank(breaks) == TEXT:
        raise Unsupported("Of the rules for breaks it has only Sturges's. Give a number or a vector.")
    if length(breaks) == 1:
        edges = _round_breaks(values.min(), values.max(), count(breaks))
    else:
        edges = np.sort(numbers(breaks))
    widths, closed_right = np.diff(edges), right is ABSENT or flag(right)
    if not np.all(np.isfinite(widths) & (widths > 0)):
        raise Unsupported("It takes finite breaks that differ. Use cut and table.")
    # A value within 1e-7 of a bin's width from a break counts as on it.
    scale = np.median(widths) if edges.size > 5 else np.ptp(values) if edges.size <= 3 else widths.min()
    shifts = np.full(edges.size, 1e-7 * scale * (1 if closed_right else -1))
    shifts[0 if closed_right else -1] *= -1
    fuzzy = edges + shifts
    if values.min() < fuzzy[0] or values.max() > fuzzy[-1]:
        raise Unsupported("Some values lie outside the breaks, and R would stop. Widen them.")
    bins = fuzzy[1:-1].searchsorted(values, "left" if closed_right else "right")
    counts = np.bincount(bins, minlength=widths.size)
    return record(
        "histogram",
        breaks=edges,
        counts=simple(counts),
        density=simple(counts / (values.size * widths)),
        mids=simple(0.5 * (edges[1:] + edges[:-1])),
    )


_HISTOGRAM = Builtin(_histogram, "hist", False, True, False)


@form("hist")
def _hist(compiler: Compiler, node: Node) -> Code:
    try:
        taken, _ = match(_FORMALS, node.names)
    except Fault:
        return skipped_call(compiler, node)
    passes_dots = any(each.kind == "name" and each.value == DOTS for each in node.arguments)
    if passes_dots or taken[0] < 0 or {"nc", "ncl", "ncla", "nclas", "fuzz"} & set(node.names):
        return skipped_call(compiler, node)
    places = [taken[i] for i in _COUNTING]
    codes = [(compiler.compile(node.arguments[i]), node.arguments[i]) if i >= 0 else None for i in places]
    others = [i for i in range(len(node.arguments)) if i not in places]
    picture = skipped_call(
        compiler,
        replace(
            node,
            arguments=tuple(node.arguments[i] for i in others),
            names=tuple(node.names[i] for i in others),
        ),
    )

    def run(scope: Scope) -> Value:
        values = [forgiven(Promise(code[0], scope, code[1])) if code else ABSENT for code in codes]
        if acts(*values):
            raise Unsupported("'hist' is given a function that draws. Call it yourself first.", node.line)
        picture(scope)
        try:
            result = _HISTOGRAM.run(values)
        except OverLimit:
            raise
        except Fault as fault:
            result = Skipped(fault.message, node.line)
        return result.at(node.line) if type(result) is Skipped else result

    return run
