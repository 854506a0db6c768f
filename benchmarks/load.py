"""Deadline night on one worker: a rush of 500 connections, small requests beside heavy ones, a mix."""

import asyncio
import random
import re
import time
from collections import Counter
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import uvloop

from benchmarks.measure import heading, mebibytes, rounded, row
from tests.support.servers import Server, running_server
from variates.arrays import Json
from variates.encoding.json_text import dumps

Request: TypeAlias = tuple[str, Json]
Make: TypeAlias = Callable[[random.Random], Request]
_DRAWS = np.random.default_rng(1).gamma(10, 0.25, 7500).round(6).tolist()


def gamma(rng: random.Random, n: int) -> Json:
    return {
        "distribution": "gamma",
        "params": {"shape": rng.uniform(1, 20)},
        "n": n,
        "seed": rng.getrandbits(32),
    }


def small(rng: random.Random) -> Request:
    return "/v1/sample", gamma(rng, 100)


def classroom(rng: random.Random) -> Request:
    return "/v1/sample", gamma(rng, 7500) | {"params": {"shape": 10, "rate": 4}}


def heavy(rng: random.Random) -> Request:
    return rng.choice([
        ("/v1/sample", gamma(rng, 5 * 10**6)),
        ("/v1/sample", gamma(rng, 10**8) | {"include": ["summary"]}),
        ("/v1/sample", gamma(rng, 10**6) | {"method": "inverse_cdf"}),
        ("/v1/integrate", {"function": "exp(sin(x1*x2))", "bounds": [[0, 1]] * 2, "n": 2 * 10**7}),
    ])  # fmt: skip


def changing(rng: random.Random) -> Request:
    pdf = f"x^{rng.uniform(0, 5)} * exp(-{rng.uniform(1, 5)}x)"
    return rng.choice(
        [
            ("/v1/sample", gamma(rng, 7500)),
            ("/v1/sample", gamma(rng, 100) | {"truncate": {"lower": rng.uniform(0, 30)}}),
            ("/v1/sample", gamma(rng, 200_000) | {"format": "npy"}),
            ("/v1/sample", {"distribution": "poisson", "params": {"mean": 10 ** rng.uniform(0, 6)}}),
            (
                "/v1/sample",
                {
                    "distribution": "custom",
                    "params": {"pdf": pdf, "lower": 0},
                    "method": rng.choice(["auto", "rejection"]),
                },
            ),
            ("/v1/integrate", {"function": pdf, "bounds": [[0, 9]]}),
            (
                "/v1/grade",
                {
                    "distribution": "gamma",
                    "params": {"shape": rng.gauss(10, 0.1), "rate": 4},
                    "draws": _DRAWS,
                },
            ),
            ("/v1/plot", gamma(rng, 1000)),
        ]
    )


def mixed(rng: random.Random) -> Request:
    return rng.choices([small, changing, heavy], [70, 28, 2])[0](rng)


async def exchange(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, request: Request) -> int:
    """By hand, since a full HTTP client would take more of the processor than the server does."""
    body = dumps(request[1])
    writer.write(
        b"POST %s HTTP/1.1\r\nhost: x\r\ncontent-length: %d\r\n\r\n%s"
        % (request[0].encode(), len(body), body)
    )
    head = await reader.readuntil(b"\r\n\r\n")
    if length := re.search(rb"content-length: (\d+)", head):
        await reader.readexactly(int(length[1]))
    while not length and len(await reader.readexactly(int(await reader.readline(), 16) + 2)) > 2:
        pass
    return int(head[9:12])


async def crowd(
    port: int, make: Make, connections: int, duration: float, pause: float = 0.0
) -> list[tuple[int, float]]:
    """Each request's status, or 0 if its connection broke, and its seconds. The first includes connecting."""
    results, opened = [], time.monotonic()

    async def user(seed: int) -> None:
        rng, start = random.Random(f"{seed} {duration}"), opened
        reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=1 << 20)
        try:
            while start < opened + duration:
                status = await exchange(reader, writer, make(rng))
                results.append((status, time.monotonic() - start))
                await asyncio.sleep(1 if status == 503 else pause)
                start = time.monotonic()
        except (OSError, asyncio.IncompleteReadError):
            results.append((0, 0.0))
        writer.close()

    await asyncio.gather(*map(user, range(connections)))
    return results


def statuses(results: list[tuple[int, float]]) -> str:
    return ", ".join(
        f"{count:,} × {status}" for status, count in sorted(Counter(status for status, _ in results).items())
    )


def show(trial: str, results: list[tuple[int, float]]) -> None:
    median, high, longest = np.quantile([taken for status, taken in results if status == 200], [0.5, 0.99, 1])
    row(trial, statuses(results), *(rounded(1e3 * wait) for wait in (median, high, longest)))


async def run(server: Server) -> None:
    port = server.port
    await crowd(port, changing, 2, 4)  # loads every kernel that follows
    heading("trial", "answers", "median wait, ms", "99th percentile", "longest")
    show("500 connections at once, each asking for 7,500 gamma draws", await crowd(port, classroom, 500, 8))
    light, _ = await asyncio.gather(crowd(port, small, 5, 10, 0.02), crowd(port, heavy, 80, 10))
    show("Small requests, while 80 clients of heavy ones fill the pool", light)
    show("500 connections of mixed requests, each pausing for a second", await crowd(port, mixed, 500, 10, 1))
    print(f"\nPeak memory was {rounded(mebibytes(server.process.pid, 'VmHWM'))} MiB.")


def main() -> None:
    with running_server() as server:
        uvloop.run(run(server))
