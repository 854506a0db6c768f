"""How Python functions become cached machine code. The only package that imports numba."""

from variates.compiler.helpers import inline, subroutine
from variates.compiler.kernel import COMPILING, Callback, Kernel

__all__ = ["COMPILING", "Callback", "Kernel", "inline", "subroutine"]
