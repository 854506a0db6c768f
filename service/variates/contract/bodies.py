"""What operations return: the fields of each response, with numbers still in arrays for a door to encode.

These are plain dictionaries, which cost nothing to make. A test holds each to its model in `responses`.
"""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

from variates.arrays import Array, Json

Status: TypeAlias = Literal["passed", "failed", "missing", "error", "review"]
Family: TypeAlias = Literal["inverse", "rejection", "transform"]
Numbers: TypeAlias = Array | list[float | None]


class Remark(TypedDict):
    code: str
    message: str


class Problem(TypedDict):
    type: str
    title: str
    status: int
    detail: str
    code: str
    errors: list[Json]


class MethodUsed(TypedDict):
    name: str
    family: str
    exact: bool
    portable: bool
    uniforms_used: int | None
    rejection: NotRequired[Json]
    u_error: NotRequired[float]


class Reading(TypedDict, total=False):
    read_as: str


class Answer(Reading):
    request: Json
    notes: list[Remark]


class Sections(TypedDict, total=False):
    summary: Json | None
    theory: Json | None
    comparison: Json | None
    fit: Json | None
    histogram: Json | None
    frequencies: list[Json] | None
    qq: Json | None
    quantiles: list[Json] | None
    digest: str
    trace: list[Json]
    draws: Array | list[Any]
    frame: Json
    output: str
    variables: list["Variable"]
    figures: list[Json]


class Variable(TypedDict):
    name: str
    size: int
    shape: list[int]


class SampleResult(Answer, Sections):
    method: MethodUsed


class ModelResult(Answer):
    columns: dict[str, Json]
    correlations: NotRequired[list[Json]]
    digest: NotRequired[str]
    draws: NotRequired[Json]


class Fits(Answer):
    fits: list[Json]


class BatchResult(TypedDict):
    results: list[SampleResult | Problem]


class Values(TypedDict, total=False):
    pdf: Numbers
    cdf: Numbers
    sf: Numbers
    quantile: Numbers
    logpdf: Numbers
    logcdf: Numbers
    logsf: Numbers
    isf: Numbers


class Evaluation(Answer, Values):
    text: str
    theory: Json | None


class Average(TypedDict):
    n: int
    estimate: float
    standard_error: float
    interval: list[float]
    convergence: list[Json]
    replicates: NotRequired[int]
    variance_reduction: NotRequired[float | None]


class Estimate(Answer, Average):
    reference: float | None
    method: NotRequired[MethodUsed]


class TwoSamples(Answer):
    summary: Json
    fit: Json | None
    qq: Json


class GradedCheck(TypedDict):
    name: str
    passed: bool
    message: str
    p_value: float | None


class Verdict(TypedDict):
    passed: bool
    score: float
    checks: list[GradedCheck]
    diagnosis: list[Remark]
    notes: list[Remark]


class Grade(Verdict):
    summary: Json
    replay: Json | None


class EstimateGrade(Verdict):
    reference: float
    standard_error: float


class GradescopeResults(TypedDict):
    score: float
    output: str
    tests: list[Json]
    output_format: str
    test_output_format: str
    test_name_format: str


class PrairieLearnResults(TypedDict):
    gradable: bool
    message: str
    score: NotRequired[float]
    tests: NotRequired[list[Json]]
    format_errors: NotRequired[list[str]]


PlatformResults: TypeAlias = GradescopeResults | PrairieLearnResults


class Audit(TypedDict):
    samplers: list[str]
    uniforms_per_draw: float | None
    family: Family | None


class ExerciseMarks(Verdict):
    name: str
    points: float
    status: Status
    file: str | None
    verdict: str
    audit: NotRequired[Audit]


class Marks(TypedDict):
    title: str
    student: str
    seed: int | None
    points: float
    score: float
    exercises: list[ExerciseMarks]
    notes: NotRequired[list[Remark]]
    feedback: NotRequired[str]


class LawEntry(TypedDict):
    name: str
    aliases: list[str]
    kind: str
    description: str
    formula: str
    parameters: list[Json]
    order: list[str]
    example: Json
    default_method: str
    methods: list[Json]
    native: list[str]
    equivalents: dict[str, str | None]


class Catalogue(TypedDict):
    distributions: list[LawEntry]
    scipy: list[str]
