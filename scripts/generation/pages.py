"""The reference pages of distributions and of settings."""

import re
from collections.abc import Iterable, Sequence

from pydantic import SecretStr

from variates.arrays import Json
from variates.sampling.listing import describe_catalogue
from variates.settings import Settings

_GENERATED = "<!-- Written by scripts/generate. Change the source, not this file. -->"
_INTRODUCTION = """\
Names and parameters are matched whatever their case, and by their aliases. A parameter outside its range
is refused with the range. `variates list NAME` and `GET /v1/distributions/NAME` give the same facts.

Every continuous law can be [shifted and scaled](laws.md#shift-and-scale). Beside the methods listed for it,
it may be drawn by [any that needs only a density](laws.md#methods-that-need-only-a-density), where the
parameters suit. The rest of [scipy's laws](scipy.md) are here as `scipy.NAME`.

In the tables of methods, u is the next uniform of the sequence. **Bold** marks what `auto` means at the
example's parameters. A method is exact unless marked. A portable one gives
[the same bits on every machine](reproducibility.md); the column holds for the example's parameters, and
each response says what holds for its own.
The R, numpy and scipy calls give the same law, by their own methods."""
_ELSEWHERE = {"r": ("R", ""), "numpy": ("numpy", "rng."), "scipy": ("scipy", "stats.")}


def _text(words: str) -> str:
    return re.sub(r"([|*<]|_(?=\W)|(?<=\W)_)", r"\\\1", words)


def _code(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows))


def _parameter_row(parameter: Json) -> list[str]:
    if other := parameter.get("alternative_to"):
        default = f"in place of `{other}`"
    elif parameter["default"] is None:
        default = "required" if parameter["required"] else "optional"
    else:
        default = _code([parameter["default"]])
    names = _code([parameter["name"], *parameter["aliases"]])
    return [names, _text(parameter["description"]), _text(parameter["domain"]), default]


def _method_row(method: Json, default: str) -> list[str]:
    name = _code([method["name"]])
    return [
        f"**{name}**" if method["name"] == default else name,
        method["family"] + ("" if method["exact"] else ", approximate"),
        "yes" if method["portable"] else "no",
        _text(method["description"]),
        _text(method["reference"]),
    ]


def _law_section(law: Json) -> str:
    facts = [f"Formula: `{law['formula']}`"]
    facts += [f"Aliases: {_code(law['aliases'])}"] if law["aliases"] else []
    facts += [f"Unnamed values: {_code(law['order'])}"]
    facts += [f"Example: {_code(f'{name}={value}' for name, value in law['example'].items())}"]
    for key, (label, prefix) in _ELSEWHERE.items():
        facts += [f"{label}: `{prefix}{call}`"] if (call := law["equivalents"][key]) else []
    parameters = map(_parameter_row, law["parameters"])
    methods = (_method_row(method, law["default_method"]) for method in law["methods"])
    parts = (
        f"## {law['name']}",
        _text(law["description"]),
        "\n".join(f"- {fact}" for fact in facts),
        _table(("parameter", "meaning", "range", "default"), parameters),
        _table(("method", "family", "portable", "steps", "source"), methods),
    )
    return "\n\n".join(parts)


def distributions_page() -> str:
    laws = describe_catalogue()["distributions"]
    index = []
    for kind in ("continuous", "discrete", "vector"):
        links = (f"[{law['name']}](#{law['name']})" for law in laws if law["kind"] == kind)
        index.append(f"**{kind.title()}:** {', '.join(links)}")
    parts = (_GENERATED, "# Distributions and methods", _INTRODUCTION, *index, *map(_law_section, laws))
    return "\n\n".join(parts) + "\n"


def _shown(default: object) -> str:
    return "empty" if isinstance(default, str | SecretStr) else f"`{default}`"


def settings_page() -> str:
    rows = (
        [f"`VARIATES_{name.upper()}`", _shown(field.default), field.description or ""]
        for name, field in Settings.model_fields.items()
    )
    parts = (
        _GENERATED,
        "# Settings",
        "The server reads these environment variables when it starts, and refuses to start on a bad value.\n"
        "[Deployment](deployment.md) explains how they work together.",
        _table(("variable", "default", "meaning"), rows),
        "`VARIATES_CACHE_DIR` is the folder for compiled kernels; the default is `variates` in the user's\n"
        "cache folder. The command reads `VARIATES_URL` and `VARIATES_API_KEY`.",
    )
    return "\n\n".join(parts) + "\n"
