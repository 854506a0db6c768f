"""From a Python function to an object file, by numba. Import and call it only under the one lock.

numba would optimise and emit machine code for every helper at every level of nesting, which triples a
kernel's compile time. Here each stops at LLVM's IR, and the kernel is optimised once, whole.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding
import numba
from numba import types
from numba.core import codegen, compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from variates.compiler import entries, instructions, marks
from variates.compiler.cache import Code
from variates.compiler.forms import ALIGNED, C_CONTIGUOUS, WRITEABLE, ArrayForm, Form

_TYPING, _TARGET = cpu_target.typing_context, cpu_target.target_context
instructions.define_primitives()
_TARGET.refresh()
# A logarithm is one long chain of dependent steps. Four vectors in flight hide the waits; the bits stay.
llvmlite.binding.set_option("variates", "--force-vector-interleave=4")


class _Unoptimised(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """That waits until the kernel is whole."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


@global_compiler_lock  # type: ignore[untyped-decorator]
def translate(function: Callable[..., Any], form: Form, name: str, for_python: bool) -> Code:
    """The function for arguments of this form, in an object file whose one symbol is `name`."""
    while marks.UNANNOUNCED:
        _announce(*marks.UNANNOUNCED.pop())
    lowered = _lower(function, tuple(_numba_type(form).types), "noinline")
    library = _Unoptimised(_TARGET.codegen(), name)
    module = library.create_ir_module(name)
    with _TARGET.push_code_library(library):
        if for_python:
            entries.add_python_entry(_TARGET, module, name, lowered, form)
        else:
            entries.add_callback_entry(_TARGET, module, name, lowered)
    library.add_ir_module(module)
    library.add_linking_library(lowered.library)
    library.finalize()
    return _emit(library._final_module, name)


def _emit(module: Any, name: str) -> Code:
    for symbol in _symbols(module):
        if not symbol.is_declaration and symbol.name != name:
            symbol.linkage = "internal"  # so that no two kernels can be linked to each other's helpers
    passes, builder = _TARGET.codegen()._module_pass_manager()
    passes.run(module, builder)
    imports = [symbol.name for symbol in _symbols(module) if symbol.is_declaration]
    return Code(imports, _TARGET.codegen()._tm.emit_object(module))


def _symbols(module: Any) -> list[Any]:
    return [
        each for each in (*module.functions, *module.global_variables) if not each.name.startswith("llvm.")
    ]


def _numba_type(form: Any) -> Any:
    if isinstance(form, ArrayForm):
        layout = "C" if form.flags & C_CONTIGUOUS else "A"
        readonly, aligned = not form.flags & WRITEABLE, bool(form.flags & ALIGNED)
        return types.Array(numba.from_dtype(form.dtype), form.ndim, layout, readonly, aligned=aligned)
    return types.Tuple(list(map(_numba_type, form))) if isinstance(form, tuple) else numba.from_dtype(form)


@cache
def _lower(function: Callable[..., Any], arguments: tuple[Any, ...], attribute: str) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    # Kernels never allocate, so they need no reference counts, which would keep loops from vectorising.
    flags.nrt, flags.forceinline, flags.error_model = False, False, "numpy"
    library = _Unoptimised(_TARGET.codegen(), function.__name__)
    result = compiler.compile_extra(_TYPING, _TARGET, function, arguments, None, flags, {}, library=library)
    library.get_function(result.fndesc.llvm_func_name).add_function_attribute(attribute)
    return result


def _announce(function: Callable[..., Any], attribute: str) -> None:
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
