"""Whether a decomposition is decided by its matrix, or by the rounding of one build of LAPACK."""

from collections.abc import Callable

import numpy as np

from variates.arrays import Array
from variates.recipes.machine import current

_NUDGE, _TOLERANCE = 1e-14, 1e-8
_REMEMBERED_CELLS, _REMEMBERED = 2500, 64


def note_if_unsettled(name: str, cells: Array, factor: Callable[[Array], Array], symmetric: bool) -> None:
    """Tied eigenvalues leave a basis open, and tied components a sign. A nudge of the cells shows both."""
    machine, key = current(), (f"{name} {len(cells)} {symmetric}", cells.tobytes())
    if name in machine.unsettled or key in machine.settled:
        return
    if not _is_exact(cells, symmetric) and not _survives_nudges(cells, factor, symmetric):
        machine.unsettled.add(name)
    elif cells.size <= _REMEMBERED_CELLS and len(machine.settled) < _REMEMBERED:
        machine.settled.add(key)


def _is_exact(cells: Array, symmetric: bool) -> bool:
    """A diagonal matrix needs no arithmetic, and a regular one of order 2 has a closed form."""
    if np.count_nonzero(cells) == np.count_nonzero(np.diagonal(cells)):
        return True
    return symmetric and len(cells) == 2 and cells[1, 0] ** 2 < (1 - 1e-10) * cells[0, 0] * cells[1, 1]


def _pairs_of_nudges(size: int) -> int:
    """A sign may flip only seldom. A large matrix has many that can, and a long loop has many matrices."""
    if size <= 100 and current().matrices_tried <= 10:
        return 500
    return 12 if size <= 900 else 2


def _survives_nudges(cells: Array, factor: Callable[[Array], Array], symmetric: bool) -> bool:
    rng, usual = np.random.default_rng(0), factor(cells)
    current().matrices_tried += 1
    for _ in range(_pairs_of_nudges(cells.size)):
        current().check()
        noise = _NUDGE * rng.standard_normal(cells.shape)
        noise = noise + noise.T if symmetric else noise
        for nudged in (cells * (1 + noise), cells * (1 - noise)):
            if not np.abs(factor(nudged) - usual).max() <= _TOLERANCE * np.abs(usual).max():
                return False
    return True
