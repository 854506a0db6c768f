"""Recipes and uploads end at their limits whatever they are doing, and the server carries on."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import httpx
import psutil
import pytest

import variates
from tests.support import hostile
from tests.support.servers import running_server, wait_until

SHORT = {"code": "rnorm(n)", "n": 3, "seed": 1}
SLOW = {"code": "x <- 0; for (i in 1:4e5) x <- x + runif(1); x", "seed": 1}
LIMITS = ("deadline_exceeded", "memory_exceeded", "recipe_limit", "too_costly")


@pytest.fixture(scope="module")
def tight():
    with running_server(max_seconds=2, memory_budget_bytes=300 * 2**20) as server:
        yield server


def post(server, path, **options):
    return httpx.post(f"{server.url}/v1/{path}", **{"timeout": 120, "trust_env": False} | options)


def carries_on(server):
    return post(server, "simulate", json=SHORT).json()["draws"] == variates.simulate(**SHORT).draws.tolist()


def workers_of(server):
    children = psutil.Process(server.process.pid).children()
    return [child for child in children if child.status() != "zombie" and "popen" in str(child.cmdline())]


def working(server):
    """The worker that is computing, once there is one."""

    def find():
        with suppress(psutil.Error):
            return next((each for each in workers_of(server) if each.cpu_percent(0.1) > 10), None)

    return wait_until(find)


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("simulate", {"code": hostile.ENDLESS}),
        ("simulate", {"code": hostile.LONG_TEXT + "rep(x, 1e4)"}),
        ("simulate", {"code": hostile.LONG_TEXT + "rep(x, 1e4)", "format": "npy"}),
        ("simulate", {"code": hostile.LONG_TEXT + "substr(rep(x, 1e4), 2, 1e6)"}),
        pytest.param(
            "compare", {"a": {"draws": [1, 2]}, "b": {"code": hostile.ENDLESS}}, marks=pytest.mark.slow
        ),
        pytest.param("plot", {"code": hostile.ENDLESS}, marks=pytest.mark.slow),
        pytest.param(
            "grade", {"draws": [1, 2], "reference": {"code": hostile.ENDLESS}}, marks=pytest.mark.slow
        ),
    ],
    ids=["endless", "text", "text-as-npy", "copied-text", "compared", "plotted", "reference"],
)
def test_a_runaway_recipe_is_refused(tight, path, body):
    answer = post(tight, path, json=body)
    assert (answer.status_code, answer.json()["code"] in LIMITS) == (422, True), answer.text
    assert carries_on(tight)


@pytest.mark.parametrize("make", [hostile.far_row, hostile.many_styles])
def test_a_runaway_upload_is_refused(tight, make):
    assert post(tight, "grade/normal", content=make()).status_code == 422
    assert post(tight, "grade/normal", content=b"0.5\n-1.25\n0.1\n").json()["passed"]


def test_a_line_is_named_where_the_recipe_can_stop_itself(tight):
    assert post(tight, "simulate", json={"code": "x <- 1\nrepeat {}"}).json()["errors"][0]["line"] == 2


def test_a_killed_worker_loses_nothing_and_a_departing_client_ends_its_work():
    with running_server() as server, ThreadPoolExecutor(2) as threads:
        expected = post(server, "simulate", json=SLOW).json()["draws"]
        first = threads.submit(post, server, "simulate", json=SLOW)
        victim = working(server)
        second = threads.submit(post, server, "simulate", json=SLOW)
        victim.kill()
        assert [answer.result().json()["draws"] for answer in (first, second)] == [expected] * 2

        leaving = threads.submit(post, server, "simulate", json={"code": hostile.ENDLESS}, timeout=2)
        busy = working(server)
        assert isinstance(leaving.exception(), httpx.ReadTimeout)
        wait_until(lambda: not busy.is_running(), seconds=15)
        assert carries_on(server)

        left = workers_of(server)
        server.process.kill()
        wait_until(lambda: not any(each.is_running() and each.status() != "zombie" for each in left))


def test_a_busy_server_never_gives_a_wrong_mark():
    draws = "\n".join(map(repr, variates.law("normal").sample(200_000, 1).tolist()))
    body = {"assignment": {"exercise": [{"name": "z", "distribution": "normal"}]}, "files": {"z.csv": draws}}
    with running_server(memory_budget_bytes=300 * 2**20) as server, ExitStack() as unread:
        for _ in range(2):
            url = f"{server.url}/v1/sample/normal?n=5500000&include=draws"
            assert unread.enter_context(httpx.stream("GET", url, timeout=60)).status_code == 200
        assert post(server, "mark", json=body).status_code == 503
        unread.close()
        wait_until(lambda: server.metric("variates_memory_claimed_bytes") == 0)
        assert post(server, "mark", json=body).json()["score"] == 1


_UNGUARDED = """
from fastapi.testclient import TestClient
from variates.api.app import create_app
import pathlib

pathlib.Path("loky.py").write_text("raise SystemExit")
print(TestClient(create_app()).post("/v1/simulate", json={"code": "1:3"}).json()["draws"])
"""


def test_a_worker_runs_neither_the_main_script_nor_a_file_of_the_current_folder(tmp_path):
    (script := tmp_path / "own_server.py").write_text("import loky" + _UNGUARDED)
    (folder := tmp_path / "work").mkdir()
    done = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (0, "[1, 2, 3]\n"), done.stderr
