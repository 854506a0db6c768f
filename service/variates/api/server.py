"""Running the application under uvicorn, in one process or several."""

import ctypes
import gc
import os
import signal
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress

import uvicorn
from starlette.types import ASGIApp

from variates.settings import read_settings

_ARENA_MAX, _MMAP_THRESHOLD, _TRIM_THRESHOLD = -8, -3, -1  # glibc's names for its allocator's settings


def worker_app() -> ASGIApp:
    """What each worker process runs."""
    _tune_allocator()
    from variates.api.app import create_app  # the supervisor of several workers never needs it
    from variates.sampling.warming import warm_shared_kernels

    app = create_app()
    threading.Thread(target=warm_shared_kernels).start()
    # A busy thread gives the GIL back to the event loop this often; the default is 5 ms.
    sys.setswitchinterval(0.0002)
    gc.freeze()
    return app


def _tune_allocator() -> None:
    """With an arena for each thread, glibc keeps freed samples in all of them, and memory creeps up."""
    with suppress(AttributeError, OSError, TypeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_ARENA_MAX, 2)
        mallopt(_MMAP_THRESHOLD, 16 * 2**20)
        mallopt(_TRIM_THRESHOLD, 64 * 2**20)


def serve(host: str, port: int, workers: int) -> None:
    settings = read_settings()
    # The pool is the only source of threads; BLAS's own would fight it for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # After it has drained, uvicorn raises the signal again, which would end in a failing status.
    signal.signal(signal.SIGTERM, lambda *_: None)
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
            timeout_graceful_shutdown=settings.shutdown_seconds,
        )
