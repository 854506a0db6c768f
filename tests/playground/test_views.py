"""The stepper, and the playground's other views."""

import pytest
from playwright.sync_api import expect
from scipy import stats

from tests.support.browser import check_access, choose, figure_words, settled, type_into, visit
from tests.support.calls import report
from tests.support.servers import ROOT
from variates import simulate


def test_stepping_through_inversion_shows_the_real_trace(screen):
    visit(screen, "distribution=exponential&rate=2")
    choose(screen, "view", "steps")
    trace = report("exponential", {"rate": 2}, n=3, method="inverse_cdf", include=["trace"])["trace"]
    for entry in trace:
        expect(screen.locator("#narration")).to_contain_text(f"u = {entry['uniforms'][0]:.4g}. ")
        expect(screen.locator("#narration")).to_contain_text(f"x = {entry['draw']:.5g}.")
        # The CDF is 1 at the top of its panel and 0 at the foot, and the route crosses it at u.
        top, foot = (screen.locator("#scene .grid").nth(i).evaluate("p => p.getBBox().y") for i in (2, 0))
        level = screen.locator("#scene .route.uniform").evaluate("p => p.getBBox().y")
        assert (foot - level) / (foot - top) == pytest.approx(entry["uniforms"][0], abs=0.002)
        screen.press("#step", "Enter")
    screen.click("#step-back")
    expect(screen.locator("#tally")).to_have_text("3 draws from 3 uniforms.")
    check_access(screen)


def test_playing_rejection_and_keeping_still_when_asked(screen):
    visit(screen, "view=steps&distribution=beta&a=3&b=9&method=accept_reject")
    trace = report("beta", {"a": 3, "b": 9}, n=2, method="accept_reject", include=["trace"])["trace"]
    for proposal in (each for entry in trace for each in entry["proposals"]):
        expect(screen.locator("#narration")).to_contain_text(f"y = {proposal['candidate']:.5g}")
        expect(screen.locator("#narration")).to_contain_text("kept" if proposal["accepted"] else "rejected")
        screen.click("#step")
    step = "() => (document.getElementById('step').click(), document.getAnimations().length)"
    assert screen.evaluate(step) > 0
    screen.emulate_media(reduced_motion="reduce")
    assert screen.evaluate(step) == 0
    screen.select_option("#pace", "fastest")
    screen.click("#play")
    screen.wait_for_function("() => document.getElementById('position').valueAsNumber > 60")
    screen.click("#play")
    screen.press("#position", "End")
    whole = report("beta", {"a": 3, "b": 9}, n=1000, method="accept_reject")["method"]["rejection"]
    expect(screen.locator("#tally")).to_contain_text(f"1000 of {whole['proposals']:,} proposals kept")


def test_methods_stand_side_by_side(screen):
    visit(screen, "view=methods&distribution=gamma&shape=2.5&n=2000")
    made = report("gamma", {"shape": 2.5}, n=2000, method="accept_reject")
    cells = screen.locator(".methods tr", has_text="accept_reject").first.locator("td").all_inner_texts()
    rate = made["method"]["rejection"]["acceptance_rate"]
    assert cells[1:4] == [f"{made['fit']['p_value']:.2g}", f"{2 / rate:.3g}", f"{100 * rate:.3g}%"]
    assert float(cells[4]) > 0
    expect(screen.locator(".methods")).to_contain_text("needs a whole number")
    assert "sample by inverse_cdf" in figure_words(screen)
    assert screen.locator(".scroll:has(.methods)").evaluate("box => box.scrollWidth <= box.clientWidth")
    check_access(screen)


def test_a_method_that_does_not_suit_is_no_dead_end(page, refusals):
    refusals.append(422)
    visit(page, "view=methods&distribution=poisson&mean=1e6&n=2000")
    assert "sample by ptrs" in figure_words(page)
    visit(page, "view=steps&distribution=gamma&shape=2.5")
    expect(page.locator("#narration")).to_contain_text("Going across")
    page.get_by_role("button", name="sum of exponentials").press("Enter")
    expect(page.locator("#status")).to_contain_text("whole number")
    page.get_by_role("button", name="accept reject").click()
    expect(page.locator("#narration")).to_contain_text("Proposal 1")


def test_probabilities_count_both_ends_of_a_discrete_interval(screen):
    visit(screen, "view=probabilities&distribution=poisson&mean=4&from=2&to=5&p=1/2")
    law = stats.poisson(4)
    assert screen.inner_text(".headline") == f"P(2 ≤ X ≤ 5) = {law.cdf(5) - law.cdf(1):.6g}"
    expect(screen.locator("#board")).to_contain_text("The 0.5 quantile is 4")
    screen.get_by_label("X up to slider").press("ArrowRight")
    expect(screen.locator(".headline")).to_have_text(f"P(2 ≤ X ≤ 6) = {law.cdf(6) - law.cdf(1):.6g}")
    settled(screen)
    check_access(screen)
    visit(screen, "view=probabilities&distribution=normal&from=9&to=10")
    assert float(screen.inner_text(".headline").split("=")[1]) == pytest.approx(1.12851e-19, rel=1e-5, abs=0)
    type_into(screen, "to", "9")
    assert screen.inner_text(".headline") == "P(9 ≤ X ≤ 9) = 0"


def test_a_recipe_runs_and_its_error_is_at_its_line(screen, refusals):
    refusals.append(422)
    visit(screen, "view=recipe&n=500")
    screen.fill("#code", "\nx <- rnorm(n)\ny <- rnrom(n)\nx + y")
    screen.press("#code", "Control+Enter")
    expect(screen.locator("#gutter .marked")).to_have_text("3")
    settled(screen)
    check_access(screen)
    screen.get_by_role("button", name="Go to line 3").click()
    screen.keyboard.insert_text("y <- rexp(n)")
    screen.get_by_role("button", name="Run the recipe").click()
    mean = simulate("x <- rnorm(n); x + rexp(n)", n=500, seed=1).summary.mean
    expect(screen.locator("#report")).to_contain_text(f"{mean:.6g}")
    expect(screen.locator("#gutter .marked")).to_have_count(0)


@pytest.mark.slow
def test_every_recipe_example_runs(page):
    visit(page, "view=recipe")
    for title in page.locator("#recipe-examples option").all_text_contents()[1:]:
        page.select_option("#recipe-examples", title)
        settled(page)
        assert (page.inner_text("#status"), "recipe" in figure_words(page)) == ("", True), title


def test_the_techniques_stand_side_by_side(screen):
    visit(screen, {"view": "integrate", "integrand": "exp(x)", "technique": "antithetic", "n": 20_000})
    gains = screen.locator("#techniques tbody td:nth-child(2)").all_inner_texts()
    plain, antithetic, _, _, control, _ = (float(gain.rstrip("×").replace(",", "")) for gain in gains)
    # In closed form, the variance of exp(U) falls by 30.9 with pairs, and by 61.4 with U as a control.
    assert (plain, antithetic, control) == pytest.approx((1, 30.9, 61.4), rel=0.1)
    check_access(screen)
    visit(
        screen, "view=estimate&distribution=normal&function=x>4&technique=importance&importance=normal mean=4"
    )
    assert float(screen.inner_text(".headline")) == pytest.approx(stats.norm.sf(4), rel=0.1)
    assert "importance" in figure_words(screen)


def test_grading_shows_the_file_against_the_density(screen, refusals):
    visit(screen, "view=grade")
    screen.set_input_files("#file", ROOT / "tests/data/submissions/write-csv.csv")
    expect(screen.locator(".headline")).to_have_text("Passed")
    type_into(screen, "params.rate", "1/4")
    expect(screen.locator("#board")).to_contain_text("A rate and a scale were confused")
    assert "Your draws, against gamma(shape = 10, rate = 0.25) | n = 200" in figure_words(screen)
    check_access(screen)
    refusals.append(422)
    screen.set_input_files(
        "#file", {"name": "x.csv", "mimeType": "text/csv", "buffer": b"1.5\n<img src=x>\n2.5"}
    )
    expect(screen.locator("#drop .error")).to_contain_text("'<img'")
