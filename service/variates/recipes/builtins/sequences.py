"""Making, joining and cutting vectors."""

import itertools
import math

import numpy as np

from variates.recipes.faults import Fault, Skipped, Unsupported
from variates.recipes.interpreter.functions import Dots, builtin
from variates.recipes.interpreter.scope import opened
from variates.recipes.machine import current
from variates.recipes.values import operators
from variates.recipes.values.coercion import blanks, cast, combine, text, tidy
from variates.recipes.values.indexing import element, pick, row_count, subset
from variates.recipes.values.replacing import replace
from variates.recipes.values.row_names import has_row_names
from variates.recipes.values.times import timed, times_of
from variates.recipes.values.vectors import (
    ABSENT,
    DOUBLE,
    INTEGER,
    LIST,
    LOGICAL,
    TEXT,
    Structured,
    Value,
    count,
    data,
    dim_of,
    elements,
    extents,
    flag,
    is_list,
    kind_of,
    length,
    like,
    list_of,
    make,
    matrix_of,
    names_along,
    names_of,
    number,
    numbers,
    objects,
    rank,
    recycled,
    simple,
    truths,
    word,
)

builtin("c")(lambda dots: _joined(dots))
builtin("list")(lambda dots: list_of(dots.values, dots.names))
builtin("length")(lambda x: length(x))
builtin("lengths")(lambda x: make(np.array(list(map(length, elements(x))), np.int64), names_of(x)))
builtin("rev")(lambda x: pick(x, np.arange(length(x))[::-1]))
builtin("[")(lambda x, dots, drop=True: subset(x, dots.values, flag(drop)))
builtin("[[", "getElement")(lambda x, dots: element(x, dots.values))
builtin("replace")(lambda x, list, values: replace(x, [list], values))
builtin("rep_len")(lambda x, length_out: _repeated(x, 1, length_out, 1))
builtin("rep.int")(lambda x, times: _repeated(x, times, ABSENT, 1))
builtin("rep")(lambda x, times=1, length_out=ABSENT, each=1: _repeated(x, times, length_out, each))


def _joined(dots: Dots) -> Value:
    if {"recursive", "use.names"} & set(dots.names):
        raise Unsupported("Its options are not supported. Use unlist.")
    return combine(dots.values, dots.names)


@builtin()
def unlist(x: Value, recursive: Value = True, use_names: Value = True) -> Value:
    if not is_list(x):
        data(x)
        return x
    joined = combine(list(x.data), () if x.names is None else list(x.names), flag(recursive))
    return (
        joined if flag(use_names) or names_of(joined) is None else make(data(joined), None, is_list(joined))
    )


@builtin()
def append(x: Value, values: Value, after: Value = ABSENT) -> Value:
    at = length(x) if after is ABSENT else min(count(after), length(x))
    return combine(
        [x, values]
        if at == length(x)
        else [pick(x, np.arange(at)), values, pick(x, np.arange(at, length(x)))]
    )


@builtin()
def vector(mode: Value = "logical", length: Value = 0) -> Value:
    size = count(length)
    current().check_size(size)
    if text(mode) in ("list", "character"):
        current().check_objects(size)
        return make(np.full(size, None if mode == "list" else "", object), None, mode == "list")
    return simple(
        np.zeros(size, {"logical": bool, "integer": np.int64, "numeric": float, "double": float}[word(mode)])
    )


for _mode in ("logical", "integer", "numeric", "double", "character"):
    builtin(_mode)((lambda mode: lambda length=0: vector(mode, length))(_mode))


@builtin("seq_len")
def seq_len(length_out: Value) -> Value:
    current().check_size(size := count(length_out))
    return simple(np.arange(1, size + 1))


@builtin("seq", "seq.int")
def seq(
    from_: Value = ABSENT,
    to: Value = ABSENT,
    by: Value = ABSENT,
    length_out: Value = ABSENT,
    along_with: Value = ABSENT,
) -> Value:
    if along_with is not ABSENT:
        length_out = length(along_with)
    if length_out is not ABSENT and length_out is not None:
        return _of_length(from_, to, by, count(math.ceil(number(length_out))))
    if to is ABSENT and by is ABSENT:
        return (
            operators.colon(1, from_)
            if length(from_) == 1 and rank(from_) in (INTEGER, DOUBLE)
            else seq_len(length(from_))
        )
    from_, to = (1.0 if end is ABSENT else end for end in (from_, to))
    start, stop = number(from_, "'from'"), number(to, "'to'")
    if by is ABSENT:
        return operators.colon(start, stop)
    if start == stop:
        return from_
    steps = (stop - start) / np.float64(step := number(by, "'by'"))
    if not 0 <= steps < math.inf:
        raise Fault("In seq, 'by' never gets from 'from' to 'to'. Check its sign.")
    if abs(stop - start) < 2.3e-14 * max(abs(start), abs(stop)):
        return from_
    current().check_size(steps)
    if (
        rank(by) == INTEGER
        and start.is_integer()
        and max(abs(start), abs(stop)) < 2**31
        and rank(from_) == INTEGER
    ):
        return simple(int(start) + int(step) * np.arange(int(steps) + 1))
    return simple(
        (np.minimum if step > 0 else np.maximum)(start + np.arange(int(steps + 1e-10) + 1) * step, stop)
    )


def _of_length(from_: Value, to: Value, by: Value, size: int) -> Value:
    current().check_size(size)
    if from_ is to is by is ABSENT or not size:
        return seq_len(size)
    if from_ is not ABSENT and to is not ABSENT:
        if by is not ABSENT:
            raise Fault("seq takes three of from, to, by and length.out. Leave one out.")
        start, stop = number(from_), number(to)
        return (
            simple(np.append(start + np.arange(size - 1) * ((stop - start) / (size - 1)), stop))
            if size > 1
            else start
        )
    step = 1.0 if by is ABSENT else number(by)
    if to is ABSENT:
        return simple((1.0 if from_ is ABSENT else number(from_)) + np.arange(size) * step)
    return simple(number(to) - np.arange(size)[::-1] * step)


def _repeated(x: Value, times: Value, length_out: Value, each: Value) -> Value:
    size, copies, machine = length(x), count(each, "'each'"), current()
    if kind_of(x) == "data.frame" or callable(x):
        raise Unsupported("It takes a vector or a list.")
    machine.check_size(size * copies)
    order = np.repeat(np.arange(size), copies)
    if length_out is not ABSENT and length_out is not None:
        order = recycled(order, count(length_out)) if size else np.full(min(count(length_out), 10**6), -1)
    elif length(times) == 1:
        if type(x) in (float, int, bool):
            machine.check_size(copies := copies * count(times, "'times'"))
            return simple(np.full(copies, x))
        order = recycled(order, order.size * count(times, "'times'"))
    elif length(times) == order.size and np.all(numbers(times) >= 0):
        machine.check_size(numbers(times).sum())
        order = np.repeat(order, numbers(times).astype(np.int64))
    else:
        raise Fault("In rep, 'times' must be one count, or one for each value. Check its length.")
    machine.check_size(order.size, data(x))
    return pick(x, order)


def _end(x: Value, n: Value, first: bool) -> Value:
    by_rows = kind_of(x) == "data.frame" or len(dim_of(x) or ()) == 2
    size = (row_count(x) if is_list(x) else extents(x)[0]) if by_rows else length(x)
    wanted = number(n, "'n'")
    kept = int(min(wanted, size) if wanted >= 0 else max(size + wanted, 0))
    at = np.arange(kept) + (0 if first else size - kept)
    return subset(x, [at + 1, ABSENT], False) if by_rows else pick(x, at)


@builtin()
def head(x: Value, n: Value = 6) -> Value:
    start = _end(x, n, True)
    if type(start) is Structured and kind_of(x) == "data.frame" and not has_row_names(x):
        start.titles = ()  # which tells print that its rows are still 1, 2, 3, …
    return start


@builtin()
def tail(x: Value, n: Value = 6) -> Value:
    """A matrix's rows keep their numbers, as names."""
    end = _end(x, n, False)
    if type(end) is Structured and len(end.dim or ()) == 2 and names_along(x, 0) is None and end.data.size:
        last, end = extents(x)[0], end.holding(end.data)
        labels = [f"[{row},]".rjust(len(f"[{last},]")) for row in range(last - extents(end)[0] + 1, last + 1)]
        end.dimnames = (objects(labels), names_along(x, 1))
    return end


@builtin()
def diff(x: Value, lag: Value = 1, differences: Value = 1) -> Value:
    step = count(lag)
    if not step or not count(differences):
        raise Fault("In diff, 'lag' and 'differences' must be at least 1. Raise them.")
    times = times_of(x)
    for _ in range(min(count(differences), length(x))):
        if type(x) is np.ndarray:
            x = operators.BINARY["-"](x[step:], x[:-step])
        else:
            x = operators.BINARY["-"](_end(x, -step, False), _end(x, -step, True))
    return timed(x, times, step * count(differences))


@builtin(lazy=True)
def ifelse(test: Value, yes: Value, no: Value) -> Value:
    """As in R, a branch that no element takes is never evaluated, and so draws nothing."""
    test = opened(test)
    if type(test) is bool:
        chosen = opened(yes if test else no)
        if type(chosen) in (float, int, bool, str, Skipped):
            return chosen
    truth = truths(test)
    masks = (truth == 1, truth == 0)
    taken = [(mask, opened(branch)) for mask, branch in zip(masks, (yes, no), strict=True) if mask.any()]
    if skipped := [value for _, value in taken if type(value) is Skipped]:
        return skipped[0]
    top = max((rank(value) for _, value in taken), default=LOGICAL)
    if top == LIST:
        raise Unsupported("It takes vectors, not lists.")
    arrays = [cast(data(value), top) for _, value in taken]
    arrays = [recycled(a, truth.size) if a.size > 1 else a if a.size else blanks(a, 1) for a in arrays]
    if any(value is None for _, value in taken):
        raise Fault("A branch of ifelse is NULL. Give it a value.")
    result = np.where(taken[0][0], arrays[0], arrays[-1]) if taken else truth
    if truth.dtype.char == "f":
        result = np.where(np.isnan(truth), blanks(result, 1), result)
    return like(tidy(result), test)


def combinations(x: Value, m: Value) -> Value:
    pool = data(seq_len(x) if length(x) == 1 and rank(x) < TEXT else x)
    if count(m) > pool.size:
        raise Fault("combn cannot choose more than there are. Check 'm'.")
    current().check_objects(math.comb(min(pool.size, 10**4), min(count(m), 10**4)) * count(m))
    return matrix_of(pool[np.array(list(itertools.combinations(range(pool.size), count(m))))].T)


@builtin()
def ppoints(n: Value, a: Value = ABSENT) -> Value:
    size = length(n) if length(n) > 1 else count(n)
    offset = (3 / 8 if size <= 10 else 0.5) if a is ABSENT else number(a)
    return simple((data(seq_len(size)) - offset) / (size + 1 - 2 * offset))


builtin("seq_along")(lambda along_with: seq_len(length(along_with)))
