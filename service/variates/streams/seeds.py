"""From a seed as the caller gave it to the integer that the generator takes."""

import hashlib
import math
import re
import secrets

from variates.errors import InvalidRequest, quoted
from variates.streams.generators import Congruence, GeneratorName

JAVASCRIPT_EXACT = 2**53
R_EXACT = 10**15  # R and jsonlite write 15 digits
_RANGES: dict[GeneratorName, tuple[int, int, str]] = {
    "pcg64": (0, 2**128, "0 to 2^128 − 1"),
    "python": (0, 2**128, "0 to 2^128 − 1"),
    "numpy_legacy": (0, 2**32, "0 to 4294967295 (2^32 − 1)"),
    "lcg": (0, 2**64, "0 to 2^64 − 1"),
    "r": (1 - 2**31, 2**31, "-2147483647 to 2147483647 (±(2^31 − 1))"),
}
_DECIMAL = re.compile(r"[+-]?[0-9]+")
# 42.0, or 1e+05 as R writes 100000. A query turns that + into a space.
_AS_FLOAT = re.compile(r"-?([0-9]+\.0+|[1-9](\.[0-9]+)?e[+ ]?[0-9]{1,2})")


def pick_seed(generator: str) -> int:
    """An unknown generator gets one too; the request is refused when it is validated."""
    ends = (end for name, (_, end, _) in _RANGES.items() if name == generator)
    return secrets.randbelow(min([R_EXACT, *ends]))


def resolve_seed(seed: int | str | None, generator: GeneratorName) -> int:
    lowest, end, words = _RANGES[generator]
    if seed is None:
        return pick_seed(generator)
    if isinstance(seed, str) and not _DECIMAL.fullmatch(seed):
        number = float(seed.replace(" ", "+")) if _AS_FLOAT.fullmatch(seed) else math.nan
        if not (number.is_integer() and abs(number) < R_EXACT):
            return int.from_bytes(hashlib.sha256(seed.encode("utf-8", "surrogatepass")).digest(), "big") % end
        seed = int(number)
    if (isinstance(seed, str) and len(seed) > 100) or not lowest <= int(seed) < end:
        raise InvalidRequest(
            f"The seed {quoted(seed)} is outside the range of the '{generator}' generator. Give an integer "
            f"from {words}, or any text.",
            field="seed",
            code="seed_out_of_range",
        )
    return int(seed)


def resolve_state(seed: int | str | None, congruence: Congruence) -> int:
    """A congruential generator's first state. One that we pick, or make from text, is never 0."""
    state = resolve_seed(seed, "lcg")
    if seed is None or (
        isinstance(seed, str) and not (_DECIMAL.fullmatch(seed) or _AS_FLOAT.fullmatch(seed))
    ):
        return 1 + state % min(congruence.modulus - 1, R_EXACT - 1)
    if (
        congruence.multiplier * state + congruence.increment
    ) % congruence.modulus == state % congruence.modulus:
        raise InvalidRequest(
            f"From the seed {state}, this generator never moves. Choose another seed.",
            field="seed",
            code="seed_out_of_range",
        )
    return state


def echo_seed(seed: int) -> int | str:
    """The seed as JSON should carry it: as a string where JavaScript would round it."""
    return seed if seed < JAVASCRIPT_EXACT else str(seed)
