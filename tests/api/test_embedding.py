"""The app inside other people's servers, and under a prefix."""

import subprocess
import sys
from typing import get_args

import httpx
import pytest
from fastapi import Depends, FastAPI, HTTPException
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.routing import APIRoute
from fastapi.testclient import TestClient

from tests.support.calls import call, draws_of
from tests.support.servers import free_port, running, running_server, wait_until
from variates import operations
from variates.api.app import create_app
from variates.api.dependencies import get_settings, require_key
from variates.api.inputs import preferred_format
from variates.api.routes import sampling
from variates.settings import Settings

NORMAL = {"distribution": "normal", "n": 50, "seed": 1}


def test_operations_are_path_operations_that_take_their_models():
    routes = {r.path: r for r in create_app().routes if isinstance(r, APIRoute) and r.body_field}
    for path, (model, _) in operations.BY_PATH.items():
        annotation = routes[path].body_field.field_info.annotation
        assert model in (annotation, *get_args(annotation))


def test_mounted_with_middleware_and_overridden_dependencies():
    app, site = create_app(), FastAPI()
    app.add_middleware(GZipMiddleware)

    @app.middleware("http")
    async def stamp(request, following):
        response = await following(request)
        response.headers["x-course"] = "stat-202"
        return response

    app.dependency_overrides[get_settings] = lambda: Settings(max_json_values=50_000, api_keys="secret")
    site.mount("/sim", app)
    with TestClient(site, headers={"authorization": "Bearer secret"}) as http:
        wait_until(lambda: http.get("/sim/readyz").is_success)
        for body in (NORMAL, NORMAL | {"n": 50_000}):
            answer = http.post("/sim/v1/sample", json=body)
            assert (answer.json(), answer.headers["x-course"]) == (call("sample", **body), "stat-202")
        assert answer.headers["content-encoding"] == "gzip"
        assert len(http.get("/sim/v1/sample/normal?n=100000&format=csv").text.split()) == 100_001
        assert "50,000" in http.post("/sim/v1/sample", json=NORMAL | {"n": 50_001}).json()["detail"]
        assert http.post("/sim/v1/sample", content=b"{", headers={"authorization": ""}).status_code == 401
        assert http.get("/sim/openapi.json").json()["servers"] == [{"url": "/sim"}]
        assert "'/v1/integrate'" in http.post("/sim/v1/integral").json()["detail"]

        def refuse():
            raise HTTPException(403, "Enrol first.")

        app.dependency_overrides[require_key] = refuse
        refused = http.post("/sim/v1/sample", json=NORMAL)
        assert (refused.status_code, refused.json()["detail"]) == (403, "Enrol first.")


def test_a_dependency_added_by_a_router_runs_though_none_is_overridden():
    def enrolled(course: int):
        raise HTTPException(403, f"Enrol in {course} first.")

    app = create_app()
    app.include_router(sampling.router, prefix="/class", dependencies=[Depends(enrolled)])
    with TestClient(app) as http:
        refused = http.get("/class/v1/sample/normal?course=202")
    assert (refused.status_code, refused.json()["detail"]) == (403, "Enrol in 202 first.")


@pytest.mark.parametrize("prefix", ["", "/sim"], ids=["stripped by the proxy", "passed on"])
def test_a_root_path(prefix):
    with TestClient(create_app(Settings(root_path="/sim"))) as http:
        for path in ("/", "/docs", "/swagger/swagger-ui.css", "/playground/main.js", "/healthz"):
            assert http.get(prefix + path).status_code == 200, path
        etag = http.get(f"{prefix}/v1/distributions").headers["etag"]
        assert http.get(f"{prefix}/v1/distributions", headers={"if-none-match": etag}).status_code == 304
        figure = f"{prefix}/v1/plot/normal?kind=qq&seed=1&against.distribution="
        assert [
            ("etag" in http.get(figure + rest).headers)
            for rest in ("exponential", "normal", "normal&against.seed=2")
        ] == [False, False, True]


@pytest.mark.parametrize(
    "command",
    [
        "uvicorn --factory variates.api.app:create_app --port {}",
        "gunicorn variates.api.app:create_app() -k uvicorn_worker.UvicornWorker "
        "-w 2 --preload -b 127.0.0.1:{}",
    ],
    ids=["uvicorn", "gunicorn"],
)
def test_other_servers_run_it(command, tmp_path):
    port = free_port()
    words = [sys.executable, "-m", *command.format(port).split()]
    with running(words, port, {"PROMETHEUS_MULTIPROC_DIR": str(tmp_path)}, cwd=tmp_path) as server:
        for _ in range(6):
            answer = httpx.post(f"{server.url}/v1/sample", json=NORMAL, timeout=60)
            assert answer.json()["draws"] == draws_of("normal", n=50).tolist()
        wait_until(lambda: server.metric("variates_draws_total") == 300)


def test_a_bad_prefix_is_refused_at_the_start():
    done = subprocess.run(
        [sys.executable, "-m", "variates", "serve", "--root-path", "sim"], capture_output=True
    )
    assert (done.returncode, b"VARIATES_ROOT_PATH" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("accept", "format"),
    [
        ("text/csv;q=0.5, */*", "json"),
        ("text/*", "csv"),
        ("text/csv, */*", "csv"),
        ("application/json;q=0, */*;q=0.1", "csv"),
        ("text/*;q=0.9, text/csv;q=0.1, application/x-ndjson;q=0.5", "ndjson"),
        ("Application/X-NPY; Q=0.8, application/*; q=0.7", "npy"),
        ("text/csv;q=0", "json"),
        ("text/html", "json"),
    ],
)
def test_accept_follows_rfc_9110(accept, format):
    assert preferred_format(accept, ("json", "csv", "ndjson", "npy")) == format


def test_if_none_match_any_and_head(http):
    star = {"if-none-match": "*"}
    assert [
        http.get(f"/v1/sample/normal?{query}", headers=star).status_code for query in ("seed=1", "", "sd=-1")
    ] == [304, 304, 422]
    head, whole = http.head("/v1/sample/normal?seed=1"), http.get("/v1/sample/normal?seed=1")
    assert (head.content, head.headers["content-length"]) == (b"", str(len(whole.content)))


def test_padlocks_only_where_there_are_keys(http):
    assert "security" not in http.get("/openapi.json").text
    with running_server(api_keys="secret") as server:
        paths = httpx.get(f"{server.url}/openapi.json").json()["paths"]
    assert ("security" in paths["/v1/sample/gamma"]["get"], "security" in paths["/healthz"]["get"]) == (
        True,
        False,
    )
