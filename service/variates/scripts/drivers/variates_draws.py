"""Counts what a script asks of `random`, numpy and scipy, under any name, and tampers with it."""

from __future__ import annotations

import functools
import importlib.util
import random
import statistics
import sys
import time
import weakref
from collections import Counter
from typing import Any, Callable

_NUDGE = 0.005
_SPELLINGS = {
    "uniform": "random random_sample rand",
    "discrete_uniform": "integers randint random_integers choice choices shuffle permutation permuted sample "
    "randrange getrandbits bytes randbytes",
    "normal": "standard_normal randn gauss normalvariate norm ndtri erfinv",
    "lognormal": "lognormvariate lognorm",
    "exponential": "standard_exponential expovariate expon",
    "gamma": "standard_gamma gammavariate gammaincinv",
    "beta": "betavariate betaincinv",
    "cauchy": "standard_cauchy",
    "student_t": "standard_t t",
    "chi_square": "chisquare chi2",
    "weibull": "weibullvariate weibull_min",
    "pareto": "paretovariate",
    "von_mises": "vonmises vonmisesvariate",
    "binomial": "binomialvariate binom",
    "geometric": "geom",
    "negative_binomial": "nbinom",
    "hypergeometric": "hypergeom",
    "triangular": "triang",
    "inverse_gaussian": "wald invgauss",
}
_LAWS = {name: law for law, names in _SPELLINGS.items() for name in names.split()}
_NOT_SAMPLERS = (
    "seed",
    "get_state",
    "set_state",
    "getstate",
    "setstate",
    "spawn",
    "bit_generator",
    "VERSION",
)
_real_seed = random.Random.seed


class _State:
    counts: Counter[str] = Counter()
    shifted: list[str] = []
    salt = seed = made = 0
    is_nudged = has_set_seed = False
    is_inside = False  # the library's calls to itself are not the script's
    seeders: weakref.WeakKeyDictionary[Any, tuple[int, Callable[[Any, int], object]]] = (
        weakref.WeakKeyDictionary()
    )
    lasting: list[Any] = []  # the libraries' own generators
    sides: dict[Any, Any] = {}


def _mixed(*parts: int) -> int:
    mixed = 0
    for part in parts:
        mixed = (mixed + part + 1) * 0x9E3779B97F4A7C15 % 2**64
        mixed ^= mixed >> 29
    return mixed % 2**32


def _fresh_seed() -> int:
    _State.made += 1
    return _mixed(_State.seed, _State.made)


def _seed_for(asked: Any) -> Any:
    """One from the clock or the system is replaced, so that a mark is the same on a rerun."""
    is_number = isinstance(asked, (int, float)) or getattr(asked, "ndim", 1) == 0
    if asked is None or (
        is_number and (asked > 2**100 or any(abs(asked / 1000**k - time.time()) < 3600 for k in range(4)))
    ):
        return _fresh_seed()
    _State.has_set_seed = _State.has_set_seed or not _State.is_inside
    return _mixed(_State.salt, *repr(asked).encode()) if _State.salt else asked


def _enrol(generator: Any, seeder: Callable[[Any, int], object], *, lasts: bool = False) -> None:
    _State.seeders[generator] = (0 if lasts else _fresh_seed(), seeder)
    if lasts:
        _State.lasting.append(generator)
        seeder(generator, _State.seed)


def forget() -> None:
    _State.seeders = weakref.WeakKeyDictionary({each: _State.seeders[each] for each in _State.lasting})


def start_stream(seed: int, salted: bool = False) -> None:
    """The libraries' own generators take the seed itself, as if the script had set it."""
    _State.seed, _State.made, _State.sides = seed, 0, {}
    _State.salt = seed if salted else _State.salt
    for generator, (label, seeder) in list(_State.seeders.items()):
        seeder(generator, _mixed(seed, label) if label else seed)


def tamper(salt: int, shifted: list[str], is_nudged: bool) -> None:
    _State.counts, _State.has_set_seed, _State.is_inside = Counter(), False, False
    _State.salt, _State.shifted, _State.is_nudged = salt, shifted, is_nudged


def tally() -> dict[str, Any]:
    return {"drawn": dict(_State.counts), "has_set_seed": _State.has_set_seed}


def _side(kind: Any, make: Callable[[int], Any]) -> Any:
    if kind not in _State.sides:
        _State.sides[kind] = make(_mixed(_State.seed, 0, 0))
    return _State.sides[kind]


def _watched(real: Any, law_of: Callable[..., str | None], other: Callable[..., Any]) -> Any:
    """`other` takes the values and the call's arguments, and gives those of a shifted law."""

    def watched(*arguments: Any, **keywords: Any) -> Any:
        if _State.is_inside or not (law := law_of(*arguments, **keywords)):
            return real(*arguments, **keywords)
        _State.is_inside = True
        try:
            values = real(*arguments, **keywords)
            _State.counts[law] += len(values) if type(values) is list else int(getattr(values, "size", 1))
            if law in _State.shifted:
                return other(values, *arguments, **keywords)
            if _State.is_nudged and law != "discrete_uniform" and not law.startswith("quantile"):
                return _nudged(values, law, arguments, keywords)
            return values
        finally:
            _State.is_inside = False

    return functools.update_wrapper(watched, real, ("__name__", "__doc__"), ())


def _nudged(values: Any, law: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    if not isinstance(values, float) and getattr(getattr(values, "dtype", None), "kind", "") != "f":
        return values
    if law != "uniform":
        return values * (1 - _NUDGE)
    cells = list(getattr(values, "flat", [values]))
    # A standard uniform keeps its distance from 1 too, which may be all that is used of it.
    if all(0 <= x <= 1 for x in cells):
        return values * (1 - 4 * _NUDGE * (1 - values))
    lower = next((keywords[name] for name in ("low", "a", "loc") if name in keywords), (*arguments, 0)[1])
    return lower + (values - lower) * (1 - _NUDGE)


def _watch_methods(family: type[Any], base: type[Any], make_side: Callable[[int], Any]) -> None:
    def watch_one(name: str, real: Any) -> None:
        law = _LAWS.get(name, name)

        def other(_values: Any, _own: Any, *arguments: Any, **keywords: Any) -> Any:
            return real(_side(base, make_side), *arguments, **keywords)

        def law_of(_own: Any = None, n: Any = None, *_: Any, **__: Any) -> str:
            return "bernoulli" if law == "binomial" and isinstance(n, int) and n == 1 else law

        setattr(family, name, _watched(real, law_of, other))

    for name in dir(base):
        if name[0] != "_" and name not in _NOT_SAMPLERS:
            watch_one(name, getattr(base, name))


def _rebind(module: Any, old: Any, new: Any) -> None:
    """The module's functions are methods of one generator."""
    for name, function in list(vars(module).items()):
        if getattr(function, "__self__", None) is old or (name == "seed" and callable(function)):
            setattr(module, name, getattr(new, function.__name__))


def _moved(values: Any, *_: Any, **__: Any) -> Any:
    return values + 1e-3 * (abs(values) + 1e-3)


def _watch_random() -> None:
    def seed(self: Any, a: Any = None, version: int = 2) -> None:
        if _State.is_inside:
            return _real_seed(self, a, version)
        _real_seed(self, _seed_for(a), version)
        if self not in _State.seeders:
            _enrol(self, _real_seed)

    own = random.random.__self__  # type: ignore[attr-defined]
    _watch_methods(random.Random, random.Random, random.Random)
    random.Random.seed = seed  # type: ignore[method-assign]
    _rebind(random, own, own)
    _enrol(own, _real_seed, lasts=True)
    normal = statistics.NormalDist
    normal.inv_cdf = _watched(normal.inv_cdf, lambda *_, **__: "quantile:normal", _moved)  # type: ignore[method-assign]


def _watch_numpy(module: Any) -> None:
    modern, legacy, real_default = module.Generator, module.RandomState, module.default_rng

    def reseed(generator: Any, seed: Any) -> None:
        generator.bit_generator.state = type(generator.bit_generator)(seed).state

    class Generator(modern):  # type: ignore[misc, valid-type]
        def __init__(self, bits: Any) -> None:
            super().__init__(bits)
            sequence = getattr(bits, "seed_seq", None) or getattr(bits, "_seed_seq", None)
            asked = getattr(sequence, "entropy", 0)
            if (seed := _seed_for(asked)) is not asked:
                reseed(self, [seed, *getattr(sequence, "spawn_key", ())])
            _enrol(self, reseed)

    class RandomState(legacy):  # type: ignore[misc, valid-type]
        def __init__(self, seed: Any = None) -> None:
            super().__init__(seed if hasattr(seed, "random_raw") else _seed_for(seed))
            _enrol(self, legacy.seed)

        def seed(self, seed: Any = None) -> None:
            legacy.seed(self, _seed_for(seed))

    def default_rng(seed: Any = None) -> Any:
        return seed if isinstance(seed, Generator) else Generator(real_default(seed).bit_generator)

    _watch_methods(Generator, modern, real_default)
    _watch_methods(RandomState, legacy, legacy)
    made, own = _State.made, RandomState(0)
    _enrol(own, legacy.seed, lasts=True)
    _State.made = made  # a rerun, which finds numpy imported, must make the same seeds
    for home in (module, module.mtrand):
        _rebind(home, module.mtrand._rand, own)
        home.sample = home.ranf = own.random_sample
    module.mtrand._rand = own  # which scipy draws from, unless it is given a generator
    module.Generator, module.RandomState, module.default_rng = Generator, RandomState, default_rng


def _watch_scipy(stats: Any) -> None:
    def law_of(law: Any, *_: Any, **__: Any) -> str | None:
        """None for a law of the script's own making, whose draws are counted as it makes them."""
        name = str(law.name)
        return _LAWS.get(name, name) if type(getattr(stats, name, None)) is type(law) else None

    def quantile_of(law: Any, *_: Any, **__: Any) -> str:
        return f"quantile:{law_of(law) or 'custom'}"

    def watch_family(family: Any, moved: Callable[..., Any]) -> None:
        def other(_values: Any, *arguments: Any, **keywords: Any) -> Any:
            side = _side(stats, sys.modules["numpy.random"].RandomState)
            return real(*arguments, **{**keywords, "random_state": side})

        real = family.rvs
        family.rvs = _watched(real, law_of, other)
        family.ppf, family.isf = (_watched(each, quantile_of, moved) for each in (family.ppf, family.isf))

    watch_family(stats.rv_continuous, _moved)
    watch_family(stats.rv_discrete, lambda values, *_, **__: values + 1)


def _watch_special(special: Any) -> None:
    for name in ("ndtri", "erfinv", "gammaincinv", "betaincinv"):
        law = f"quantile:{_LAWS[name]}"
        setattr(special, name, _watched(getattr(special, name), lambda *_, law=law, **__: law, _moved))


class _Hooks:
    """A finder that finds nothing of its own. It has a function run once a module has been imported."""

    waiting: dict[str, Callable[[Any], None]] = {}

    def find_spec(self, name: str, *_: object) -> Any:
        hook = self.waiting.pop(name, None)
        if not hook or not (spec := importlib.util.find_spec(name)) or not spec.loader:
            return None
        execute = spec.loader.exec_module

        def execute_and_hook(module: Any) -> None:
            was_inside, _State.is_inside = _State.is_inside, True  # importing scipy.stats draws normals
            try:
                execute(module)
                hook(module)
            finally:
                _State.is_inside = was_inside

        spec.loader.exec_module = execute_and_hook  # type: ignore[method-assign]
        return spec


def after_import(name: str, hook: Callable[[Any], None]) -> None:
    _Hooks.waiting[name] = hook


def watch() -> None:
    _watch_random()
    after_import("numpy.random", _watch_numpy)
    after_import("scipy.stats", _watch_scipy)
    after_import("scipy.special", _watch_special)
    sys.meta_path.insert(0, _Hooks())
