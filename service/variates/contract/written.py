"""A number that remembers its digits, since 1.500 claims more than 1.5 does."""

from decimal import Decimal
from typing import Self


class Written(float):
    digits: Decimal

    def __new__(cls, digits: str | Decimal) -> Self:
        number = super().__new__(cls, digits)
        number.digits = Decimal(digits)
        return number

    def __getnewargs__(self) -> tuple[Decimal]:  # type: ignore[override]
        return (self.digits,)
