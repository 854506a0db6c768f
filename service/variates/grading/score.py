"""What a failing answer is worth."""

import math

BEST_FAILING = 0.9
_FAULT = 0.55  # so that any fault of the sampler leaves less than half
_OF_SHAPE = {"support", "whole_numbers", "precision", "fit", "mean", "variance", "tails", "mixing"}
_OF_RANDOMNESS = {"too_good", "order", "serial_correlation", "repeats"}
_BY_REPLAY_DIAGNOSIS = {"built_in_sampler": 0.2, "sibling_method": 0.8}


def failing_score(failed: set[str], codes: set[str], n: int, expect_n: int | None, wrong: float) -> float:
    """A product with a factor for each kind of fault, so that one fault is not charged by five checks."""
    factors = [BEST_FAILING, min(n, expect_n or n) / max(n, expect_n or n)]
    if failed & _OF_SHAPE:
        factors.append(_FAULT * (1 - wrong) ** 2)
    if failed & _OF_RANDOMNESS:
        factors.append(_FAULT)
    if "replay" in failed and not failed & _OF_SHAPE:
        factors.append(
            min((_BY_REPLAY_DIAGNOSIS[c] for c in codes & _BY_REPLAY_DIAGNOSIS.keys()), default=_FAULT)
        )
    if "claims" in failed:
        factors.append(0.8)
    return math.prod(factors)


def failing_estimate_score(failed: set[str], wrong: float) -> float:
    of_estimate = _FAULT * (1 - wrong) ** 2 if "estimate" in failed else 1.0
    return BEST_FAILING * of_estimate * (0.8 if failed & {"standard_error", "interval"} else 1.0)
