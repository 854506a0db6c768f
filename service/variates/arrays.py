"""Short names for the array types that every layer passes around."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from numpy.typing import NDArray

# scipy ships no types. With `| Any` its results may be returned as they are, and uses are still checked.
Array: TypeAlias = NDArray[Any] | Any
ArrayFunction: TypeAlias = Callable[[Array], Array]
Json: TypeAlias = dict[str, Any]
Fields: TypeAlias = Mapping[str, Any]  # any result, or a part of one, to be read alone
# A float or an array of them, where one formula serves both.
Numeric: TypeAlias = Any
