"""An assignment, and one student's work on it."""

import re
from datetime import datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StrictBool, StrictStr, WithJsonSchema

from variates.contract.bodies import Family, Status
from variates.contract.requests import Alpha, Count, GradeFormat, Number, Seed, Strict
from variates.contract.responses import GradedCheck, Remark, Section

Seconds = Annotated[Number, Field(gt=0)]
Pattern = Annotated[StrictStr, Field(min_length=1, max_length=200)]
Expression = Annotated[StrictStr, Field(min_length=1, max_length=2000)]


def _beside(name: str) -> str:
    if re.search(r"^[/\\]|^\w:|(^|[/\\])\.\.([/\\]|$)|\0", name):
        raise ValueError("it must be a file in the assignment's own folder")
    return name


Attached = Annotated[Pattern, AfterValidator(_beside)]


class Exercise(BaseModel):
    """Its other fields are those of a grading request, or of an estimate or a figure."""

    model_config = ConfigDict(extra="allow")
    name: Annotated[StrictStr, Field(min_length=1, max_length=100)]
    points: Annotated[Number, Field(gt=0, le=1e6)] = 1
    file: Pattern | None = None
    shared_seed: StrictBool = False
    manual: StrictBool = False


class ByLanguage(Strict):
    r: Expression | None = None
    python: Expression | None = None


class CodeFields(Strict):
    """Of an exercise that runs code."""

    call: Expression | ByLanguage | None = None
    variable: Expression | ByLanguage | None = None
    cases: list[dict[str, Any]] = Field([{}], max_length=20)
    code: Pattern | None = None
    time_limit: Seconds | None = None
    alpha: Alpha | None = None
    law: StrictStr | None = None
    distribution: StrictStr | None = None
    params: dict[str, Any] | None = None
    truncate: Any = None
    reference: dict[str, Any] | None = None
    design: StrictStr | None = None
    expect_n: Count | None = None
    answer: Any = None
    tolerance: Annotated[Number, Field(ge=0)] | None = None
    of: dict[str, Any] | None = None
    variance_ratio: Annotated[Number, Field(gt=0)] | None = None
    allow: list[StrictStr] | None = Field(None, max_length=100)
    family: Family | None = None
    withheld: StrictBool = Field(False, description="In a handout: the answer is not in this copy.")


class Assignment(Strict):
    title: Annotated[StrictStr, Field(max_length=200)] = "Assignment"
    alpha: Alpha = 0.001
    seed: Seed | None = Field(None, description="With a student's id, it gives that student's seed.")
    script: StrictStr | None = Field(None, description="For an autograder: the file that it runs.")
    time_limit: Seconds = Field(60, description="For that script; if given, for each statement and call too.")
    code: Pattern = Field("*", description="The files of code that are marked.")
    solution: Attached | None = Field(None, description="The instructor's own code.")
    data: list[Attached] = Field([], max_length=100, description="Files to put beside each student's code.")
    handout: StrictBool = Field(False, description="Whether this is the students' copy.")
    due: datetime | None = Field(None, description="Work that a site dates later is flagged as late.")
    exercise: list[Any] = Field(min_length=1, max_length=100)

    @property
    def attached(self) -> list[str]:
        return [*self.data, *([self.solution] if self.solution else [])]


class Encoded(Strict):
    base64: StrictStr


class MarkRequest(Strict):
    assignment: Annotated[Any, WithJsonSchema({"type": ["string", "object"]})] = Field(
        description="The assignment file's text, or the same as an object."
    )
    student: Annotated[StrictStr, Field(max_length=200)] = Field(
        "", description="The id that seeds come from."
    )
    files: Annotated[dict[str, StrictStr | Encoded], Field(max_length=1000)] = Field(
        description="By name: each file's text, or {base64: ...}."
    )
    assignment_files: Annotated[dict[str, StrictStr | Encoded], Field(max_length=101)] = Field(
        {}, description="Likewise, those that the assignment names under 'solution' and 'data'."
    )
    feedback: StrictBool = Field(False, description="Whether to add the feedback page.")
    reveal: StrictBool = Field(
        False, description="Whether to tell hidden cases and true values, though the work is not yet due."
    )
    format: GradeFormat = "json"


class Audit(Section):
    samplers: list[str] = Field(description="The library's laws that made the answer.")
    uniforms_per_draw: float | None = Field(description="Each number from the library counts as one.")
    family: Family | None = Field(description="Where behaviour shows it.")


class ExerciseMarks(Section):
    name: str
    points: float
    score: float = Field(description="In points.")
    passed: bool
    status: Status | None = Field(
        None, description="Under review, the score stands only until a person decides."
    )
    file: str | None
    verdict: str
    checks: list[GradedCheck]
    diagnosis: list[Remark]
    notes: list[Remark]
    audit: Audit | None = Field(None, description="Of an exercise that ran code.")


class Marks(Section):
    title: str
    student: str
    seed: int | None
    points: float
    score: float
    exercises: list[ExerciseMarks]
    notes: list[Remark] | None = Field(None, description="For the instructor, about the assignment.")
    feedback: str | None = Field(None, description="A self-contained HTML page.")
