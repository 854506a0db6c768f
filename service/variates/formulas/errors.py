"""A fault in the text of a formula."""

from variates.errors import InvalidRequest


class FormulaError(InvalidRequest):
    code = "invalid_formula"

    def __init__(self, problem: str, position: int | None, cure: str = "") -> None:
        self.position = None if position is None else position + 1
        where = "" if position is None else f" at position {self.position}"
        super().__init__(f"{problem}{where}. {cure}".strip())


def too_deep(deepest: int, position: int | None) -> FormulaError:
    return FormulaError(f"The formula is nested more than {deepest} levels deep", position, "Flatten it.")
