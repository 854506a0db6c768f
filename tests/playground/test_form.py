"""The playground's form, links and history, as a newcomer meets them."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import WIDTHS, check_access, choose, figure_words, settled, type_into, visit
from variates import plot


def test_a_click_on_pdf_straight_after_an_edit_saves_the_edited_figure(screen):
    visit(screen)
    screen.fill('[name="params.shape"]', "3")
    with screen.expect_download() as download:
        screen.get_by_role("button", name="PDF").click(delay=250)
    assert download.value.path().read_bytes() == plot("gamma", shape=3, rate=4, n=7500, seed=1, format="pdf")
    settled(screen)
    assert "shape = 3," in figure_words(screen)
    # This edit would move the tab that is being pressed.
    screen.fill("[name=sample_size]", "5")
    screen.click("[name=language][value=curl]", delay=250)
    expect(screen.locator("#snippet")).to_contain_text("v1/sample-means")


def test_back_and_forward_go_through_the_states(screen):
    visit(screen, "view=recipe&code=rexp(n)&n=100")
    choose(screen, "view", "sample")
    type_into(screen, "params.shape", "2")
    choose(screen, "distribution", "poisson")
    for move, shape in ((screen.go_back, "2"), (screen.go_back, "10"), (screen.go_forward, "2")):
        move()
        expect(screen.locator('[name="params.shape"]')).to_have_value(shape)
    settled(screen)
    assert "shape = 2," in figure_words(screen)
    # Back comes before the slider's answer.
    screen.get_by_label("shape slider").evaluate(
        """slider => new Promise((done) => {
          slider.stepUp();
          for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, { bubbles: true }));
          onhashchange = () => done();
          history.back();
        })"""
    )
    expect(screen.locator('[name="params.shape"]')).to_have_value("2")
    choose(screen, "view", "recipe")
    assert screen.input_value("#code") == "rexp(n)"


def test_a_link_takes_any_spelling_and_says_what_it_cannot_use(screen, refusals):
    visit(screen, "distribution=t")
    assert "student_t(df = 5)" in figure_words(screen)
    for link, title in {
        "distribution=Poisson&lambda=7/2&method=inverse": "poisson(mean = 3.5)",
        "distribution=scipy.hypergeom&params.M=30&params.n=7&params.N=12": "M = 30, n = 7, N = 12",
        # As release 1.0.0 wrote it.
        "view=sample&distribution=normal&method=auto&n=7500&seed=1&generator=pcg64&against=theory&kind=qq": (
            "normal(mean = 0, sd = 1)"
        ),
    }.items():
        visit(screen, link)
        assert title in figure_words(screen)
        assert screen.inner_text("#notice") == ""
    visit(screen, "distribution=normal&params.mood=3&kind=pie")
    expect(screen.locator("#notice")).to_contain_text("params.mood=3, kind=pie")
    refusals.append(404)
    visit(screen, "distribution=gama")
    expect(screen.locator("#status")).to_contain_text("Did you mean 'gamma'?")
    assert screen.locator("#figure img").count() == 0
    screen.fill("#find-law", "scipy.burr")
    screen.press("#find-law", "Enter")
    expect(screen.locator("[name=distribution]")).to_have_value("scipy.burr")


def test_a_number_may_be_typed_as_arithmetic(screen, refusals):
    visit(screen)
    type_into(screen, "params.rate", "1/4")
    type_into(screen, "n", "10,000")
    assert "rate = 0.25) | n = 10,000" in figure_words(screen)
    type_into(screen, "params.scale", "2pi")
    assert "gamma(shape = 10, scale = 6.28319)" in figure_words(screen)
    choose(screen, "distribution", "categorical")
    type_into(screen, "params.probs", "c(1/3, 1/6, 1/2)")
    assert "[0.333333, 0.166667, 0.5]" in figure_words(screen)
    refusals.append(422)
    type_into(screen, "n", "1/2pi")
    expect(screen.locator(".field:has(#n) .error")).to_contain_text("1/2pi")
    check_access(screen)


def test_a_law_may_be_typed_whole_and_shows_how_it_was_read(page):
    visit(page, {"distribution": "mixture", "params.components": "0.5 exponential(2)\n0.5 gamma(10, 4)"})
    expect(page.locator(".reading")).to_contain_text("0.5 gamma(shape = 10, rate = 4)")
    expect(page.get_by_role("row", name="mean").first).to_contain_text("1.5")
    assert page.get_by_role("slider", name="shape 2").count() == 1
    visit(page, {"distribution": "scipy.norm(10, 2)"})
    assert "loc = 10, scale = 2" in figure_words(page)
    page.fill("#find-law", "gamma(mean = 10, sd = 2, truncate = [5, inf])")
    page.press("#find-law", "Enter")
    expect(page.locator("[name='params.shape']")).to_have_value("25")
    expect(page.locator("[name='truncate.lower']")).to_have_value("5")


def test_the_second_sample_can_come_from_another_method(screen):
    visit(screen, "distribution=normal&method=box_muller&kind=qq")
    choose(screen, "against", "sample")
    choose(screen, "against.method", "sum_of_twelve")
    assert "sample by sum_of_twelve | sample by box_muller" in figure_words(screen)


def test_a_vector_shows_every_coordinate_with_its_theory(screen):
    visit(screen, "distribution=dirichlet&alpha=2,3,5")
    assert screen.inner_text("#first-kind") == "Triangle"
    assert all(part in figure_words(screen) for part in ("x3", "densest 50%"))
    expect(screen.get_by_role("row", name="x3").first).to_contain_text("0.022727")
    type_into(screen, "params.alpha", "1, 2, 3, 4, 5")
    assert screen.inner_text("#first-kind") == "Pairs"
    assert all(part in figure_words(screen) for part in ("4 of 5 coordinates", "marginal law"))
    type_into(screen, "coordinates", "1, 5")
    assert "x5" in figure_words(screen)


def test_crowded_laws_inversion_and_means(screen):
    for link in ("distribution=lognormal&meanlog=0&sdlog=3", "distribution=gamma&shape=0.1"):
        visit(screen, link)
        assert "log axis" in figure_words(screen)
    choose(screen, "axis", "linear")
    assert "log axis" not in figure_words(screen)
    choose(screen, "distribution", "cauchy")
    assert screen.input_value("[name=method]") == "auto"
    choose(screen, "kind", "inversion")
    assert "uniform u" in figure_words(screen)
    choose(screen, "distribution", "uniform")
    type_into(screen, "sample_size", "2")
    number, mean, parts = (
        screen.locator(".card:has-text('The first means') tbody tr").first.inner_text().split("\t")
    )
    assert (number, float(mean)) == ("1", pytest.approx(sum(map(float, parts.split(","))) / 2, abs=0.01))


def test_a_phone_opens_on_the_figure_and_a_slider(page):
    page.set_viewport_size(WIDTHS["phone"])
    page.emulate_media(color_scheme="dark")
    visit(page)
    for part in (page.locator("#figure img"), page.get_by_label("shape slider")):
        expect(part).to_be_in_viewport(ratio=1)
    check_access(page)


def test_a_slider_moves_the_figure_while_it_is_held(screen, refusals):
    visit(screen)
    slider, entries = screen.get_by_label("rate slider"), screen.evaluate("history.length")
    slider.hover()
    box = slider.bounding_box()
    screen.mouse.down()
    screen.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + box["height"] / 2, steps=4)
    rate = screen.input_value('[name="params.rate"]')
    assert float(rate) < 2
    expect(screen.locator("#report")).to_contain_text(f"{10 / float(rate):.6g}")
    screen.mouse.up()
    settled(screen)
    words = figure_words(screen)
    assert words.startswith(f"gamma(shape = 10, rate = {rate})")
    assert words.endswith("gamma(shape = 10, rate = 4)")  # the law as it was, in grey
    assert (f"rate={rate}" in screen.url, screen.evaluate("history.length")) == (True, entries + 1)
    # By keyboard, and with a method that takes whole numbers alone.
    refusals.append(422)
    choose(screen, "method", "sum_of_exponentials")
    for _ in range(3):
        screen.get_by_label("shape slider").press("ArrowRight")
        settled(screen)
    assert screen.input_value('[name="params.shape"]') == "13"
    assert "shape = 13," in figure_words(screen)


def test_formulas_are_typeset_and_a_typed_one_as_it_was_read(page):
    visit(page, {"distribution": "custom", "pmf": "1/k (k+1)^(-a)", "lower": 1, "constants": "a = 2"})
    tex = "".join(page.locator("#formula annotation").text_content().split())
    assert r"\frac{1}{k}\cdot\left(k+1\right)^{-" in tex
    page.get_by_label("a slider", exact=True).press("ArrowRight")
    settled(page)
    assert "a = 2.09" in figure_words(page)
    untypeset = page.evaluate("""async () => {
      const [{ laws }, { showLawFormula }] = await Promise.all(
        ["catalogue", "maths/typeset"].map((name) => import(`./playground/${name}.js`)));
      return [...laws.values()].filter((law) => {
        const node = document.createElement("div");
        showLawFormula(node, law);
        return law.formula.includes("=") && !node.querySelector(".katex");
      }).map((law) => law.name);
    }""")
    assert untypeset == []


def test_a_mixture_is_typed_as_lines_and_has_sliders(page):
    visit(page, "distribution=mixture&n=100")
    page.get_by_label("mean 1 slider").press("ArrowRight")
    settled(page)
    assert page.input_value('[name="params.components"]').startswith("0.3 normal(mean = -1.9, sd = 0.5)\n")
    visit(
        page,
        {
            "view": "probabilities",
            "distribution": "mixture",
            "components": "1/4 normal(8, 2) + 3/4 exp(rate=3)",
        },
    )
    expect(page.get_by_role("row", name="mean")).to_contain_text("2.25")


def test_another_copula_or_kind_of_formula_comes_with_an_example(page):
    visit(page, "distribution=copula&n=100")
    for family, title in {"t": "correlation = 0.7, df = 4", "frank": "theta = 2"}.items():
        choose(page, "params.family", family)
        assert title.replace(" ", "") in figure_words(page).replace(" ", "")
    visit(page, "distribution=custom&n=100")
    page.select_option("#formula-kind", "pmf")
    settled(page)
    assert page.inner_text("#status") == ""


def test_fields_take_what_r_and_python_write(page):
    # Its tall brace must not break the page's policy on styles.
    visit(page, {"distribution": "custom", "pdf": "ifelse(x < 1, x^2/4, exp(-x^2)/2)", "lower": 0, "n": 10})
    assert r"\left(x^" not in page.locator("#formula annotation").text_content().replace(" ", "")
    square = [[2, 0.5], [0.5, 1]]
    cases = [
        ("values", "c(1, 1/2)", [1, 0.5]),
        ("values", "c('H', 'T')", ["H", "T"]),
        ("values", "1 5", [1, 5]),
        ("values", "1-2, group 3", ["1-2", "group 3"]),
        ("matrix", "matrix(c(2, .5, .5, 1), nrow = 2)", square),
        ("matrix", "rbind(c(2, .5), c(.5, 1))", square),
        ("matrix", "np.array([[2, .5], [.5, 1]])", square),
        ("matrix", "diag(2)", [[1, 0], [0, 1]]),
        (
            "law",
            "weibull(2, 1, 5)",
            {"distribution": "weibull", "params": {"shape": 2, "scale": 1, "location": 5}},
        ),
        ("components", "chi(2, 5)", [{"distribution": "chi", "params": {"df": 2, "location": 5}}]),
        (
            "components",
            "2 t(3, scale = 2)",
            [{"weight": 2, "distribution": "student_t", "params": {"df": 3, "scale": 2}}],
        ),
    ]
    read = """async (cases) => {
      const { read, withReadings } = await import("./playground/form/values.js");
      return withReadings(() => cases.map(([type, text]) => read(type, text)));
    }"""
    assert page.evaluate(read, [list(case) for case in cases]) == [value for *_, value in cases]
