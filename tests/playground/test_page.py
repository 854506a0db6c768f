"""The playground as a whole: its exercises, its snippets, keys and proxies."""

import io
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

import variates
from tests.support.browser import check_access, settled, type_into, visit, work_exercise
from tests.support.calls import draws_of, report
from tests.support.cases import LAWS
from tests.support.servers import ROOT, nginx_before, program, run_r, running_server


@pytest.mark.slow
def test_every_exercise_runs_and_has_a_figure(page):
    visit(page)
    for title in page.locator("#exercise-list button").all_text_contents():
        work_exercise(page, title)
        assert page.inner_text("#status") + page.inner_text("#notice") == "", title
        assert page.locator("#stage :is(img, svg):visible").last.bounding_box()["width"] > 300, title
    page.click("#exercises summary")
    check_access(page)


def test_an_exercise_and_its_draws_as_a_file(page):
    visit(page)
    work_exercise(page, "Gamma as a sum of exponentials")
    assert "75,000" in page.inner_text("#report")
    with page.expect_download() as download:
        page.get_by_role("button", name="Draws as CSV").click()
    expected = draws_of("gamma", {"shape": 10, "rate": 4}, n=7500, method="sum_of_exponentials")
    assert np.array_equal(np.loadtxt(download.value.path(), skiprows=1), expected)


def test_each_kind_of_form_sends_its_example(page):
    visit(page)
    for law in {frozenset(p.type for p in law.parameters): law for law in LAWS.values()}.values():
        with page.expect_response("**/v1/sample") as response:
            page.select_option("[name=distribution]", law.name)
        assert (
            response.value.json()["request"]["params"] == report(law.name, law.example)["request"]["params"]
        )
        settled(page)


def test_a_bad_density_then_a_good_one_then_a_shared_url(page, refusals):
    refusals.append(422)
    visit(page)
    page.select_option("[name=distribution]", "custom")
    type_into(page, "params.pdf", "epx(<b>x)")
    expect(page.locator(".typed .error")).to_contain_text("position")
    type_into(page, "params.pdf", "3x^2")
    expect(page.locator(".error:visible")).to_have_count(0)
    expect(page.locator("#report")).to_contain_text("0.75")
    shown, url = page.inner_text("#report"), page.url
    page.goto("about:blank")
    page.goto(url)
    settled(page)
    assert (page.input_value('[name="params.pdf"]'), page.inner_text("#report")) == ("3x^2", shown)


def test_a_slow_old_reply_never_replaces_a_newer_one(page):
    held = []
    visit(page)
    page.route(
        "**/v1/sample",
        lambda route: held.append(route) if route.request.post_data_json["n"] == 11 else route.fallback(),
    )
    page.select_option("[name=method]", "inverse_cdf")
    page.fill("[name=n]", "11")
    page.press("[name=n]", "Enter")
    type_into(page, "n", "4321")
    assert held
    for route in held:
        route.fulfill(json=report("gamma", {"shape": 1}, n=11, include=["summary", "trace"]))
    page.wait_for_timeout(300)
    assert "4,321" in page.inner_text("#report")


LABELS = ["it's $x", '"é\\']
CODE = 'x <- rexp(n)  # "it\'s" \\ $HOME\nx + 1'
# A link, a part of the answer, and the request of the figure on show.
SNIPPETS = {
    "sample": (
        {"distribution": "categorical", "probs": "0.1, 0.9", "values": ", ".join(LABELS), "n": 90},
        "chi_square",
        {"distribution": "categorical", "params": {"probs": [0.1, 0.9], "values": LABELS}, "n": 90},
    ),
    "means": (
        {"distribution": "exponential", "sample_size": 4, "kind": "qq", "against": "normal", "n": 200},
        "kolmogorov",
        {"distribution": "exponential", "sample_size": 4, "n": 200} | {"kind": "qq", "against": "normal"},
    ),
    "recipe": ({"view": "recipe", "code": CODE, "n": 50}, "variance", {"code": CODE, "n": 50}),
    "integrate": (
        {"view": "integrate", "integrand": "exp(-x)", "bounds": "0, ", "technique": "sobol", "n": 512},
        "interval",
        {"function": "exp(-x)", "bounds": [[0, None]], "technique": "sobol", "n": 512},
    ),
    "estimate": (
        {"view": "estimate", "distribution": "normal", "technique": "control_variate", "n": 500},
        "0.022[78]",
        {"distribution": "normal", "function": "x > 2", "technique": "control_variate", "control": "x"}
        | {"n": 500, "kind": "convergence"},
    ),
    "grade": ({"view": "grade"}, "passed.{1,12}(True|TRUE|true)", None),
}


@pytest.mark.parametrize(
    "view", ["sample", *(pytest.param(view, marks=pytest.mark.slow) for view in list(SNIPPETS)[1:])]
)
def test_the_snippets_print_the_answer_and_save_the_figure(page, tmp_path, view):
    program("curl")
    link, printed, request = SNIPPETS[view]
    visit(page, link)
    if request:
        expected = variates.plot_request(request | {"seed": 1, "format": "png"})
    else:
        file = shutil.copy(ROOT / "tests/data/submissions/write.txt", tmp_path / "my draws.txt")
        page.set_input_files("#file", file)
        settled(page)
        expected = variates.plot_file(file, "gamma", shape=10, rate=4, format="png")
    for language, command in {"python": [sys.executable, "-c"], "curl": ["bash", "-ec"], "r": None}.items():
        page.check(f"[name=language][value={language}]")
        code = page.inner_text("#snippet")
        output = (
            subprocess.check_output([*command, code], cwd=tmp_path, text=True)
            if command
            else run_r(code, tmp_path, ["httr"])
        )
        assert re.search(printed, output), (code, output)
        (saved,) = tmp_path.glob("*.png")
        assert np.array_equal(imread(saved), imread(io.BytesIO(expected))), code
        saved.unlink()


def test_the_laws_own_call_follows_the_form(page):
    visit(page, "distribution=gamma&shape=2&rate=4")
    page.check("[name=language][value=own-r]")
    expect(page.locator("#snippet")).to_contain_text("scale <- 0.25 x <- rgamma(n, shape, scale = scale)")
    page.select_option("[name=distribution]", "custom")
    expect(page.locator("#snippet")).to_have_text("# R has no call for this law.")


def test_the_playground_asks_for_a_key(page, refusals):
    refusals.append(401)
    with running_server(api_keys="open-sesame") as guarded:
        page.goto(guarded.url)
        page.fill("#api-key", "open-sesame")
        page.press("#api-key", "Enter")
        page.check("[name=language][value=curl]")
        expect(page.locator("#snippet")).to_contain_text("$VARIATES_API_KEY")
        assert "sesame" not in page.url + page.inner_text("body")


@pytest.mark.parametrize("operation", ["post_sample", "get_sample_gamma", "post_grade_by_name"])
def test_try_it_out(page, operation):
    page.goto("/docs")
    block = page.locator(f'.opblock[id$="-{operation}"]')
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table tbody .response-col_status")).to_have_text("200")
    expect(block.locator(".live-responses-table")).to_contain_text('"summary"')


def test_the_playground_and_swagger_work_behind_nginx_at_a_prefix(page):
    with running_server(root_path="/sim") as server, nginx_before([server] * 2, "/sim") as proxy:
        page.goto(f"{proxy.url}/sim/")
        settled(page)
        work_exercise(page, "Gamma as a sum of exponentials")
        assert "75,000" in page.inner_text("#report")
        assert (
            page.locator("#figure img").evaluate("image => image.decode().then(() => image.naturalWidth)")
            > 300
        )
        page.goto(f"{proxy.url}/sim/docs#/Theory/get_distributions")
        page.get_by_role("button", name="Try it out").click()
        with page.expect_response("**/v1/distributions") as response:
            page.get_by_role("button", name="Execute").click()
        assert (response.value.url, response.value.status) == (f"{proxy.url}/sim/v1/distributions", 200)
