"""What a check reports."""

from collections.abc import Sequence
from typing import NamedTuple

from variates.contract import bodies


class Finding(NamedTuple):
    p_value: float
    complaint: str  # what to tell the student if the p-value is too small


def worst_of(findings: Sequence[Finding]) -> Finding:
    """Several tests as one, by Bonferroni's bound."""
    p_value, complaint = min(findings, default=Finding(1.0, ""))
    return Finding(min(float(p_value) * max(len(findings), 1), 1.0), complaint)


class Check(NamedTuple):
    name: str
    passed: bool
    message: str
    p_value: float | None = None

    def as_section(self) -> bodies.GradedCheck:
        return {"name": self.name, "passed": self.passed, "message": self.message, "p_value": self.p_value}


def exact_check(name: str, complaint: str | None, praise: str) -> Check:
    return Check(name, complaint is None, complaint or praise)
