"""How unlike two areas' attributes are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats, as_matrix
from arealstats.core.errors import InputError
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Dissimilarity, Floats, Ints, Rows, Values
from arealstats.neighbours.lines import link_values
from arealstats.neighbours.structure import NeighboursLike, as_neighbours, warn_of_order
from arealstats.zoning.parameters import documented

METHODS = checks.options_of(Dissimilarity)
_EUCLIDEAN, _MAXIMUM, _MANHATTAN, _CANBERRA, _BINARY, _MINKOWSKI, _MAHALANOBIS = range(7)


@dataclass(frozen=True)
class Attributes:
    """Checked data, already whitened for the Mahalanobis distance, and the measure to use."""

    data: Floats
    method: int
    p: float


def read_attributes(
    data: object, ids: pd.Index, method: str, p: float, cov: object, inverted: bool
) -> Attributes:
    """Check the data and the options of a dissimilarity."""
    values = as_matrix("data", data, ids)
    code = METHODS.index(checks.choice("method", method, Dissimilarity))
    inverted = checks.flag("inverted", inverted)
    if code == _MAHALANOBIS:
        matrix, k = np.atleast_2d(as_floats("cov", cov)), values.shape[1]
        if matrix.shape != (k, k) or not np.isfinite(matrix).all():
            raise InputError(f"method='mahalanobis' needs cov, a finite {k}×{k} matrix")
        try:
            values = values @ np.linalg.cholesky(matrix if inverted else np.linalg.inv(matrix))
        except np.linalg.LinAlgError:
            raise InputError("cov must be positive definite") from None
    return Attributes(values, code, checks.number("p", p, above=0))


@inline
def dissimilarity(a: Floats, b: Floats, method: int, p: float) -> float:
    """Return R's ``dist`` between two rows; the Mahalanobis distance is squared, as in R."""
    total, used = 0.0, 0
    for k in range(len(a)):
        gap = abs(a[k] - b[k])
        if method in (_EUCLIDEAN, _MAHALANOBIS):
            total += gap * gap
        elif method == _MAXIMUM:
            total = max(total, gap)
        elif method == _MANHATTAN:
            total += gap
        elif method == _MINKOWSKI:
            total += gap**p
        elif a[k] != 0 or b[k] != 0:
            used += 1
            if method == _CANBERRA:
                total += gap / (abs(a[k]) + abs(b[k]))
            elif a[k] * b[k] == 0:  # the binary distance counts attributes that only one area has
                total += 1
    if method == _EUCLIDEAN:
        return np.sqrt(total)
    if method == _MINKOWSKI:
        return total ** (1 / p)
    if used:
        return total / (used / len(a)) if method == _CANBERRA else total / used
    return total


@kernel
def _between(data: Floats, first: Ints, second: Ints, method: int, p: float) -> Floats:
    out = np.empty(len(first))
    for k in range(len(first)):
        out[k] = dissimilarity(data[first[k]], data[second[k]], method, p)
    return out


@documented
def nbcosts(
    nb: NeighboursLike,
    data: Values | Rows,
    *,
    method: Dissimilarity | Callable[[Floats, int, Ints], Values] = "euclidean",
    p: float = 2,
    cov: Rows | None = None,
    inverted: bool = False,
) -> list[Floats]:
    """Give each link the dissimilarity of its two areas, for `glist` (R: ``nbcosts``).

    Parameters
    ----------
    method : str or callable
        "euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski" or "mahalanobis"; or
        a function of the data array, a position and its neighbours' positions.

    Returns
    -------
    list of ndarray
        For each area, its dissimilarity from each of its neighbours.

    Examples
    --------
    >>> ar.nbcosts(ar.cell2nb(1, 3), [[0, 0], [3, 4], [3, 5]])[1]
    array([5., 1.])
    """
    nb = as_neighbours(nb)
    if callable(method):
        values = as_matrix("data", data, nb.ids)
        rows = [method(values, i, row) for i, row in enumerate(nb)]
        costs = link_values("method's result", rows, replace(nb, order=None))
    else:
        given = read_attributes(data, nb.ids, method, p, cov, inverted)
        costs = _between(given.data, nb.origins, nb.indices, given.method, given.p)
    warn_of_order(nb, "the costs are")
    return nb.per_area(nb.in_order(costs))
