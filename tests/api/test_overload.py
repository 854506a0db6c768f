"""Limits, the pool, keys, metrics and shutdown, each on a server of its own."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest

import variates
from tests.support.calls import call, report
from tests.support.servers import is_listening, running_server, wait_until
from variates.api.pool import Claim, MemoryBudget
from variates.errors import Busy, TooCostly
from variates.runtime import work
from variates.runtime.work import Allowance
from variates.settings import Settings

SLOW = {
    "distribution": "gamma",
    "params": {"shape": 1000},
    "method": "sum_of_exponentials",
    "n": 900_000,
    "include": ["summary"],
}


def post(server, path="/v1/sample", timeout=60, **options):
    return httpx.post(server.url + path, timeout=timeout, trust_env=False, **options)


@contextmanager
def open_request(server, body, request_id):
    """A request whose client leaves when the block ends."""
    content = json.dumps(body).encode()
    head = (
        f"POST /v1/sample HTTP/1.1\r\nhost: x\r\nx-request-id: {request_id}\r\ncontent-length: "
        f"{len(content)}\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(head.encode() + content)
        yield connection


def test_a_full_pool_refuses_heavy_work_serves_small_work_and_frees_up_when_clients_leave():
    with running_server(pool_threads=1, pool_queue=1, max_uniforms=10**12, max_seconds=10**4) as server:
        post(server, json=SLOW | {"n": 1})
        endless = SLOW | {"n": 9_000_000, "params": {"shape": 10_000}}
        with open_request(server, endless, "running"), open_request(server, endless, "queued"):
            wait_until(lambda: server.metric('variates_lane_load{lane="heavy"}') == 2)
            refused = post(server, json=SLOW)
            assert (refused.status_code, refused.headers["retry-after"], refused.json()["code"]) == (
                503,
                "1",
                "busy",
            )
            assert post(server, json={"distribution": "normal"}).status_code == 200
            assert (
                post(server, "/v1/grade", json={"distribution": "normal", "draws": [0.1, 0.2]}).status_code
                == 200
            )
        assert [server.logged(name)[0]["code"] for name in ("running", "queued")] == ["client_left"] * 2
        assert post(server, json=SLOW | {"n": 30_000}).status_code == 200
        wait_until(lambda: server.metric("variates_memory_claimed_bytes") == 0)


def test_work_stops_at_its_deadline():
    with (
        pytest.raises(TooCostly, match="stopped at"),
        work.under(Allowance(Settings(), deadline=work.now() - 1)),
    ):
        report("normal")
    allowance = Allowance(Settings(max_seconds=1), deadline=work.now() + 100)
    with pytest.raises(TooCostly, match="limit is 1 s"), work.under(allowance):
        call("sample", **SLOW)


@pytest.fixture(scope="module")
def strict():
    limits = {
        "max_body_bytes": 2000,
        "max_json_values": 300_000,
        "max_expression_length": 10,
        "max_streams": 1,
    }
    with running_server(**limits, memory_budget_bytes=7 * 10**6, client_timeout_seconds=3) as server:
        yield server


def test_a_body_is_limited_as_it_is_read(strict):
    assert post(strict, content=b'{"distribution": "normal"}'.ljust(2000)).status_code == 200
    for path in ("/v1/sample", "/v1/grade/normal"):
        assert post(strict, path, content=b" " * 2001).status_code == 413
        assert post(strict, path, content=iter([b" " * 900] * 3)).json()["code"] == "body_too_large"


def test_limits_are_settings(strict):
    assert (
        "limit is 10"
        in post(strict, json={"distribution": "custom", "params": {"pdf": "exp(-x^2/2)"}}).json()["detail"]
    )
    assert "300,000" in post(strict, json={"distribution": "normal", "n": 300_001}).json()["detail"]
    assert "of memory" in post(strict, json={"distribution": "normal", "n": 299_000}).json()["detail"]


def test_a_stalled_reader_holds_its_stream_only_for_a_while(strict):
    body = {"distribution": "uniform", "n": 10**9, "format": "npy"}
    with open_request(strict, body, "stalled") as connection:
        assert connection.recv(12) == b"HTTP/1.1 200"
        assert post(strict, json=body | {"n": 10**5}).status_code == 503
        assert strict.logged("stalled")[0]["code"] == "client_left"
        assert post(strict, json=body | {"n": 10**5}).status_code == 200


def test_the_memory_budget_is_shared():
    budget = MemoryBudget(1000)
    first, second = Claim(budget), Claim(budget)
    first.add(600)
    with pytest.raises(Busy):
        second.add(600)
    first.shrink_to(0)
    second.add(600)
    assert budget.used == 600


def test_keys_and_cors():
    with running_server(api_keys="first-secret, second-secret", cors_origins="http://localhost:1") as server:
        body, origin = {"distribution": "normal"}, {"origin": "http://localhost:1"}
        for authorization in ("", "Bearer", "Bearer first-secre", "Basic first-secret", b"Bearer \xe9"):
            refused = post(server, json=body, headers=origin | {"authorization": authorization})
            assert (refused.status_code, refused.headers["www-authenticate"]) == (401, "Bearer")
            assert refused.headers["access-control-allow-origin"] == origin["origin"]
        assert post(server, json=body, headers={"authorization": "bearer second-secret"}).status_code == 200
        with variates.Client(server.url, api_key="first-secret") as client:
            assert client.sample("normal").summary.n == 100
        with variates.Client(server.url) as client, pytest.raises(variates.Unauthorized):
            client.sample("normal")
        preflight = origin | {
            "access-control-request-method": "POST",
            "access-control-request-headers": "authorization",
        }
        assert httpx.options(f"{server.url}/v1/sample", headers=preflight).status_code == 200
        assert (
            "access-control-allow-origin"
            not in post(server, json=body, headers={"origin": "http://localhost:2"}).headers
        )
        assert "secret" not in server.log_file.read_text()


def test_metrics_add_up_across_workers_and_have_bounded_labels():
    with running_server(workers=2) as server, ThreadPoolExecutor(8) as pool:
        wait_until(lambda: server.log_file.read_text().count("startup complete") == 2)
        list(pool.map(lambda i: post(server, json={"distribution": "Gaussian", "n": 10}), range(40)))
        list(pool.map(lambda i: post(server, f"/made-up/{i}"), range(5)))
        wait_until(lambda: server.metric('variates_requests_total{route="other",status="404"}') == 5)
        for _ in range(5):
            assert server.metric('variates_requests_total{route="/v1/sample",status="200"}') == 40
            assert server.metric('variates_draws_total{distribution="normal"') == 400


def test_sigterm_finishes_what_is_under_way():
    with (
        running_server() as server,
        httpx.stream("GET", f"{server.url}/v1/sample/uniform?n=10000000&format=npy", timeout=60) as response,
    ):
        pieces = response.iter_bytes()
        received = len(next(pieces))
        server.process.terminate()
        wait_until(lambda: not is_listening(server.port))
        assert received + sum(map(len, pieces)) == 8 * 10**7 + 128
        assert server.process.wait(30) == 0
