"""Why a recipe stops, and what stands in for a value that we do not compute."""

from dataclasses import dataclass, replace


class Fault(Exception):
    """R would stop here too."""

    code = "recipe_error"
    needs: str | None = None  # the field of the request that would cure it

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.message, self.line = message, line


class Unsupported(Fault):
    """R would go on, and we cannot follow it."""

    code = "unsupported_in_recipe"


class OverLimit(Fault):
    code = "recipe_limit"


class BadSyntax(Fault):
    code = "recipe_syntax"


@dataclass(frozen=True)
class Skipped:
    """The value of a call that we lack, but which draws nothing. It does no harm until it is needed."""

    reason: str
    line: int | None
    bug: Exception | None = None  # if it was our own code that failed
    shown_as: str = ""  # in the output, where the reason would mislead
    is_a_figure: bool = False  # whether printing it writes no text

    def at(self, line: int) -> "Skipped":
        """With the line, unless it has one."""
        return self if self.line else replace(self, line=line)


class Needed(Unsupported):
    def __init__(self, skipped: Skipped) -> None:
        super().__init__(skipped.reason, skipped.line)
        self.skipped = skipped
