"""An assignment, and one student's work on it."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictStr, WithJsonSchema

from variates.contract.bodies import Status
from variates.contract.requests import Alpha, GradeFormat, Number, Seed, Strict
from variates.contract.responses import GradedCheck, Remark, Section


class Exercise(BaseModel):
    """Its other fields are those of a grading request, or of an estimate or a figure."""

    model_config = ConfigDict(extra="allow")
    name: Annotated[StrictStr, Field(min_length=1, max_length=100)]
    points: Annotated[Number, Field(gt=0, le=1e6)] = 1
    file: Annotated[StrictStr, Field(min_length=1, max_length=200)] | None = None
    shared_seed: StrictBool = False
    manual: StrictBool = False


class Assignment(Strict):
    title: Annotated[StrictStr, Field(max_length=200)] = "Assignment"
    alpha: Alpha = 0.001
    seed: Seed | None = Field(None, description="With a student's id, it gives that student's seed.")
    script: StrictStr | None = Field(None, description="For an autograder: the file that it runs.")
    time_limit: Annotated[Number, Field(gt=0)] = Field(60, description="For that script, in seconds.")
    due: datetime | None = Field(None, description="Work that a site dates later is flagged as late.")
    exercise: list[Any] = Field(min_length=1, max_length=100)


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
    feedback: StrictBool = Field(False, description="Whether to add the feedback page.")
    format: GradeFormat = "json"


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


class Marks(Section):
    title: str
    student: str
    seed: int | None
    points: float
    score: float
    exercises: list[ExerciseMarks]
    feedback: str | None = Field(None, description="A self-contained HTML page.")
