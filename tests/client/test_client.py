import asyncio
import inspect
import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pytest

import variates
from tests.support.calls import call, draws_of, refusal
from tests.support.servers import free_port
from variates.client import retries


@pytest.fixture
def client(server):
    with variates.Client(server.url) as connected:
        yield connected


@pytest.fixture
def waits(monkeypatch):
    asked, real = [], retries.Attempts.wait_after
    monkeypatch.setattr(
        retries.Attempts, "wait_after", lambda self, failure: asked.append(real(self, failure)) or 0
    )
    return asked


def scripted(handler, **options):
    return variates.Client(transport=httpx.MockTransport(handler), **options)


@pytest.mark.parametrize(
    ("name", "params"),
    [("gamma", {"shape": 10, "rate": 4}), ("poisson", {"lambda_": 3}), ("dirichlet", {"alpha": np.ones(3)})],
)
def test_the_client_and_the_local_call_agree(client, name, params):
    fields = params | {"n": 50_000, "seed": 2**100}
    remote, local = client.sample(name, **fields), variates.sample(name, **fields)
    assert remote.draws.dtype == local.draws.dtype
    assert np.array_equal(remote.draws, local.draws)
    assert remote.model_dump(exclude={"draws"}) == local.model_dump(exclude={"draws"})
    assert np.array_equal(np.concatenate(list(client.stream(name, **fields))), local.draws)
    assert np.array_equal(client.sample(**remote.request).draws, local.draws)


def test_every_operation(client):
    draws = client.sample("normal", n=200, seed=1).draws
    assert client.grade("normal", draws=draws, replay={"seed": 1}).replay.matched
    assert client.grade_file(
        str(draws).encode(), "normal", {"sd": 1}, expect_n=200, replay={"seed": 1}
    ).passed
    assert client.evaluate("normal", cdf=[0]).cdf == [0.5]
    assert client.integrate("exp(-x)", [(0, math.inf)]).reference == pytest.approx(1)
    assert client.estimate("uniform", function="x < 0.25").reference == pytest.approx(0.25)
    assert client.sample_means("uniform", sample_size=12).theory.sd == pytest.approx(1 / 12)
    assert client.compare(draws, draws + 5).fit.p_value < 1e-9
    good, bad = client.batch([{"distribution": "normal", "n": 2}, {"distribution": "nope"}])
    assert (good.draws.shape, bad.code) == ((2,), "unknown_distribution")
    assert client.plot("normal", format="png").startswith(b"\x89PNG")
    assert "gamma" in [law.name for law in client.distributions()]


def test_the_async_client(server):
    async def fetch():
        async with variates.AsyncClient(server.url) as client:
            whole = await client.sample("normal", n=40_000, seed=1)
            return whole.draws, np.concatenate(
                [chunk async for chunk in client.stream("normal", n=40_000, seed=1)]
            )

    with ThreadPoolExecutor(1) as pool:  # a browser test may have left a loop running in this thread
        whole, streamed = pool.submit(asyncio.run, fetch()).result()
    assert whole.tolist() == streamed.tolist() == draws_of("normal", n=40_000).tolist()


def test_problems_are_exceptions(client):
    error = refusal(client.sample, "gamma", shape=-1)
    assert (error.status, error.code, error.errors[0]["field"]) == (422, "invalid_parameter", "params.shape")
    assert isinstance(refusal(lambda: list(client.stream("normal", n=10**12))), variates.TooCostly)
    assert refusal(variates.sample, "gamma", shape=-1).detail == error.detail


def test_retries_honour_retry_after_and_keep_the_seed(waits):
    bodies = []

    def handler(request):
        bodies.append(json.loads(request.content))
        if len(bodies) == 1:
            raise httpx.ReadTimeout("slow")
        return (
            httpx.Response(503, headers={"retry-after": "7"})
            if len(bodies) == 2
            else httpx.Response(200, json=call("sample", **bodies[-1]))
        )

    assert scripted(handler).sample("normal").request["seed"] == bodies[0]["seed"]
    assert bodies == [bodies[0]] * 3
    assert waits[0] < 1 < 7 <= waits[1] < 8


def test_retries_end(waits):
    with pytest.raises(variates.Busy):
        scripted(lambda _: httpx.Response(503), retries=2).sample("normal")
    with pytest.raises(variates.Unreachable):
        variates.Client(f"http://127.0.0.1:{free_port()}", retries=1).sample("normal")
    assert len(waits) == 3


@pytest.mark.parametrize("again", [b"x\n1\n2\n3\n", b"x\n7\n8\n9\n", b"x"])
def test_a_broken_stream_resumes_only_if_it_begins_alike(waits, again):
    def broken():
        yield b"x\n1\n"
        raise httpx.ReadError("gone")

    contents = iter([broken(), again])
    pieces = scripted(lambda _: httpx.Response(200, content=next(contents))).stream_bytes("normal")
    if again.startswith(b"x\n1"):
        assert b"".join(pieces) == again
    else:
        with pytest.raises(variates.Unreachable):
            list(pieces)


def test_the_client_loads_none_of_the_numerics():
    script = (
        "import sys, variates; variates.Client(); print({'numba', 'scipy', 'matplotlib', 'fastapi'} & "
        "set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_natural_calls(client, tmp_path):
    rows = np.random.default_rng(1).dirichlet([1, 2, 3], 100)
    np.savetxt(tmp_path / "rows.txt", rows)
    assert client.grade_file(tmp_path / "rows.txt", "dirichlet", alpha=[1, 2, 3]).summary.n == 100
    assert client.integrate("x", (0, 1)).reference == pytest.approx(0.5)
    assert "draws=" in refusal(client.grade, "dirichlet", rows).detail
    assert list(inspect.signature(client.integrate).parameters) == ["function", "bounds", "fields"]


@pytest.mark.parametrize("kind", ["text/html", None])
def test_a_sign_in_page_is_never_taken_for_an_answer(kind):
    page = b"<html>Sign in</html>"
    client = scripted(
        lambda _: httpx.Response(200, content=page, headers={"content-type": kind} if kind else {})
    )
    attempts = [client.sample, lambda name: list(client.stream(name))]
    for attempt in attempts + [client.plot, lambda name: list(client.stream_bytes(name))] * bool(kind):
        with pytest.raises(variates.Unreachable):
            attempt("normal")


@pytest.mark.parametrize("format", ["csv", "ndjson", "npy"])
def test_a_short_stream_that_ends_quietly_is_refused(http, format):
    whole = http.get(f"/v1/sample/normal?n=500&format={format}")
    headers = {name: whole.headers[name] for name in ("content-type", "x-variates-n")}
    client = scripted(lambda _: httpx.Response(200, content=whole.content[:-8], headers=headers))
    with pytest.raises(variates.Unreachable, match="before its last draw"):
        list(client.stream_bytes("normal", n=500, format=format))


def test_a_stream_cut_by_a_shutdown_goes_on_from_another_replica(waits):
    rows = b"x\n" + b"".join(b"%d\n" % i for i in range(3000))

    def cut():
        yield rows[: rows.index(b"\n2000\n") + 1]
        yield b'"INCOMPLETE after 2000 of 3000 draws. It is shutting down. [busy]"\n'
        raise httpx.ReadError("gone")

    contents = iter([cut(), rows])
    assert (
        b"".join(scripted(lambda _: httpx.Response(200, content=next(contents))).stream_bytes("normal"))
        == rows
    )


def test_errors_have_one_class_at_both_doors(client):
    table = b"a,b\n0.15,0.27\n0.31,0.42\n0.53,0.68\n"
    errors = [refusal(door.grade_file, table, "normal") for door in (client, variates)]
    assert [(type(error), error.code) for error in errors] == [(variates.Unreadable, "ambiguous_column")] * 2
