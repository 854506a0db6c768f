"""The statistics that a student reported, against the student's own draws."""

import math
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from variates.analysis.summary import summarise_sorted
from variates.arrays import Array, Json
from variates.contract.requests import Claim
from variates.contract.written import Written
from variates.errors import InvalidRequest, quoted, suggest
from variates.grading.checks.findings import Check, exact_check
from variates.grading.checks.rounding import Rounding
from variates.runtime import work

_SYNONYMS = {"var": "variance", "std": "sd", "stdev": "sd", "average": "mean", "skew": "skewness"}
_QUARTILES = {"q1": 0.25, "median": 0.5, "q3": 0.75}


def last_place(claim: float, scale: float) -> float:
    """Half a unit of the claim's last digit. A claim is read as having at least two."""
    number = claim.digits if isinstance(claim, Written) else Decimal(repr(float(claim))).normalize()
    if claim == 0:
        decimals = -int(number.as_tuple().exponent)
        return min(0.05 * min(scale, 1.0), 0.5 * 10.0**-decimals)
    return 0.5 * 10.0 ** min(int(number.as_tuple().exponent), number.adjusted() - 1, 0)


def _allowed(name: str, ordered: Array, summary: Json, errors: Array) -> tuple[float, float]:
    """The range that the usual conventions give, on any draws that round to these."""
    value, n, sd = summary[name], ordered.size, summary["sd"] or 0.0
    if name in ("min", "max", *_QUARTILES):
        share = _QUARTILES.get(name, float(name == "max"))
        # R has nine kinds of quartile, all between these neighbours.
        first, last = max(math.ceil(n * share) - 2, 0), min(math.floor(n * share) + 1, n - 1)
        low, high = (ordered[first], ordered[last]) if name in ("q1", "q3") else (value, value)
        error = errors[first : last + 1].max()
        return low - error, high + error
    error = float(np.sqrt(np.square(errors).sum() / max(n - 1, 1)))
    if name == "mean":
        return value - errors.mean(), value + errors.mean()
    if name in ("sd", "variance"):
        power = 1 + (name == "variance")
        return np.power(max(sd * math.sqrt(1 - 1 / n) - error, 0.0), power), np.power(sd + error, power)
    size = abs(value) + 3 * (name == "excess_kurtosis")
    slack = (name != "n") * (8 * size / n + 2 * (1 + size) * error / (sd or 1.0))
    return value - slack, value + slack


def _complaint(name: str, claim: float, ordered: Array, rounding: Rounding, label: str) -> str | None:
    summary = summarise_sorted(ordered)
    if summary[name] is None:
        return f"You report a {label} of {claim:.10g}, and your draws have none."
    low, high = _allowed(name, ordered, summary, rounding.step(ordered) / 2)
    scale = 1.0 if name in ("skewness", "excess_kurtosis") else summary["sd"] or 0.0
    slack = (name != "n") * last_place(claim, scale) + 1e-9 * (abs(claim) + scale * (name == "mean"))
    if low - slack <= claim <= high + slack:
        return None
    return f"You report a {label} of {claim:.10g}, and your draws give {summary[name]:.10g}."


def check_claims(claims: Mapping[str, Claim | list[Claim]], draws: Array, rounding: Rounding) -> Check:
    columns = np.sort(draws.reshape(len(draws), -1).T)
    names, complaints = list(summarise_sorted(columns[0, :1])), []
    for key, claim in claims.items():
        name, listed = _SYNONYMS.get(key.lower(), key.lower()), claim if isinstance(claim, list) else [claim]
        field = f"claims.{key[:60]}"
        if name not in names:
            raise InvalidRequest(f"There is no statistic {quoted(key)}. {suggest(key, names)}", field=field)
        if len(listed) != (1 if name == "n" else len(columns)):
            raise InvalidRequest(
                f"Give {quoted(key)} as one number for each of {len(columns)} coordinates.", field=field
            )
        for place, (value, column) in enumerate(zip(listed, columns, strict=False), 1):
            work.checkpoint()
            label = name.replace("_", " ") + (f" for x{place}" if len(listed) > 1 else "")
            complaints.append(
                _complaint(name, Written(value) if isinstance(value, str) else value, column, rounding, label)
            )
    wrong = [complaint for complaint in complaints if complaint][:5]
    return exact_check("claims", " ".join(wrong) or None, "The reported statistics match the draws.")
