"""Conversion to and from libpysal's ``W`` and ``Graph``."""

from __future__ import annotations

from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Graph, W
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.parameters import documented
from arealstats.weights.structure import LibpysalClass, Weights
from arealstats.weights.styles import styled


def is_libpysal(value: object) -> bool:
    """Tell whether a value is a libpysal ``W`` or ``Graph``, without importing libpysal."""
    return isinstance(value, (W, Graph))


@documented
def from_libpysal(w: W | Graph) -> Weights:
    """Convert a libpysal ``W`` or ``Graph``, keeping its order, ids, islands and current weights.

    The style is "B" if every weight is 1, "W" if every row sums to 1, and otherwise "M".

    Parameters
    ----------
    w : W or Graph
        The libpysal weights.

    Examples
    --------
    >>> import libpysal
    >>> ar.from_libpysal(libpysal.weights.lat2W(2, 2)).style
    'B'
    """
    return Weights.from_libpysal(w)


@documented
def to_libpysal(listw: Weights | Neighbours, *, kind: LibpysalClass = "W") -> W | Graph:
    """Convert to a libpysal ``W`` or ``Graph``.

    Parameters
    ----------
    listw : Weights or Neighbours
        The weights; plain neighbours get weight 1.
    kind : {"W", "Graph"}
        The class to make.

    Returns
    -------
    W or Graph
        The same links and weights, with the same ids in the same order.

    Examples
    --------
    >>> ar.to_libpysal(ar.nb2listw(ar.cell2nb(1, 3))).weights["2:1"]
    [0.5, 0.5]
    """
    if isinstance(listw, Neighbours):
        listw = styled(listw, None, "B", True)
    if not isinstance(listw, Weights):
        raise InputError(f"listw must be Weights or Neighbours; got {type(listw).__name__}")
    return listw.to_libpysal(kind=kind)
