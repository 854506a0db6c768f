import io
import os
import signal
import threading
from urllib.parse import urlencode

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from distributed import Client, LocalCluster, as_completed

import variates
from tests.support.pins import RISK
from tests.support.servers import ROOT, run_r, wait_until

MODEL = RISK + '\nsome = ifelse(price > 30, NA, price)\nchange = ifelse(claims > 2, "-10%", NA)'
READERS = [
    ("csv", pd.read_csv),
    ("parquet", pd.read_parquet),
    ("arrow", pd.read_feather),
    ("ndjson", lambda url: pd.read_json(url, lines=True, precise_float=True)),
    ("csv", lambda url: pl.read_csv(url).to_pandas()),
    ("parquet", lambda url: pl.read_parquet(url).to_pandas()),
    ("parquet", lambda url: pl.scan_parquet(url).collect().to_pandas()),
    ("arrow", lambda url: pl.read_ipc(url).to_pandas()),
    ("ndjson", lambda url: pl.read_ndjson(url).to_pandas()),
]


def cells(frame):
    return {name: [None if pd.isna(x) else x for x in column] for name, column in frame.items()}


@pytest.mark.parametrize(("format", "read"), READERS)
def test_readers_of_tables_take_a_url(server, format, read, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    query = {"n": 20_000, "seed": 1, "format": format, "escape_formulas": "false", "keep_names": "true"}
    table = read(f"{server.url}/v1/model?{urlencode(query | {'model': MODEL})}")
    assert cells(table) == cells(variates.model(MODEL, n=20_000, seed=1).draws)
    sample = read(f"{server.url}/v1/sample/dirichlet?alpha=1,2&{urlencode(query)}")
    assert (
        cells(sample)["x2"]
        == variates.sample("dirichlet", alpha=[1, 2], n=20_000, seed=1).draws[:, 1].tolist()
    )


def test_r_reads_a_url(server):
    url = f"{server.url}/v1/model?{urlencode({'model': MODEL, 'n': 50, 'seed': 1})}&format="
    script = f'a <- read.csv("{url}csv"); b <- jsonlite::stream_in(url("{url}ndjson"), verbose = FALSE)\n'
    printed = run_r(
        script + "cat(sum(a$claims), all.equal(a$some, b$some), a$change[a$claims > 2][1])",
        packages=["jsonlite"],
    )
    assert printed == f"{variates.model(MODEL, n=50, seed=1).draws['claims'].sum()} TRUE '-10%"


def test_ranges_of_a_seeded_file(http):
    url = "/v1/sample/normal?n=50000&format=csv"
    whole = http.get(f"{url}&seed=1").content
    assert int(http.head(f"{url}&seed=1").headers["content-length"]) == len(whole)
    for asked, part in {
        "0-0": whole[:1],
        "400000-700000": whole[400_000:700_001],
        "-9": whole[-9:],
        "5-": whole[5:],
    }.items():
        answer = http.get(f"{url}&seed=1", headers={"range": f"bytes={asked}"})
        assert (answer.status_code, answer.content) == (206, part)
    assert http.get(f"{url}&seed=1", headers={"range": f"bytes={len(whole)}-"}).status_code == 416
    assert http.get(url, headers={"range": "bytes=0-9"}).status_code == 200


@pytest.mark.parametrize("format", ["parquet", "arrow", "arrows", "csv"])
def test_a_row_that_fails_midway_fails_the_file(server, format):
    with variates.Client(server.url) as client:
        for door in (variates, client):
            with pytest.raises(variates.InvalidRequest, match="row 400001"):
                list(door.model_bytes("x ~ normal(0, 400000 - row)", n=10**6, format=format))
    wait_until(lambda: all(thread.name != "variates-arrow" for thread in threading.enumerate()))


def test_an_arrow_stream_has_the_draws():
    content = b"".join(variates.stream_bytes("poisson(3)", n=100_000, seed=1, format="arrows"))
    assert (
        pa.ipc.open_stream(io.BytesIO(content)).read_all()["x"].to_pylist()
        == variates.sample("poisson(3)", n=100_000, seed=1).draws.tolist()
    )


@pytest.mark.parametrize("design", ["random", "latin_hypercube", "sobol"])
def test_a_lazy_frame_is_the_same_however_it_is_cut(design):
    fields = {"n": 1000, "seed": 1, "design": design, "data": {"given": list(range(1000))}}
    for rows in (333, None):
        frame = variates.dask.model(MODEL, partition_rows=rows, **fields).compute(scheduler="synchronous")
        assert cells(frame) == cells(variates.model(MODEL, **fields).draws) and frame.index.tolist() == list(
            range(1000)
        )


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_table(run, tmp_path):
    expected = cells(variates.model(RISK, n=600_000, seed=1, include=["draws"]).draws)
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        frame = variates.dask.model(RISK, n=600_000, seed=1, partition_rows=5000)
        futures = client.compute(frame.to_delayed())
        first = next(as_completed(futures))
        holder = client.who_has([first])[first.key][0]
        assert not all(each.done() for each in futures)
        os.kill(client.run(os.getpid)[holder], signal.SIGKILL)
        assert cells(pd.concat(client.gather(futures))) == expected
        assert holder not in client.scheduler_info()["workers"]
        line = (
            f"model {ROOT / 'examples/models/risk.txt'} -n 600000 --seed 1 -o {tmp_path / 'risk'} "
            f"--scheduler {cluster.scheduler_address}"
        )
        assert run(line)[0] == 0
        assert "is not empty" in run(line)[2]
    assert cells(pd.read_parquet(tmp_path / "risk")) == expected
