"""The grammar. `tokens` settles what a name, a bar or an `if` is before the parser sees it."""

from collections.abc import Iterable
from functools import cache

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from variates.errors import quoted
from variates.formulas.errors import FormulaError

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ᐟᵃᵇᶜᵈᵉᵏᵐⁿᵖʳˢᵗᵘˣʸᶻᵝᶿ"
LOWERED = "0123456789-+()/abcdekmnprstuxyzβθ"

_GRAMMAR = rf"""
?start: choice
?choice: either
       | either _IF either _ELSE choice -> value_first
       | _LEADING_IF _OPEN choice _CLOSE choice _ELSE choice -> test_first
?either: both | either _OR both
?both: negation | both _AND negation
?negation: comparison | _BANG negation -> logical_not
?comparison: sum (COMPARISON sum)*
?sum: product | sum SIGN product -> chain
?product: signed | product (TIMES | MODULO) signed -> chain | product power -> side_by_side
?signed: power | SIGN signed
?power: postfix | postfix _CARET signed
?postfix: atom | postfix _FACTORIAL -> factorial | postfix SUPERSCRIPT -> superscript
?atom: NUMBER -> number
     | NAME -> name
     | call
     | EXPONENT call -> raised_call
     | _OPEN choice _CLOSE -> group
     | _BAR_OPEN choice _BAR_CLOSE -> bars
     | ROOT atom -> root
call: FUNCTION _OPEN argument (_COMMA argument)* _CLOSE
?argument: choice | KEYWORD choice -> keyword
unused: BAR | EQUALS

NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
NAME: /[A-Za-z_][A-Za-z_0-9]*((\.|::)[A-Za-z][A-Za-z_0-9]*)*|[α-ωϕµ∞ΓΦ]/
SUPERSCRIPT: /[{RAISED}]+/
COMPARISON.2: /<=|>=|==|!=|~=|<>|[<>≤≥≠]/
EQUALS: "="
_CARET.2: /\^|\*\*/
SIGN: /[+-]/
TIMES: /\*|\/\/?/
MODULO: /%\/%|%%?/
_AND: /&&?/
_BANG: /[!~]/
_COMMA: ","
_OPEN: /[(\[{{]/
_CLOSE: /[)\]}}]/
BAR: "|"
ROOT: "√"
_OR.2: /(?<= )\|\|(?= )/
%declare FUNCTION KEYWORD EXPONENT _FACTORIAL _BAR_OPEN _BAR_CLOSE _IF _LEADING_IF _ELSE
%ignore /\s+/
"""
_CHARACTER_CURES = {
    ".": "Write decimals as 0.5, and products with *.",
    ";": "Give one expression, with commas.",
}
_TOKEN_CURES = {
    ",": "Write decimals with a point, and give the range as bounds, outside the formula.",
    "=": "Write == to compare.",
}


@cache
def _lark() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", start=["start", "unused"], propagate_positions=False)


def lex(text: str, start: int = 0) -> list[Token]:
    try:
        return list(_lark().lex(" " * start + text))
    except UnexpectedCharacters as error:
        cure = _CHARACTER_CURES.get(error.char, "Remove it.")
        raise FormulaError(f"Unexpected character {quoted(error.char)}", error.pos_in_stream, cure) from None


def tree_of(tokens: Iterable[Token], length: int) -> Tree[Token]:
    parser = _lark().parse_interactive(start="start")
    try:
        for token in tokens:
            parser.feed_token(token)
        tree: Tree[Token] = parser.feed_eof()
    except UnexpectedToken as error:
        if error.token.type == "$END":
            cure = "Give the 'if' an 'else'." if "_ELSE" in error.expected else "Complete it."
            raise FormulaError("The formula ends too soon", length, cure) from None
        cure = _TOKEN_CURES.get(error.token, "A number, a name or '(' belongs before it.")
        cure = "Put it in brackets." if error.token.type == "_LEADING_IF" else cure
        raise FormulaError(f"Unexpected {quoted(error.token.value)}", error.token.start_pos, cure) from None
    return tree
