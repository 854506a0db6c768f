import csv
import io
import json
import time

import httpx
import numpy as np
import pytest

from tests.support.calls import call, draws_of
from tests.support.servers import run_r

LAWS = [
    {"distribution": "normal", "method": "box_muller"},
    {"distribution": "poisson", "params": {"mean": 4}},
    {"distribution": "dirichlet", "params": {"alpha": [1, 2, 3]}},
]


@pytest.mark.parametrize("n", [1, 70_001])
@pytest.mark.parametrize("law", LAWS, ids=lambda law: law["distribution"])
def test_every_format_holds_the_same_draws(http, law, n):
    body = law | {"n": n, "seed": 5}
    draws = call("sample", **body)["draws"]
    as_csv, as_lines, as_npy = (
        http.post("/v1/sample", json=body | {"format": name}) for name in ("csv", "ndjson", "npy")
    )
    assert (
        np.loadtxt(io.StringIO(as_csv.text), delimiter=",", skiprows=1).ravel().tolist()
        == np.ravel(draws).tolist()
    )
    assert [json.loads(line) for line in as_lines.text.splitlines()] == draws
    assert np.load(io.BytesIO(as_npy.content)).tolist() == draws
    assert (as_npy.headers["x-variates-seed"], as_npy.headers["x-variates-distribution"]) == (
        "5",
        law["distribution"],
    )
    assert (
        http.post("/v1/sample", json=body, headers={"accept": "text/csv;q=0.5, application/x-ndjson"}).text
        == as_lines.text
    )


def test_r_reads_a_stream(server):
    output = run_r(
        f'x <- read.csv("{server.url}/v1/sample/normal?n=50000&seed=1&format=csv")$x; cat(length(x), sum(x))'
    )
    assert [float(word) for word in output.split()] == pytest.approx(
        [50_000, draws_of("normal", n=50_000).sum()], rel=1e-6
    )


def test_labels_stay_text_in_a_spreadsheet(http):
    labels = ["=1+1", "-2", '@x,"y"', "plain"]
    body = {"distribution": "categorical", "params": {"probs": [0.25] * 4, "values": labels}, "seed": 1}
    cells = {
        row[0] for row in csv.reader(io.StringIO(http.post("/v1/sample", json=body | {"format": "csv"}).text))
    }
    assert cells == {"x", "'=1+1", "'-2", '\'@x,"y"', "plain"}
    assert set(np.load(io.BytesIO(http.post("/v1/sample", json=body | {"format": "npy"}).content))) == set(
        labels
    )


def test_a_slow_reader_holds_the_stream_back_and_leaving_ends_it(http, server):
    with http.stream("GET", "/v1/sample/uniform?n=1000000000&format=npy") as response:
        pieces = response.iter_raw()
        next(pieces)
        time.sleep(1)
    (line,) = server.logged(response.headers["x-request-id"])
    assert line["code"] == "client_left"
    assert line["uniforms_used"] < 5_000_000


@pytest.mark.parametrize("format", ["csv", "ndjson", "npy"])
def test_a_stream_that_fails_midway_does_not_look_complete(http, format):
    # One draw in about a million is beyond the largest double.
    body = {
        "distribution": "custom",
        "params": {"pdf": "x^-1.0195", "lower": 1},
        "n": 10**8,
        "seed": 1,
        "format": format,
    }
    received = bytearray()
    with http.stream("POST", "/v1/sample", json=body) as response, pytest.raises(httpx.RemoteProtocolError):
        assert response.status_code == 200
        for piece in response.iter_bytes():
            received += piece
    assert (b"INCOMPLETE" in received[-400:]) is (format != "npy")
