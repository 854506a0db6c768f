import hashlib
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import httpx
import kubernetes_validate
import pytest
import yaml

import variates
from tests.support.servers import ROOT, free_port, program, running, running_server, wait_until


@contextmanager
def nginx_before(replicas, folder):
    """The shipped configuration, with its addresses and scratch paths pointed at this test's."""
    port, text = free_port(), (ROOT / "deploy/nginx.conf").read_text()
    text = (
        text.replace("/tmp/", f"{folder}/")
        .replace("listen 8080", f"listen 127.0.0.1:{port}")
        .replace("/dev/stdout", f"{folder}/access")
    )
    for number, replica in enumerate(replicas, 1):
        text = text.replace(f"replica{number}:8000", f"127.0.0.1:{replica.port}")
    Path(folder, "nginx.conf").write_text(text)
    Path(folder).chmod(0o755)
    with running(
        [program("nginx"), "-e", "stderr", "-c", f"{folder}/nginx.conf", "-g", "daemon off;"], port
    ) as proxy:
        yield proxy


def test_a_replica_dies_under_load_and_no_answer_changes(server):
    program("nginx")

    def answer(client, i):
        if i % 10 == 0:
            return hashlib.sha256(
                b"".join(client.stream_bytes("normal", n=500_000, seed=i, format="npy"))
            ).hexdigest()
        return client.post(
            "/v1/sample", {"distribution": "gamma", "params": {"shape": 1 + i}, "n": 7500, "seed": i}
        )

    with ExitStack() as stack:
        replicas = [stack.enter_context(running_server()) for _ in range(2)]
        proxy = stack.enter_context(
            nginx_before(replicas, stack.enter_context(tempfile.TemporaryDirectory()))
        )
        balanced, single = (stack.enter_context(variates.Client(target.url)) for target in (proxy, server))
        answers = stack.enter_context(ThreadPoolExecutor(8)).map(partial(answer, balanced), range(400))
        wait_until(lambda: len(replicas[0].log_lines()) >= 20)
        replicas[0].process.kill()
        before = len(replicas[1].log_lines())
        assert list(answers) == [answer(single, i) for i in range(400)]
        assert len(replicas[1].log_lines()) > before + 50, "the load had ended before the kill"
        assert (
            httpx.post(f"{proxy.url}/v1/sample", content=bytes(33 * 2**20)).json()["code"] == "body_too_large"
        )
        replicas[1].process.kill()
        replicas[1].process.wait()
        assert httpx.get(f"{proxy.url}/v1/sample/normal").json()["code"] == "busy"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_kubernetes_manifests_match_their_schemas():
    manifests = list(yaml.safe_load_all((ROOT / "deploy/kubernetes.yaml").read_text()))
    assert {"Deployment", "Service", "HorizontalPodAutoscaler"} <= {
        manifest["kind"] for manifest in manifests
    }
    for manifest in manifests:
        kubernetes_validate.validate(manifest, "1.33", strict=True)
    manifests[0]["spec"]["replica"] = 2
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(manifests[0], "1.33", strict=True)


def test_compose_starts_the_replicas_that_nginx_names():
    services = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
    assert set(re.findall(r"server (\w+):8000", (ROOT / "deploy/nginx.conf").read_text())) == set(
        services
    ) - {"proxy"}
