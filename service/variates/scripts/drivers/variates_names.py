"""A script's top-level statements, and the global names that each reads and sets."""

from __future__ import annotations

import ast
import dis
from types import CodeType
from typing import Any

_GROWING = ("append", "extend", "insert", "update", "add", "sort", "fill", "pop")
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def top_level(module: ast.Module) -> list[ast.stmt]:
    """Those under `if __name__ == "__main__"` count as such."""
    found: list[ast.stmt] = []
    for statement in module.body:
        if isinstance(statement, ast.If) and _is_main_guard(statement.test):
            found += statement.body
        else:
            found.append(statement)
    return found


def _is_main_guard(test: ast.expr) -> bool:
    if not isinstance(test, ast.Compare) or not isinstance(test.ops[0], ast.Eq):
        return False
    sides = {
        getattr(side, "id", None) or getattr(side, "value", None) for side in (test.left, *test.comparators)
    }
    return sides == {"__name__", "__main__"}


def _scan(code: CodeType, reads: dict[str, None], stores: dict[str, None]) -> None:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in stores:
            reads[step.argval] = None
        elif step.opname == "STORE_NAME":
            stores[step.argval] = None
        elif isinstance(step.argval, CodeType):
            _scan(step.argval, reads, dict(stores))


def read_by(code: CodeType) -> list[str]:
    reads: dict[str, None] = {}
    _scan(code, reads, {})
    return list(reads)


def _changed_in_place(node: ast.AST) -> str | None:
    if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store):
        return getattr(node.value, "id", None)
    if isinstance(node, ast.Attribute) and (isinstance(node.ctx, ast.Store) or node.attr in _GROWING):
        return getattr(node.value, "id", None)
    return None


def described(statement: ast.stmt) -> dict[str, Any]:
    reads: dict[str, None] = {}
    stores: dict[str, None] = {}
    _scan(compile(ast.Module([statement], []), "<main>", "exec", 0, True), reads, stores)
    is_lambda = isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Lambda)
    is_function = is_lambda or isinstance(statement, _DEFINITIONS)
    nodes = [] if is_function else list(ast.walk(statement))
    defines = list(stores) if is_function or isinstance(statement, (ast.Assign, ast.AnnAssign)) else []
    if isinstance(statement, ast.For):
        defines = [node.id for node in ast.walk(statement.target) if isinstance(node, ast.Name)]
    return {
        "line": statement.lineno,
        "reads": [name[:200] for name in reads],
        "assigns": [name[:200] for name in (*stores, *map(_changed_in_place, nodes)) if name],
        "defines": [name[:200] for name in defines],
        "is_function": is_function,
        "prepares": any(isinstance(node, (ast.Import, ast.ImportFrom)) for node in nodes),
    }
