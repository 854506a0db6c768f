"""Whether R would print a statement's value. Only the nodes that can give that value are made to say."""

from collections.abc import Sequence
from dataclasses import replace

from variates.recipes.interpreter.evaluator import Compiler, walk
from variates.recipes.interpreter.functions import Builtin, Closure, find_function
from variates.recipes.interpreter.output import SHOWING, WITH_A_VALUE
from variates.recipes.interpreter.scope import Code, Scope
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node, call_of
from variates.recipes.values.vectors import Value

_INVISIBLE = {
    *(
        "<-",
        "<<-",
        "for",
        "while",
        "repeat",
        "invisible",
        "print",
        "cat",
        "writeLines",
        "options",
        "set.seed",
    ),
    *(
        "rm",
        "remove",
        "assign",
        "stopifnot",
        "RNGkind",
        "RNGversion",
        "Sys.sleep",
        "data",
        "acf",
        "pacf",
        "?",
    ),
    *(set(SHOWING) - WITH_A_VALUE),
}
# These leave it to their arguments, or to the function that they call.
_PASSING = (
    *("return", "switch", "try", "tryCatch", "local", "with", "do.call", "Recall", "UseMethod"),
    *("suppressWarnings", "suppressMessages", "suppressPackageStartupMessages"),
)


def _passing(code: Code, hides_null: bool) -> Code:
    def run(scope: Scope) -> Value:
        current().is_visible = True  # a constant argument is never run, so it cannot say so itself
        value = code(scope)
        current().is_visible &= value is not None or not hides_null
        return value

    return run


class PrintingCompiler(Compiler):
    def __init__(self, program: Sequence[Node], preset: Sequence[str], builtins: dict[str, Builtin]) -> None:
        super().__init__(program, preset, builtins)
        self._deciding: set[Node] = set()
        for statement in program:
            self._add(statement)
            for node in walk(statement):
                if node.kind == "function":
                    self._add(node.value)
                elif node.called == "return":
                    self._add(node)

    def _add(self, node: Node) -> None:
        self._deciding.add(node)
        parts = {"{": node.arguments[-1:], "if": node.arguments[1:]}.get(node.called, ())
        for part in node.arguments if node.called in _PASSING else parts:
            self._add(part)

    def compile(self, node: Node, last: bool = False) -> Code:
        if node not in self._deciding:
            return super().compile(node, last)
        name = node.called
        if name == "if" and len(node.arguments) == 2:
            self._deciding.add(otherwise := call_of("invisible", node.line))
            node = replace(node, arguments=(*node.arguments, otherwise), names=("",) * 3)
        code = super().compile(node, last)
        if name in ("{", "if") and node.arguments:
            return code
        if name in _PASSING:
            return _passing(code, name == "switch")
        may_be_own = node.kind == "call" and (not name or name in self.assigned)

        def deciding(scope: Scope) -> Value:
            value, machine = code(scope), current()
            if not may_be_own:
                machine.is_visible = name not in _INVISIBLE
            elif name and type(function := find_function(name, scope)) is not Closure:
                machine.is_visible = getattr(function, "name", name) not in _INVISIBLE
            return value

        return deciding
