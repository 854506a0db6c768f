"""Running the application under uvicorn, in one process or several."""

import ctypes
import faulthandler
import gc
import os
import signal
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

import uvicorn

from variates.errors import InvalidRequest
from variates.runtime.lock import load
from variates.settings import Settings, read_settings

if TYPE_CHECKING:
    from fastapi import FastAPI

_ARENA_MAX, _MMAP_THRESHOLD, _TRIM_THRESHOLD = -8, -3, -1  # glibc's names for its allocator's settings


def _exit(*_: object) -> None:
    os._exit(0)  # an orderly exit would wait for every thread, stuck or not


def _margin(settings: Settings) -> float:
    """The grace period starts with this long for /readyz to be heard, and ends with it for last words."""
    return min(settings.shutdown_seconds / 4, 1.0)


def worker_app() -> "FastAPI":
    """What each worker process runs. uvicorn's own handler of signals is in place by now."""
    stop_serving: Any = signal.signal(signal.SIGTERM, _exit)
    _tune_allocator()
    app: FastAPI = load("variates.api.app").create_app()  # the supervisor of several workers never needs it
    state = app.state
    workers = load("variates.operations").worker_processes()
    state.pool.warm_up().add_done_callback(lambda _: workers.start_one())

    def drain(number: int, frame: object) -> None:
        if state.pool.draining:
            stop_serving(number, frame)
            return
        state.pool.draining = True
        # The last resort needs no Python thread, and shows where each one was.
        faulthandler.dump_traceback_later(state.settings.shutdown_seconds, exit=True, file=2)
        pause = _margin(state.settings) if state.metrics.in_flight else 0
        threading.Timer(pause, stop_serving, (number, frame)).start()

    signal.signal(signal.SIGTERM, drain)
    signal.signal(signal.SIGINT, drain)
    # A busy thread gives the GIL back to the event loop this often; the default is 5 ms.
    sys.setswitchinterval(0.0002)
    gc.freeze()
    gc.set_threshold(20_000)  # by default the collector would run for every few requests
    return app


def _tune_allocator() -> None:
    """With an arena for each thread, glibc keeps freed samples in all of them, and memory creeps up."""
    with suppress(AttributeError, OSError, TypeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_ARENA_MAX, 2)
        mallopt(_MMAP_THRESHOLD, 16 * 2**20)
        mallopt(_TRIM_THRESHOLD, 64 * 2**20)


def _check_for_code(settings: Settings, host: str) -> None:
    if settings.sandbox != "bubblewrap":
        raise InvalidRequest("A server runs code only in bubblewrap. Unset VARIATES_SANDBOX.")
    if not settings.bearer_tokens and not load("variates.api.origins").is_loopback(host):
        raise InvalidRequest(
            f"Anyone who can reach {host} could run code. Set VARIATES_API_KEYS, or listen on 127.0.0.1."
        )
    load("variates.scripts.sandbox").require_sandbox()


def serve(host: str, port: int, workers: int) -> None:
    settings = read_settings()
    if settings.run_code:
        _check_for_code(settings, host)
    # The pool is the only source of threads; BLAS's own would fight it for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, _exit)  # uvicorn raises the signal again once it has drained
    with ExitStack() as cleanup:
        if workers > 1 and "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="variates-")
            )
        uvicorn.run(
            "variates.api.server:worker_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_keep_alive=75,  # longer than nginx's, so that the proxy closes an idle connection first
            timeout_worker_healthcheck=60,  # a worker that is merely busy must not be killed
            timeout_graceful_shutdown=settings.shutdown_seconds - 2 * _margin(settings),  # type: ignore[arg-type]
        )
