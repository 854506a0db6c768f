import os
import shlex
import sys

import httpx
import pytest

from tests.support.servers import running_server
from variates import cli
from variates.runtime import work

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
for name in [name for name in os.environ if name.startswith("VARIATES_") and name != "VARIATES_CACHE_DIR"]:
    del os.environ[name]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI everything is installed, so a skip there hides a fault."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def allowance():
    with work.locally():
        yield


@pytest.fixture(scope="session")
def server():
    with running_server() as started:
        yield started


@pytest.fixture
def http(server):
    with httpx.Client(base_url=server.url, timeout=60, trust_env=False) as client:
        yield client


@pytest.fixture
def run(monkeypatch, capsysbinary, tmp_path):
    """The command, in this process, given its words or one line. It gives the status, output and errors."""

    def invoke(*words):
        monkeypatch.setattr(sys, "argv", ["variates", *(words if words[1:] else shlex.split(words[0]))])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        output, errors = capsysbinary.readouterr()
        return ended.value.code, output, errors.decode()

    monkeypatch.chdir(tmp_path)
    return invoke
