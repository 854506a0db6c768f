import hashlib
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import httpx
import kubernetes_validate
import pytest
import yaml

import variates
from tests.support.servers import ROOT, nginx_before, program, running_server, wait_until


@pytest.mark.slow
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
        proxy = stack.enter_context(nginx_before(replicas))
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


def test_nginx_keeps_a_request_id_and_takes_a_long_url(server):
    with nginx_before([server] * 2) as proxy:
        url = f"{proxy.url}/v1/evaluate/normal?cdf={','.join(['0.123456789'] * 5000)}"
        answer = httpx.get(url, headers={"x-request-id": "mine-1"}, timeout=60)
        assert (answer.headers["x-request-id"], len(answer.json()["cdf"])) == ("mine-1", 5000)
        assert (
            len(httpx.get(f"{proxy.url}/healthz", headers={"x-request-id": 'a"b'}).headers["x-request-id"])
            == 32
        )


def test_the_probes_ask_the_right_questions():
    deployment = next(yaml.safe_load_all((ROOT / "deploy/kubernetes.yaml").read_text()))
    (container,) = deployment["spec"]["template"]["spec"]["containers"]
    paths = [container[f"{probe}Probe"]["httpGet"]["path"] for probe in ("startup", "readiness", "liveness")]
    assert (paths, container["image"]) == (
        ["/readyz", "/readyz", "/healthz"],
        f"variates:{variates.__version__}",
    )
