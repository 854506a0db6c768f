"""What every law declares, and how it lists its methods."""

from abc import ABC
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, TypeAlias

from variates.arrays import Array, Json
from variates.distributions.parameters.scalars import Parameter
from variates.errors import InvalidRequest
from variates.methods.sampler import Sampler

Family: TypeAlias = Literal["inverse", "rejection", "transform", "native"]
Kind: TypeAlias = Literal["continuous", "discrete", "mixed", "vector"]
DEVROYE = "Devroye (1986), Non-Uniform Random Variate Generation"
ROSENBLATT = "Rosenblatt (1952), Remarks on a multivariate transformation"


class Note(NamedTuple):
    code: str
    message: str


class Doubt(Note):
    """A note that the law may not be the one that was meant."""


def ambiguity_notes(ambiguities: tuple[str, ...]) -> tuple[Note, ...]:
    return tuple(
        Doubt(
            "ambiguous_formula",
            f"Part of the formula was read as {readings}. Write it so as to leave no doubt.",
        )
        for readings in ambiguities
    )


class Unsuitable(InvalidRequest):
    """A method cannot serve these parameters. The detail completes "The method …"."""

    code = "unsuitable_method"


class Unrepresentable(InvalidRequest):
    """The draws would not fit in a double or a 64-bit integer."""

    code = "not_representable"

    def __init__(self, detail: str) -> None:
        super().__init__(detail, field="params")


@dataclass(frozen=True)
class Method:
    name: str
    family: Family
    description: str
    reference: str
    build: Callable[[Any], Sampler] | None  # None for native, and for those that search a density
    approximation: str = ""

    @property
    def exact(self) -> bool:
        return not self.approximation


def method(family: Family, reference: str = DEVROYE, approximation: str = "") -> Callable[[Any], Method]:
    """Declare a sampling method. The function's docstring is its description in the catalogue."""

    def declare(build: Any) -> Method:
        return Method(
            build.__name__, family, " ".join(build.__doc__.split()), reference, build, approximation
        )

    return declare


def inverse_table(build: Callable[[Any], Sampler]) -> Method:
    return Method(
        "inverse_table",
        "inverse",
        "Take one uniform u, and read its quantile from polynomials in the smaller of u and 1 − u. That "
        "tail's probability is right to ten digits.",
        "DiDonato and Morris (1992), Significant digit computation of the incomplete beta function ratios",
        build,
    )


ACCEPT_REJECT = Method(
    "accept_reject",
    "rejection",
    "Draw y from the proposal g by inversion, then u. Accept y if u ≤ f(y)/(c·g(y)), or else start again.",
    "von Neumann (1951), Various techniques used in connection with random digits",
    None,
)
RATIO_OF_UNIFORMS = Method(
    "ratio_of_uniforms",
    "rejection",
    "Draw (u, v) in the smallest rectangle around the set u ≤ √f(m + v/u), where m is the mode, with u "
    "first. If it is in the set return m + v/u, or else start again. It needs f and x²f to be bounded.",
    "Kinderman and Monahan (1977), Computer generation of random variables using the ratio of uniform "
    "deviates",
    None,
)
ADAPTIVE_REJECTION = Method(
    "adaptive_rejection",
    "rejection",
    "Draw y by inversion from an envelope made of chords of log f, then u to test it. A y that the squeeze "
    "cannot accept joins the envelope's points. It needs log f to be concave.",
    "Gilks (1992), Derivative-free adaptive rejection sampling for Gibbs sampling",
    None,
)
# Any univariate law may be asked for these. Each then verifies its own conditions.
GENERAL_METHODS = {each.name: each for each in (ACCEPT_REJECT, RATIO_OF_UNIFORMS, ADAPTIVE_REJECTION)}


class Distribution(ABC):
    """A distribution with its parameters settled. The class's docstring is its description."""

    name: ClassVar[str] = ""  # a law made from another, as by truncating it, has none
    kind: Kind
    aliases: ClassVar[tuple[str, ...]] = ()
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    ambiguous: ClassVar[dict[str, str]] = {}  # parameter names that are refused, each with the reason
    example: ClassVar[Json]  # each of the law's own methods accepts it
    branches: ClassVar[tuple[Json, ...]] = ()  # more parameters, so that tests reach every branch
    formula: ClassVar[str]
    # The matching calls elsewhere, in this law's parameter names. Tests and benchmarks run them.
    in_r: ClassVar[str] = ""
    in_numpy: ClassVar[str] = ""
    in_scipy: ClassVar[str] = ""
    methods: ClassVar[dict[str, Method]] = {}

    default_method = "inverse_cdf"  # what `auto` means. Stored requests depend on it, so it never changes.
    asked_as: "type[Distribution] | None" = (
        None  # its entry in the catalogue, which moving and truncating keep
    )
    params: Json  # as given, in canonical form
    found_params: Json = {}  # those that the caller left to be found
    read_as: str | None = None  # of a typed formula
    reading_notes: tuple[Note, ...] = ()
    implied_values: Json = {}  # the constructor's other values, as worked out from those given
    is_proper = True  # false if the total mass is infinite until the law is truncated
    portable = True  # false where the law itself was derived by numerics, whatever the method
    whole_numbers = False
    labels: list[str] | None = None  # if set, a draw k stands for labels[k − 1]
    dimension: int | None = None
    matrix_side = 0  # if set, a row of `dimension` numbers stands for a square matrix
    location, scale = 0.0, 1.0  # applied to whatever the methods draw
    support: tuple[float, float]

    def __init_subclass__(cls) -> None:
        own = {name: value for name, value in vars(cls).items() if isinstance(value, Method)}
        offered = {name: each for name, each in {**cls.methods, **own}.items() if getattr(cls, name, each)}
        # A family such as "rejection" means the first member that suits, so the later arrivals stay last.
        late = (RATIO_OF_UNIFORMS, ADAPTIVE_REJECTION)
        cls.methods = dict(sorted(offered.items(), key=lambda item: item[1] in late))

    @classmethod
    def create(cls, **values: Any) -> "Distribution":
        return cls(**values)

    def sampler(self, name: str) -> Sampler:
        samplers: dict[str, Sampler] = self.__dict__.setdefault("_samplers", {})
        if name not in samplers:
            build = self.methods[name].build
            assert build is not None
            samplers[name] = build(self)
        return samplers[name]

    def as_drawn(self, rows: Array) -> Array:
        """Rows as the caller sees them: as matrices, where they stand for those."""
        side = self.matrix_side
        return rows.reshape(*rows.shape[:-1], side, side) if side else rows

    def check_drawable(self) -> None:  # noqa: B027 (most laws have nothing to check)
        """Refuse if draws could not be represented, though the theory can."""

    def notes(self) -> list[Note]:
        """What a reader of the draws should know about this law at these parameters."""
        return self.standing_notes()

    def standing_notes(self) -> list[Note]:
        """Those that still hold once the law is moved or truncated."""
        return []

    def inversion_error(self) -> float | None:
        """The response's `u_error`, for a law that is inverted from a table."""
        return None

    def extra_theory(self) -> Json:
        return {}


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Unsuitable(reason)


def require_whole(value: float, name: str) -> None:
    require(value == int(value), f"needs a whole number for '{name}', and it is {value:g}")
