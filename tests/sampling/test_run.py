import threading

import numpy as np
import pytest

from tests.support.calls import draws_of, job_of
from variates.errors import TooCostly
from variates.runtime import work
from variates.runtime.work import Abandoned, Allowance
from variates.settings import Settings


@pytest.mark.parametrize("generator", ["pcg64", "r"])
def test_one_long_draw_can_be_stopped(generator):
    draws_of("gamma", {"shape": 2}, method="sum_of_exponentials")
    job = job_of("gamma", {"shape": 1e13}, method="sum_of_exponentials", n=1, generator=generator)
    allowance = Allowance(Settings(), deadline=work.now() + 0.05)
    with pytest.raises(TooCostly, match="stopped at"), work.under(allowance):
        job.start().draw(1)
    allowance = Allowance(Settings())
    threading.Timer(0.05, setattr, (allowance, "abandoned", True)).start()
    with work.under(allowance), pytest.raises(Abandoned):
        job.start().draw(1)


def test_a_long_draw_takes_the_same_uniforms():
    (draw,) = draws_of("binomial", {"trials": 10**7, "p": 0.3}, method="sum_of_bernoullis", n=1)
    assert draw == np.count_nonzero(np.random.default_rng(1).random(10**7) < 0.3)
