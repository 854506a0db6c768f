"""Short names for the array types that every layer passes around."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
ArrayFunction: TypeAlias = Callable[[Array], Array]
Json: TypeAlias = dict[str, Any]
# A float or an array of them, where one formula serves both.
Numeric: TypeAlias = Any
