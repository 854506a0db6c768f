"""Reading a request: its query string, its body, its upload, and the format that it accepts."""

import asyncio
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote_plus

from fastapi import Request
from python_multipart.multipart import FormParser, parse_options_header

from variates.contract.media import MEDIA_TYPES
from variates.contract.validation import M, read_json, validate_any
from variates.errors import BodyTooLarge, InvalidRequest, quoted
from variates.runtime import work
from variates.runtime.memory import Claim
from variates.sampling.query import Pairs, request_from_pairs
from variates.settings import Settings

_MOST_PAIRS = 2000
_FORMULA_KEYS = {"pdf", "density", "cdf", "pmf", "quantile", "ppf", "inverse_cdf", "function"}
_FORMULA_KEYS |= {"model", "lower", "upper", "min", "max"}
_ESCAPED_SIGN = re.compile(r"%(2[89ABF])", re.IGNORECASE)
_BETWEEN_VALUES = re.compile(r"(?<!and)(?<!or)(?<!not)(?<=[\w)\]!|.])\++(?!and|or)(?=[a-zA-Z(\[|]|%[C-F])")
_SYNONYMS = {"ndjson": ("application/ndjson", "application/jsonl"), "npy": ("application/octet-stream",)}


def query_pairs(query: bytes) -> list[tuple[str, str]]:
    parts = list(filter(None, query.decode(errors="replace").split("&")))
    if len(parts) > _MOST_PAIRS:
        raise InvalidRequest(
            f"The query has more than {_MOST_PAIRS} keys. Send a POST request instead.", field="query"
        )
    if b"%" not in query and b"+" not in query:
        return [part.partition("=")[::2] for part in parts]
    pairs = []
    for raw_key, _, raw in (part.partition("=") for part in parts):
        key = unquote_plus(raw_key)
        # Read as a space, the + of 1+x would silently make it a product. An encoder leaves other escapes.
        if (
            "+" in raw
            and key.rpartition(".")[2] in _FORMULA_KEYS
            and _BETWEEN_VALUES.search(raw)
            and not _ESCAPED_SIGN.search(raw)
        ):
            raise InvalidRequest(
                f"In a query, + means a space, so {quoted(raw)} is unclear. Write %2B for a sum, or * "
                "for a product.",
                field=key[:60],
            )
        pairs.append((key, unquote_plus(raw)))
    return pairs


def request_from_query(model: type[M], name: str, query: bytes, more: Pairs = ()) -> M:
    return request_from_pairs(model, name, [*query_pairs(query), *more])


async def read_body(request: Request, settings: Settings, claim: Claim) -> bytes:
    limit, stated = settings.max_body_bytes, request.headers.get("content-length", "0")
    chunks, size = [], 0
    if stated.isdecimal() and len(stated) <= 18 and int(stated) <= limit:
        started, patience = asyncio.get_running_loop().time(), settings.client_timeout_seconds
        try:
            # One deadline for the whole body, so that a trickle cannot hold its memory for ever.
            async with asyncio.timeout(patience) as deadline:
                async for chunk in request.stream():
                    if (size := size + len(chunk)) > limit:
                        break
                    claim.add(2 * len(chunk))
                    chunks.append(chunk)
                    if size > 4096:
                        deadline.reschedule(started + patience * (1 + size / 2**20))
                else:
                    return b"".join(chunks)
        except TimeoutError:
            raise InvalidRequest(
                "The body stopped arriving. Send it again, whole.", field="body", code="body_stalled"
            ) from None
    raise BodyTooLarge(
        f"The body is over the limit of {limit:,} bytes. Send fewer draws, or fewer digits.", field="body"
    )


def parse_body(models: Any, body: bytes) -> Any:
    if len(body) > 4096:  # parsed, a body takes many times its own size
        containers = body.count(b"[") + 3 * body.count(b"{")
        work.expect(3e-8 * len(body), 2 * len(body) + 56 * body.count(b",") + 72 * containers, field="body")
    return validate_any(models, read_json(body))


def preferred_format(accept: str, offered: Sequence[str]) -> str:
    """By RFC 9110, a type has the weight of its most specific range. The first is the default."""
    if accept == "*/*":
        return offered[0]
    ranges: dict[str, tuple[float, int]] = {}
    for position, entry in enumerate(accept.lower().split(",")[:50]):
        weight = re.search(r";\s*q=([01](\.[0-9]*)?)", entry)
        ranges.setdefault(entry.partition(";")[0].strip(), (float(weight[1]) if weight else 1.0, -position))

    def merit(format: str) -> tuple[float, int, int]:
        media = MEDIA_TYPES[format].partition(";")[0]
        for vagueness, names in enumerate(
            ((media, *_SYNONYMS.get(format, ())), (f"{media.partition('/')[0]}/*",), ("*/*",))
        ):
            if named := [ranges[name] for name in names if name in ranges]:
                return max(named)[0], -vagueness, max(named)[1]
        return 0.0, 0, 0

    best = max(offered, key=merit)
    return best if merit(best)[0] else offered[0]


def uploaded_file(body: bytes, content_type: str) -> tuple[bytes, list[tuple[str, str]]]:
    """The raw body, or the one file of a multipart form together with its other fields."""
    kind, options = parse_options_header(content_type[:1000])
    if kind != b"multipart/form-data":
        return body, []
    files: list[bytes] = []
    fields: list[tuple[str, str]] = []

    def on_field(part: Any) -> None:
        name, value = part.field_name.decode(errors="replace"), part.value or b""
        files.append(value) if name == "file" else fields.append((name, value.decode(errors="replace")))
        if len(fields) > _MOST_PAIRS:
            raise ValueError

    def on_file(part: Any) -> None:
        files.append(part.file_object.getvalue())
        if len(files) > 1:
            raise ValueError

    try:
        in_memory: Any = {"MAX_MEMORY_FILE_SIZE": len(body) + 1}
        parser = FormParser(
            "multipart/form-data", on_field, on_file, boundary=options.get(b"boundary"), config=in_memory
        )
        for start in range(0, len(body), 1 << 16):
            work.checkpoint()
            parser.write(body[start : start + (1 << 16)])
        parser.finalize()
    except (ValueError, LookupError):
        files.clear()
    if len(files) != 1:
        raise InvalidRequest(
            "The form must be well-formed and hold one file. Send it as the field 'file'.", field="body"
        )
    return files[0], fields
