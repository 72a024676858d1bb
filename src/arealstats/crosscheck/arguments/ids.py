"""Finding the ids of the areas in a call, by the rule that the function itself follows."""

from collections.abc import Callable

import pandas as pd
from scipy import sparse

import arealstats as ar
from arealstats.core.alignment.ids import ids_of
from arealstats.core.geometry.coords import geometry_of
from arealstats.core.types import Matrix, Values
from arealstats.crosscheck.arguments.common import Arguments
from arealstats.crosscheck.arguments.special import (
    ADJUSTED_WEIGHTS,
    PARTS_OF_DELTA,
    SCANS_OF_OBSERVATIONS,
)
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.neighbours.structure import NeighboursLike
from arealstats.scan.inputs.travel import FlowLike, Flows
from arealstats.weights.adjusted import ids_of_links
from arealstats.weights.pysal import is_libpysal

# The arguments whose labels may be the ids, in the order in which functions look at them.
_MAY_HAVE_IDS = (
    "pl",
    "coords",
    "xy",
    "z",
    "x",
    "cases",
    "n",
    "pop",
    "mass",
    "covariates",
    "data",
    "obj",
)
_OF_MODELS = ("spatialreg", "stats")


def _no_ids(**_: object) -> None:
    return None


def _ids_of_rows_in_blocks(*, id: object, **_: object) -> pd.Index:
    return ids_of("id", id)


def _ids_of_adjacency(
    *, adjacency_matrix: Matrix | NeighboursLike, regional_weights: Values, **_: object
) -> pd.Index:
    return ids_of_links("the links", adjacency_matrix, regional_weights)


def _ids_of_structure(given: Arguments) -> pd.Index | None:
    """Return the ids of the first argument that is neighbours or weights, other than a scan's."""
    for key, value in given.items():
        if key == "w":  # a scan takes its ids from its coordinates
            continue
        if key == "nblags" and isinstance(value, list | tuple):
            value = value[0]
        if is_libpysal(value):
            value = ar.from_libpysal(value)
        if isinstance(value, ar.Neighbours | ar.Weights | ar.NearestNeighbours | ar.PointGraph):
            return value.ids
        if isinstance(value, ar.CategoricalIndicators):
            return value.local_comp.index
    return None


def _ids_of_data(given: Arguments) -> pd.Index | None:
    """Return the index of a map or of a frame of coordinates, or else the labels of the data."""
    data = [given[key] for key in _MAY_HAVE_IDS if key in given and not sparse.issparse(given[key])]
    if not data:
        return None
    first = data[0]
    if isinstance(first, pd.DataFrame | pd.Series) and geometry_of(first) is not None:
        return first.index
    if isinstance(first, pd.DataFrame) and given.keys() & {"coords", "xy"}:
        return first.index
    return ids_of("the data", *data, _square_of_flows(**given))


def _square_of_flows(*, flow: FlowLike | None = None, **_: object) -> object:
    return Flows.of(flow).square


# The functions that do not follow the general rule. Each entry is called with the arguments.
_BY_FUNCTION: dict[str, Callable[..., pd.Index | None]] = {
    **{name: _no_ids for name, (package, _) in COUNTERPARTS.items() if package == "base"},
    **dict.fromkeys(("scan_stat", "gedist", "rotation", "clusters", "color_clusters"), _no_ids),
    **dict.fromkeys(("spatialdelta", *PARTS_OF_DELTA), _no_ids),
    # Their rows are not the areas, so their own encoders find the ids.
    **dict.fromkeys(SCANS_OF_OBSERVATIONS, _no_ids),
    # A model's encoder sends the ids with its data.
    **{name: _no_ids for name, (package, _) in COUNTERPARTS.items() if package in _OF_MODELS},
    "nb2blocknb": _ids_of_rows_in_blocks,
}
_BY_FUNCTION |= dict.fromkeys(ADJUSTED_WEIGHTS, _ids_of_adjacency)


def ids_in_call(name: str, given: Arguments) -> pd.Index | None:
    """Return the ids of the areas in a call to `name`, or None if R needs none."""
    if name in _BY_FUNCTION:
        return _BY_FUNCTION[name](**given)
    ids = _ids_of_structure(given)
    return _ids_of_data(given) if ids is None else ids
