"""Whom a server that runs code will listen to."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from fastapi import Request

from variates.errors import Forbidden
from variates.settings import Settings


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    return False


def refuse_strangers(request: Request, settings: Settings) -> None:
    """Any page can make a browser post to this machine, even under a name of its own that points here."""
    headers, host = request.headers, request.headers.get("host", "")
    try:
        origin, name = urlsplit(headers.get("origin", f"//{host}")).netloc, urlsplit(f"//{host}").hostname
    except ValueError:
        origin, name = "", None
    # Browsers that say where a request is from are believed, since a proxy may change the Host.
    site = headers.get("sec-fetch-site", "same-origin" if origin == host else "cross-site")
    if site not in ("same-origin", "none"):
        raise Forbidden(
            "This server runs code, so it takes no POST from another site's page. Use its own page."
        )
    if not settings.bearer_tokens and not (
        is_loopback(name) and is_loopback(request.client and request.client.host)
    ):
        raise Forbidden(
            "This server runs code and has no keys, so it answers only at localhost. Set VARIATES_API_KEYS."
        )
