"""A law's own call in R, numpy and scipy, as a script with these parameters."""

import json
import re
from typing import Any

import numpy as np

from variates.arrays import Json
from variates.contract.requests import DrawRequest
from variates.distributions import catalogue
from variates.distributions.base.law import Law
from variates.sampling.origins import origin_of_draws

_FROM_NUMPY = ("arange", "exp", "sqrt", "tile")


def own_calls(request: DrawRequest) -> Json:
    """Null where the library lacks the law."""
    family, law = catalogue.find(request.distribution), catalogue.build(request.distribution, request.params)
    if request.truncate:
        return dict.fromkeys(("r", "numpy", "scipy"))
    values = {"n": request.n} | _values(family, law)
    seed = (origin_of_draws(request).seed or 0) % 2**31
    frozen = family.in_scipy if ".rvs(" in family.in_scipy else f"{family.in_scipy}.rvs(n)"
    in_scipy = "stats." + frozen.replace(".rvs(n)", ".rvs(size=n, random_state=rng)")
    return {
        "r": _r(family.in_r, values, seed) if family.in_r else None,
        "numpy": _python(f"rng.{family.in_numpy}", values, seed) if family.in_numpy else None,
        "scipy": _python(in_scipy, values, seed) if family.in_scipy and not law.labels else None,
    }


def _values(family: type[Law], law: Law) -> Json:
    """The calls name every value, also those that the caller left for the law to work out."""
    values = catalogue.constructor_values(family, law.params)
    implied: Json = {"sample_size": law.dimension, "size": len(values.get("values", ()))}
    if "probs" in values:
        implied["values"] = list(range(1, len(values["probs"]) + 1))
    return implied | values


def _used(call: str, values: Json) -> Json:
    words = set(re.findall(r"(?<![\w.:\"])[A-Za-z]\w*(?![\w(]| ?=[^=])", call))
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
    return "\n".join([f"set.seed({seed})", *lines, f"x <- {call}", "print(head(x))"])


def _python(call: str, values: Json, seed: int) -> str:
    call = re.sub(rf"(?<![\w.])({'|'.join(_FROM_NUMPY)})\(", r"np.\1(", call)
    imports = ["import numpy as np", *["from scipy import stats"] * call.startswith("stats.")]
    lines = [f"{name} = {value!r}" for name, value in _used(call, values).items()]
    return "\n".join(
        [*imports, "", f"rng = np.random.default_rng({seed})", *lines, f"x = {call}", "print(x[:6])"]
    )
