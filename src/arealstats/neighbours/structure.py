"""The neighbour list."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.ids import HoldsIds, make_ids
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn
from arealstats.core.results import Result
from arealstats.core.types import Array, Bools, Floats, Ints, Labels, Matrix, Values
from arealstats.neighbours import printing
from arealstats.neighbours.parameters import documented


def _positions(values: object, n: int) -> Ints:
    array = np.asarray(values)
    if array.dtype.kind not in "iu":
        array = as_floats("neighbour positions", values)
        if (array != np.floor(array)).any():
            raise InputError("neighbour positions must be whole numbers")
    if array.size and not (array.min() >= 0 and array.max() < n):
        raise InputError(f"neighbour positions must be from 0 to {n - 1}")
    return array.astype(np.int32)


def _checked_order(order: Ints, origins: Ints) -> Ints | None:
    """Return an order of the links as a read-only array; or None if it is the sorted one."""
    order, links = np.array(order), np.arange(len(origins))
    if np.array_equal(order, links):
        return None
    is_permutation = order.dtype.kind in "iu" and np.array_equal(np.sort(order), links)
    if not is_permutation or (origins[order] != origins).any():
        raise InputError("order must hold each link's position once, among those of its own area")
    order.flags.writeable = False
    return order


class SortedLinkValues(list[Floats]):
    """An array for each area that is known to follow ``nb[i]``, whatever the list's `order`."""


@dataclass(frozen=True, eq=False, repr=False)
class Neighbours(HoldsIds, Result):
    """The neighbours of each area, as sorted 0-based positions (R: an ``nb`` object).

    ``len(nb)`` counts the areas. ``nb[i]`` takes a position, or an id as text, and is empty for an
    island.

    Attributes
    ----------
    indptr, indices : ndarray
        Compressed rows: area i's neighbours are ``indices[indptr[i]:indptr[i + 1]]``.
    ids : pandas.Index
        The areas' ids, which label every result.
    distances : list of ndarray or None
        A value for each link, where the list was read from a GWT file.
    order : ndarray or None
        Where R holds some area's neighbours unsorted, as after a link was appended by hand,
        ``indices[order]`` has them as R does. ``nb[i]``, `distances` and ``Weights.weights`` stay
        sorted. As in R, a `glist`, `nbdists`, `nbcosts`, written files and the draws of the local
        permutation tests follow this order.

    Examples
    --------
    >>> nb = ar.Neighbours.from_lists([[1], [0, 2], [1]], ids=["a", "b", "c"])
    >>> nb[1].tolist()
    [0, 2]
    """

    indptr: Ints
    indices: Ints
    ids: pd.Index
    distances: list[Floats] | None = None
    order: Ints | None = None

    def __post_init__(self) -> None:
        # Kernels index with these arrays unchecked, so they are checked here and made read-only.
        indptr = np.array(self.indptr, np.int64)
        n = len(indptr) - 1
        if n < 1:
            raise InputError("a neighbour list needs at least one area; this one is empty")
        indices = _positions(self.indices, n)
        if indptr[0] != 0 or indptr[-1] != len(indices) or (np.diff(indptr) < 0).any():
            raise InputError("indptr must rise from 0 to the number of links")
        rising = np.ones(len(indices) + 1, bool)
        rising[1:-1] = indices[1:] > indices[:-1]
        rising[indptr] = True
        if not rising.all():
            raise InputError("each area's neighbours must be sorted, without repeats")
        indptr.flags.writeable = indices.flags.writeable = False
        object.__setattr__(self, "indptr", indptr)
        object.__setattr__(self, "indices", indices)
        object.__setattr__(self, "ids", make_ids(n, self.ids))
        if self.order is not None:
            object.__setattr__(self, "order", _checked_order(self.order, self.origins))
        if self.order is not None and self.distances is not None:
            object.__setattr__(self, "distances", SortedLinkValues(self.distances))

    @classmethod
    @documented
    def from_pairs(cls, origins: Values, targets: Values, ids: pd.Index) -> Self:
        """Build from directed links given as positions; a repeated link counts once.

        Parameters
        ----------
        origins, targets : array of int
            The positions at the start and the end of each link.
        ids : pandas.Index
            The ids of all areas.
        """
        n = len(ids)
        pairs = _positions(origins, n), _positions(targets, n)
        links = sparse.csr_array((np.ones(len(pairs[0]), bool), pairs), shape=(max(n, 1),) * 2)
        return cls(links.indptr[: n + 1], links.indices, ids)

    @classmethod
    @documented
    def from_lists(
        cls, lists: Sequence[Iterable[int]], *, ids: Labels | None = None, keep_order: bool = False
    ) -> Self:
        """Build from one list of positions per area.

        Parameters
        ----------
        lists : list of lists
            Each area's neighbours, counted from 0.
        keep_order : bool
            Remember, as `order`, how each area's neighbours were listed. R does so for a list that
            is edited by hand.
        """
        rows = [list(row) for row in lists]
        origins = np.repeat(np.arange(len(rows)), np.array([len(row) for row in rows], int))
        targets = np.array([j for row in rows for j in row])
        nb = cls.from_pairs(origins, targets, make_ids(len(rows), ids))
        if not checks.flag("keep_order", keep_order):
            return nb
        repeated = nb.counts != np.bincount(origins, minlength=len(rows))
        if repeated.any():
            raise InputError(f"a neighbour is listed twice in {name_areas(nb.ids, repeated)}")
        return replace(nb, order=np.argsort(np.lexsort((targets, origins))))

    @classmethod
    @documented
    def from_sparse(cls, matrix: Matrix, *, ids: Labels | None = None) -> Self:
        """Build from the nonzero cells of a square matrix, dense or sparse.

        Parameters
        ----------
        matrix : array or sparse array
            Row i marks the neighbours of area i.
        """
        links = square_matrix("the matrix", matrix)
        links.eliminate_zeros()
        return cls(links.indptr, links.indices, make_ids(links.shape[0], ids))

    def to_sparse(self) -> sparse.csr_array:
        """Return the 0/1 adjacency matrix as a scipy CSR array."""
        return self.with_values(np.ones(len(self.indices)))

    def with_values(self, values: Array) -> sparse.csr_array:
        """Return a scipy CSR array that holds one of `values` for each link.

        Parameters
        ----------
        values : ndarray
            One value per link, in the order of `indices`.

        Returns
        -------
        scipy.sparse.csr_array
            A row and a column for each area.
        """
        kind = np.int32 if len(self.indices) < 2**31 else np.int64
        parts = values, self.indices.astype(kind), self.indptr.astype(kind)
        return sparse.csr_array(parts, shape=(len(self), len(self)))

    def to_frame(self) -> pd.DataFrame:
        """Return one row per link, with the ids at its two ends."""
        ids = self.ids.to_flat_index()
        return pd.DataFrame({"from": ids[self.origins], "to": ids[self.indices]})

    def per_area(self, values: Array) -> list[Array]:
        """Cut one value per link into one array per area.

        Parameters
        ----------
        values : ndarray
            One value per link, in the order of `indices`.

        Returns
        -------
        list of ndarray
            Views of `values`.
        """
        bounds = self.indptr.tolist()
        return [values[bounds[i] : bounds[i + 1]] for i in range(len(self))]

    def in_order(self, values: Array) -> Array:
        """Arrange one value per link in R's `order`.

        Parameters
        ----------
        values : ndarray
            One value per link, in the order of `indices`.

        Returns
        -------
        ndarray
            The same array if the list has no order of its own.
        """
        return values if self.order is None else values[self.order]

    def to_lists(self) -> list[Ints]:
        """Return each area's neighbours in R's `order`."""
        return self.per_area(self.in_order(self.indices))

    @property
    def counts(self) -> Ints:
        """The number of neighbours of each area."""
        return np.diff(self.indptr)

    @property
    def origins(self) -> Ints:
        """The area that each link starts from, in the order of `indices`."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.counts)

    @property
    def islands(self) -> Bools:
        """Which areas have no neighbours."""
        return self.counts == 0

    @cached_property
    def self_included(self) -> bool:
        """Whether every area is its own neighbour, as after `include_self`."""
        return int((self.origins == self.indices).sum()) == len(self)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every link has its reverse."""
        links = self.with_values(np.ones(len(self.indices), bool))
        return bool((links != links.T).nnz == 0)

    def refuse_islands(self, cause: str = "there are no neighbours for {areas}") -> None:
        """Raise an error that names the areas without neighbours, if there are any.

        Parameters
        ----------
        cause : str
            The start of the message, in which ``{areas}`` stands for their ids.
        """
        if self.islands.any():
            problem = cause.format(areas=name_areas(self.ids, self.islands))
            raise InputError(
                f"{problem}; pass {spelt('zero_policy', True)} to allow it, or use "
                f"{spelt('link_islands')}"
            )

    def summary(self) -> printing.Text:
        """Return R's ``summary(nb)``: the printed form and the distribution of link numbers."""
        return printing.Text(f"{self}\n{printing.distribution(self.counts, self.ids)}")

    def __str__(self) -> str:
        return printing.overview(self.to_sparse(), self.ids, self.symmetric)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {str(area): k for k, area in enumerate(self.ids)}

    def _position_of(self, area: str | tuple[Hashable, ...]) -> int:
        if str(area) in self._positions:
            return self._positions[str(area)]
        position = int(positions_of_labels(self.ids, [area])[0])
        if position < 0:
            raise KeyError(f"no area has the id {area!r}; the ids are {listing(self.ids)}")
        return position

    def __getitem__(self, position: int | str | tuple[Hashable, ...]) -> Ints:
        if isinstance(position, str | tuple):
            position = self._position_of(position)
        elif not -len(self) <= position < len(self):
            raise IndexError(
                f"position {position} is outside 0 to {len(self) - 1}; give an id as text"
            )
        i = range(len(self))[position]
        return self.indices[self.indptr[i] : self.indptr[i + 1]]

    def __iter__(self) -> Iterator[Ints]:
        return iter(self.per_area(self.indices))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Neighbours)
            and self.ids.equals(other.ids)
            and np.array_equal(self.indptr, other.indptr)
            and np.array_equal(self.indices, other.indices)
        )

    __hash__ = None  # type: ignore[assignment]


def ranks_of_links(nb: Neighbours) -> Ints:
    """Give each link its position in R's order. Indexing with these undoes `in_order`."""
    return np.arange(len(nb.indices)) if nb.order is None else np.argsort(nb.order)


def ordered_by(nb: Neighbours, ranks: Array) -> Neighbours:
    """Return the list with each area's links in the order of their `ranks`, or sorted if tied."""
    return replace(nb, order=np.lexsort((ranks, nb.origins)))


def warn_of_order(nb: Neighbours, what: str) -> None:
    """Warn that some values of links follow R's order, if that is not the order of ``nb[i]``."""
    if nb.order is not None:
        areas = name_areas(nb.ids, np.unique(nb.origins[nb.in_order(nb.indices) != nb.indices]))
        warn(
            f"R does not hold the neighbours of {areas} sorted, as nb[i] does. As in R, {what} "
            "in R's order, that of nb.to_lists()"
        )


def square_matrix(name: str, matrix: object) -> sparse.csr_array:
    """Copy a square matrix of finite, non-negative numbers into a canonical CSR array."""
    is_sparse = isinstance(matrix, sparse.sparray | sparse.spmatrix)
    given: sparse.sparray | Floats = matrix if is_sparse else as_floats(name, matrix)
    if given.ndim != 2 or given.shape[0] != given.shape[1] or given.shape[0] == 0:
        raise InputError(f"{name} must be a square matrix; its shape is {given.shape}")
    result = sparse.csr_array(given, dtype=np.float64, copy=True)
    try:
        result.check_format()
    except ValueError as error:
        raise InputError(f"{name} is not a well-formed sparse matrix: {error}") from None
    result.sum_duplicates()
    bad = np.flatnonzero(~(np.isfinite(result.data) & (result.data >= 0)))
    if len(bad):
        row = np.searchsorted(result.indptr, bad[0], side="right") - 1
        raise InputError(
            f"{name} must not be negative, missing (NaN) or infinite; row {row}, column "
            f"{result.indices[bad[0]]} is {result.data[bad[0]]}"
        )
    return result


class HasNeighbours(Protocol):
    """`Weights`, as far as the functions for neighbours need them."""

    @property
    def neighbours(self) -> Neighbours: ...


NeighboursLike: TypeAlias = Neighbours | HasNeighbours
"""A neighbour list, or `Weights`, which hold one."""


def as_neighbours(nb: object, name: str = "nb") -> Neighbours:
    """Return `nb` if it is a neighbour list, or the list inside a `Weights`."""
    found = getattr(nb, "neighbours", nb)
    if not isinstance(found, Neighbours):
        raise InputError(
            f"{name} must be Neighbours, as poly2nb or knn2nb return; got {type(nb).__name__}"
        )
    return found


@documented
def card(nb: NeighboursLike) -> Ints:
    """Count each area's neighbours (R: ``card``).

    Returns
    -------
    ndarray
        The number of neighbours of each area.

    Examples
    --------
    >>> ar.card(ar.cell2nb(1, 3)).tolist()
    [1, 2, 1]
    """
    return as_neighbours(nb).counts
