"""The ways in which a program may hand its uniforms to one method."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import RATIO_OF_UNIFORMS
from variates.grading.replay.matching import Variant
from variates.methods.native.libraries import open_library
from variates.sampling.job import Job
from variates.sampling.run import Run
from variates.streams.generators import Origin
from variates.streams.source import Source
from variates.streams.state import LARGEST_UNIFORM, SMALLEST_UNIFORM

_MOST_UNIFORMS = 4e6
_FEW = 3  # so many uniforms of a step may each have a role of their own


class _Kept(NamedTuple):
    """Which of a method's pair of draws a program keeps."""

    words: str
    places: tuple[int, ...] = (0,)
    in_halves: bool = False


_ALONE = (_Kept(""),)
_OF_PAIRS = (
    _Kept("", (0, 1)),
    _Kept("the first of each pair alone", (0,)),
    _Kept("the second of each pair alone", (1,)),
    _Kept("each pair the other way round", (1, 0)),
    _Kept("the firsts of the pairs, then the seconds", (0, 1), True),
    _Kept("the seconds of the pairs, then the firsts", (1, 0), True),
)


class _Supply:
    """A table of uniforms with a row for each step. A built-in exponential E stands for the uniform e^−E."""

    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self._tables: dict[tuple[tuple[bool, ...], int, bool], Array] = {}

    def table(self, built_in: tuple[bool, ...], steps: int, by_column: bool) -> Array:
        key = (built_in, steps, by_column)
        if key not in self._tables:
            self._tables[key] = self._make(*key)
        return self._tables[key]

    def _make(self, built_in: tuple[bool, ...], steps: int, by_column: bool) -> Array:
        source, width = Source(self._origin), len(built_in)
        if not any(built_in):
            flat = source.take(steps * width)
        else:
            library = open_library(source)
            runs = [(kind, steps) for kind in built_in] if by_column else [(k, 1) for k in built_in] * steps
            flat = np.concatenate([
                np.exp(-library.draw("exp", size, 1.0)) if kind else library.draw("unif", size, 0.0, 1.0)
                for kind, size in ([(True, steps * width)] if all(built_in) else runs)
            ])  # fmt: skip
        return flat.reshape(width, steps).T if by_column else flat.reshape(steps, width)


def _from_uniforms(job: Job, uniforms: Array, n: int) -> Array:
    supplied = np.clip(uniforms.ravel(), SMALLEST_UNIFORM, LARGEST_UNIFORM)
    return Run(job.plan, Source(Origin(supplied=supplied))).draw(n)


def _explained(job: Job, *changes: str) -> str:
    listed = "; ".join(filter(None, changes))
    return f"'{job.method.name}'" + f", with {listed}" * bool(listed)


def arrangements(job: Job) -> Iterator[Variant]:
    if job.expected_uniforms > _MOST_UNIFORMS:
        return
    width, supply = job.sampler.uniforms_per_draw * job.sampler.draws_per_step, _Supply(job.origin)
    # The exponential's own sampler is no ingredient of it, and nor is it of any inversion.
    kinds = (False, True) if job.method.family == "transform" else (False,)
    if job.method is RATIO_OF_UNIFORMS:
        yield Variant(_explained(job, "v drawn before u"), partial(_swapped_pairs, job, supply))
    if width % 1 == 0 and job.method.family != "rejection":
        yield from _tables(job, supply, int(width), kinds)
    for built_in, flipped, kept in itertools.product(kinds, (False, True), _ways_to_keep(job)):
        words = ("built-in exponentials" * built_in, "1 − u for u" * flipped, kept.words)
        yield Variant(_explained(job, *words), partial(_streamed, job, supply, built_in, flipped, kept))


def _swapped_pairs(job: Job, supply: _Supply, count: int) -> Array:
    proposals = math.ceil(count * job.sampler.uniforms_per_draw) + 2000
    return _from_uniforms(job, supply.table((False, False), proposals, False)[:, ::-1], count)


def _ways_to_keep(job: Job) -> tuple[_Kept, ...]:
    return _OF_PAIRS if job.sampler.draws_per_step == 2 else _ALONE


def _steps_for(job: Job, kept: _Kept, count: int) -> int:
    """Those that give the first `count` of the job's draws."""
    steps = -(-job.n // len(kept.places))
    return min(count, steps) if kept.in_halves else -(-count // len(kept.places))


def _keep(job: Job, kept: _Kept, draws: Array) -> Array:
    if job.sampler.draws_per_step == 1:
        return draws
    return draws.reshape(-1, 2)[:, kept.places].ravel("F" if kept.in_halves else "C")


def _streamed(job: Job, supply: _Supply, built_in: bool, flipped: bool, kept: _Kept, count: int) -> Array:
    """For a method that takes as many uniforms as it needs."""
    n = _steps_for(job, kept, count) * job.sampler.draws_per_step
    uniforms = supply.table((built_in,), math.ceil(1.2 * n * job.sampler.uniforms_per_draw) + 2000, False)
    return _keep(job, kept, _from_uniforms(job, 1 - uniforms if flipped else uniforms, n))


def _tables(job: Job, supply: _Supply, width: int, kinds: tuple[bool, ...]) -> Iterator[Variant]:
    def choices(options: tuple[bool, ...]) -> list[tuple[bool, ...]]:
        alike = [(option,) * width for option in options]
        return list(itertools.product(options, repeat=width)) if width <= 2 else alike

    orders = list(itertools.permutations(range(width))) if width <= _FEW else [tuple(range(width))]

    def first(
        built_in: tuple[bool, ...],
        by_column: bool,
        order: tuple[int, ...],
        flips: tuple[bool, ...],
        kept: _Kept,
        count: int,
    ) -> Array:
        steps = _steps_for(job, kept, count)
        table = supply.table(built_in, _steps_for(job, kept, job.n) if by_column else steps, by_column)
        uniforms = table[:steps, order]
        uniforms = np.where(flips, 1 - uniforms, uniforms)
        return _keep(job, kept, _from_uniforms(job, uniforms, steps * job.sampler.draws_per_step))

    layouts = (False, True) if width > 1 else (False,)
    for way in itertools.product(choices(kinds), layouts, orders, choices((False, True)), _ways_to_keep(job)):
        built_in, by_column, order, flips, kept = way
        words = (
            "built-in exponentials" * any(built_in),
            "each uniform's whole vector drawn in turn" * by_column,
            "a step's uniforms in another order" * (order != orders[0]),
            "1 − u for u" * any(flips),
            kept.words,
        )
        yield Variant(_explained(job, *words), partial(first, *way))
