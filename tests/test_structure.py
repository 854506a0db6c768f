import ast
import graphlib

from tests.support.servers import ROOT

PACKAGE = ROOT / "service/variates"
# A module may import from its own line and from those below.
LAYERS = """
__main__ __init__
api cli
client local playground dask
operations results
assignments
plots fitting
grading
montecarlo
recipes models
scripts
sampling
analysis
distributions contract encoding
formulas numerics
methods
streams
compiler
runtime
settings arrays errors
"""
DEPTH = {name: depth for depth, line in enumerate(LAYERS.split("\n")) for name in line.split()}
TREES = {
    ".".join(file.relative_to(PACKAGE).with_suffix("").parts): ast.parse(file.read_text("utf-8"))
    for file in PACKAGE.rglob("*.py")
}


def imports_of(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("variates"):
            home = node.module.removeprefix("variates").lstrip(".")
            for alias in node.names:
                candidates = (
                    f"{home}.{alias.name}".lstrip("."),
                    f"{home}.{alias.name}.__init__".lstrip("."),
                    home,
                    f"{home}.__init__",
                )
                yield from [name for name in candidates if name in TREES][:1]


GRAPH = {name: set(imports_of(tree)) for name, tree in TREES.items()}


def test_imports_point_down():
    upward = [
        (name, other)
        for name, others in GRAPH.items()
        for other in others
        if DEPTH[other.partition(".")[0]] < DEPTH[name.partition(".")[0]]
    ]
    assert upward == []


def test_neither_modules_nor_folders_import_in_a_circle():
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(TREES)
    for length in (1, 2):
        folders = {}
        for name, others in GRAPH.items():
            own, *theirs = (tuple(module.split(".")[:length]) for module in (name, *others))
            folders.setdefault(own, set()).update(set(theirs) - {own})
        graphlib.TopologicalSorter(folders).prepare()


def test_late_imports_and_numba_go_through_the_one_lock():
    for name, tree in TREES.items():
        functions = [
            node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
        ]
        late = [
            node for f in functions for node in ast.walk(f) if isinstance(node, ast.Import | ast.ImportFrom)
        ]
        assert not late or name == "cli.__init__", f"{name}: use variates.runtime.lock.load"
        assert (
            "import numba" not in ast.unparse(tree).replace("from numba", "import numba")
            or "compiler" in name
        )
