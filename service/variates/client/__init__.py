"""The HTTP client. It needs numpy, httpx and pydantic, and none of the numerics."""

from variates.client.clients import AsyncClient, Client

__all__ = ["AsyncClient", "Client"]
