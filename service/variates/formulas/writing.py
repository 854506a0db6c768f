"""A formula written back with every product and bracket shown."""

from typing import NamedTuple

_LONGEST = 20_000  # a chain of comparisons repeats its middle, so nested ones could grow without end
_KINDS = {"+": "sum", "-": "sum", "*": "product", "/": "quotient", "^": "power", "&": "and", "|": "or"}
_SPELLED = {"&": " and ", "|": " or ", "*": "*", "/": "/", "^": "^"}


class Written(NamedTuple):
    text: str
    kind: str = "atom"

    def within(self, *bare: str) -> str:
        return self.text if self.kind in ("atom", *bare) else f"({self.text})"


def written(operation: str, *parts: Written) -> Written:
    if operation in ("negate", "!"):
        return Written(("-" if operation == "negate" else "not ") + parts[0].within(), operation)
    if operation.lstrip("_")[:1].isalpha():
        return Written(f"{operation}({', '.join(part.text for part in parts)})"[:_LONGEST])
    kind = _KINDS.get(operation, "test")
    terms = ("product", "quotient", "power") if kind in ("sum", "test") else ("power",) * (kind != "power")
    chained = (kind,) if kind in ("sum", "product", "and", "or") else ()
    text = (
        parts[0].within(*terms, *chained)
        + _SPELLED.get(operation, f" {operation} ")
        + parts[1].within(*terms)
    )
    return Written(text[:_LONGEST], kind)
