"""Our writer of doubles against orjson, byte for byte."""

import numpy as np
import pytest

import variates
from variates.encoding.decimals import decimals
from variates.encoding.json_text import dumps
from variates.encoding.pieces import json_pieces, json_whole, lines

RNG = np.random.default_rng(1)
SMALLEST, BEYOND = 1e-5, 2.0**52


def with_neighbours(values):
    return (np.ravel(values).view(np.int64)[:, None] + np.arange(-2, 3)).view(float).ravel()


DOUBLES = {
    "any bits": RNG.integers(*np.array([SMALLEST, BEYOND]).view(np.int64), 10**6).view(float),
    "powers": with_neighbours([2.0**k for k in range(-17, 53)] + [float(f"1e{k}") for k in range(-5, 16)]),
    "few digits": with_neighbours(
        RNG.integers(1, 10 ** RNG.integers(1, 17, (3000, 1))) / 10.0 ** np.arange(22)
    ),
    "few bits, for ties": RNG.integers(1, 2 ** RNG.integers(1, 54, (3000, 1))) / 2.0 ** np.arange(70),
    "carries": with_neighbours(RNG.integers(1, 10**9, (3000, 1)) / 10.0 ** np.arange(14)),
}


@pytest.mark.parametrize("kind", DOUBLES)
def test_the_bytes_are_orjsons(kind):
    sizes = DOUBLES[kind][(DOUBLES[kind] >= SMALLEST) & (DOUBLES[kind] < BEYOND)]
    values = np.where(np.arange(sizes.size) % 3, sizes, -sizes)
    assert bytes(decimals(values, b",")).split(b",") == dumps(values)[1:-1].split(b",")


@pytest.mark.parametrize(
    "odd", [0.0, -0.0, 5e-324, np.nextafter(SMALLEST, 0), BEYOND, -1e300, np.inf, np.nan]
)
def test_a_value_out_of_range_leaves_the_piece_to_orjson(odd):
    values = np.full(2000, -1.2345678901234567e-5)
    values[1500] = odd
    assert decimals(values, b",") is None
    assert json_whole({"draws": values}) == dumps({"draws": values})


@pytest.mark.parametrize("n", [999, 1000, 7500, 40_000])
def test_every_way_of_writing_draws_agrees(n):
    draws = variates.law("normal").sample(n, 1)
    body = {"notes": [], "draws": draws, "last": 1}
    assert json_whole(body) == b"".join(json_pieces(body)) == dumps(body)
    assert b"".join(json_pieces({"results": [body, body]})) == dumps({"results": [body, body]})
    assert lines(draws).splitlines(keepends=True) == [dumps(x) + b"\n" for x in draws.tolist()]
