"""Parameters from all over their declared ranges, and what must hold for each."""

import math

import numpy as np

from tests.support.calls import job_of, report
from tests.support.cases import LAWS, own_methods
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import Choice, Real
from variates.errors import InvalidRequest

_SECTIONS = ["draws", "summary", "theory", "comparison", "fit", "histogram", "frequencies", "qq"]
# A refusal is an answer, if it is one of these.
_HONEST = {"unsuitable_method", "not_representable", "no_envelope", "invalid_parameter"}


def _number(rng, low, high, whole=False):
    choice = rng.random()
    if choice < 0.3:
        value = (low, high)[choice < 0.15]
    else:
        reach = 300 if rng.random() < 0.4 else 4
        least = max(low, 1.0 if whole else 10.0**-reach)
        value = math.exp(rng.uniform(math.log(least), math.log(min(max(high, -low), 10.0**reach))))
        value = -value if low < 0 and rng.random() < 0.5 else value
        value = high - value if high <= 1 and rng.random() < 0.4 else value
    value = min(max(value, low), high)
    return round(value) if whole else value


def random_params(name, rng):
    params = dict(LAWS[name].example)
    for parameter in LAWS[name].parameters:
        if isinstance(parameter, Choice):
            params[parameter.name] = str(rng.choice(parameter.choices))
        elif (
            isinstance(parameter, Real)
            and (parameter.name in params or parameter.name == "shape")
            and rng.random() < 0.85
        ):
            params[parameter.name] = _number(
                rng, parameter.minimum, parameter.maximum, parameter.type == "integer"
            )
        elif isinstance(parameter, Numbers) and parameter.name in params:
            values = [
                _number(rng, parameter.minimum, parameter.maximum, parameter.whole)
                for _ in params[parameter.name]
            ]
            params[parameter.name] = (
                [v / sum(values) for v in values] if parameter.name == "probs" and sum(values) else values
            )
    if "edges" in params:
        params["edges"] = sorted(params["edges"])
    if "family" in params:  # each family of copulas has parameters of its own
        own = {"correlation": _number(rng, -1, 1), "df": _number(rng, 0.3, 1e6)}
        needed = {"gaussian": ["correlation"], "t": ["correlation", "df"]}.get(params["family"])
        theta = params.pop("theta")
        params |= {key: own[key] for key in needed} if needed else {"theta": theta}
    ordered = [key for key in ("lower", "mode", "upper") if key in params]
    return params | dict(zip(ordered, sorted(params[key] for key in ordered), strict=True))


def faults_at(name, params, level, methods=None, budget=0.03):
    """What goes wrong with any exact method at these parameters; and how many methods drew."""
    faults, drew = [], 0
    own = (LAWS[name].methods[each] for each in own_methods(name))
    for method in methods or [method for method in own if method.exact]:
        try:
            job = job_of(name, params, method=method.name, n=1)
            n = int(min(4000, budget / job.seconds, 2e5 // job.values))
            if n < 30:
                continue
            result = report(name, params, method=method.name, n=n, include=_SECTIONS)
        except InvalidRequest as error:
            if error.code not in _HONEST:
                faults.append((method.name, error.detail))
            continue
        drew += 1
        draws, (lower, upper) = np.array(result["draws"], float).reshape(n, -1), job.law.support
        if not (np.isfinite(draws).all() and lower <= draws.min() and draws.max() <= upper):
            faults.append((method.name, "a draw is not a possible value"))
        if (
            job.law.kind == "vector"
            and job.law.violations(draws, 4 * np.spacing(np.abs(draws).max(axis=1)))[0].any()
        ):
            faults.append((method.name, "a row is impossible"))
        if result["fit"] and not result["fit"]["p_value"] > level:
            faults.append((method.name, result["fit"]))
    return faults, drew
