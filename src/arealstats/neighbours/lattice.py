"""Neighbours in a grid of any number of dimensions."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.ids import Positions
from arealstats.core.errors import InputError
from arealstats.core.memory import require_links
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours


@documented
def grid2nb(d: int | Sequence[int], *, queen: bool = True, self: bool = False) -> Neighbours:
    """Link the cells of a grid of any number of dimensions (R: ``grid2nb``).

    Parameters
    ----------
    d : int or sequence of int
        The number of cells along each dimension. The first varies fastest, as in R; for the cells
        of a numpy array in its usual order, pass ``array.shape[::-1]``.
    queen : bool
        Link cells that share only an edge or a corner too; False links those that share a face.
    self : bool
        Link each cell to itself too.

    Examples
    --------
    >>> ar.grid2nb([2, 2, 2], queen=False)[0].tolist()
    [1, 2, 4]
    """
    if np.ndim(d) > 1 or not np.size(d):
        raise InputError(f"d must hold the number of cells along each dimension; got {d!r}")
    shape = [checks.integer("d", size, low=1) for size in np.atleast_1d(d).tolist()][::-1]
    shape = [size for size in shape if size > 1] or [1]
    # A link is a step of one cell along at least `fewest_axes` and at most `most_axes` dimensions.
    most_axes = len(shape) if checks.flag("queen", queen) else 1
    fewest_axes = 0 if checks.flag("self", self) else 1
    require_links(
        math.prod(shape) * (3 ** len(shape) if queen else 2 * len(shape)), "use fewer cells"
    )
    cells, origins, targets = np.arange(math.prod(shape)).reshape(shape), [], []
    sides = {-1: slice(1, None), 0: slice(None), 1: slice(None, -1)}
    for step in itertools.product(sides, repeat=len(shape)):
        if fewest_axes <= np.count_nonzero(step) <= most_axes:
            origins.append(cells[tuple(sides[k] for k in step)].ravel())
            targets.append(cells[tuple(sides[-k] for k in step)].ravel())
    return Neighbours.from_pairs(
        np.concatenate(origins), np.concatenate(targets), Positions(cells.size)
    )
