"""Putting machine code into this process. Call it only under the one lock."""

import ctypes
import os
import pickle
from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn

from llvmlite import binding as llvm

from variates.compiler.cache import Code
from variates.runtime.lock import load

_TAKES_A_TUPLE = 0x1  # CPython's METH_VARARGS
_new_builtin = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)(
    ("PyCFunction_NewEx", ctypes.pythonapi)
)


@cache
def _engine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


class Entry(ctypes.Structure):
    """A function in memory, laid out as CPython's PyMethodDef. It must outlive the built-ins made of it."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )

    def as_builtin(self, *classes: object) -> Callable[..., Any]:
        builtin: Callable[..., Any] = _new_builtin(ctypes.addressof(self), (_raise, *classes), None)
        return builtin


def _raise(pickled: bytes) -> NoReturn:
    """numba embeds each `raise` of our own kernels in their code as a pickle. No caller's data is in it."""
    kind, arguments, _place = pickle.loads(pickled)
    raise kind(*arguments)


def link(code: Code, name: str) -> Entry:
    engine = _engine()
    # numba supplies a few C functions of its own, and on Windows the C library's too.
    if os.name == "nt" or not all(map(llvm.address_of_symbol, code.imports)):
        load("variates.compiler.translation")
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    return Entry(name.encode(), engine.get_function_address(name), _TAKES_A_TUPLE)
