"""A law's own call in R, numpy and scipy, as a script with these parameters."""

import json
import re
from typing import Any

import numpy as np

from variates.arrays import Json
from variates.contract.requests import DrawRequest
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.scalars import Placing
from variates.sampling.origins import origin_of_draws
from variates.sampling.plan import canonical_law

_FROM_NUMPY = ("arange", "exp", "sqrt", "tile")
_ENDLESS = {"inf": "np.inf", "-inf": "-np.inf"}


def own_calls(request: DrawRequest) -> Json:
    """Null where the library lacks the law."""
    asked = canonical_law(request)
    family, params = (
        catalogue.find(asked["distribution"]),
        asked["params"],
    )
    given = catalogue.constructor_values(family, params)
    # No library has a call for a truncated law, or for a shuffle of the caller's own items.
    if asked.get("truncate") or ("values" in given and family.kind == "vector"):
        return dict.fromkeys(("r", "numpy", "scipy"))
    law, seed = family.create(**given), (origin_of_draws(request).seed or 0) % 2**31
    values = {"n": request.n} | _implied(law, given) | params | given | law.implied_values
    if given.get("form") == "s0":  # the calls are in Nolan's S1
        values["location"] += law.location - family.create(**given | {"form": "s1"}).location
    roles = {
        p.role for p in family.parameters if isinstance(p, Placing) and p.default is None and p.name in params
    }

    def placed(call: str) -> str:
        """With the shift and the stretch that the library's call lacks."""
        if roles & {"lower", "upper"}:
            return f"lower + (upper - lower) * ({call})"
        if "scale" in roles and getattr(law, "has_own_location", False):
            centre = _plain(law.location)
            return f"{centre} + scale * ({call} - {centre})"
        return "location + " * ("location" in roles) + (f"scale * ({call})" if "scale" in roles else call)

    # One of scipy's laws may have an n of its own.
    frozen = family.in_scipy if ".rvs(" in family.in_scipy else f"{family.in_scipy}.rvs(n)"
    in_scipy = "stats." + frozen.replace(".rvs(n)", f".rvs(size={request.n}, random_state=rng)")
    return {
        "r": _r(placed(family.in_r), values, seed) if family.in_r else None,
        "numpy": _python(placed(f"rng.{family.in_numpy}"), values, seed) if family.in_numpy else None,
        "scipy": _python(placed(in_scipy), values, seed) if family.in_scipy and not law.labels else None,
    }


def _implied(law: Distribution, given: Json) -> Json:
    """The calls name every value, also those that the caller may leave out."""
    listed = {"values": list(range(1, len(given["probs"]) + 1))} if "probs" in given else {}
    return {"lower": 0, "upper": 1, "sample_size": law.dimension} | listed


def _used(call: str, values: Json) -> Json:
    words = set(re.findall(r"(?<![\w.\"])[A-Za-z]\w*(?![\w(]| ?=[^=])", call))
    return {name: _plain(value) for name, value in values.items() if name in words}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | list):
        return [_plain(member) for member in list(value)]
    if isinstance(value, str):
        return str(value)
    return int(value) if value % 1 == 0 and abs(value) < 2**53 else float(value)


def _in_r(value: Any) -> str:
    if not isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return f"{'rbind' if isinstance(value[0], list) else 'c'}({', '.join(map(_in_r, value))})"


def _r(call: str, values: Json, seed: int) -> str:
    lines = [f"{name} <- {_in_r(value)}" for name, value in _used(call, values).items()]
    packages = [f'# install.packages("{name}")' for name in re.findall(r"(\w+)::", call)]
    if np.size(values.get("values", [])) == 1:  # R's sample(7, …) draws from 1 to 7
        call = re.sub(r"^sample\(values, n\b.*\)$", "rep(values, n)", call)
    return "\n".join([*packages, f"set.seed({seed})", *lines, f"x <- {call}", "print(head(x))"])


def _python(call: str, values: Json, seed: int) -> str:
    call = re.sub(rf"(?<![\w.])({'|'.join(_FROM_NUMPY)})\(", r"np.\1(", call)
    imports = ["import numpy as np", *["from scipy import stats"] * ("stats." in call)]
    lines = [
        f"{name} = {_ENDLESS.get(repr(value)) or repr(value)}" for name, value in _used(call, values).items()
    ]
    return "\n".join(
        [*imports, "", f"rng = np.random.default_rng({seed})", *lines, f"x = {call}", "print(x[:6])"]
    )
