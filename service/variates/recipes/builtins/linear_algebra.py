"""Products and decompositions. These call the LAPACK routines that R does, so that signs can agree."""

from typing import Any

import numpy as np

from variates.arrays import Array
from variates.recipes.builtins.matrices import as_matrix, transpose
from variates.recipes.faults import Fault, OverLimit, Unsupported
from variates.recipes.interpreter.functions import builtin
from variates.recipes.machine import current
from variates.recipes.numerics.spectra import quick_spectrum, spectrum
from variates.recipes.numerics.stability import note_if_unsettled
from variates.recipes.values.coercion import text
from variates.recipes.values.vectors import (
    ABSENT,
    Value,
    dim_of,
    extents,
    flag,
    is_list,
    length,
    like,
    make,
    matrix_of,
    names_along,
    numbers,
    record,
    simple,
    structured,
)


def cells_of(x: Value) -> Array:
    x = as_matrix(x)
    return numbers(x).reshape(extents(x), order="F")


def _square(x: Value, products: float = 3) -> Array:
    cells = cells_of(x)
    if cells.shape[0] != cells.shape[1] or not np.isfinite(cells).all():
        raise Fault("The matrix must be square, with no NA. Check it.")
    _expect(products * len(cells) ** 3)
    return cells


def _expect(products: float) -> None:
    if products > 5e10:
        raise OverLimit("This matrix is too large to work with in the time allowed. Use a smaller one.")


@builtin("%*%")
def product(x: Value, y: Value) -> Value:
    if is_list(x) or is_list(y):
        raise Fault("%*% needs matrices or vectors. Use as.matrix.")
    a, b = cells_of(x), cells_of(y)
    # A vector is a row or a column, whichever fits.
    if not dim_of(x) and (a.size == len(b) or (not dim_of(y) and a.size == 1)):
        a = a.T
    if not dim_of(y) and len(b) != a.shape[1]:
        b = b.T
    if a.shape[1] != len(b) or (not dim_of(x) and not dim_of(y) and 1 < a.size != b.size > 1):
        raise Fault(f"%*% cannot multiply {a.shape} by {b.shape}. Check the shapes, or transpose one.")
    current().check_size(len(a) * b.shape[1])
    _expect(a.size * b.shape[1])
    sides = [names_along(side, axis) for axis, side in enumerate((x, y))]
    return matrix_of((b.T @ a.T).T, tuple(sides))


builtin("crossprod")(lambda x, y=None: product(transpose(x), as_matrix(x if y is None else y)))
builtin("tcrossprod")(lambda x, y=None: product(as_matrix(x), transpose(x if y is None else y)))
builtin("det")(lambda x: float(np.linalg.det(_square(x))))


@builtin()
def chol(x: Value) -> Value:
    try:
        return matrix_of(np.linalg.cholesky(_square(x).T).T, structured(as_matrix(x)).dimnames)
    except np.linalg.LinAlgError:
        raise Fault("chol needs a positive definite matrix. Check the covariances.") from None


@builtin()
def solve(a: Value, b: Value = ABSENT) -> Value:
    cells = _square(a, 10)
    if not np.linalg.cond(cells, 1) < 2**52:
        raise Fault("In solve, the matrix is singular. Check it.")
    rows, columns = structured(as_matrix(a)).dimnames or (None, None)
    if b is ABSENT:
        return matrix_of(np.linalg.inv(cells), (columns, rows))
    solution = np.linalg.solve(cells, cells_of(b))
    return matrix_of(solution, (columns, names_along(b, 1))) if dim_of(b) else make(solution.ravel(), columns)


def _general_spectrum(cells: Array) -> tuple[Array, Array]:
    values, vectors = np.linalg.eig(cells)
    order = np.argsort(-np.abs(values), kind="stable")
    return values[order], vectors[:, order]


@builtin()
def eigen(x: Value, symmetric: Value = ABSENT, only_values: Value = False) -> Value:
    cells = _square(x, 100)
    mirrored = np.allclose(cells, cells.T, rtol=2.2e-14, atol=0) if symmetric is ABSENT else flag(symmetric)
    values, vectors = (spectrum if mirrored else _general_spectrum)(cells)
    decompose = quick_spectrum if mirrored else _general_spectrum
    if np.any(np.imag(values)):
        raise Unsupported("Some eigenvalues are complex. For a stationary law, use solve or powers.")
    if not flag(only_values):
        note_if_unsettled("eigen", cells, lambda each: decompose(each)[1], mirrored)
    return record(
        values=simple(np.real(values).copy()),
        vectors=None if flag(only_values) else matrix_of(np.real(vectors)),
    )


@builtin()
def svd(x: Value) -> Value:
    cells = cells_of(x)
    _expect(100 * cells.size * min(cells.shape))
    u, d, v = np.linalg.svd(cells, full_matrices=False)
    note_if_unsettled("svd", cells, _singular_vectors, False)
    return record(d=simple(d), u=matrix_of(u), v=matrix_of(v.T))


def _singular_vectors(cells: Array) -> Array:
    u, _, v = np.linalg.svd(cells, full_matrices=False)
    return np.vstack([u, v.T])


@builtin()
def mahalanobis(x: Value, center: Value, cov: Value) -> Value:
    gaps = (cells_of(x) if dim_of(x) or is_list(x) else numbers(x)[None]) - numbers(center)
    return simple(np.sum(gaps @ cells_of(solve(cov)) * gaps, axis=1))


@builtin()
def cov2cor(V: Value) -> Value:
    scales = np.sqrt(1 / np.diagonal(cells := _square(V)))
    return like(np.where(np.eye(len(cells), dtype=bool), 1.0, scales[:, None] * cells * scales).ravel("F"), V)


builtin("isSymmetric")(
    lambda object: (
        extents(object)[0] == extents(object)[1]
        and bool(np.allclose(cells_of(object), cells_of(object).T, rtol=2.2e-14, atol=0))
    )
)
builtin("chol2inv")(lambda x: matrix_of(np.linalg.inv(np.triu(_square(x)).T @ np.triu(_square(x)))))
builtin("backsolve")(lambda r, x, transpose=False: _solve_triangle(np.triu(_square(r)), x, flag(transpose)))
builtin("forwardsolve")(
    lambda l_, x, transpose=False: _solve_triangle(np.tril(_square(l_)), x, flag(transpose))
)
builtin("norm")(lambda x, type="O": float(np.linalg.norm(cells_of(x), _NORMS[text(type).upper()])))
_NORMS: dict[str, Any] = {"O": 1, "1": 1, "I": np.inf, "F": "fro", "E": "fro", "2": 2}


def _solve_triangle(cells: Array, x: Value, turned: bool) -> Value:
    solution = np.linalg.solve(cells.T if turned else cells, cells_of(x))
    return matrix_of(solution) if dim_of(x) else simple(solution.ravel())


@builtin("kronecker", "%x%")
def kronecker(X: Value, Y: Value) -> Value:
    current().check_size(length(X) * length(Y))
    return matrix_of(np.kron(cells_of(X), cells_of(Y)))


@builtin()
def qr_solve(a: Value, b: Value) -> Value:
    cells = cells_of(a)
    _expect(100 * cells.size * cells.shape[1])
    solution, _, found, _ = np.linalg.lstsq(cells, cells_of(b), 1e-7)
    if found < cells.shape[1]:
        raise Fault("In qr.solve, the matrix is singular. Check it.")
    return matrix_of(solution) if dim_of(b) else make(solution.ravel(), names_along(a, 1))
