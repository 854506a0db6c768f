"""What a typed word stands for: a variable, a constant, a function, or two of them run together."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from lark import Token

from variates.errors import quoted, suggest
from variates.formulas.definitions import DEFINED
from variates.formulas.errors import FormulaError
from variates.formulas.operations import CONSTANTS, FUNCTIONS, OPERATIONS, SYNONYMS

_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in map(chr, range(0x3B1, 0x3CA))
} | {"µ": "mu", "ϕ": "phi", "∞": "inf", "Γ": "gamma", "Φ": "pnorm"}
_MODULE = re.compile(r"(?:(?:np|numpy|math|scipy|special|stats|sps?|st|sympy|jnp|torch|base)(?:\.|::))+")
_NUMBERED = re.compile("[a-d][0-9]+|(s|sigma|tau|chi)2")  # a cell of a sheet, or a variance
_SAMPLER = re.compile(r"r(?:unif|norm|exp|gamma|beta|binom|pois)|(?:.*\.)?rand(?:om)?(?:\..*)?")
_WHEN_CALLED = {
    ("φ", 1): "dnorm",
    ("ϕ", 1): "dnorm",
    ("Phi", 1): "pnorm",
    ("I_0", 1): "i0",
    ("B", 2): "beta",
    ("C", 2): "choose",
}


def spelled(word: str) -> str:
    return _GREEK.get(word, word)


def is_function(name: str) -> bool:
    return name in FUNCTIONS or name in SYNONYMS or name in DEFINED


class UnknownName(FormulaError):
    pass


@dataclass(frozen=True)
class Names:
    variables: Mapping[str, int]  # the position of each one's array in a call
    constants: Mapping[str, float] = field(default_factory=dict)  # the caller's own, in which case counts
    takes_constants: bool = False
    is_definition: bool = False  # it may then use the operations that callers cannot name

    def tokens(self, token: Token, arguments: int) -> list[Token]:
        """One name, or several that were typed together, as in xe^-x or 2pix. `arguments` may be 0."""
        word, start = spelled(token.value), token.start_pos or 0
        if module := _MODULE.match(word.lower()):
            word = word[module.end() :]
        # A small Greek letter is no function, and nor is a name of the caller's with the wrong arguments.
        is_own = self.is_value(token) and (token in _GREEK or (word == "beta" and arguments != 2))
        called = arguments > 0 and not is_own
        if called and not self.is_value(token):
            word = _WHEN_CALLED.get((token.value, arguments), word)
        whole, parts = self._one(word, start, called), self._parts(word, start, called)
        if whole is None or (whole.type == "FUNCTION" and not called):
            if parts and (whole is None or word.lower() in DEFINED):
                return parts
            if whole is None:
                raise self._unknown(token, word.lower(), called)
            raise UnknownName(f"The function '{word}' has no brackets", start, f"Write {word}(…).")
        if (
            called
            and arguments == 1
            and ((word in FUNCTIONS and self.is_value(token)) or (parts and word in DEFINED))
        ):
            own, product = (parts[0], "*".join(parts) + "(…)") if parts else (word, f"{word}*(…)")
            cure = f"Write {product} for a product, or else rename '{own}'."
            raise FormulaError(f"It is unclear whether '{word}' is the function", start, cure)
        return [whole]

    def is_value(self, typed: str) -> bool:
        name = spelled(typed)
        return typed != "Γ" and (name in self.constants or name.lower() in self.variables)

    def _one(self, word: str, at: int, called: bool) -> Token | None:
        name = word.lower()
        if self.is_definition and called and name in OPERATIONS:
            return Token("FUNCTION", name, at)
        is_value = self.is_value(word) or name in CONSTANTS
        if is_function(name) and not (is_value and (not called or name in DEFINED)):
            return Token("FUNCTION", SYNONYMS.get(name, name), at)
        return Token("NAME", word if word in self.constants else name, at) if is_value else None

    def _parts(self, word: str, start: int, called: bool) -> list[Token]:
        for cut in range(1, min(len(word), 9)):
            first, second = self._one(word[:cut], start, False), self._one(word[cut:], start + cut, called)
            if first and first.type == "NAME":
                if second and (second.type == "FUNCTION") == called and first != second:
                    return [first, second]
                if (
                    first in self.constants
                    and len(word) < 12
                    and (rest := self._parts(word[cut:], start + cut, called))
                ):
                    return [first, *rest]
        return []

    def _unknown(self, token: Token, word: str, called: bool) -> UnknownName:
        names = list(self.variables)
        if "." in word and is_function(last := word.rpartition(".")[2]):
            cure = f"Write functions without a prefix: {last}, not {word}."
        elif word in ("for", "in", "otherwise", "elsewhere", "when"):
            cure = "Give the range as bounds, outside the formula, or write ifelse(test, yes, no)."
        elif called and _SAMPLER.fullmatch(word):
            cure = (
                "A formula draws nothing. In a quantile write u for the uniform, or run R code as a recipe."
            )
        elif not called and (len(word) <= 2 or word in _GREEK.values()):
            listed = " and ".join(f"'{name}'" for name in names[:3])
            cure = (
                f"The variable here is {listed}; put numbers in place of other letters"
                if names
                else "Use numbers only"
            )
            cure += ", or give their values in 'constants'." if self.takes_constants else "."
        else:
            functions = [*FUNCTIONS, *SYNONYMS, *DEFINED]
            cure = suggest(word, functions if called else [*names, *self.constants, *CONSTANTS, *FUNCTIONS])
        return UnknownName(f"Unknown name {quoted(token.value)}", token.start_pos, cure)

    def possible_variables(self, words: Iterable[str]) -> list[str]:
        """The words that could be a caller's own name for the variable, and no slip such as sinx or ax."""

        def is_plain(word: str) -> bool:
            ends = any(word.startswith(name) or word.endswith(name) for name in self.variables)
            holds_function = any(is_function(word[:cut]) for cut in range(2, len(word) + 1))
            return len(word) > 2 and word.isalpha() and not (ends or holds_function)

        free = dict.fromkeys(word.lower() for word in map(spelled, words) if word not in self.constants)
        return [
            word
            for word in free
            if word not in CONSTANTS
            and (len(word) == 1 or word in _GREEK.values() or _NUMBERED.fullmatch(word) or is_plain(word))
        ]
