"""A law in a few words."""

import math
from typing import Any

from variates.arrays import Json


def law_title(canonical: Json) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(shown, value[:6]))}{', …' * (len(value) > 6)}]"
        if isinstance(value, dict):
            return str(value.get("distribution") or listed(value))
        if isinstance(value, str):
            return value
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e8 else f"{value:.6g}"

    def listed(values: Json) -> str:
        return ", ".join(
            shown(value) if name == "constants" else f"{name} = {shown(value)}"
            for name, value in values.items()
        )

    params = listed(canonical["params"])
    title = params if canonical["distribution"] == "custom" else f"{canonical['distribution']}({params})"
    if window := canonical.get("truncate"):
        title += f" on [{window.get('lower', -math.inf):.6g}, {window.get('upper', math.inf):.6g}]".replace(
            "inf", "∞"
        )
    return title
