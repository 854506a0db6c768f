import hashlib
import random

import numpy as np
import pytest

from tests.support.calls import draws_of, refusal, report
from tests.support.servers import run_r
from variates.streams.generators import Origin
from variates.streams.source import Source


def uniforms(n=5000, **fields):
    return draws_of("uniform", n=n, **fields)


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 2**64 + 5, 2**128 - 1])
def test_numpy_and_python_bit_for_bit(seed):
    assert np.array_equal(uniforms(seed=seed), np.random.default_rng(seed).random(5000))
    python = random.Random(seed)
    assert uniforms(seed=seed, generator="python").tolist() == [python.random() for _ in range(5000)]
    for stream in (0, 3, 2**32 - 1, 2**32, 2**53):
        substream = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream,)))
        assert np.array_equal(uniforms(seed=seed, stream=stream), substream.random(5000))
    if seed < 2**32:
        assert np.array_equal(
            uniforms(seed=seed, generator="numpy_legacy"), np.random.RandomState(seed).random(5000)
        )


def test_pcg64_goes_on_from_any_place_in_a_block():
    source, counts = Source(Origin(7)), (0, 1, 255, 256, 257, 31, 513, 2)
    pieces = [
        *map(source.take, counts),
        *(piece for k in counts for piece in ([source.next()], source.take(k))),
    ]
    total = 2 * sum(counts) + len(counts)
    assert np.array_equal(np.concatenate(pieces), np.random.default_rng(7).random(total))
    assert source.used == total


@pytest.mark.parametrize("seed", [1, 0, -7, 2**31 - 1, 1 - 2**31])
def test_r_bit_for_bit(seed):
    output = run_r(
        "".join(f'set.seed({seed}); cat(sprintf("%a", {x}), "\\n")\n' for x in ("runif(2000)", "rnorm(500)"))
    )
    flat, normal = ([float.fromhex(word) for word in line.split()] for line in output.splitlines())
    assert uniforms(2000, seed=seed, generator="r").tolist() == flat
    assert draws_of("normal", n=500, seed=seed, generator="r", method="r_inversion") == pytest.approx(
        normal, rel=1e-14
    )


def test_a_text_seed_is_hashed_into_the_generators_range():
    digest = int(hashlib.sha256(b"student-17/hw2").hexdigest(), 16)
    assert report("uniform", seed="student-17/hw2")["request"]["seed"] == str(digest % 2**128)
    assert report("uniform", seed="student-17/hw2", generator="r")["request"]["seed"] == digest % 2**31
    assert np.array_equal(uniforms(seed="42"), uniforms(seed=42))


@pytest.mark.parametrize(
    ("generator", "seed", "limit"),
    [("r", 2**31, "2147483647"), ("numpy_legacy", 2**32, "4294967295"), ("pcg64", -1, "2^128")],
)
def test_a_seed_out_of_range_is_refused_with_the_range(generator, seed, limit):
    assert limit in refusal(uniforms, seed=seed, generator=generator).detail


def test_antithetic_and_supplied_uniforms():
    assert np.array_equal(uniforms(antithetic=True), 1 - uniforms())
    assert uniforms(2, uniforms=[0, 0.25]).tolist() == [2**-54, 0.25]
    error = refusal(draws_of, "gamma", {"shape": 3}, method="sum_of_exponentials", n=5, uniforms=[0.5] * 7)
    assert "made 2 of the 5" in error.detail


def test_seeds_survive_the_way_r_writes_numbers():
    for written in (1e5, "1e+05", "1e 05", "1e5", "100000.0"):
        assert report("uniform", seed=written)["request"]["seed"] == 100_000
    assert "15 digits" in refusal(uniforms, seed=3.30358126391175e15).detail
    assert all(report("uniform", seed=None)["request"]["seed"] < 10**15 for _ in range(20))
