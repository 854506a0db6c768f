"""Reading a call: its query string, its JSON body, its upload, and the format that it accepts."""

import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote_plus

from python_multipart.multipart import FormParser, parse_options_header

from variates import work
from variates.api.messages import IMAGE_TYPES, JSON, Call
from variates.contract.validation import M, read_json, validate
from variates.distributions import catalogue
from variates.errors import InvalidRequest, NotFound, quoted
from variates.sampling.formats import MEDIA_TYPES
from variates.sampling.query import request_from_pairs

_MOST_PAIRS = 2000
_FORMULA_KEYS = {
    "pdf",
    "density",
    "cdf",
    "pmf",
    "quantile",
    "ppf",
    "inverse_cdf",
    "function",
    "lower",
    "upper",
    "min",
    "max",
}
_ESCAPED_SIGN = re.compile(r"%(2[89ABF])", re.IGNORECASE)
_BETWEEN_VALUES = re.compile(r"(?<!and)(?<!or)(?<!not)(?<=[\w)\]!|.])\++(?!and|or)(?=[a-zA-Z(\[|]|%[C-F])")
_ACCEPTED = {media.partition(";")[0]: name for name, media in (MEDIA_TYPES | IMAGE_TYPES).items()} | {
    JSON: "json",
    "application/ndjson": "ndjson",
    "application/jsonl": "ndjson",
    "application/octet-stream": "npy",
}


def query_pairs(query: bytes) -> list[tuple[str, str]]:
    parts = [part for part in query.decode(errors="replace").split("&") if part]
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


def check_law_in_path(call: Call) -> None:
    try:
        catalogue.find(call.name)
    except InvalidRequest as error:
        raise NotFound(error.detail, field="distribution", code=error.code) from None


def from_query(model: type[M], call: Call, more: Sequence[tuple[str, str]] = ()) -> M:
    check_law_in_path(call)
    return request_from_pairs(model, call.name, [*call.pairs, *more])


def refuse_query(call: Call, cure: str) -> None:
    for key, _ in call.pairs:
        raise InvalidRequest(
            f"This route takes no query key {quoted(key)}. {cure}", field=key[:60], code="unknown_field"
        )


def json_body(call: Call) -> Any:
    refuse_query(call, "Put every field in the JSON body.")
    body = call.body
    if len(body) > 4096:  # parsed, a body takes many times its own size
        containers = body.count(b"[") + 3 * body.count(b"{")
        work.expect(3e-8 * len(body), 2 * len(body) + 56 * body.count(b",") + 72 * containers, field="body")
    return read_json(body)


def from_body(model: type[M], call: Call) -> M:
    return validate(model, json_body(call))


def accepted_format(call: Call, offered: Sequence[str]) -> str | None:
    """The offered format that the Accept header likes best, if it names one."""
    if call.headers.get("accept", "*/*") == "*/*":
        return None
    ranked = []
    for position, entry in enumerate(call.headers.get("accept", "").lower().split(",")[:20]):
        media, _, options = entry.partition(";")
        quality = re.search(r"q=([01](\.[0-9]*)?)", options)
        if (name := _ACCEPTED.get(media.strip(), "")) in offered:
            ranked.append((-float(quality[1]) if quality else -1.0, position, name))
    return min(ranked)[2] if ranked and min(ranked)[0] else None


def uploaded_file(call: Call) -> tuple[bytes, list[tuple[str, str]]]:
    """The raw body, or the one file of a multipart form together with its other fields."""
    kind, options = parse_options_header(call.headers.get("content-type", "")[:1000])
    if kind != b"multipart/form-data":
        return call.body, []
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
        in_memory: Any = {"MAX_MEMORY_FILE_SIZE": len(call.body) + 1}
        parser = FormParser(
            "multipart/form-data", on_field, on_file, boundary=options.get(b"boundary"), config=in_memory
        )
        for start in range(0, len(call.body), 1 << 16):
            work.checkpoint()
            parser.write(call.body[start : start + (1 << 16)])
        parser.finalize()
    except (ValueError, LookupError):
        files.clear()
    if len(files) != 1:
        raise InvalidRequest(
            "The form must be well-formed and hold one file. Send it as the field 'file'.", field="body"
        )
    return files[0], fields
