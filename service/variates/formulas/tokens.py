"""From typed text to the parser's tokens: what each word, bar and raised character means where it stands."""

import re
from collections.abc import Iterator

from lark import Token

from variates.errors import quoted
from variates.formulas.errors import FormulaError, too_deep
from variates.formulas.grammar import LOWERED, RAISED, lex
from variates.formulas.names import Names, is_function, spelled
from variates.formulas.spellings import Tidied

_LOWER = str.maketrans(RAISED, LOWERED)
_WORDS = {"and": "_AND", "or": "_OR", "not": "_BANG", "else": "_ELSE"}
_ENDS_VALUE = {"NUMBER", "NAME", "_CLOSE", "_BAR_CLOSE", "SUPERSCRIPT", "_FACTORIAL"}
_INVERSES = {"pnorm": "qnorm", "erf": "erfinv", "erfc": "erfcinv"}
_NOTHING = Token("NOTHING", "")


def words_of(text: str) -> list[str]:
    return [token.value for token in _lowered(lex(text)) if token.type == "NAME"]


def tokenise(source: Tidied, names: Names, deepest: int) -> list[Token]:
    raw = list(_lowered(lex(source.text)))
    try:
        return _Tokens(source, raw, names, deepest, bars_are_or=False).all()
    except _BarFault as fault:
        # Bars that cannot be those of an absolute value may be the `or` of R and numpy.
        if not any(token.type == "COMPARISON" for token in raw):
            raise
        try:
            return _Tokens(source, raw, names, deepest, bars_are_or=True).all()
        except _BarFault:
            raise fault from None


class _BarFault(FormulaError):
    pass


def _lowered(raw: list[Token]) -> Iterator[Token]:
    """A superscript that is more than whole numbers becomes ^(…)."""
    for token in raw:
        text, start = token.translate(_LOWER), token.start_pos or 0
        if token.type != "SUPERSCRIPT":
            yield token
        elif re.fullmatch(r"(-?[0-9]++)+", text):
            yield from (token.update(value=number) for number in re.findall(r"-?[0-9]+", text))
        else:
            yield from (token.update("_CARET", "^"), token.update("_OPEN", "("))
            yield from (*lex(text, start), token.update("_CLOSE", ")"))


class _Tokens:
    def __init__(
        self, source: Tidied, raw: list[Token], names: Names, deepest: int, bars_are_or: bool
    ) -> None:
        self._source, self._names, self._deepest, self._bars_are_or = source, names, deepest, bars_are_or
        self._ahead = raw[::-1]
        self._tokens: list[Token] = []
        self._opened: list[Token] = []

    def all(self) -> list[Token]:
        while self._ahead:
            token = self._ahead.pop()
            for made in self._word(token) if token.type == "NAME" else [self._sign(token)]:
                self._tokens.append(made)
                self._track_brackets(made)
        if self._opened:
            last = self._opened[-1]
            fault = _BarFault if last == "|" else FormulaError
            raise fault(f"The '{last}' is never closed; it stands", last.start_pos, "Close it.")
        return self._tokens

    def _peek(self, distance: int = 1) -> Token:
        return self._ahead[-distance] if distance <= len(self._ahead) else _NOTHING

    @property
    def _after_value(self) -> bool:
        return bool(self._tokens) and self._tokens[-1].type in _ENDS_VALUE

    def _word(self, token: Token) -> list[Token]:
        word, called = token.lower(), self._peek().type == "_OPEN"
        if word in ("if", "and", "or") and called and self._arguments_ahead() > 1:
            return [token.update("FUNCTION", {"if": "ifelse", "and": "&", "or": "|"}[word])]
        if word == "if":
            return [token.update("_IF" if self._after_value and self._has_value_first() else "_LEADING_IF")]
        if word in _WORDS:
            return [token.update(_WORDS[word])]
        if self._source.dialect == "excel":
            if word == "log" and called and self._arguments_ahead() == 1:
                cure = "Write LN for the natural one, or LOG10."
                raise FormulaError("Excel's LOG is to base 10, and ours is not,", token.start_pos, cure)
        elif self._peek().type == "EQUALS" and self._opened and self._tokens[-1].type in ("_OPEN", "_COMMA"):
            self._ahead.pop()
            return [token.update("KEYWORD", word)]
        elif token in ("T", "F") and self._tokens and self._tokens[-1] in ("log", "log.p", "lower.tail"):
            return [token.update("NAME", "true" if token == "T" else "false")]
        if (
            is_function(spelled(token).lower())
            and not self._names.is_value(token)
            and (exponent := self._exponent())
        ):
            return self._raised(token, exponent)
        return self._names.tokens(token, self._arguments_ahead() if called else 0)

    def _has_value_first(self) -> bool:
        """In R's `if (a) if (b) …`, the bracket before the second `if` closes a test, and not a value."""
        depth = 0
        for place in range(len(self._tokens) - 1, 0, -1):
            depth += (self._tokens[place].type == "_CLOSE") - (self._tokens[place].type == "_OPEN")
            if depth == 0:
                return self._tokens[place - 1].type != "_LEADING_IF"
        return True

    def _arguments_ahead(self) -> int:
        depth, count = 0, 1
        for token in reversed(self._ahead):
            depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
            count += depth == 1 and token.type == "_COMMA"
            if depth == 0:
                break
        return count

    def _exponent(self) -> str:
        """That of sin^2(x), sin^{2}(x) or sin²(x)."""
        kinds = " ".join(self._peek(distance).type for distance in range(1, 7))
        found = re.match(
            r"(SUPERSCRIPT|_CARET (SIGN )?NUMBER|_CARET _OPEN (SIGN )?NUMBER _CLOSE) _OPEN", kinds
        )
        taken = [self._ahead.pop() for _ in found[1].split()] if found else []
        return "".join(token for token in taken if token.type in ("SUPERSCRIPT", "SIGN", "NUMBER"))

    def _raised(self, function: Token, exponent: str) -> list[Token]:
        if exponent == "-1" and (inverse := _INVERSES.get(spelled(function))):
            return [function.update("FUNCTION", inverse)]
        if exponent.startswith("-"):
            cure = f"Write the inverse function by its name, as in asin, or else 1/{function}(…)."
            raise FormulaError(
                f"It is unclear what a negative power of '{function}' is", function.start_pos, cure
            )
        return [function.update("EXPONENT", exponent), *self._names.tokens(function, self._arguments_ahead())]

    def _sign(self, token: Token) -> Token:
        in_bars = bool(self._opened) and self._opened[-1].type == "_BAR_OPEN"
        if token.type == "NUMBER":
            self._refuse_lost_superscript(token)
        elif token.type == "_BANG" and token == "!" and self._after_value:
            return token.update("_FACTORIAL")
        elif token.type == "EQUALS" and self._source.dialect == "excel":
            return token.update("COMPARISON", "==")
        elif token.type == "COMPARISON" and in_bars:
            raise _BarFault("A comparison stands between bars", token.start_pos, "Write 'or' for R's |.")
        elif token.type == "BAR":
            if not self._after_value or in_bars:
                return token.update("_BAR_CLOSE" if self._after_value else "_BAR_OPEN")
            if self._bars_are_or and self._peek().type == "BAR" and self._peek().start_pos == token.end_pos:
                self._ahead.pop()
            spaced = self._source.text.startswith(" | ", (token.start_pos or 1) - 1)
            return token.update("_OR" if spaced or self._bars_are_or else "_BAR_OPEN")
        return token

    def _refuse_lost_superscript(self, number: Token) -> None:
        """2e-2x is what pasting makes of 2e^(−2x)."""
        name = self._peek()
        if name.type == "NAME" and name.start_pos == number.end_pos and "e-" in number:
            factor, _, rate = number.partition("e")
            cure = f"Write {number}*{name} or {factor}exp({rate}{name})."
            raise FormulaError(
                f"It is unclear what the e of {quoted(number.value)} means", number.start_pos, cure
            )

    def _track_brackets(self, token: Token) -> None:
        if token.type in ("_OPEN", "_BAR_OPEN"):
            self._opened.append(token)
            if len(self._opened) > self._deepest:
                raise too_deep(self._deepest, token.start_pos)
        elif token.type in ("_CLOSE", "_BAR_CLOSE"):
            pair = (self._opened.pop().value if self._opened else "") + token.value
            if pair not in ("()", "[]", "{}", "||"):
                fault = _BarFault if "|" in pair else FormulaError
                raise fault(f"The '{token}' has no partner", token.start_pos, "Check the brackets.")
