"""Money, typed lists, and files that only look like draws."""

import pytest

import variates
from tests.support.calls import refusal
from tests.support.servers import run_r

LAW = {"distribution": "gamma", "shape": 10, "scale": 5000}
DRAWS = variates.sample(**LAW, n=200, seed=1).draws.round(2).tolist()


def lines(form, header="cost"):
    return "\n".join([header, *(form.format(x, i) for i, x in enumerate(DRAWS, 1))]) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Any{DRAWS}",
        "x = Union{Missing, Float64}" + str(DRAWS).replace(",", ""),
        lines('"${:,.2f}"'),
        lines('{1}," £{0:,.2f} "', "n,cost"),
        lines("{:,.2f} €").replace(",", " ").replace(".", ","),
        lines("{}") + '""\nMean\n50000.1\n',
        lines("{}") + '""\nMean,50000.1\n',
    ],
    ids=["julia", "julia-spaced", "dollars", "pounds", "euros", "mean-below", "mean-beside"],
)
def test_every_draw_is_read(text):
    summary = variates.grade_file(text.encode(), **LAW).summary
    assert (summary.n, summary.mean) == (200, pytest.approx(sum(DRAWS) / 200))


@pytest.mark.parametrize(
    "text", [lines("{1}", "id"), lines("{1}", "x"), lines("{1},", "id,x"), lines("7{1}3", "ID")]
)
def test_ids_alone_are_no_draws(text):
    assert "row numbers" in refusal(variates.grade_file, text.encode(), **LAW).detail


@pytest.mark.parametrize("value", ["x", "list(x)", "as.integer(x)"])
@pytest.mark.parametrize("ascii", ["FALSE", "TRUE"])
def test_an_uncompressed_rds_that_is_cut_short_is_refused(tmp_path, value, ascii):
    run_r(
        f"set.seed(1); x <- rgamma(200, 10, 2e-4); saveRDS({value}, 'x.rds', {ascii}, compress = FALSE)",
        tmp_path,
    )
    whole = (tmp_path / "x.rds").read_bytes()
    assert variates.grade_file(whole, **LAW).summary.n == 200
    for missing in (3, 8, 400):
        assert refusal(variates.grade_file, whole[:-missing], **LAW).code == "unreadable_submission"
