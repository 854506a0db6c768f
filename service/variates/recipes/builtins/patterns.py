"""Searching in text, by the simplest regular expressions: those that cannot take long."""

import re
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.recipes.builtins.strings import held
from variates.recipes.faults import OverLimit, Unsupported
from variates.recipes.interpreter.functions import builtin
from variates.recipes.machine import MOST_CHARACTERS, current
from variates.recipes.values.coercion import text, texts, whole_texts
from variates.recipes.values.indexing import pick
from variates.recipes.values.vectors import (
    Structured,
    Value,
    data,
    flag,
    like,
    list_of,
    make,
    names_of,
    simple,
)

_ATOM = r"(?:\\[.$^*+?|()\[\]{}\\dsw]|\[\^?[\w ,.-]+\]|[^\\\[\]()|*+?{}])"
_PLAIN = re.compile(rf"(?:{_ATOM}(?:\{{[0-9]{{1,3}}\}})?)*")
_REPEATED = re.compile(rf"{_ATOM}(?:[*+?]|\{{[0-9]{{1,3}},[0-9]{{0,3}}\}})")


def _compiled(
    pattern: Value, words: Array, fixed: Value, ignore_case: Value = False, choices: bool = False
) -> re.Pattern[str]:
    source = re.escape(text(pattern)) if flag(fixed) else text(pattern)
    branches = source.split("|") if choices and not flag(fixed) else [source]
    if len(source) > 200 or not (
        flag(fixed) or all(_PLAIN.fullmatch(_REPEATED.sub("", each, count=1)) for each in branches)
    ):
        raise Unsupported("A pattern may have no groups, and one repeat. Simplify it, or use fixed = TRUE.")
    sizes = np.array([len(word) for word in whole_texts(words)], float)
    if len(source) * np.sum(sizes ** (1 + bool(_REPEATED.search(source)))) > 2e9:
        raise OverLimit("This text is too long to search. Use shorter pieces.")
    return re.compile(source, re.ASCII | (re.IGNORECASE if flag(ignore_case) else 0))


@builtin()
def grepl(
    pattern: Value, x: Value, ignore_case: Value = False, perl: Value = False, fixed: Value = False
) -> Value:
    search = _compiled(pattern, words := texts(x), fixed, ignore_case, choices=True).search
    return simple(np.array([bool(search(word)) for word in words], bool))


@builtin()
def grep(
    pattern: Value,
    x: Value,
    ignore_case: Value = False,
    perl: Value = False,
    value: Value = False,
    fixed: Value = False,
) -> Value:
    at = np.flatnonzero(data(grepl(pattern, x, ignore_case, perl, fixed)))
    return pick(make(texts(x), names_of(x)), at) if flag(value) else simple(at + 1)


def _found(matches: Sequence[re.Match[str] | None]) -> Structured:
    result = Structured(np.array([each.start() + 1 if each else -1 for each in matches], np.int64))
    result.extra = {
        "match.length": simple(np.array([len(each[0]) if each else -1 for each in matches], np.int64))
    }
    return result


@builtin()
def regexpr(
    pattern: Value, text: Value, ignore_case: Value = False, perl: Value = False, fixed: Value = False
) -> Value:
    return _found(list(map(_compiled(pattern, texts(text), fixed, ignore_case).search, texts(text))))


@builtin()
def gregexpr(
    pattern: Value, text: Value, ignore_case: Value = False, perl: Value = False, fixed: Value = False
) -> Value:
    regex = _matching_something(_compiled(pattern, texts(text), fixed, ignore_case))
    current().check_objects(sum(map(len, texts(text))))
    return list_of([_found(list(regex.finditer(word)) or [None]) for word in texts(text)])


def _matching_something(regex: re.Pattern[str]) -> re.Pattern[str]:
    if regex.fullmatch(""):
        raise Unsupported("The pattern can match nothing at all. Make it match a character.")
    return regex


def _add_substitution(name: str, most: int) -> None:
    def substitute(
        pattern: Value,
        replacement: Value,
        x: Value,
        ignore_case: Value = False,
        perl: Value = False,
        fixed: Value = False,
    ) -> Value:
        regex = _matching_something(_compiled(pattern, words := texts(x), fixed, ignore_case))
        if "\\" in text(replacement) or sum(map(len, words)) * len(text(replacement)) > MOST_CHARACTERS:
            raise Unsupported("The replacement must be short, plain text.")
        return like(data(held([regex.sub(text(replacement), word, most) for word in words])), x)

    builtin(name)(substitute)


_add_substitution("sub", 1)
_add_substitution("gsub", 0)


@builtin()
def strsplit(x: Value, split: Value, fixed: Value = False) -> Value:
    current().check_objects(sum(map(len, words := whole_texts(x))))
    if text(split) == "":
        return list_of([held(list(word)) for word in words], names_of(x))
    pieces = list(map(_matching_something(_compiled(split, words, fixed)).split, words))
    return list_of([held(each if each[-1] else each[:-1]) for each in pieces], names_of(x))
