"""Each default limit from just below and from far above, with the server's address space capped at 2 GiB."""

import io
import os
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import heading, mebibytes, rounded, row
from tests.support.servers import running_server
from variates.arrays import Json
from variates.encoding.json_text import dumps

GAMMA = {"distribution": "gamma", "params": {"shape": 10}, "seed": 1}
MIB = 2**20


def typed(pdf: str) -> Json:
    return {"distribution": "custom", "params": {"pdf": pdf, "lower": 0, "upper": 1}}


def numbers(size: int) -> bytes:
    return dumps(np.random.default_rng(1).gamma(10, size=size // 9).round(6))[1:-1][: size - 200].rpartition(
        b","
    )[0]


def workbook(size: int) -> bytes:
    import openpyxl

    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for x in np.random.default_rng(1).gamma(10, size=min(size, 32 * MIB) // 76).tolist():
        sheet.append([x])
    book.save(file)
    if size > 32 * MIB:
        with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/padding.xml", bytes(size))
    return file.getvalue()


def cases() -> Iterator[tuple[str, str, Json | bytes, Json | bytes]]:
    sample, grade = "/v1/sample", "/v1/grade/gamma?shape=10"
    sums = {"distribution": "binomial", "params": {"trials": 1000, "p": 0.5}, "method": "sum_of_bernoullis"}
    inverted = GAMMA | {"method": "inverse_cdf"}
    yield "Values in JSON", sample, GAMMA | {"n": 10**7}, GAMMA | {"n": 10**12}
    rows = {"distribution": "dirichlet", "params": {"alpha": [1] * 100}}
    yield "Values in JSON, as vectors", sample, rows | {"n": 10**5}, rows | {"n": 10**7}
    yield (
        "Values in a batch",
        "/v1/batch",
        {"requests": [GAMMA | {"n": 10**5}] * 100},
        {"requests": [GAMMA | {"n": 10**7}] * 1000},
    )
    yield "Requests in a batch", "/v1/batch", {"requests": [GAMMA] * 10_000}, {"requests": [GAMMA] * 300_000}
    yield (
        "Values in a stream",
        sample,
        GAMMA | {"n": 10**9, "format": "npy"},
        GAMMA | {"n": 10**13, "format": "npy"},
    )
    yield (
        "Values in a summary",
        sample,
        GAMMA | {"n": 10**9, "include": ["summary"]},
        GAMMA | {"n": 10**13, "include": ["summary"]},
    )
    yield "Uniforms", sample, sums | {"n": 10**6}, sums | {"n": 10**7, "params": {"trials": 10**9, "p": 0.5}}
    yield "Computing time", sample, inverted | {"n": 10**7}, inverted | {"n": 10**9, "include": ["summary"]}
    body = b'{"distribution": "gamma", "params": {"shape": 10}, "draws": [%s]}'
    yield "Body, as JSON", "/v1/grade", body % numbers(32 * MIB), bytes(300 * MIB)
    yield "Body, as a file", grade, numbers(32 * MIB).replace(b",", b"\n"), bytes(300 * MIB)
    yield "Body, as xlsx", grade, workbook(32 * MIB), workbook(500 * MIB)
    yield "Formula length", sample, typed("1" + "+x" * 999), typed("1" + "+x" * 10**6)
    yield "Formula depth", sample, typed("sin(" * 50 + "x" + ")" * 50), typed("(" * 900 + "x" + ")" * 900)


def attempt(url: str, body: Json | bytes) -> tuple[str, float]:
    """By curl, which heeds an answer that comes while it is still sending."""
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(body if isinstance(body, bytes) else dumps(body))
        options = ["-sS", "-X", "POST", "-H", "Expect:", "-o", os.devnull, "-w", "%{http_code} %{time_total}"]
        status, taken = subprocess.check_output(["curl", *options, "-T", file.name, url], text=True).split()
    return status, float(taken)


def main() -> None:
    with running_server(prefix=("prlimit", f"--as={2 * 2**30}")) as server:
        heading("limit", "seconds to answer, just below it", "refusal, far above it")
        refusals = []
        for name, path, below, above in cases():
            (status, taken), (refusal, wait) = (attempt(server.url + path, body) for body in (below, above))
            row(name, rounded(taken) if status == "200" else f"failed with {status}", refusal)
            refusals.append(wait)
        peak = rounded(mebibytes(server.process.pid, "VmHWM"))
        print(f"\nThe slowest refusal took {rounded(max(refusals))} s, and peak memory was {peak} MiB.")
