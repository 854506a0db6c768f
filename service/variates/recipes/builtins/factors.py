"""Factors and tables."""

import itertools
import math

import numpy as np

from variates.arrays import Array
from variates.methods.extended import sums
from variates.recipes.builtins.ordering import positions, sort, unique
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    Builtin,
    Dots,
    builtin,
    tagged,
)
from variates.recipes.interpreter.scope import opened
from variates.recipes.machine import current
from variates.recipes.values import operators
from variates.recipes.values.coercion import texts, whole_texts
from variates.recipes.values.indexing import pick, row_count, subset
from variates.recipes.values.vectors import (
    ABSENT,
    NA_REAL,
    Structured,
    Value,
    count,
    data,
    dim_of,
    flag,
    is_list,
    kind_of,
    length,
    like,
    list_of,
    make,
    names_of,
    numbers,
    numeric,
    objects,
    recycled,
    simple,
    structured,
)

builtin("levels")(lambda x: simple(x.levels) if length(x) >= 0 and kind_of(x) == "factor" else None)
builtin("nlevels")(lambda x: x.levels.size if length(x) >= 0 and kind_of(x) == "factor" else 0)


def _coded(at: Array, levels: Array, names: Array | None = None) -> Structured:
    return Structured(
        at + 1 if at.min(initial=0) >= 0 else np.where(at < 0, NA_REAL, at + 1),
        names,
        kind="factor",
        levels=levels,
    )


@builtin()
def factor(x: Value, levels: Value = ABSENT, labels: Value = ABSENT) -> Value:
    flat = x if kind_of(x) == "factor" else make(data(x), None, is_list(x))
    distinct = sort(unique(flat)) if levels is ABSENT else levels
    # Numbers are matched by their 15 digits. Only the distinct ones need be written.
    own, words = unique(flat), objects(list(dict.fromkeys(texts(distinct))))
    at = positions(texts(own), words)[positions(flat, own)]
    if labels is not ABSENT and len(set(texts(labels))) != words.size:
        raise Unsupported("It needs one label for each level.")
    return _coded(at, words if labels is ABSENT else texts(labels), names_of(x))


def groups(by: Value) -> tuple[Array, Array]:
    """Each value's group from 0, or −1; and the groups' names."""
    if is_list(by):
        raise Unsupported("It groups by one vector.")
    coded = by if kind_of(by) == "factor" else factor(by)
    return np.nan_to_num(data(coded)).astype(np.int64) - 1, structured(coded).levels


@builtin(lazy=True)
def table(dots: Dots, dnn: Value = None) -> Value:
    values, titles = tagged(dots)
    return _COUNTING.run([Dots(values, dots.names), opened(dnn), titles])


def _counted(dots: Dots, dnn: Value, tags: list[str]) -> Value:
    titles = tuple(tags if length(dnn) != len(tags) else whole_texts(dnn))
    if {"useNA", "exclude", "deparse.level"} & set(dots.names):
        raise Unsupported("Its options are not supported.")
    if len({length(value) for value in dots.values}) != 1:
        raise Fault("In table, all arguments must be equally long. Match them.")
    codes, sides = zip(*map(groups, dots.values), strict=True)
    shape, known = tuple(side.size for side in sides), np.min(codes, axis=0) >= 0
    current().check_size(math.prod(shape))
    cells = (
        np.ravel_multi_index(tuple(code[known] for code in codes), shape, order="F") if known.any() else []
    )
    counts = np.bincount(np.array(cells, np.int64), minlength=math.prod(shape))
    return (
        Structured(counts, sides[0], kind="table", titles=titles)
        if len(shape) == 1
        else Structured(counts, None, shape, sides, kind="table", titles=titles)
    )


_COUNTING = Builtin(_counted, "table", False, True, False)


@builtin()
def tabulate(bin: Value, nbins: Value = ABSENT) -> Value:
    values = numbers(data(bin))
    size = count(np.fmax.reduce(values, initial=1.0).item() if nbins is ABSENT else nbins)
    current().check_size(size)
    return simple(
        np.bincount(values[(values >= 1) & (values < size + 1)].astype(np.int64) - 1, minlength=size)
    )


@builtin("prop.table", "proportions")
def proportions(x: Value, margin: Value = None) -> Value:
    cells = numbers(x).reshape(dim_of(x) or -1, order="F")
    if margin is None or not 1 <= count(margin) <= cells.ndim:
        return like(cells.ravel("F") / sums.total(cells.ravel("F")), x)
    totals = sums.totals(cells, axis := count(margin) - 1)
    return like((cells / totals.reshape(-1, *[1] * (cells.ndim - axis - 1))).ravel("F"), x)


@builtin()
def cut(
    x: Value, breaks: Value, labels: Value = None, include_lowest: Value = False, right: Value = True
) -> Value:
    values, closed_right, lowest = numbers(x), flag(right), flag(include_lowest)
    if length(breaks) == 1:
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        current().check_objects(count(breaks))
        ends = np.linspace(low, high, count(breaks) + 1)
        ends[[0, -1]] = low - (high - low) / 1000, high + (high - low) / 1000
    else:
        ends = np.sort(numbers(breaks))
    if not np.all(ends[1:] > ends[:-1]):
        raise Fault("In cut, the breaks are not all different. Use unique.")
    at = ends.searchsorted(values, "left" if closed_right else "right") - 1
    if lowest:
        at = np.where(values == ends[0], 0, np.where(values == ends[-1], ends.size - 2, at))
    at = np.where(at >= ends.size - 1, -1, at)
    if labels is False:
        return simple(_coded(at, objects([])).data)
    return _coded(at, _interval_names(ends, closed_right, lowest) if labels is None else texts(labels))


def _interval_names(ends: Array, closed_right: bool, lowest: bool) -> Array:
    for digits in range(3, 13):
        words = [f"{end + 0.0:.{digits}g}".replace("-inf", "-Inf").replace("inf", " Inf") for end in ends]
        if len(set(words)) == len(words):
            break
    names = [f"({a},{b}]" if closed_right else f"[{a},{b})" for a, b in itertools.pairwise(words)]
    if lowest:
        names[0], names[-1] = f"[{names[0][1:]}", names[-1]
        names[-1] = f"{names[-1][:-1]}]"
    return objects(names)


@builtin()
def split(x: Value, f: Value) -> Value:
    codes, names = groups(f)
    frame = kind_of(x) == "data.frame"
    codes = recycled(codes, row_count(structured(x)) if frame else length(x))
    order = np.argsort(codes, kind="stable")
    members = np.split(order, codes[order].searchsorted(np.arange(names.size)))[1:]
    return list_of([subset(x, [at + 1, ABSENT], False) if frame else pick(x, at) for at in members], names)


builtin("as.factor")(lambda x: x if kind_of(x) == "factor" else factor(x))


@builtin("as.table")
def as_table(x: Value) -> Value:
    if kind_of(x) == "table":
        return x
    if type(x) is not Structured:
        raise Unsupported("It takes a matrix, or a vector with names. Name the values first.")
    return Structured(numeric(x), x.names, x.dim, x.dimnames, kind="table", titles=x.titles or ())


builtin("droplevels")(lambda x: factor(x))
builtin("gl")(lambda n, k: factor(BUILTINS["rep"].function(operators.colon(1, n), 1, ABSENT, k)))
