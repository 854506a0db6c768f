"""Who may call, and what may be cached."""

import hashlib
import hmac
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path

from variates.api.inputs import accepted_format
from variates.api.messages import IMAGE_TYPES, Call
from variates.errors import Unauthorized
from variates.sampling.formats import MEDIA_TYPES
from variates.settings import Settings

_ETAG_PARTS = ("numpy", "scipy", "matplotlib", "orjson")


class Keys:
    def __init__(self, settings: Settings) -> None:
        keys = [key.strip() for key in settings.api_keys.get_secret_value().split(",")]
        # Hashes are all one length, so the comparison's time tells nothing of a key.
        self._hashes = [hashlib.sha256(key.encode()).digest() for key in keys if key]
        self.required = bool(self._hashes)

    def check(self, headers: Mapping[str, str]) -> None:
        if not self.required:
            return
        scheme, _, token = headers.get("authorization", "").partition(" ")
        offered = hashlib.sha256(token.strip().encode("latin-1")).digest()
        matches = sum(hmac.compare_digest(offered, known) for known in self._hashes)
        if scheme.lower() != "bearer" or not matches:
            raise Unauthorized("This server needs a valid API key. Send it as 'Authorization: Bearer KEY'.")


@cache
def _build() -> bytes:
    """All that a response depends on, besides its request."""
    digest = hashlib.sha256(" ".join(map(version, _ETAG_PARTS)).encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def etag_of(call: Call, path: str, settings: Settings) -> str | None:
    """For a GET that leaves nothing to chance. It comes from the request, so a 304 costs no drawing."""
    given = dict(call.pairs)
    second_sample = path.startswith("/v1/plot") and any(
        key.startswith("against") and text not in ("theory", "normal") for key, text in call.pairs
    )
    if second_sample or not ("seed" in given or "uniforms" in given or path.startswith("/v1/distributions")):
        return None
    variant = (
        f"{path} {accepted_format(call, ('json', *MEDIA_TYPES, *IMAGE_TYPES))} {settings.max_json_values}"
    )
    return f'"{hashlib.sha256(_build() + variant.encode() + call.query).hexdigest()[:32]}"'


def is_fresh(headers: Mapping[str, str], etag: str) -> bool:
    return etag in (tag.strip().removeprefix("W/") for tag in headers.get("if-none-match", "").split(","))
