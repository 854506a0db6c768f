import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.servers import running_server
from variates.api.app import create_app


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_nothing_outside_the_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with running_server(
        max_json_values=20_000, max_stream_values=20_000, max_uniforms=10**6, max_stream_uniforms=10**6
    ) as server:
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{server.url}/openapi.json",
            "--checks",
            checks,
        ]
        options = [
            "--phases",
            "examples,fuzzing",
            "--max-examples",
            "6",
            "--seed",
            "1",
            "--suppress-health-check",
            "all",
        ]
        done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-6000:]
        tried = {line["route"] for line in server.log_lines() if line["status"] == 200}
        routes = {route.path for route in create_app().routes if route.path.startswith("/v1")}
        assert tried == {path for path in routes if not path.startswith("/v1/playground/")}  # the page's own
