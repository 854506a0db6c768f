"""Text, as far as labels need it."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from variates.recipes.faults import OverLimit, Unsupported
from variates.recipes.interpreter.functions import Dots, builtin
from variates.recipes.machine import MOST_CHARACTERS, current
from variates.recipes.printing.cells import not_finite
from variates.recipes.values.coercion import text, texts, whole_texts
from variates.recipes.values.vectors import (
    Value,
    count,
    data,
    integers,
    kind_of,
    length,
    like,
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


_SPECIFIER = re.compile(r"%([-+0 ]*)([0-9]{0,2})(\.[0-9]{0,2})?([dsfegEGix%]?)")


def _filled(specifier: re.Match[str], item: Any) -> str:
    flags, width, _, kind = specifier.groups()
    if kind != "s" and not math.isfinite(item):
        word = ("+" if "+" in flags and item == math.inf else "") + (
            "NA" if kind in "dix" else not_finite(item)
        )
        return f"%{'-' if '-' in flags else ''}{width}s" % word
    if kind in "dix" and item % 1:
        raise Unsupported("It takes whole values for %d.")
    return specifier[0] % (int(item) if kind in "dix" else "NA" if item is None else item)


@builtin()
def sprintf(fmt: Value, dots: Dots) -> Value:
    form = text(fmt)
    kinds = [found[4] for found in _SPECIFIER.finditer(form) if found[4] != "%"]
    if (
        not all(kinds)
        or len(kinds) > len(dots.values)
        or any(kind_of(each) == "factor" for each in dots.values)
    ):
        raise Unsupported("It takes one value for each %d, %s, %f, %e or %g.")
    size = max(map(length, dots.values), default=1) * all(map(length, dots.values))
    columns = [
        recycled(texts(value) if kind == "s" else numbers(value), size).tolist()
        for kind, value in zip(kinds, dots.values, strict=False)
    ]
    longest = (
        max(len(word or "") for word in c) if k == "s" and c else 0
        for k, c in zip(kinds, columns, strict=True)
    )
    if size * (len(form) + sum(longest) + 120 * len(kinds)) > MOST_CHARACTERS:
        raise Unsupported("This is too much text.")

    def line(items: Iterator[Any]) -> str:
        return _SPECIFIER.sub(lambda found: "%" if found[4] == "%" else _filled(found, next(items)), form)

    return held([line(column[i] for column in columns) for i in range(size)])
