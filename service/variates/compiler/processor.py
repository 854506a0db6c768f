"""The processor that code is compiled for: this one, unless numba's variables name another."""

import os

from llvmlite import binding as llvm


def _host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list them on every system
        return ""


COMPILING = os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0")
_NAME, _HOST_FEATURES = os.environ.get("NUMBA_CPU_NAME", llvm.get_host_cpu_name()), _host_features()
TARGET = (llvm.get_process_triple(), _NAME, os.environ.get("NUMBA_CPU_FEATURES", _HOST_FEATURES))
# Whether a loop can take four doubles at a time. It may choose between ways that give the same bits.
WIDE_VECTORS = COMPILING and "+avx2" in _HOST_FEATURES and _NAME != "generic"
