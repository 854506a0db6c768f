import numpy as np
from matplotlib.figure import Figure

import variates
from tests.support.calls import draws_of, refusal


def test_a_result_behaves_as_its_draws():
    result = variates.sample("gamma", shape=2, n=50, seed=1)
    draws = draws_of("gamma", {"shape": 2}, n=50)
    assert np.asarray(result).dtype == float
    assert (len(result), result[3], result[-2:].tolist()) == (50, draws[3], draws[-2:].tolist())
    assert (np.mean(result), result.to_pandas().tolist()) == (draws.mean(), draws.tolist())
    assert dict(result)["theory"].mean == result["theory"].mean == 2
    assert result == variates.sample(**result.request) != variates.sample("gamma", shape=2, n=50, seed=2)
    assert variates.grade("gamma", shape=2, draws=result).passed
    assert len(repr(result)) < 200
    assert list(variates.sample("dirichlet", alpha=[1, 2]).to_pandas()) == ["x1", "x2"]
    bare = variates.sample("normal", include=["summary"])
    assert bare
    assert "'include'" in refusal(np.asarray, bare).detail


def test_results_show_themselves():
    result = variates.sample("categorical", probs=[0.5, 0.5], values=["<b>", "$x$"], seed=1)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert "<td>variance</td>" in variates.sample("normal")._repr_html_()
    shown = (result, variates.sample_means("uniform", sample_size=3), variates.integrate("x", (0, 1)))
    for figure in [each.plot() for each in shown] + [variates.sample("normal").plot("qq", theme="dark")]:
        assert isinstance(figure, Figure)
        assert figure._repr_png_().startswith(b"\x89PNG")
