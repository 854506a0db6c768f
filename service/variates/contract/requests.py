"""Request bodies."""

from typing import Annotated, Any, ClassVar, Literal, TypeAlias

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    StrictStr,
    WithJsonSchema,
)

from variates.contract.responses import DRAWS_SCHEMA
from variates.streams.generators import GeneratorName
from variates.streams.seeds import R_EXACT

LONGEST_SEED, LONGEST_LAW = 1000, 10**7


def _whole(value: Any) -> Any:
    """R and JavaScript write a million as 1e+06, which arrives as a float."""
    return int(value) if isinstance(value, float) and abs(value) <= 2**53 and value % 1 == 0 else value


def _lower_case(value: Any) -> Any:
    return value.strip().lower().replace("-", "_") if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    """R writes a vector of one as a scalar."""
    return value if value is None or isinstance(value, list) else [value]


def _seed(value: Any) -> Any:
    # A longer float may have been rounded on its way here, and would give other draws.
    value = _whole(value) if isinstance(value, float) and abs(value) < R_EXACT else value
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise ValueError("be an integer or text. Send one of more than 15 digits in full, or in quotes")
    if value == "" or (isinstance(value, str) and len(value) > LONGEST_SEED):
        raise ValueError(f"have 1 to {LONGEST_SEED} characters. Leave it out to have one picked")
    return value


def _object(value: Any) -> Any:
    """R writes an empty list as []."""
    return {} if value is None or value == [] else value


Number = Annotated[StrictFloat, Field(allow_inf_nan=False)]
_WHOLE = BeforeValidator(_whole)  # last, or bounds would reach the schema under pydantic's own names
_LONG = BeforeValidator(
    lambda x: int(x) if isinstance(x, str) and x.isdecimal() and len(x) < 30 else _whole(x)
)
Count = Annotated[StrictInt, Field(ge=1, le=10**18), _WHOLE]
TwoOrMore = Annotated[StrictInt, Field(ge=2, le=10**18), _WHOLE]
Seed = Annotated[int | str, BeforeValidator(_seed)]
NumberList = Annotated[list[Number], Field(fail_fast=True), BeforeValidator(_listed)]
DensityPoints = Annotated[
    list[Any],
    BeforeValidator(_listed),
    WithJsonSchema(
        {"type": "array", "items": {"anyOf": [{"type": "number"}, {"type": "array", "items": {}}]}}
    ),
]
Params = Annotated[dict[str, Any], BeforeValidator(_object)]
Probabilities = Annotated[
    list[Annotated[Number, Field(ge=0, le=1)]], Field(fail_fast=True), BeforeValidator(_listed)
]
Draws = Annotated[Any, WithJsonSchema(DRAWS_SCHEMA)]
AnyCase = BeforeValidator(_lower_case)
Section = Literal[
    "draws", "summary", "theory", "comparison", "fit", "histogram", "frequencies", "qq", "trace", "digest"
]
DEFAULT_SECTIONS: tuple[Section, ...] = ("draws", "summary", "theory", "comparison", "fit")
DrawFormat = Literal["json", "csv", "ndjson", "npy", "parquet", "arrow", "arrows"]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")
    marker: ClassVar[str] = ""  # the field that tells this request from others on its route


class Window(Strict):
    """Both bounds are inclusive, and either may be left out."""

    lower: Number | None = None
    upper: Number | None = None


class LawRequest(Strict):
    distribution: StrictStr = Field(
        max_length=LONGEST_LAW,
        description="A name from /v1/distributions, or a text such as gamma(10, rate = 4).",
    )
    params: Params = Field(
        default_factory=dict,
        description="The distribution's parameters, or figures such as mean, sd and p95.",
    )
    truncate: Window | None = Field(None, description="Keep the law between these bounds.")


class NamedLaw(LawRequest):
    """A proposal."""


def _as_law(value: Any) -> Any:
    return {"distribution": value} if isinstance(value, str) else value


Proposal = Annotated[NamedLaw, BeforeValidator(_as_law, json_schema_input_type=NamedLaw | str)]
OtherLaw = Annotated[LawRequest, BeforeValidator(_as_law, json_schema_input_type=LawRequest | str)]


class Lcg(Strict):
    """x → (multiplier·x + increment) mod modulus, from x = seed. Each uniform is the next x/modulus."""

    multiplier: Annotated[StrictInt, Field(ge=1, le=2**64), _LONG] = 16807
    increment: Annotated[StrictInt, Field(ge=0, le=2**64), _LONG] = 0
    modulus: Annotated[StrictInt, Field(ge=2, le=2**64), _LONG] = 2**31 - 1


class Randomness(Strict):
    seed: Seed | None = Field(
        None,
        description="An integer, or any text such as 'student-17/hw2'. Omitted: one is picked and returned.",
    )
    generator: Annotated[GeneratorName, AnyCase] = Field(
        "pcg64",
        description="Whose uniforms: default_rng, R's set.seed, numpy.random.seed, random.seed, or an lcg.",
    )
    stream: Annotated[StrictInt, Field(ge=0, le=2**53), _WHOLE] | None = Field(
        None, description="For pcg64: the number of an independent substream."
    )
    lcg: Lcg | None = Field(None, description="For the generator lcg: its constants.")
    skip: Annotated[StrictInt, Field(ge=0, le=10**9), _WHOLE] = Field(
        0, description="Discard this many uniforms first, as an earlier question under the same seed would."
    )


class Uniforms(Randomness):
    antithetic: StrictBool = Field(False, description="Use 1 − u for each uniform u.")
    uniforms: (
        Annotated[list[Annotated[Number, Field(ge=0, lt=1)]], Field(fail_fast=True), BeforeValidator(_listed)]
        | None
    ) = Field(None, description="Your own uniforms in [0, 1), in place of a generator.")


class Sampling(Uniforms):
    """All that decides the draws of a given law."""

    method: StrictStr = Field(
        "auto",
        max_length=100,
        description="'auto', 'native', a method's name, or 'inverse', 'rejection' or 'transform'.",
    )
    proposal: Proposal | None = Field(None, description="For accept_reject. Omitted: one is chosen.")
    constant: Annotated[Number, Field(gt=0)] | None = Field(
        None, description="For accept_reject: the envelope constant. Omitted: the tightest."
    )


class DrawRequest(Sampling, LawRequest):
    n: Count = Field(100, description="The number of draws.")

    @property
    def is_settled(self) -> bool:
        """Whether it leaves nothing to chance."""
        return self.seed is not None or self.uniforms is not None


class Reported(Strict):
    """What is wanted back."""

    include: (
        Annotated[list[Annotated[Section, AnyCase]], Field(max_length=50), BeforeValidator(_listed)] | None
    ) = Field(None, description="The sections wanted. Omitted: draws, summary, theory, comparison and fit.")
    at: (
        Annotated[
            list[Number | StrictStr], Field(max_length=10_000, fail_fast=True), BeforeValidator(_listed)
        ]
        | None
    ) = Field(None, description="The values at which to give frequencies.")
    quantiles: Annotated[Probabilities, Field(max_length=1000)] | None = Field(
        None, description="Probabilities at which to give the sample's quantile, with a 95% interval."
    )
    bins: Annotated[StrictInt, Field(ge=1, le=1000), _WHOLE] | None = Field(
        None, description="The number of histogram bins."
    )
    format: Annotated[DrawFormat, AnyCase] | None = Field(
        None,
        description="All but json stream the draws alone. Omitted: by the Accept header, else json.",
    )
    keep_names: StrictBool = Field(
        False,
        description="Whether ndjson has an object for each draw, and a data frame keeps its names and types.",
    )
    escape_formulas: StrictBool = Field(
        True,
        description="Whether csv puts an apostrophe before a label that a spreadsheet would run.",
    )

    @property
    def sections(self) -> list[Section]:
        wanted = list(DEFAULT_SECTIONS if self.include is None else dict.fromkeys(self.include))
        return wanted if self.at is None or "frequencies" in wanted else [*wanted, "frequencies"]


class SampleRequest(Reported, DrawRequest):
    pass


class SampleMeansRequest(SampleRequest):
    sample_size: Count = Field(description="The number of draws in each mean.")


class CodeOptions(Strict):
    result: Annotated[StrictStr, Field(max_length=200)] | None = Field(
        None, description="The variable that holds the draws. Omitted: the value of the last expression."
    )
    constants: Annotated[dict[str, Any], Field(max_length=100), BeforeValidator(_object)] = Field(
        default_factory=dict, description="Numbers, vectors or matrices, set by name before the first line."
    )


class RecipeCode(CodeOptions):
    code: StrictStr = Field(description="A program in a subset of R, or any script for another engine.")


class RecipeRequest(RecipeCode, Uniforms):
    marker = "code"
    generator: Annotated[GeneratorName, AnyCase] = Field("r", description="As for a sample.")
    engine: Annotated[Literal["builtin", "r", "python"], AnyCase] = Field(
        "builtin", description="r and python run the code for real. A server needs --run-code for that."
    )
    n: Count = Field(100, description="The variable n, set before the first line.")
    target: OtherLaw | None = Field(None, description="The law for theory, comparison and fit.")
    design: Annotated[Literal["independent", "chain"], AnyCase] | None = Field(
        None,
        description="Whether the draws depend on one another. Omitted: judged from their autocorrelation.",
    )


OF_A_SCRIPT = ("output", "variables", "figures")


class SimulateRequest(Reported, RecipeRequest):
    include: (
        Annotated[
            list[Annotated[Literal[Section, "output", "variables", "figures"], AnyCase]],
            Field(max_length=50),
            BeforeValidator(_listed),
        ]
        | None
    ) = Field(  # type: ignore[assignment]
        None, description="As for a sample, and `output`, `variables` and `figures`, which need no `result`."
    )

    @property
    def sections(self) -> list[Section]:
        return [name for name in super().sections if name not in OF_A_SCRIPT]


DataColumn = Annotated[
    list[Any],
    BeforeValidator(_listed),
    WithJsonSchema({"type": "array", "items": {"type": ["number", "string", "boolean", "null"]}}),
]


class ModelRequest(Reported):
    model: StrictStr | dict[str, Any] = Field(
        description="Lines such as x ~ normal(0, 1) and y = 2 * x, or an object with 'columns'."
    )
    constants: Annotated[dict[str, Any], Field(max_length=1000), BeforeValidator(_object)] = Field(
        default_factory=dict, description="Numbers, by name."
    )
    data: Annotated[dict[str, DataColumn], Field(max_length=500), BeforeValidator(_object)] = Field(
        default_factory=dict, description="Columns that are given, with one value for each of the n rows."
    )
    n: Count | None = Field(None, description="The number of rows. Omitted: that of the data, or 100.")
    offset: Annotated[StrictInt, Field(ge=0, le=2**53), _WHOLE] = Field(
        0, description="The number of the first row."
    )
    seed: Seed | None = Field(
        None, description="An integer or any text. Omitted: one is picked and returned."
    )
    design: Annotated[Literal["random", "antithetic", "latin_hypercube", "sobol"], AnyCase] = Field(
        "random", description="How the rows' uniforms are spread."
    )
    total: Count | None = Field(
        None, description="For latin_hypercube: the rows of the whole table. Omitted: n."
    )

    @property
    def rows(self) -> int:
        return self.n or len(next(iter(self.data.values()), ())) or 100

    @property
    def is_settled(self) -> bool:
        return self.seed is not None

    def reported(self, sections: list[Section], has_quantiles: bool) -> Reported:
        """What is wanted of one column."""
        return Reported(include=sections, quantiles=self.quantiles if has_quantiles else None, bins=self.bins)


class BatchRequest(Strict):
    requests: list[
        Annotated[Any, WithJsonSchema({"type": "object", "description": "As for POST /v1/sample."})]
    ]


class EvaluateRequest(LawRequest):
    pdf: DensityPoints | None = Field(
        None,
        description="Points for the density, or the mass if the law is discrete. For a vector law, rows.",
    )
    cdf: DensityPoints | None = Field(None, description="Points for P(X ≤ x). For a vector law, rows.")
    sf: NumberList | None = Field(None, description="Points for P(X > x).")
    quantile: Probabilities | None = Field(None, description="Probabilities for the quantile function.")
    logpdf: DensityPoints | None = Field(None, description="Points for the log of the density or mass.")
    logcdf: NumberList | None = Field(None, description="Points for log P(X ≤ x).")
    logsf: NumberList | None = Field(None, description="Points for log P(X > x).")
    isf: Probabilities | None = Field(None, description="Probabilities p, for the least x with P(X > x) ≤ p.")


class Technique(Strict):
    technique: Annotated[
        Literal["plain", "antithetic", "sobol", "stratified", "control_variate", "importance"], AnyCase
    ] = "plain"
    control: StrictStr | None = Field(None, description="For control_variate: a formula like the function.")
    control_mean: Number | None = Field(
        None, description="The control's expectation or integral. By default it comes by quadrature."
    )


class IntegrateRequest(Technique, Randomness):
    marker = "bounds"
    function: StrictStr = Field(description="A formula in x, or in x1 … xk.")
    bounds: list[Annotated[list[Number | StrictStr | None], Field(min_length=2, max_length=2)]] = Field(
        min_length=1,
        max_length=32,
        description="[lower, upper] for each variable; null or 'inf' for no bound. One may use earlier "
        "variables.",
    )
    n: TwoOrMore = Field(10_000, description="The number of function values.")
    proposal: Proposal | None = Field(None, description="For importance: the law of each coordinate.")


class EstimateRequest(Technique, DrawRequest):
    function: StrictStr = Field(
        description="A formula in x: 'x > 2' for a probability, 'x^2' for an expectation."
    )
    n: TwoOrMore = Field(10_000, description="The number of draws.")


class GivenDraws(Strict):
    draws: Annotated[NumberList, Field(min_length=1)]


Side = Annotated[
    Any, WithJsonSchema({"type": "object", "description": "A sampling request, a recipe, or {draws: [...]}."})
]


class CompareRequest(Strict):
    a: Side
    b: Side


Alpha = Annotated[Number, Field(ge=1e-9, le=0.2, description="The chance of failing a right answer.")]
_DECIMAL = r"^[-+]?([0-9]{1,30}\.?|[0-9]{0,30}\.[0-9]{1,30})([eE][-+]?[0-9][0-9]?)?$"
Claim: TypeAlias = Number | Annotated[StrictStr, Field(pattern=_DECIMAL)]
GradeFormat = Annotated[Literal["json", "gradescope", "prairielearn"], AnyCase]
Points = Annotated[Number, Field(gt=0, le=1e6, description="For Gradescope: the full score.")]


class Recipe(CodeOptions, Sampling):
    """What to replay: a method, or the instructor's code."""

    code: Annotated[list[StrictStr], Field(min_length=1, max_length=20), BeforeValidator(_listed)] | None = (
        Field(None, description="The solution in R, in place of 'method'. A list gives alternatives.")
    )
    strict: StrictBool = Field(True, description="False passes any usual way of writing the method.")


class ReferenceSample(CodeOptions):
    """In place of a law: draws, or a recipe that is run as often as needed."""

    draws: Draws = None
    code: StrictStr | None = Field(None, description="A program in a subset of R.")


class GradeOptions(LawRequest):
    distribution: StrictStr = Field(
        "", max_length=LONGEST_LAW, description="A name, or a law's text. Omitted: see 'reference'."
    )
    reference: ReferenceSample | None = None
    design: Annotated[Literal["independent", "unordered", "balanced", "chain"], AnyCase] = Field(
        "independent",
        description="unordered: sorted, or in blocks. balanced: antithetic, stratified or quasi-random.",
    )
    expect_n: Count | None = Field(None, description="The number of draws that the exercise asked for.")
    alpha: Alpha = 0.001
    claims: dict[str, Claim | list[Claim]] | None = Field(
        None,
        description="Statistics that the student reported, by summary name. Text keeps the zeros of 1.500.",
    )
    replay: Recipe | None = Field(
        None, description="Compare draw for draw with this seed, generator and method."
    )
    format: GradeFormat = "json"
    points: Points = 1


class GradeEstimateRequest(Strict):
    estimate: Number = Field(description="The student's estimate.")
    standard_error: Annotated[Number, Field(ge=0)] | None = Field(
        None, description="The one that they report."
    )
    of: Annotated[Any, WithJsonSchema({"type": "object"})] = Field(
        description="An integrate or estimate request, with the student's n."
    )
    alpha: Alpha = 0.001
    format: GradeFormat = "json"
    points: Points = 1


class GradeRequest(GradeOptions):
    draws: Draws = Field(description="The student's draws: numbers, labels, or rows for a vector law.")


class FileOptions(Strict):
    column: StrictStr | None = Field(
        None,
        max_length=1000,
        description="The column's name or number from 1; several, comma-separated, for vectors.",
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where a file leaves it unclear."
    )
    sheet: StrictStr | None = Field(
        None, max_length=100, description="The worksheet's name, for an xlsx file."
    )


class FitOptions(Strict):
    candidates: (
        Annotated[
            list[Annotated[StrictStr, Field(max_length=500)]],
            Field(min_length=1, max_length=100),
            BeforeValidator(_listed),
        ]
        | None
    ) = Field(
        None, description="Names, or texts such as gamma(shape = 2). Omitted: a few that suit the data."
    )


class FitRequest(FitOptions):
    data: NumberList = Field(description="The observations.")
    censored: Annotated[list[bool], Field(fail_fast=True), BeforeValidator(_listed)] | None = Field(
        None, description="For each value, whether the true one is only known to be above it."
    )


class FitFileRequest(FitOptions, FileOptions):
    pass


class GradeFileRequest(FileOptions, GradeOptions):
    pass


ImageFormat = Annotated[Literal["svg", "png", "pdf"], AnyCase]


Bars = Annotated[StrictInt, Field(ge=1, le=200), _WHOLE]
Against = Annotated[Any, WithJsonSchema({"type": ["string", "object"]})]


class FigureOptions(Strict):
    format: ImageFormat = "svg"
    title: Annotated[StrictStr, Field(max_length=200)] | None = Field(
        None, description="In place of the usual title."
    )
    theme: Annotated[Literal["light", "dark"], AnyCase] = "light"
    width: Annotated[Number, Field(ge=3.5, le=14)] = Field(7.2, description="In inches.")


Coordinates = Annotated[
    list[Annotated[StrictInt, Field(ge=1), _WHOLE]],
    Field(min_length=1, max_length=6),
    BeforeValidator(_listed),
]


class FigureOfDraws(FigureOptions):
    bins: Bars | None = Field(None, description="The number of histogram bins.")
    axis: Annotated[Literal["auto", "linear", "log"], AnyCase] = Field(
        "auto", description="auto: logarithmic where a linear axis would crowd the draws into one bar."
    )
    coordinates: Coordinates | None = Field(
        None, description="For pairs: the coordinates to show, from 1. Omitted: the first four."
    )
    beside: OtherLaw | None = Field(None, description="For histogram: a second law, drawn in grey.")


class PlotRequest(FigureOfDraws, Technique, DrawRequest):
    kind: Annotated[
        Literal[
            "histogram",
            "qq",
            "ecdf",
            "rejection",
            "inversion",
            "convergence",
            "trace",
            "pairs",
            "triangle",
            "paths",
        ],
        AnyCase,
    ] = "histogram"
    draws: Draws = Field(None, description="Your own draws, to show against the law in place of ours.")
    sample_size: Count | None = Field(
        None, description="Plot means of this many draws, against their normal limit."
    )
    against: Against = Field(
        "theory", description="For qq: 'theory', 'normal', a second sampling request, or {draws: [...]}."
    )
    function: StrictStr | None = Field(
        None, description="For convergence: the formula whose mean is estimated."
    )

    @property
    def is_settled(self) -> bool:
        other = self.against if isinstance(self.against, dict) else {"draws": []}
        return super().is_settled and any(other.get(key) is not None for key in ("seed", "uniforms", "draws"))


class IntegralPlotRequest(FigureOptions, IntegrateRequest):
    kind: Literal["convergence"] = "convergence"


class RecipePlotRequest(FigureOfDraws, RecipeRequest):
    marker = "code"
    kind: Annotated[Literal["histogram", "qq", "ecdf", "trace", "pairs", "triangle"], AnyCase] = "histogram"
    against: Against = Field("theory", description="For qq: 'theory', 'normal', or a second sample.")


class PlotFileRequest(FigureOfDraws, FileOptions, LawRequest):
    kind: Annotated[Literal["histogram", "qq", "ecdf", "trace", "pairs", "triangle"], AnyCase] = "histogram"


AnyPlotRequest: TypeAlias = PlotRequest | IntegralPlotRequest | RecipePlotRequest
