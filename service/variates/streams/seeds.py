"""From a seed as the caller gave it to the integer that the generator takes."""

import hashlib
import re
import secrets

from variates.errors import InvalidRequest, quoted
from variates.streams.generators import GeneratorName

JAVASCRIPT_EXACT = 2**53
_RANGES: dict[GeneratorName, tuple[int, int, str]] = {
    "pcg64": (0, 2**128, "0 to 2^128 − 1"),
    "python": (0, 2**128, "0 to 2^128 − 1"),
    "numpy_legacy": (0, 2**32, "0 to 4294967295 (2^32 − 1)"),
    "r": (1 - 2**31, 2**31, "-2147483647 to 2147483647 (±(2^31 − 1))"),
}
_DECIMAL = re.compile(r"[+-]?[0-9]+")


def resolve_seed(seed: int | str | None, generator: GeneratorName) -> int:
    lowest, end, words = _RANGES[generator]
    if seed is None:
        return secrets.randbelow(min(end, JAVASCRIPT_EXACT))
    if isinstance(seed, str) and not _DECIMAL.fullmatch(seed):
        return int.from_bytes(hashlib.sha256(seed.encode("utf-8", "surrogatepass")).digest(), "big") % end
    if (isinstance(seed, str) and len(seed) > 100) or not lowest <= int(seed) < end:
        raise InvalidRequest(
            f"The seed {quoted(seed)} is outside the range of the '{generator}' generator. Give an integer "
            f"from {words}, or any text.",
            field="seed",
            code="seed_out_of_range",
        )
    return int(seed)


def echo_seed(seed: int) -> int | str:
    """The seed as JSON should carry it: as a string where JavaScript would round it."""
    return seed if seed < JAVASCRIPT_EXACT else str(seed)
