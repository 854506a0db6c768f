"""Starting and stopping: threads that meet in the compiler, health, and SIGTERM."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import httpx
import pytest

import variates
from tests.support.calls import draws_of
from tests.support.servers import free_port, running, running_server, wait_until

# One thread is inside numba, and waits there for the other to come in too.
_INTERLEAVING = """
import os, threading
from variates.compiler import Kernel, jit
from variates.streams import pcg64

holding, entered, overlapped = threading.Event(), threading.Event(), []
compiled = jit._compiled

def held(*arguments, **options):
    if holding.is_set():
        entered.set()
    else:
        holding.set()
        overlapped.append(entered.wait(1))
    return compiled(*arguments, **options)

jit._compiled = held
tasks = (lambda: pcg64.refill.address, lambda: holding.wait() and Kernel(lambda x: -x)(1.0))
threads = [threading.Thread(target=task, daemon=True) for task in tasks]
[thread.start() for thread in threads]
[thread.join(30) for thread in threads]
print(overlapped, entered.is_set(), [thread.is_alive() for thread in threads], flush=True)
os._exit(0)
"""
_PATCHED = """
import os, sys, threading, time
from variates import cli, operations
from variates.api import pool
{patch}
sys.argv = ["variates", "serve", "--port", "{port}"]
cli.main()
"""


def test_two_threads_never_meet_inside_numba(tmp_path):
    cold = os.environ | {"VARIATES_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", _INTERLEAVING], env=cold, text=True)
    assert output.strip() == "[False] True [False, False]"


@contextmanager
def patched_server(patch, **environment):
    port = free_port()
    with (
        running([sys.executable, "-c", _PATCHED.format(patch=patch, port=port)], port, environment) as server,
        httpx.Client(base_url=server.url, timeout=120, trust_env=False) as http,
    ):
        yield server, http


def held_warm_up(tmp_path):
    """The shared kernels wait for the file `go`."""
    return f"""
def gated(function):
    def waiting(*arguments):
        while not os.path.exists({str(tmp_path / "go")!r}):
            time.sleep(0.01)
        return function(*arguments)
    return waiting
pool.warm_shared_kernels = gated(pool.warm_shared_kernels)
"""


def test_a_rush_during_warm_up_waits_and_is_answered(tmp_path):
    patch = held_warm_up(tmp_path)
    small = {"VARIATES_POOL_QUEUE": "2", "VARIATES_POOL_WAIT_SECONDS": "1"}
    with patched_server(patch, **small) as (server, http), ThreadPoolExecutor(12) as threads:
        answers = threads.map(lambda _: http.get("/v1/sample/gamma?shape=2&seed=1"), range(12))
        wait_until(lambda: server.metric("variates_requests_in_flight") == 13)
        time.sleep(1.2)
        ready, healthy = http.get("/readyz"), http.get("/healthz")
        assert (ready.status_code, ready.json()["status"], healthy.status_code) == (503, "starting", 200)
        (tmp_path / "go").touch()
        assert [answer.json()["draws"] for answer in answers] == [
            draws_of("gamma", {"shape": 2}).tolist()
        ] * 12
        assert http.get("/readyz").status_code == 200


def test_a_stuck_worker_fails_the_health_check_and_cannot_outlast_sigterm():
    patch = """
pool._STUCK_SECONDS = 0.2
operations.compare = lambda request: (operations.work.heavy(), threading.Event().wait())
"""
    limits = {"VARIATES_MAX_SECONDS": "0.5", "VARIATES_SHUTDOWN_SECONDS": "4"}
    with patched_server(patch, **limits) as (server, http), ThreadPoolExecutor(1) as threads:
        wait_until(lambda: http.get("/readyz").is_success)
        assert http.get("/healthz").status_code == 200
        stuck = threads.submit(http.post, "/v1/compare", json={"a": 1, "b": 2})
        wait_until(lambda: http.get("/healthz").status_code == 503)
        assert http.get("/healthz").json()["status"] == "stuck"
        server.process.terminate()
        wait_until(lambda: http.get("/readyz").json()["status"] == "draining")
        assert server.process.wait(30) == 0
        assert stuck.result().json()["code"] == "busy"


def test_sigterm_ends_a_process_whose_event_loop_is_stuck(tmp_path):
    patch = f"operations.compare = lambda request: (os.mkdir({str(tmp_path / 'in')!r}), time.sleep(1000))"
    with patched_server(patch, VARIATES_SHUTDOWN_SECONDS="1") as (server, http):
        with suppress(httpx.TimeoutException):
            http.post("/v1/compare", json={"a": 1, "b": 2}, timeout=0.5)
        wait_until((tmp_path / "in").exists)
        server.process.terminate()
        assert server.process.wait(30) == 1


@pytest.mark.parametrize(("delay", "workers"), [(0.0, 1), (0.2, 1), (0.45, 1), (0.9, 1), (0.6, 2), (1.2, 2)])
def test_sigterm_ends_a_process_that_is_still_starting(delay, workers):
    command = [
        sys.executable,
        "-m",
        "variates",
        "serve",
        "--port",
        str(free_port()),
        "--workers",
        str(workers),
    ]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, env=os.environ) as process:
        time.sleep(delay)
        process.terminate()
        try:
            assert process.wait(30) in (0, -15)
        finally:
            process.kill()


def test_a_stream_cut_by_shutdown_says_how_far_it_got():
    received = bytearray()
    with (
        running_server(shutdown_seconds=2) as server,
        httpx.stream(
            "GET", f"{server.url}/v1/sample/gamma?shape=500&method=transform&n=5e6&format=csv"
        ) as response,
        pytest.raises(httpx.RemoteProtocolError),
    ):
        server.process.terminate()
        for piece in response.iter_bytes():
            received += piece
    *lines, last = received.splitlines()
    assert last.startswith(b'"INCOMPLETE after %d of 5000000 draws. ' % (len(lines) - 1))


@pytest.mark.parametrize("format", ["csv", "ndjson", "npy"])
def test_the_client_raises_the_cause_of_a_broken_stream_and_never_yields_it(server, format):
    # One draw in about a million is beyond the largest double.
    fields, received = {"pdf": "x^-1.0195", "lower": 1, "n": 10**8, "seed": 1, "format": format}, bytearray()
    with variates.Client(server.url) as client, pytest.raises(variates.InvalidRequest) as caught:
        for piece in client.stream_bytes("custom", **fields):
            received += piece
    assert (caught.value.code, bool(received), b"INCOMPLETE" in received) == (
        "not_representable",
        True,
        False,
    )


def test_the_client_names_the_deadline_of_a_stream():
    with (
        running_server(max_stream_seconds=1) as server,
        variates.Client(server.url) as client,
        pytest.raises(variates.TooCostly, match="limit of 1 s"),
    ):
        for _ in client.stream("uniform", n=10**8):
            time.sleep(0.001)
