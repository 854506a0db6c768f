"""How Python functions become cached machine code, through numba's public API."""

from variates.compiler.kernel import Callback, Kernel
from variates.compiler.marks import inline, subroutine
from variates.compiler.processor import COMPILING, WIDE_VECTORS

__all__ = ["COMPILING", "WIDE_VECTORS", "Callback", "Kernel", "inline", "subroutine"]
