"""A law's canonical text, which reads back to the same request."""

import math
from typing import Any

import orjson

from variates.arrays import Json

_SHOWN_ITEMS = 6


def law_text(law: Json, most: float = math.inf) -> str:
    """One of more than `most` characters is rounded, and then serves only to be shown."""
    exact = _written(law, is_exact=True)
    return exact if len(exact) <= most else rounded_text(law)


def rounded_text(law: Json) -> str:
    """With six digits of a number, and six entries of a list."""
    return _written(law, is_exact=False)


def _written(law: Json, *, is_exact: bool) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, list):
            is_cut = not is_exact and len(value) > _SHOWN_ITEMS
            return f"[{', '.join(map(shown, value[:_SHOWN_ITEMS] if is_cut else value))}{', …' * is_cut}]"
        if isinstance(value, dict) and isinstance(value.get("distribution"), str):
            weight = f"{shown(value['weight'])} " if "weight" in value else ""
            return weight + _written(value, is_exact=is_exact)
        if isinstance(value, dict):
            return f"{{{listed(value)}}}"
        if isinstance(value, str):
            return orjson.dumps(value.encode(errors="replace").decode()).decode()
        if not isinstance(value, float):
            return str(value)
        return repr(float(value)).removesuffix(".0") if is_exact or value.is_integer() else f"{value:.6g}"

    def listed(values: Json) -> str:
        return ", ".join(f"{name} = {shown(value)}" for name, value in values.items())

    arguments = dict(law.get("params") or {})
    if window := law.get("truncate"):
        arguments["truncate"] = [window.get("lower", -math.inf), window.get("upper", math.inf)]
    if list(arguments)[:1] == ["components"] and isinstance(arguments["components"], list):
        parts = shown(arguments.pop("components"))[1:-1]
        return f"{law['distribution']}({', '.join(filter(None, [parts, listed(arguments)]))})"
    return f"{law['distribution']}({listed(arguments)})"
