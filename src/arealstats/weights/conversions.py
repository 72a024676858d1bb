"""Weights as dense matrices and as tables of links."""

from __future__ import annotations

from typing import Literal, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import (
    Positions,
    from_frame,
    is_default,
    is_from_frame,
    links_order,
    make_ids,
    renamed,
)
from arealstats.core.alignment.labels import order_of_labels
from arealstats.core.errors import InputError, listing
from arealstats.core.memory import require_memory
from arealstats.core.types import Floats, ForeignTable, Labels, LinkValues, Matrix, Style
from arealstats.neighbours.structure import Neighbours, NeighboursLike, square_matrix
from arealstats.weights.operations import as_weights
from arealstats.weights.parameters import documented
from arealstats.weights.structure import Weights, WeightsLike
from arealstats.weights.styles import island_policy, nb2listw, styled

T = TypeVar("T")
StyleOrMatrix: TypeAlias = Literal["M", Style]  # "M" keeps the values of a matrix as they are
DenseOrSparse: TypeAlias = Floats | sparse.csr_array


@documented
def listw2mat(listw: WeightsLike) -> Floats:
    """Return the weights as a dense n×n array, in the order of their ids (R: ``listw2mat``).

    Returns
    -------
    ndarray of shape (n, n)
        Row i holds the weights of area i's neighbours.

    Examples
    --------
    >>> ar.listw2mat(ar.nb2listw(ar.cell2nb(1, 3)))[1]
    array([0.5, 0. , 0.5])
    """
    weights = as_weights(listw)
    n = len(weights)
    require_memory(8.0 * n * n, f"a dense matrix for {n:,} areas", "use the weights' .sparse")
    return weights.sparse.toarray()


@documented
def nb2mat(
    neighbours: NeighboursLike,
    glist: LinkValues | None = None,
    *,
    style: Style = "W",
    zero_policy: bool | None = None,
) -> Floats:
    """Return `nb2listw`'s weights as a dense n×n array (R: ``nb2mat``).

    Returns
    -------
    ndarray of shape (n, n)
        Row i holds the weights of area i's neighbours.

    Examples
    --------
    >>> ar.nb2mat(ar.cell2nb(1, 3), style="B")[1]
    array([1., 0., 1.])
    """
    return listw2mat(nb2listw(neighbours, glist=glist, style=style, zero_policy=zero_policy))


def restyled(
    matrix: sparse.sparray, ids: pd.Index, style: str | None, zero_policy: bool | None
) -> Weights:
    """Make weights of a sparse matrix, in a style or else as it is."""
    style = checks.choice("style", "M" if style is None else style, StyleOrMatrix)
    given = Weights.from_sparse(matrix, ids=ids)
    if style == "M":
        allowed = zero_policy is not None and checks.flag("zero_policy", zero_policy)
    else:
        allowed = island_policy(given.neighbours, zero_policy)
    return styled(given.neighbours, given.values, style, allowed)


def by_rows(x: T) -> tuple[T | pd.Series | pd.DataFrame, pd.Index | None]:
    """Put a DataFrame's columns in the order of its rows, and return it with its ids, if any."""
    table = as_pandas(x)
    if not isinstance(table, pd.DataFrame):
        return table, None
    ids = None if is_default(table.index) else from_frame(table.index)
    order = order_of_labels(table.index, table.columns)
    return table if order is None else table.iloc[:, order], ids


def in_order(
    name: str, matrix: DenseOrSparse, labels: pd.Index | None, ids: pd.Index
) -> DenseOrSparse:
    """Put the rows and columns of a square matrix, labelled or not, in the order of `ids`."""
    if matrix.shape != (len(ids), len(ids)):
        raise InputError(f"{name} has shape {matrix.shape}, but there are {len(ids)} areas")
    order = None if labels is None else links_order(name, labels, ids, of_data=True)
    return matrix if order is None else matrix[order][:, order]


def read_square(name: str, w: object, ids: pd.Index) -> DenseOrSparse:
    """Return a dense or CSR matrix in the order of `ids`."""
    w, labels = by_rows(w)
    matrix = sparse.csr_array(w, dtype=float) if sparse.issparse(w) else as_floats(name, w)
    matrix = in_order(name, matrix, labels, ids)
    if not np.isfinite(matrix.sum()):
        raise InputError(f"{name} holds missing (NaN) or infinite values")
    return matrix


def labelled_matrix(name: str, x: object) -> tuple[sparse.csr_array, pd.Index | None]:
    """Read a square matrix, and the ids of a DataFrame."""
    x, ids = by_rows(x)
    return square_matrix(name, x), ids


@documented
def mat2listw(
    x: Matrix,
    *,
    row_names: Labels | None = None,
    style: StyleOrMatrix | None = None,
    zero_policy: bool | None = None,
) -> Weights:
    """Make weights from the positive cells of a square matrix (R: ``mat2listw``).

    Parameters
    ----------
    x : array, sparse matrix or DataFrame
        The matrix: dense, sparse, or a DataFrame, whose index gives the ids.
    style : str, optional
        A style of `nb2listw`. Without one the values stay as they are, and the style is called "M".

    Examples
    --------
    >>> ar.mat2listw([[0, 1, 3], [1, 0, 0], [3, 0, 0]], style="W").weights[0]
    array([0.25, 0.75])
    """
    matrix, labels = labelled_matrix("x", x)
    matrix.eliminate_zeros()
    ids = renamed(Positions(matrix.shape[0]) if labels is None else labels, row_names)
    return restyled(matrix, ids, style, zero_policy)


@documented
def listw2sn(listw: WeightsLike) -> pd.DataFrame:
    """Return a table of the links (R: ``listw2sn``).

    Returns
    -------
    DataFrame
        The positions ``from`` and ``to``, and ``weights``. The ids, islands included, travel in
        ``attrs["region_id"]``.

    Examples
    --------
    >>> ar.listw2sn(ar.nb2listw(ar.cell2nb(1, 2)))
       from  to  weights
    0     0   1      1.0
    1     1   0      1.0
    """
    weights = as_weights(listw)
    nb = weights.neighbours
    to, values = nb.in_order(nb.indices), nb.in_order(weights.values)
    table = pd.DataFrame({"from": nb.origins, "to": to, "weights": values})
    table.attrs.update(n=len(nb), region_id=nb.ids.tolist(), made_up=isinstance(nb.ids, Positions))
    if is_from_frame(nb.ids):
        table.attrs["from_frame"] = True
    if nb.order is not None:
        table.attrs["keep_order"] = True  # for the functions that write it to a file
    return table


@documented
def sn2listw(
    sn: pd.DataFrame | ForeignTable,
    *,
    style: StyleOrMatrix | None = None,
    zero_policy: bool | None = None,
) -> Weights:
    """Make weights from a table like `listw2sn`'s (R: ``sn2listw``).

    Parameters
    ----------
    sn : DataFrame
        The positions at each link's ends, and its weight. Without ``attrs["region_id"]`` or
        ``attrs["n"]``, the largest position sets the number of areas.
    style : str, optional
        A style of `nb2listw`. Without one the values stay as they are, and the style is called "M".

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 3), style="B")
    >>> ar.sn2listw(ar.listw2sn(lw), style="W").weights[1]
    array([0.5, 0.5])
    """
    sn = as_pandas(sn)
    if not isinstance(sn, pd.DataFrame) or sn.shape[1] != 3:
        raise InputError("sn must be a DataFrame with the columns from, to and weights")
    links = as_floats("sn", sn)
    if not np.isfinite(links).all():
        rows = listing(sn.index[~np.isfinite(links).all(axis=1)])
        raise InputError(f"sn is missing (NaN) or infinite in rows {rows}")
    labels = sn.attrs.get("region_id")
    n = len(labels) if labels is not None else sn.attrs.get("n", links[:, :2].max(initial=-1) + 1)
    if n == 0:
        raise InputError("sn is empty")
    require_memory(100.0 * n, f"{n:,.0f} areas", "from and to must be positions, not ids")
    ids = make_ids(int(n), labels)
    ids = Positions(len(ids)) if sn.attrs.get("made_up") and is_default(ids) else ids
    ids = from_frame(ids) if sn.attrs.get("from_frame") else ids
    if len(Neighbours.from_pairs(links[:, 0], links[:, 1], ids).indices) < len(links):
        raise InputError(
            f"sn repeats a link in rows {listing(sn.index[sn.iloc[:, :2].duplicated()])}"
        )
    ends = links[:, 0].astype(int), links[:, 1].astype(int)
    weights = restyled(
        sparse.coo_array((links[:, 2], ends), (len(ids),) * 2), ids, style, zero_policy
    )
    island_policy(weights.neighbours, zero_policy)
    return weights
