"""Response bodies, for the OpenAPI file and the client. The server does not pass through them."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from variates.arrays import Json

Statistic: TypeAlias = float | list[float | None] | list[list[float | None]] | None
Numbers: TypeAlias = list[float | None]
_VALUE = [{"type": "number"}, {"type": "string"}]
DRAWS_SCHEMA: Json = {
    "type": "array",
    "items": {"anyOf": [*_VALUE, {"type": "array", "items": {}}]},
    "description": "Numbers, labels, rows for a vector law, or matrices.",
}
DrawArray = Annotated[Any, WithJsonSchema(DRAWS_SCHEMA)]


class Section(BaseModel):
    # An older client keeps the fields that a newer server adds.
    model_config = ConfigDict(extra="allow")


class Remark(Section):
    code: str
    message: str


class FieldError(Section):
    field: str
    message: str
    line: int | None = Field(None, description="For a recipe or a model: the line at fault, from 1.")
    column: str | None = Field(None, description="For a model: the column at fault.")
    row: int | None = Field(None, description="For a model: the first row at fault, from 0.")
    needs: str | None = Field(None, description="A field that would cure it, such as a recipe's 'result'.")


class Problem(Section):
    """An RFC 9457 problem. `detail` names the cause and the cure, and `code` is stable."""

    type: str
    title: str
    status: int
    detail: str
    code: str
    errors: list[FieldError]


class Rejection(Section):
    proposals: int
    acceptance_rate: float
    proposal: Json | None = None
    constant: float | None = Field(None, description="Null where it does not fit in a double.")
    log_constant: float | None = Field(None, description="Given where `constant` is null.")
    tightest_constant: float | None = None
    binds_at: float | None = None
    expected_acceptance_rate: float | None = None
    rectangle: Json | None = Field(None, description="For ratio_of_uniforms: centre, u_max, v_min and v_max.")
    starting_points: list[float] | None = Field(None, description="For adaptive_rejection.")


class MethodUsed(Section):
    name: str
    family: Literal["inverse", "rejection", "transform", "native", "recipe"]
    exact: bool
    portable: bool = Field(description="Whether every machine gives the same bits.")
    uniforms_used: int | None = Field(description="Null where a library took them out of our sight.")
    rejection: Rejection | None = None
    u_error: float | None = Field(
        None, description="For a typed law, or one of scipy's: the largest |F(x) − u|."
    )


class Statistics(Section):
    """Null stands for infinite or undefined, and a note says which."""

    mean: Statistic
    variance: Statistic
    sd: float | None = None
    skewness: float | None = None
    excess_kurtosis: float | None = None
    min: float | None = None
    q1: float | None = None
    median: float | None = None
    q3: float | None = None
    max: float | None = None
    covariance: list[Numbers] | None = None


class Summary(Statistics):
    n: int
    effective_sample_size: Statistic = Field(
        None, description="For a chain: the independent draws it is worth."
    )


class Theory(Statistics):
    mass: float | None = Field(None, description="The total of a typed pdf or pmf.")
    log_mass: float | None = None
    kendall_tau: list[list[float]] | None = Field(None, description="Of a copula, for each pair.")


class Gap(Section):
    difference: Statistic
    standard_error: Statistic
    z: Statistic


class Comparison(Section):
    mean: Gap | None
    variance: Gap | None
    median: Gap | None


class Fit(Section):
    test: str
    statistic: float
    p_value: float
    degrees_of_freedom: int | None = None


class Histogram(Section):
    edges: list[float]
    counts: list[int]
    density: Numbers
    theory_density: Numbers = Field(description="The true density, averaged over each bin.")
    below: int = Field(description="The number of draws left of the first edge.")
    above: int = Field(description="The number of draws right of the last edge.")


class Frequency(Section):
    k: int | float | str
    observed: float
    expected: float | None


class Quantiles(Section):
    sample: list[float]
    theory: Numbers
    probabilities: list[float]


class SampleQuantile(Section):
    p: float
    value: float | None
    lower: float | None = Field(description="Of a 95% interval. Null where there are too few draws.")
    upper: float | None


class TracedProposal(Section):
    candidate: float | str | None
    u: float
    ratio: float | None
    accepted: bool


class TracedDraw(Section):
    draw: int | float | str | list[int | float | str] | list[list[float]]
    uniforms: list[float]
    uniforms_used: int
    proposals: list[TracedProposal] | None = None


class Answer(Section):
    request: Json = Field(description="In canonical form. Posting it again gives the same result.")
    notes: list[Remark]
    read_as: str | None = Field(None, description="A typed formula, with every product and bracket shown.")


class Variable(Section):
    name: str
    size: int
    shape: list[int]


class Figure(Section):
    type: str = Field(description="Its media type.")
    base64: str


class SampleResult(Answer):
    method: MethodUsed
    draws: DrawArray = Field(default_factory=lambda: None)  # absent, and never null
    summary: Summary | None = None
    theory: Theory | None = None
    comparison: Comparison | None = None
    fit: Fit | None = None
    histogram: Histogram | None = None
    frequencies: list[Frequency] | None = None
    qq: Quantiles | None = None
    quantiles: list[SampleQuantile] | None = None
    trace: list[TracedDraw] | None = None
    digest: str | None = None
    frame: dict[str, list[Any]] | None = Field(None, description="A recipe's data frame, by column.")
    output: str | None = Field(None, description="What a recipe printed.")
    variables: list[Variable] | None = Field(None, description="Those of a recipe that hold numbers.")
    figures: list[Figure] | None = None


class ColumnMethod(Section):
    name: str = Field(description="inverse_cdf, inverse_table, inverse_by_row, compound, formula or data.")
    family: str
    exact: bool
    portable: bool = Field(description="Whether every machine gives the same bits.")
    u_error: float | None = None


class ModelColumn(Section):
    method: ColumnMethod
    law: str | None = Field(None, description="Its canonical text, where every row has the same law.")
    missing: int | None = Field(None, description="The rows that hold NA, which the statistics leave out.")
    summary: Summary | None = None
    theory: Theory | None = None
    comparison: Comparison | None = None
    fit: Fit | None = None
    histogram: Histogram | None = None
    frequencies: list[Frequency] | None = None
    qq: Quantiles | None = None
    quantiles: list[SampleQuantile] | None = None


class Correlation(Section):
    columns: list[str]
    measure: str
    target: float
    achieved: float | None
    rows: int = Field(description="How many of the first rows it was found from.")


class ModelResult(Answer):
    columns: dict[str, ModelColumn]
    correlations: list[Correlation] | None = None
    digest: str | None = None
    draws: Annotated[
        Any, WithJsonSchema({"type": "object", "additionalProperties": {"type": "array", "items": {}}})
    ] = Field(default_factory=lambda: None, description="A list under each column's name.")


class FittedLaw(Section):
    distribution: str
    params: Json
    text: str
    standard_errors: dict[str, float] | None = Field(
        description="Of those that were estimated. Null at an edge."
    )
    log_likelihood: float
    aic: float
    converged: bool
    fit: Fit | None = Field(description="Its p-value allows for the estimation. Null where there is no test.")


class Fits(Answer):
    fits: list[FittedLaw] = Field(description="The best first, by AIC.")


class BatchResult(Section):
    results: list[SampleResult | Problem]


class Evaluation(Answer):
    text: str = Field("", description="The law's canonical text, which reads back to this request.")
    theory: Theory | None
    pdf: Numbers | None = None
    cdf: Numbers | None = None
    sf: Numbers | None = None
    quantile: Numbers | None = None
    logpdf: Numbers | None = None
    logcdf: Numbers | None = None
    logsf: Numbers | None = None
    isf: Numbers | None = None


class Progress(Section):
    n: int
    estimate: float | None
    standard_error: float | None


class Estimate(Answer):
    model_config = ConfigDict(
        title="MonteCarloEstimate"
    )  # generators would name its `request` EstimateRequest
    n: int = Field(description="The number of function values used.")
    estimate: float
    standard_error: float
    interval: list[float] = Field(description="95% confidence.")
    reference: float | None = Field(description="The value by quadrature, where that can be trusted.")
    convergence: list[Progress]
    replicates: int | None = Field(None, description="For sobol and stratified: the independent repeats.")
    variance_reduction: float | None = Field(
        None, description="The variance of plain sampling at the same n, over this technique's."
    )
    method: MethodUsed | None = None


class BothSummaries(Section):
    a: Summary
    b: Summary


class PairedQuantiles(Section):
    a: list[float]
    b: list[float]
    probabilities: list[float]


class TwoSamples(Answer):
    summary: BothSummaries
    fit: Fit | None
    qq: PairedQuantiles


class GradedCheck(Section):
    name: str
    passed: bool
    message: str
    p_value: float | None = Field(
        description="An upper bound; null where the check leaves nothing to chance."
    )


class Mismatch(Section):
    index: int = Field(description="Counted from 0.")
    submitted: Any
    expected: Any
    uniforms: list[float]


class Replayed(Section):
    matched: bool
    request: Json
    first_mismatch: Mismatch | None
    sibling: Json | None = Field(description="Another recipe that gives the submitted draws.")
    variant: str | None = Field(
        None, description="Which way of writing the method, or which solution, matched."
    )


class Grade(Section):
    passed: bool
    score: float
    summary: Summary
    checks: list[GradedCheck]
    diagnosis: list[Remark]
    notes: list[Remark]
    replay: Replayed | None = None


class EstimateGrade(Section):
    passed: bool
    score: float
    reference: float = Field(description="The true value.")
    standard_error: float = Field(description="That of a right estimate.")
    checks: list[GradedCheck]
    diagnosis: list[Remark]
    notes: list[Remark]


class GradescopeResults(Section):
    score: float
    output: str
    tests: list[Json]


class PrairieLearnResults(Section):
    gradable: bool
    message: str
    score: float | None = None
    tests: list[Json] | None = None
    format_errors: list[str] | None = None


class ParameterEntry(Section):
    name: str
    type: str
    description: str
    domain: str
    required: bool
    default: Any
    aliases: list[str]


class MethodEntry(Section):
    name: str
    family: str
    exact: bool
    portable: bool
    description: str
    reference: str


class LawEntry(Section):
    name: str
    aliases: list[str]
    kind: Literal["continuous", "discrete", "vector"]
    description: str
    formula: str
    parameters: list[ParameterEntry]
    order: list[str] = Field([], description="The parameters that a text's unnamed values stand for.")
    example: Json
    default_method: str = Field(description="What 'auto' means for the example.")
    methods: list[MethodEntry]
    native: list[str] = Field([], description="The generators whose own library has this law.")
    equivalents: dict[str, str | None]


class Catalogue(Section):
    distributions: list[LawEntry]
    scipy: list[str] = Field([], description="More names, for scipy's laws. Each can be described too.")


class Health(Section):
    status: str
    version: str
