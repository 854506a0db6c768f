"""Functions that kernels call.

One marked `inline` or `subroutine` stays plain Python when Python calls it, and is compiled into any
kernel that calls it. Both ways give the same bits, as nothing here allows `fastmath`.

numba's `register_jitable` does the same, but optimises and emits machine code for every helper at
every level of nesting, which triples a kernel's compile time. These stop at LLVM's IR.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from numba import types
from numba.core import codegen, compiler
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

F = TypeVar("F", bound=Callable[..., Any])


def inline(function: F) -> F:
    """Compile `function` into the body of each caller, so that the caller's loop can vectorise."""
    return _register(function, "alwaysinline")


def subroutine(function: F) -> F:
    """Compile `function` once in each kernel. For long or rarely taken paths."""
    return _register(function, "noinline")


class _UnoptimisedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """The kernel that links this code optimises it."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def _lower(function: Callable[..., Any], arguments: tuple[Any, ...], attribute: str) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.forceinline, flags.error_model = False, False, "numpy"
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _UnoptimisedLibrary(target.codegen(), function.__name__)
    result = compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library=library)
    library.get_function(result.fndesc.llvm_func_name).add_function_attribute(attribute)
    return result


def _register(function: F, attribute: str) -> F:
    class Template(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: tuple[Any, ...], _keywords: object) -> Any:
            return _lower(function, tuple(map(types.unliteral, arguments)), attribute).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _lower(function, signature.args, attribute)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function
