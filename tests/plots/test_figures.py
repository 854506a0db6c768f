import pytest

from tests.support.browser import words_in
from tests.support.cases import LAWS
from variates import plot_request

GAMMA = {"distribution": "gamma", "params": {"shape": 10, "rate": 4}, "seed": 1}


def figure(**fields):
    return plot_request(fields)


@pytest.mark.parametrize(
    ("fields", "legend"),
    [
        (GAMMA, "density"),
        (GAMMA | {"kind": "qq"}, "95% pointwise band"),
        (GAMMA | {"kind": "qq", "against": "normal"}, "line through the quartiles"),
        (GAMMA | {"kind": "qq", "against": GAMMA | {"seed": 2}}, "second sample"),
        (GAMMA | {"kind": "ecdf"}, "true CDF"),
        (GAMMA | {"kind": "rejection"}, "envelope c·g"),
        (GAMMA | {"kind": "inversion"}, "uniform u"),
        (GAMMA | {"kind": "convergence", "function": "x^2"}, "quadrature: 6.875"),
        (GAMMA | {"sample_size": 3}, "normal limit"),
        ({"distribution": "poisson", "params": {"mean": 2}, "seed": 1}, "mass function"),
        ({"distribution": "dirichlet", "params": {"alpha": [1, 2, 3]}, "seed": 1}, "x2"),
        ({"function": "x^2", "bounds": [[0, 3]], "seed": 1}, "quadrature: 9"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_kind_shows_its_parts_and_does_not_grow_with_n(fields, legend):
    small, large = figure(**fields, n=3000), figure(**fields, n=300_000)
    assert legend in words_in(small)
    assert len(large) < len(small) + 20_000 < 250_000


@pytest.mark.parametrize(("format", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_a_seeded_figure_is_the_same_bytes_anywhere(http, format, start):
    served = http.get(f"/v1/plot/gamma?shape=10&rate=4&seed=1&format={format}")
    assert format in served.headers["content-type"]
    assert served.content.startswith(start)
    assert served.content == figure(**GAMMA, format=format)


@pytest.mark.parametrize("name", LAWS)
def test_every_law_has_a_figure_even_from_one_draw(name):
    kinds = ["histogram"] if LAWS[name].kind == "vector" else ["histogram", "qq", "ecdf", "inversion"]
    kind = kinds[len(name) % len(kinds)]
    assert "n = 1 " in words_in(figure(distribution=name, params=LAWS[name].example, n=1, seed=1, kind=kind))


def test_a_callers_text_stays_text():
    params = {"probs": [0.5, 0.5], "values": ["$\\bad$", "<b>\x00漢"]}
    words = words_in(figure(distribution="categorical", params=params, title="$\\frac$ <script>"))
    assert all(text in words for text in ("$\\bad$", "<b> 漢", "$\\frac$ <script>"))
    assert figure(distribution="categorical", params=params, format="pdf").startswith(b"%PDF")


def test_heavy_tails_are_framed_and_counted():
    assert "outside the frame" in words_in(figure(distribution="cauchy", n=7500, seed=1))
    assert "logarithmic tails" in words_in(figure(distribution="cauchy", n=7500, seed=1, kind="qq"))
