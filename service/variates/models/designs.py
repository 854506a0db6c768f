"""Each column's uniforms under a design, with the correlations between them."""

from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.contract.requests import ModelRequest
from variates.errors import InvalidRequest, TooCostly
from variates.methods.portable import normal_quantile
from variates.methods.portable_cdfs import normal_tail
from variates.methods.sampler import Map
from variates.models.correlations import Joined
from variates.models.model import Model
from variates.runtime import work
from variates.runtime.caching import SETUP
from variates.streams import cells

MOST_ROWS, MOST_STRATA, MOST_RANKED = 2**53, 2**40, 2**25
_SCORE, _TAIL = Map(normal_quantile), Map(normal_tail)
_PLACE_BITS, _AT_ONCE = 25, 1 << 15


class Chances(NamedTuple):
    uniforms: Array
    scores: Array | None = None  # their normal quantiles, where those came first


def _correlated(group: Joined, uniforms: list[Array]) -> list[Array]:
    independent, scores = [_SCORE(u) for u in uniforms], []
    for weights in group.weights:
        terms = (weight * z for weight, z in zip(weights, independent, strict=False) if weight)
        scores.append(total := next(terms))
        for term in terms:
            total += term
    return scores


class Design:
    """`groups` are the counters of a column that is drawn per group. Those are always plain random draws."""

    def __init__(self, model: Model, request: ModelRequest, seed: int) -> None:
        self.name, self._seed, end = request.design, seed, request.offset + request.rows
        self.total = request.total or request.rows
        self._keys = {name: cells.key_of("model", seed, name) for name in model.columns}
        self._groups = {name: group for group in model.joined for name in group.names}
        drawn = [
            name
            for name in model.names
            if (each := model.columns.get(name)) and each.law and not each.count and not each.definition.per
        ]
        self._dimensions = {name: place for place, name in enumerate(drawn)}
        most = {"sobol": 2**cells.SOBOL_BITS, "latin_hypercube": MOST_STRATA}.get(self.name, MOST_ROWS)
        if max(end, self.total) > most:
            raise TooCostly(f"The design '{self.name}' has at most {most:,} rows. Ask for fewer.", field="n")
        if self.name != "latin_hypercube" and request.total is not None:
            raise InvalidRequest(
                "'total' belongs to the design 'latin_hypercube'. Choose that, or leave it out.",
                field="total",
            )
        if self.name == "latin_hypercube" and end > self.total:
            raise InvalidRequest(
                f"The rows end at {end:,}, and the hypercube has {self.total:,}. Give the whole table's "
                f"size as 'total' on every page.",
                field="total",
            )
        ranked = self.total * len(self._groups.keys() & drawn) * (self.name == "latin_hypercube")
        if ranked > MOST_RANKED:
            raise TooCostly(
                f"A Latin hypercube must sort its correlated columns, which here hold {ranked:,} values. "
                f"The limit is {MOST_RANKED:,}. Use 'sobol'.",
                field="design",
            )
        self.seconds, self.memory = 4e-8 * ranked, 12 * ranked
        self._ranks: dict[Joined, list[Array]] = {}

    def chances(self, name: str, rows: Array, groups: Array | None) -> dict[str, Chances]:
        """For this column, and for any that are joined to it."""
        if (group := self._groups.get(name)) is None:
            return {name: Chances(self._uniforms(name, rows, groups))}
        if self.name == "latin_hypercube" and groups is None:
            if group not in self._ranks:
                self._ranks[group] = SETUP.get((self._seed, self.total, group), lambda: self._ranked(group))
            return {
                name: Chances(self._in_strata(name, rows, ranks[int(rows[0]) : int(rows[-1]) + 1]))
                for name, ranks in zip(group.names, self._ranks[group], strict=True)
            }
        scores = _correlated(group, [self._uniforms(each, rows, groups) for each in group.names])
        return {
            name: Chances(_TAIL(-z).clip(1 - cells.LAST_UNIFORM, cells.LAST_UNIFORM), z)
            for name, z in zip(group.names, scores, strict=True)
        }

    def _uniforms(self, name: str, rows: Array, groups: Array | None) -> Array:
        key = self._keys[name]
        if groups is None and self.name == "sobol":
            return cells.sobol(key, self._dimensions[name], int(rows[0]), rows.size)
        if groups is None and self.name == "latin_hypercube":
            return self._in_strata(name, rows, cells.strata(key, rows, self.total))
        return self.of_terms(name, rows, groups, None)

    def of_terms(self, name: str, rows: Array, groups: Array | None, terms: Array | None) -> Array:
        """The terms of a compound sum are mirrored, but never stratified."""
        if groups is not None or self.name != "antithetic":
            return cells.uniforms(self._keys[name], rows if groups is None else groups, terms)
        return np.abs((rows & 1) - cells.uniforms(self._keys[name], rows >> 1, terms))

    def _in_strata(self, name: str, rows: Array, strata: Array) -> Array:
        return np.minimum((strata + cells.uniforms(self._keys[name], rows)) / self.total, cells.LAST_UNIFORM)

    def _ranked(self, group: Joined) -> list[Array]:
        """A row's stratum is the rank of its correlated score (Iman and Conover, 1982)."""
        words = np.empty((len(group.names), self.total), np.uint64)
        for start in range(0, self.total, _AT_ONCE):
            work.checkpoint()
            rows = np.arange(start, min(start + _AT_ONCE, self.total), dtype=np.uint64)
            keys = (cells.key_of("rank", self._seed, name) for name in group.names)
            for line, z in zip(
                words, _correlated(group, [cells.uniforms(key, rows) for key in keys]), strict=True
            ):
                # With its row in the low bits, a plain sort does for an argsort, and breaks ties alike
                # everywhere.
                line[start : start + rows.size] = ((z + 128) * 2.0**31).astype(np.int64).view(
                    np.uint64
                ) << _PLACE_BITS | rows
        words.sort()
        words &= (1 << _PLACE_BITS) - 1
        ranks, places = np.empty(words.shape, np.int32), np.arange(self.total, dtype=np.int32)
        for rank, order in zip(ranks, words.view(np.int64), strict=True):
            rank[order] = places
        SETUP.add_weight(ranks.nbytes)
        return list(ranks)
