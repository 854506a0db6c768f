"""Text, as far as labels need it."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from variates.recipes.faults import OverLimit, Unsupported
from variates.recipes.interpreter.functions import Dots, builtin
from variates.recipes.machine import MOST_CHARACTERS, current
from variates.recipes.values.coercion import text, texts, whole_texts
from variates.recipes.values.vectors import (
    Value,
    count,
    data,
    integers,
    kind_of,
    length,
    like,
    missing_in,
    numbers,
    objects,
    recycled,
    simple,
)


def _pasted(dots: Dots, sep: str, collapse: Value) -> Value:
    columns = [["NA" if word is None else word for word in texts(value)] or [""] for value in dots.values]
    size = max(map(length, dots.values), default=0)
    if (
        size
        * sum(
            max(map(len, column)) + len(sep) + len(text(collapse) if collapse else "") for column in columns
        )
        > MOST_CHARACTERS
    ):
        raise OverLimit(f"This makes more than {MOST_CHARACTERS:,} characters of text. Make less.")
    words = [sep.join(column[i % len(column)] for column in columns) for i in range(size)]
    return held(words if collapse is None else [text(collapse).join(words)])


def held(words: Sequence[str | None]) -> Value:
    """Long text cannot be watched until it is freed, so it counts against the memory for good."""
    current().charge(sum(len(word) for word in words if word and len(word) > 100))
    return simple(objects(words))


def _each(function: Callable[[str], Any], x: Value) -> Value:
    return like(data(held([word and function(word) for word in texts(x)])), x)


builtin("paste")(lambda dots, sep=" ", collapse=None: _pasted(dots, text(sep), collapse))
builtin("paste0")(lambda dots, collapse=None: _pasted(dots, "", collapse))
builtin("toupper")(lambda x: _each(str.upper, x))
builtin("tolower")(lambda x: _each(str.lower, x))
builtin("nchar")(lambda x: like(np.array([len(word) for word in whole_texts(x)], np.int64), x))
builtin("substr")(lambda x, start, stop: _each(lambda word: word[max(count(start), 1) - 1 : count(stop)], x))
builtin("startsWith")(
    lambda x, prefix: simple(np.array([word.startswith(text(prefix)) for word in whole_texts(x)], bool))
)


builtin("trimws")(lambda x: _each(str.strip, x))
builtin("chartr")(
    lambda old, new, x: _each(lambda word: word.translate(str.maketrans(text(old), text(new))), x)
)
builtin("nzchar")(lambda x: simple(np.array([word != "" for word in texts(x)], bool)))
builtin("strtoi")(
    lambda x, base=10: simple(integers(np.array([int(word, count(base)) for word in whole_texts(x)], float)))
)


@builtin()
def substring(text: Value, first: Value, last: Value = 10**6) -> Value:
    size = max(map(length, (text, first, last)))
    columns = [
        recycled(whole_texts(text), size),
        *(recycled(numbers(end), size).astype(int).tolist() for end in (first, last)),
    ]
    if (
        sum(min(len(word), max(stop - start, 0)) for word, start, stop in zip(*columns, strict=True))
        > MOST_CHARACTERS
    ):
        raise OverLimit(f"This makes more than {MOST_CHARACTERS:,} characters of text. Make less.")
    return held([word[max(start, 1) - 1 : max(stop, 0)] for word, start, stop in zip(*columns, strict=True)])


_SPECIFIER = re.compile(r"%[-+0 ]*[0-9]{0,2}(?:\.[0-9]{1,2})?([dsfegi%]?)")


@builtin()
def sprintf(fmt: Value, dots: Dots) -> Value:
    kinds = [kind for kind in _SPECIFIER.findall(text(fmt)) if kind != "%"]
    if (
        not all(kinds)
        or len(kinds) != len(dots.values)
        or any(kind_of(value) == "factor" for value in dots.values)
    ):
        raise Unsupported("It takes one value for each %d, %s, %f, %e or %g.")
    size = max(map(length, dots.values), default=1) * all(map(length, dots.values))
    columns = [
        recycled(texts(v) if kind == "s" else numbers(v), size)
        for kind, v in zip(kinds, dots.values, strict=True)
    ]
    for kind, column in zip(kinds, columns, strict=True):
        if missing_in(column).any() or (
            kind != "s" and (np.isinf(column).any() or (kind in "di" and np.any(column % 1)))
        ):
            raise Unsupported("It takes finite values, and whole ones for %d.")
    if (
        size
        * (
            len(text(fmt))
            + sum(
                max(map(len, c), default=0) + 99 if k == "s" else 120
                for k, c in zip(kinds, columns, strict=True)
            )
        )
        > MOST_CHARACTERS
    ):
        raise Unsupported("This is too much text.")
    return held([text(fmt) % tuple(column[i] for column in columns) for i in range(size)])
