import math

import pytest
from scipy import stats

from tests.support.calls import call, report
from tests.support.cases import LAWS
from tests.support.servers import ROOT
from variates.api.examples import EXAMPLES
from variates.contract.responses import Problem

GAMMA = {"distribution": "gamma", "params": {"shape": 10, "rate": 4}, "n": 7500, "seed": 42}


def problem_of(response, status=422):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.headers["x-request-id"]
    return Problem.model_validate(response.json())


def test_a_query_seen_before_is_read_afresh_for_its_seed(http):
    def answer(query):
        return http.get(f"/v1/sample/normal?{query}").json()

    queries = ("seed=1&n=3", "n=3&seed=2", "n=3&seed=a%2Fb+c&sd=1", "n=3&seed=1e+05")
    for query, seed in zip(queries, (1, 2, "a/b c", 100_000), strict=True):
        posted = http.post("/v1/sample", json={"distribution": "normal", "n": 3, "seed": seed})
        assert answer(query)["draws"] == posted.json()["draws"]
    assert "twice" in answer("n=3&seed=1&seed=2")["detail"]
    assert "twice" in answer("n=3&seed=1&%73eed=2")["detail"]
    assert "1 to 1000 characters" in answer("n=3&seed=")["detail"]
    assert "outside the range" in answer("n=3&seed=-1")["detail"]
    assert http.get("/v1/evaluate/normal?cdf=0&seed=1").json()["code"] == "unknown_field"


def test_a_url_takes_a_laws_text(http):
    assert http.get("/v1/sample/Exp(1/4)?n=1").json()["request"]["params"] == {"rate": 0.25}
    assert [http.get(f"/v1/sample/{text}").status_code for text in ("gama(1)", "gamma(1")] == [404, 422]


def test_get_and_post_are_the_same_request(http):
    posted = http.post("/v1/sample", json=GAMMA)
    assert list(posted.json()) == [
        "request",
        "method",
        "notes",
        "summary",
        "theory",
        "comparison",
        "fit",
        "draws",
    ]
    assert http.get("/v1/sample/gamma?shape=10&rate=4&n=7500&seed=42").content == posted.content
    assert posted.json() == call("sample", **GAMMA)


@pytest.mark.parametrize(
    ("query", "fields"),
    [
        (
            "Binom?size=5&prob=0.5&n=1e+01",
            {"distribution": "binomial", "params": {"trials": 5, "p": 0.5}, "n": 10},
        ),
        (
            "categorical?probs=0.5,0.5&values=a,b",
            {"distribution": "categorical", "params": {"probs": [0.5, 0.5], "values": ["a", "b"]}},
        ),
        (
            "mvn?mean=0,1&covariance=1,0.5,0.5,1",
            {"distribution": "mvn", "params": {"mean": [0, 1], "covariance": [[1, 0.5], [0.5, 1]]}},
        ),
        (
            "normal?truncate=1,&antithetic=true",
            {"distribution": "normal", "truncate": {"lower": 1}, "antithetic": True},
        ),
        (
            "normal?truncate[upper]=1&include=fit&include=qq",
            {"distribution": "normal", "truncate": {"upper": 1}, "include": ["fit", "qq"]},
        ),
        (
            "normal?proposal.scale=2&proposal=cauchy",
            {"distribution": "normal", "proposal": {"distribution": "cauchy", "params": {"scale": 2}}},
        ),
        (
            "custom?pdf=1%2Bx&lower=0&upper=pi",
            {"distribution": "custom", "params": {"pdf": "1+x", "lower": 0, "upper": "pi"}},
        ),
        (
            "custom?pdf=x+*+2&lower=0&upper=1",
            {"distribution": "custom", "params": {"pdf": "x * 2", "lower": 0, "upper": 1}},
        ),
    ],
)
def test_queries(http, query, fields):
    assert http.get(f"/v1/sample/{query}&seed=1").json() == call("sample", seed=1, **fields)


@pytest.mark.parametrize(
    ("path", "body", "field", "words"),
    [
        ("/v1/sample", GAMMA | {"sed": 1}, "sed", "'seed'"),
        ("/v1/sample", GAMMA | {"n": 0}, "n", "1"),
        ("/v1/sample", GAMMA | {"n": True}, "n", "integer"),
        ("/v1/sample", GAMMA | {"params": {"shape": -1}}, "params.shape", "from 1e-6"),
        ("/v1/sample", GAMMA | {"n": 10**7 + 1}, "n", "npy"),
        (
            "/v1/sample",
            GAMMA | {"params": {"shape": 10**6}, "method": "sum_of_exponentials"},
            "method",
            "marsaglia_tsang",
        ),
        ("/v1/sample", GAMMA | {"n": 10**9 + 1, "format": "npy"}, "n", "'stream'"),
        ("/v1/sample", {"distribution": "normal", "constant": 1e9}, "method", "uniforms"),
        ("/v1/sample", {"distribution": "permutation", "params": {"size": 10**6}}, "n", "limit"),
        ("/v1/sample", [1], "body", "object"),
        ("/v1/sample?n=5", GAMMA, "n", "JSON body"),
        ("/v1/batch", {"requests": [GAMMA | {"n": 10**6}] * 11}, "requests", "Split"),
        ("/v1/integrate", {"function": "x", "bounds": [[0, 1]], "n": 10**12}, "n", "limit"),
        ("/v1/estimate", GAMMA | {"function": "x", "n": 10**12}, "n", "limit"),
        ("/v1/sample-means", GAMMA | {"sample_size": 10**12}, "n", "limit"),
        ("/v1/compare", {"a": GAMMA, "b": GAMMA | {"n": 10**9}}, "b.n", "limit"),
        ("/v1/plot", GAMMA | {"n": 10**9}, "n", "limit"),
        ("/v1/sample/gamma?shape=1&rat=2", None, "rat", "'rate'"),
        ("/v1/sample/gamma?shape=1&size=2", None, "size", "mean 'n'"),
        ("/v1/grade", {"distribution": "normal", "draws": [1], "seed": 1}, "seed", "'replay.seed'"),
        ("/v1/sample", GAMMA | {"truncate": {"upper": "Inf"}}, "truncate.upper", "Leave a bound out"),
        ("/v1/sample/gamma?shape=1&shape=2", None, "shape", "twice"),
        ("/v1/sample/gamma?shape=nan", None, "params.shape", "must be"),
        ("/v1/sample/custom?pdf=1+x&lower=0&upper=1", None, "pdf", "%2B"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_the_field_the_cause_and_the_cure(http, path, body, field, words):
    problem = problem_of(http.get(path) if body is None else http.post(path, json=body))
    assert problem.errors[0].field == field
    assert words in problem.detail


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b'{"distribution": NaN}', b"\xff", b"[" * 100_000, b'{"distribution": "\\ud800"}'],
    ids=range(6),
)
def test_broken_json(http, body):
    assert problem_of(http.post("/v1/sample", content=body)).code == "invalid_json"


def test_unknown_paths_and_methods(http):
    assert "'gamma'" in problem_of(http.get("/v1/sample/gama"), 404).detail
    assert "/v1/integrate" in problem_of(http.post("/v1/integral"), 404).detail
    assert "POST" in problem_of(http.get("/v1/sample"), 405).detail


@pytest.mark.parametrize(
    ("path", "name"), [(path, name) for path, named in EXAMPLES.items() for name in named]
)
def test_every_example_runs(http, path, name):
    response = http.post(path, json=EXAMPLES[path][name])
    assert response.status_code == 200, response.text


def test_every_typed_operation_runs_with_its_examples(http):
    paths = http.get("/openapi.json").json()["paths"]
    for name in LAWS:
        examples = {
            p["name"]: p["example"]
            for p in paths[f"/v1/sample/{name}"]["get"]["parameters"]
            if "example" in p
        }
        query = {
            key: ",".join(map(str, value)) if isinstance(value, list) else value
            for key, value in examples.items()
        }
        assert (
            http.get(f"/v1/sample/{name}", params=query | {"seed": 1}).json()["draws"]
            == report(name, LAWS[name].example)["draws"]
        )


def test_the_catalogue(http):
    listed = http.get("/v1/distributions").json()["distributions"]
    assert [law["name"] for law in listed] == list(LAWS)
    assert http.get("/v1/distributions/gaussian").json() == listed[list(LAWS).index("normal")]


def test_evaluate(http):
    body = {
        "distribution": "poisson",
        "params": {"mean": 2},
        "pdf": [1, 1.5],
        "sf": [30],
        "quantile": [0.5, 1],
    }
    result = http.post("/v1/evaluate", json=body).json()
    assert result["pdf"] + result["sf"] == pytest.approx(
        [2 / math.e**2, 0, stats.poisson.sf(30, 2)], rel=1e-12, abs=0
    )
    assert (result["quantile"], result["theory"]["mean"]) == ([2, None], 2)


def test_a_batch_keeps_its_order_and_its_failures(http):
    members = [GAMMA | {"n": 3, "seed": f"student-{i}"} for i in range(100)]
    results = http.post("/v1/batch", json={"requests": [{"distribution": "nope"}, *members]}).json()[
        "results"
    ]
    assert (results[0]["status"], results[0]["code"]) == (422, "unknown_distribution")
    assert results[1:] == [call("sample", **member) for member in members]


def test_a_large_response_is_whole(http):
    for fields in (
        {"n": 100_001},
        {"distribution": "dirichlet", "params": {"alpha": [1, 2, 3]}, "n": 20_000},
    ):
        assert http.post("/v1/sample", json=GAMMA | fields).json() == call("sample", **GAMMA | fields)


def test_a_file_as_a_raw_body_or_an_upload(http):
    content, path = (
        (ROOT / "tests/data/submissions/write-csv2.csv").read_bytes(),
        "/v1/grade/gamma?shape=10&rate=4&alpha=0.01",
    )
    raw = http.post(f"{path}&expect_n=200", content=content).json()
    assert raw["passed"]
    assert http.post(path, files={"file": ("<x>.csv", content)}, data={"expect_n": "200"}).json() == raw
    assert http.post(f"{path}&format=prairielearn", content=b"1.5\nNA\n").json()["gradable"] is False
    assert "one file" in problem_of(http.post(path, files={"a": b"1", "b": b"2"})).detail
    assert http.post("/v1/grade/beta?alpha=2&beta=2", content=b"0.5").json()["passed"]


def test_one_log_line_with_the_facts_and_never_the_draws(http, server):
    response = http.post("/v1/sample", json=GAMMA | {"n": 3, "method": "transform"})
    (line,) = server.logged(response.headers["x-request-id"])
    facts = {
        "distribution": "gamma",
        "method": "sum_of_exponentials",
        "family": "transform",
        "n": 3,
        "generator": "pcg64",
    }
    assert (facts | {"seed": 42, "uniforms_used": 30, "status": 200}).items() <= line.items()
    assert line["duration_ms"] > 0
    assert str(response.json()["draws"][0]) not in server.log_file.read_text()
    assert http.get("/healthz", headers={"x-request-id": "mine-1"}).headers["x-request-id"] == "mine-1"
    assert '"' not in http.get("/healthz", headers={"x-request-id": 'a"b'}).headers["x-request-id"]


def test_caching(http):
    url = "/v1/sample/normal?seed=1"
    etag = http.get(url).headers["etag"]
    assert http.get(url, headers={"if-none-match": etag}).status_code == 304
    assert http.get(url, headers={"if-none-match": etag, "accept": "text/csv"}).status_code == 200
    assert http.get(f"{url}2").headers["etag"] != etag
    for uncached in (http.get("/v1/sample/normal"), http.get(f"{url}&n=0")):
        assert (uncached.headers["cache-control"], uncached.headers.get("etag")) == ("no-store", None)


def test_pages_have_a_policy_and_cors_is_off(http):
    for page in ("/", "/docs"):
        assert "default-src 'self'" in http.get(page).headers["content-security-policy"]
    assert (
        "access-control-allow-origin"
        not in http.get("/healthz", headers={"origin": "http://localhost:1"}).headers
    )


@pytest.mark.parametrize(
    "assignment",
    ["a = " + "[" * 600 + "]" * 600, "alpha = " + "9" * 5000, "a = " + "{a = " * 600 + "1" + "}" * 600],
)
def test_toml_beyond_its_parser_is_refused(http, assignment):
    assert http.post("/v1/mark", json={"assignment": assignment, "files": {}}).status_code == 422


@pytest.mark.parametrize("estimate", [0.5, 1e160, -1.7e308, 5e-324])
@pytest.mark.parametrize("error", [1e160, 1.7e308, 5e-324])
def test_an_estimate_of_any_size_is_graded(http, estimate, error):
    body = {"estimate": estimate, "standard_error": error, "of": {"function": "x", "bounds": [[0, 1]]}}
    assert http.post("/v1/grade-estimate", json=body).json()["passed"] is False
