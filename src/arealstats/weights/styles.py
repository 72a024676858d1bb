"""From neighbours to weights in one of the coding styles."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from arealstats.core import checks
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError, name_areas, spelt, warn
from arealstats.core.types import Floats, Ints, LinkValues, RStyle, Style
from arealstats.neighbours.lines import link_values
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours
from arealstats.weights.parameters import documented
from arealstats.weights.structure import Weights

R_STYLES = checks.options_of(RStyle)


def _reciprocal(totals: Floats) -> Floats:
    return np.divide(1.0, totals, out=np.zeros(len(totals)), where=totals > 0)


def _spectral_radius(matrix: sparse.csr_array) -> float:
    from scipy.sparse import linalg

    n = matrix.shape[0]
    if n <= 200:
        return float(np.abs(np.linalg.eigvals(matrix.toarray())).max())
    symmetric = (matrix != matrix.T).nnz == 0
    solve, which = (linalg.eigsh, "LA") if symmetric else (linalg.eigs, "LR")
    try:
        found = solve(matrix, 1, which=which, v0=np.ones(n), ncv=40, tol=1e-12)[0]
    except linalg.ArpackError as error:
        raise InputError(
            f"the largest eigenvalue was not found ({error}); try {spelt('style', 'minmax')}"
        ) from None
    return float(np.abs(found[0]))


def coded(nb: Neighbours, raw: Floats, style: str, n: int) -> Floats:
    """Apply a style to one raw weight per link; styles C and S sum to `n`."""
    rows = nb.origins

    def totals(groups: Ints, values: Floats) -> Floats:
        return np.bincount(groups, values, len(nb)).astype(float)

    if style == "W":
        return _reciprocal(totals(rows, raw))[rows] * raw
    if style == "column":
        return _reciprocal(totals(nb.indices, raw))[nb.indices] * raw
    if style == "S":
        raw = _reciprocal(np.sqrt(totals(rows, raw**2)))[rows] * raw
    if style in ("C", "S", "U"):
        divisor = r_sum(raw)
    elif style == "minmax":
        divisor = min(totals(rows, raw).max(), totals(nb.indices, raw).max())
    elif style == "eigen":
        if (raw < 0).any():
            raise InputError("style 'eigen' needs weights that are not negative")
        divisor = _spectral_radius(nb.with_values(raw)) if raw.any() else 0.0
    else:
        return raw
    if not divisor > 0:
        raise InputError(f"style {style!r} cannot scale weights that do not have a positive sum")
    return (n if style in ("C", "S") else 1) / divisor * raw


def island_policy(nb: Neighbours, zero_policy: bool | None) -> bool:
    """Check `zero_policy`, and refuse islands unless it is True."""
    allowed = zero_policy is not None and checks.flag("zero_policy", zero_policy)
    if not allowed:
        nb.refuse_islands()
    return allowed


def styled(nb: Neighbours, general: Floats | None, style: str, zero_policy: bool) -> Weights:
    """Build weights from checked parts. A name that is no `Style` leaves them unscaled."""
    raw = np.ones(len(nb.indices)) if general is None else general
    n = len(nb) - (int(nb.islands.sum()) if style == "C" else 0)
    return Weights(nb, coded(nb, raw, style, n), style, zero_policy, general)


@documented
def nb2listw(
    neighbours: NeighboursLike,
    glist: LinkValues | None = None,
    *,
    style: Style = "W",
    zero_policy: bool | None = None,
) -> Weights:
    """Give each link a weight (R: ``nb2listw``).

    Parameters
    ----------
    zero_policy : bool, optional
        Allow areas without neighbours. The tests take it from the weights.

    Examples
    --------
    >>> ar.nb2listw(ar.cell2nb(1, 3)).weights[1]
    array([0.5, 0.5])
    """
    nb = as_neighbours(neighbours, "neighbours")
    checks.choice("style", style, Style)
    allowed = island_policy(nb, zero_policy)
    general = None if glist is None else link_values("glist", glist, nb)
    if general is not None:
        weightless = (np.bincount(nb.origins, general, len(nb)) <= 0) & ~nb.islands
        if weightless.any():
            warn(f"the general weights have no positive sum in {name_areas(nb.ids, weightless)}")
    return styled(nb, general, style, allowed)
