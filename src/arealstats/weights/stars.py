"""The weights of one area's links alone, which give its local Moran's I (Tiefelsdorf 2002)."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas
from arealstats.core.types import Floats, RStyle, Style
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.operations import allows_islands, as_weights
from arealstats.weights.parameters import documented
from arealstats.weights.structure import Weights, WeightsLike


def star_scales(weights: Weights, style: str) -> Floats:
    """Return the factor by which a style multiplies each area's links in its own star."""
    n, sums, lengths = len(weights), weights.row_sums(), np.sqrt(weights.row_sums(2))
    if style not in ("W", "S", "C"):
        return np.ones(n)
    totals = {"W": n * sums, "S": lengths * lengths.sum(), "C": np.full(n, sums.sum())}[style]
    return np.divide(n * n / 2, totals, out=np.zeros(n), where=totals != 0)


@documented
def listw2star(
    listw: WeightsLike, ireg: int | str, style: Style = "W", *, zero_policy: bool | None = None
) -> Weights:
    """Keep one area's links, in both directions (R: ``listw2star``).

    R also asks for ``n``, ``D`` and ``a``. They follow from the weights and the style, as in
    ``localmoran.sad``.

    Parameters
    ----------
    listw : Weights, or a libpysal W or Graph
        The unscaled weights, usually symmetric and of style B.
    ireg : int or str
        The area: its position, or its id as text.
    style : {"W", "B", "C", "U", "S", "minmax"}
        How the links are scaled. Styles other than W, C and S leave them as they are.

    Examples
    --------
    >>> ar.listw2mat(ar.listw2star(ar.nb2listw(ar.cell2nb(1, 4), style="B"), 0))[:2, :2]
    array([[0., 2.],
           [2., 0.]])
    """
    weights = as_weights(listw)
    chosen = positions_of("ireg", ireg, weights.ids)
    if len(chosen) != 1:
        raise InputError(f"ireg must be one area; got {len(chosen)}")
    area, n = int(chosen[0]), len(weights)
    others = weights.neighbours[area]
    if area in others:
        raise InputError("self is included among the neighbours; use remove_self")
    if not allows_islands(listw, zero_policy) and not len(others):
        raise InputError(
            f"{name_areas(weights.ids, chosen)} has no neighbours; pass zero_policy=True"
        )
    scale = star_scales(weights, checks.choice("style", style, RStyle))[area]
    centre, row = np.full(len(others), area), scale * weights.weights[area]
    ends = (np.r_[centre, others], np.r_[others, centre])
    nb = Neighbours.from_sparse(
        sparse.csr_array((np.ones(len(ends[0])), ends), (n, n)), ids=weights.ids
    )
    values = np.r_[row[others < area], row, row[others > area]]
    return Weights(nb, values, style, True, values)
