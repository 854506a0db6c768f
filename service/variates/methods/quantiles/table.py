"""A quantile function as polynomials in the nearer tail's probability, so that far tails keep their digits.

Each halving of that probability has eight pieces, and the probability's own bits say which.
"""

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel
from variates.compiler.primitives import estrin, from_bits, polynomial, to_bits
from variates.methods.quantiles.forms import Standard
from variates.methods.sampler import Inversion
from variates.runtime.caching import SETUP

_SHIFT, _PIECES = 49, 8 * 36
_WITHIN, _HALF, _ONE = (1 << _SHIFT) - 1, to_bits(0.5) >> _SHIFT, to_bits(1.0)
_NODES = np.array([-63, -53, -36, -12, 12, 36, 53, 63]) / 128  # near Chebyshev's, and exact in binary
_CHECKED = np.array([-0.5, -0.1875, 0.0, 0.1875, 0.5])
_TOLERANCE = 5e-11  # of the tail's probability


def _look_up(u: Array, rows: Array, out: Array) -> int:
    missed = 0
    for i in range(u.size):
        bits = to_bits(min(u[i], 1.0 - u[i]))
        c = rows[2 * min(_HALF - (bits >> _SHIFT), _PIECES + 1) + (u[i] > 0.5)]
        s = from_bits(_ONE | (bits & _WITHIN) << 3) - 1.5
        out[i] = x = polynomial(s, (c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]))
        missed += x != x
    return missed


_looked_up = Kernel(_look_up)


class QuantileTable:
    """A piece that fails its check, and all beyond the last, is left to the function itself."""

    def __init__(self, form: Standard, a: float, b: float) -> None:
        self._form, self._shapes = form, (float(a), float(b))
        starts = ((_HALF - np.arange(_PIECES + 1)) << _SHIFT).view(float)
        widths = (starts.view(np.int64) + (1 << _SHIFT)).view(float) - starts
        tails = starts[:, None] + widths[:, None] * (np.append(_NODES, _CHECKED) + 0.5)
        self._rows = np.full((2 * _PIECES + 4, _NODES.size), np.nan)
        for side, (p, q) in enumerate([(tails[1:], 1 - tails[1:]), (1 - tails[1:], tails[1:])]):
            x = form.quantile(p.ravel(), q.ravel(), a, b).reshape(p.shape).T
            with np.errstate(all="ignore"):
                self._rows[2 + side : -2 : 2] = _fitted(x, (starts / widths)[1:]).T
        SETUP.add_weight(self._rows.nbytes)

    def __call__(self, u: Array) -> Array:
        u, out = np.require(u, float, ["C", "W"]), np.empty(u.size)
        if _looked_up(u, self._rows, out):
            missed = np.isnan(out)
            out[missed] = self._form.quantile(u[missed], 1 - u[missed], *self._shapes)
        return out


def _fitted(x: Array, reach: Array) -> Array:
    """Coefficients from the values at the nodes, by divided differences.

    `reach` is a piece's start over its width.
    """
    count = _NODES.size
    c = x[:count].copy()
    for k in range(1, count):
        c[k:] = (c[k:] - c[k - 1 : -1]) / (_NODES[k:] - _NODES[:-k])[:, None]
    for k in range(count - 2, -1, -1):
        c[k:-1] -= _NODES[k] * c[k + 1 :]
    errors = np.abs([estrin(s, tuple(c), np.add, np.multiply) for s in _CHECKED] - x[count:])
    allowed = _TOLERANCE * reach * np.abs(c[1]) + 9e-16 * np.abs(c[0])
    return np.where((errors <= allowed).all(axis=0) & np.isfinite(c).all(axis=0), c, np.nan)


def by_table(form: Standard, a: float, b: float = 0.0) -> Inversion:
    return Inversion(QuantileTable(form, a, b), portable=True)
