"""An expression as R writes it, for the names that are made from one."""

from variates.recipes.syntax.parser import Node
from variates.recipes.values.coercion import number_text

_TIGHT, _SPACED = ("^", ":", "/", "$"), ("+", "-", "*", "==", "!=", "<", ">", "<=", ">=", "&", "|")


def deparse(node: Node) -> str | None:
    """None for anything but names, numbers, arithmetic, subscripts and calls."""
    if node.kind in ("name", "empty"):
        return str(node.value or "")
    if node.kind != "call":
        forms = {int: f"{node.value}L", bool: str(node.value).upper(), str: f'"{node.value}"'}
        return number_text(node.value) if type(node.value) is float else forms.get(type(node.value))
    name, parts = node.called, [deparse(each) for each in node.arguments]
    if None in parts:
        return None
    texts = [f"{tag} = {part}" if tag else str(part) for tag, part in zip(node.names, parts, strict=True)]
    if name in (*_TIGHT, *_SPACED, "!"):
        joint = name if name in _TIGHT else f" {name} "
        return (
            name + texts[0]
            if len(texts) == 1
            else joint.join(text.strip('"') if name == "$" else text for text in texts)
        )
    if name in ("[", "[["):
        return f"{texts[0]}{name}{', '.join(texts[1:])}{']' * len(name)}"
    is_plain = name == "(" or (name[:1].isalpha() and name not in ("if", "for", "while", "repeat"))
    return f"{name.strip('(')}({', '.join(texts)})" if is_plain else None
