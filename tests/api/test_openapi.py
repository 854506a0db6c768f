import json
import subprocess
import sys

import pytest
from openapi_spec_validator import validate

from tests.support.servers import ROOT, program

FILE = ROOT / "openapi/openapi.json"
_CALLS = """
import sys
from generated import Client, models
from generated.api.grading import post_grade
from generated.api.monte_carlo import post_integrate
from generated.api.sampling import post_batch, post_model, post_model_file, post_sample
from generated.api.sampling_by_distribution import get_sample_gamma

client = Client(sys.argv[1], raise_on_unexpected_status=True)
gamma = {"distribution": "gamma", "params": {"shape": 2}}
sample = post_sample.sync(client=client, body=models.SampleRequest.from_dict(gamma | {"n": 50, "seed": 1}))
assert get_sample_gamma.sync(client=client, shape=2, n=50, seed="1").draws == sample.draws
batch = post_batch.sync(client=client, body=models.BatchRequest.from_dict({"requests": [gamma, {}]}))
integral = post_integrate.sync(client=client, body=models.IntegrateRequest(function="2x", bounds=[[0, 1]]))
grade = post_grade.sync(client=client, body=models.GradeRequest.from_dict(gamma | {"draws": sample.draws}))
print(sample.theory.mean, *(type(each).__name__ for each in batch.results))
print(round(integral.reference, 9), grade.passed)
table = models.ModelRequest(model="x ~ poisson(2)", n=3)
print(len(post_model.sync(client=client, body=table).draws["x"]))
print(post_model_file.sync(client=client, body=table).payload.read(4).decode())
"""
_TYPESCRIPT_CALLS = """
import createClient from "openapi-fetch";
import type { paths } from "./api.js";

const client = createClient<paths>({ baseUrl: "URL" });
const sample = await client.POST("/v1/sample", { body: { distribution: "gamma(2, 1)" } });
const file = await client.POST("/v1/files/model", { body: { model: "x ~ poisson(2)" }, parseAs: "blob" });
console.log(sample.response.status, await file.data?.slice(0, 4).text());
"""


def test_the_file_is_valid_and_holds_no_keyword_of_pydantic():
    text = FILE.read_text("utf-8")
    validate(json.loads(text))
    assert not any(f'"{word}":' in text for word in ("le", "ge", "lt", "gt", "x-query"))


def test_the_advertised_bounds_are_the_real_ones(http):
    schemas = json.loads(FILE.read_text("utf-8"))["components"]["schemas"]
    for path, model in (("/v1/sample", "SampleRequest"), ("/v1/plot", "PlotRequest")):
        most = int(schemas[model]["properties"]["bins"]["anyOf"][0]["maximum"])
        answers = [
            http.post(path, json={"distribution": "normal", "bins": bins}) for bins in (most, most + 1)
        ]
        assert [answer.status_code for answer in answers] == [200, 422]


def test_a_generated_client_works(server, tmp_path):
    (tmp_path / "options.yaml").write_text("post_hooks: []")
    command = [
        program("openapi-python-client"),
        "generate",
        "--path",
        FILE,
        "--meta",
        "none",
        "--fail-on-warning",
    ]
    options = ["--output-path", "generated", "--config", "options.yaml"]
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[:3000]
    output = subprocess.check_output([sys.executable, "-c", _CALLS, server.url], cwd=tmp_path, text=True)
    assert output.split() == ["2.0", "SampleResult", "Problem", "1.0", "True", "3", "PAR1"]


@pytest.mark.slow
def test_a_generated_typescript_client_needs_no_defaults_and_fetches_files(server, tmp_path):
    tools = ROOT / "node_modules/.bin"
    if not (tools / "openapi-typescript").exists():
        pytest.skip("openapi-typescript is not installed; scripts/lint installs it")
    (tmp_path / "node_modules").symlink_to(tools.parent)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "calls.ts").write_text(_TYPESCRIPT_CALLS.replace("URL", server.url))
    for command in (
        [tools / "openapi-typescript", FILE, "-o", "api.d.ts"],
        [
            tools / "tsc",
            "--strict",
            "--skipLibCheck",
            "--module",
            "nodenext",
            "--target",
            "es2022",
            "calls.ts",
        ],
        [program("node"), "calls.js"],
    ):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, (done.stdout + done.stderr)[:3000]
    assert done.stdout.split() == ["200", "PAR1"]
