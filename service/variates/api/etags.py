"""ETags that come from the request, so that a 304 costs no drawing."""

import hashlib
from importlib.metadata import version
from pathlib import Path

from starlette.types import Scope

from variates.settings import Settings

_LIBRARIES = ("numpy", "scipy", "matplotlib", "orjson")
# All that a response depends on, besides its request.
_BUILD = hashlib.blake2b(" ".join(map(version, _LIBRARIES)).encode(), digest_size=16)
for _source in sorted(Path(__file__).parents[1].rglob("*.py")):
    _BUILD.update(_source.read_bytes())


def caching_headers(scope: Scope, settings: Settings, format: str | None) -> dict[str, str]:
    if format is None:
        return {"cache-control": "no-store"}
    digest, path = _BUILD.copy(), scope["path"][len(scope["root_path"]) :]
    digest.update(
        f"{format} {settings.max_json_values} {path}?".encode(errors="replace") + scope["query_string"]
    )
    control = "private, no-cache" if settings.bearer_tokens else "no-cache"
    return {"etag": f'"{digest.hexdigest()}"', "cache-control": control, "vary": "Accept"}


def names(header: str, etag: str | None) -> bool:
    return any(etag == tag.strip().removeprefix("W/") for tag in header.split(","))
