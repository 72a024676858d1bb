"""Encoding an argument by its name, or else by its class."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core import checks
from arealstats.core.alignment.ids import aligned, renamed
from arealstats.core.geometry.coords import as_points
from arealstats.core.stand_ins import Graph, W
from arealstats.core.types import Areas, Ints, Matrix
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Arguments, refuse_satscan_sphere
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.arguments.zones import encoded_zones
from arealstats.crosscheck.errors import NotComparableError
from arealstats.io.links.geoda import weights_of
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.sets import matched
from arealstats.scan.inputs.areas import read_adjacency
from arealstats.scan.inputs.travel import Flows
from arealstats.scan.methods.precog import read_replicates
from arealstats.weights.conversions import read_square
from arealstats.zoning.tree import tree_for

_TAKES_POINTS_AS_X = ("dnearneigh", "knearneigh", "nb2listwdist")
_MEASURES_ON_SPHERE = (*_TAKES_POINTS_AS_X, "nbdists", "link_islands", "kernel_weights")
_TAKES_THREE_DIMENSIONS = ("dnearneigh", "knearneigh", "link_islands")
_NOT_PER_AREA = ("cov", "crit", "shape", "nangle", "ubpop_seq")


def _points(name: str, key: str, value: object, ids: pd.Index, longlat: object) -> object:
    points = as_points(
        aligned(key, value, ids),
        row_names=range(len(ids)),
        longlat=longlat,
        spatial=name in _TAKES_THREE_DIMENSIONS,
    )
    refuse_satscan_sphere(points, bool(longlat))
    return plain.points(points, spherical=name in _MEASURES_ON_SPHERE and longlat is not False)


def _links(sn: pd.DataFrame | ar.Weights, _: pd.Index) -> Encoded:
    return {**plain.weights(weights_of(sn)), "kind": "sn"}


def _positions(areas: Areas, ids: pd.Index) -> Ints:
    return positions_of("the argument", areas, ids) + 1


def _square(matrix: Matrix, ids: pd.Index) -> object:
    return plain.matrix(read_square("the matrix", matrix, ids))


def _control(options: Mapping[str, object], _: pd.Index) -> Encoded:
    return {
        key.replace(".", "_"): "two.sided" if value == "two-sided" else value
        for key, value in options.items()
    }


# Each encoder in these two tables is called with the argument and the areas' ids.
_BY_NAME: dict[str, Callable[..., object]] = {
    "pl": lambda value, _: plain.polygons(value),
    "w": lambda value, ids: plain.adjacency(read_adjacency(value, ids)),
    "fx": plain.factor,
    "ids": plain.factor,
    "id": plain.factor,
    "glist": lambda value, ids: plain.ragged(aligned("glist", value, ids)),
    "wts": lambda value, ids: plain.ragged(aligned("wts", value, ids)),
    "zones": encoded_zones,
    "nblags": lambda value, _: [plain.neighbours(nb) for nb in value],
    "knn": lambda value, _: plain.numbers(np.column_stack([value.nn + 1, value.x[:, :2]])),
    "gob": lambda value, _: [value.from_ + 1, value.to + 1],
    "edges": lambda value, ids: plain.numbers(tree_for(value, ids)[:, :2] + 1),
    "ysim": lambda value, ids: plain.numbers(read_replicates(value, ids)),
    "sn": _links,
    "flow": lambda value, ids: plain.matrix(Flows.of(value).matrix("flow", ids)),
    "observed": lambda value, ids: plain.matrix(Flows.of(value).matrix("observed", ids)),
    "alternative": lambda value, _: checks.alternative(value),
    "na_action": lambda value, _: value.removeprefix("na."),
    "control": _control,
    "row_names": lambda value, ids: plain.text(value if ids is None else renamed(ids, value)),
    "chosen": lambda value, _: str(value),
    "crs": lambda value, _: str(value),
    **dict.fromkeys(("drop", "from_", "to", "ini", "cluster", "ireg"), _positions),
    **dict.fromkeys(("region_id", "bounds", "log"), lambda value, _: plain.text(value)),
    "test": lambda value, _: plain.text(np.atleast_1d(value)),
}
# The arguments that mean something else in one function than in the others.
_BY_FUNCTION_AND_NAME: dict[tuple[str, str], Callable[..., object]] = {
    ("centroids", "x"): _BY_NAME["pl"],
    ("tango_test", "w"): _square,
    ("tango_stat", "w"): _square,
    ("knn", "d"): _square,
    ("nb2blocknb", "nb"): lambda value, _: plain.neighbours(value),  # whose areas are the blocks
}


def _by_class(key: str, value: object, ids: pd.Index | None) -> object:
    if isinstance(value, ar.Weights | W | Graph):
        wants_neighbours = key == "nb" or key.startswith(("nb_", "neigh"))
        return plain.neighbours(value) if wants_neighbours else plain.weights(value)
    if isinstance(value, ar.Neighbours):
        if value.ids is not ids:
            value = ar.Neighbours.from_sparse(matched(key, value, ids), ids=ids)
        return plain.neighbours(value)
    if callable(value):
        raise NotComparableError(f"{key} is a Python object that cannot be passed to R")
    if isinstance(value, str | bool | np.bool_):
        return value
    return plain.numbers(value, None if key in _NOT_PER_AREA else ids)


def encoded_as_usual(name: str, given: Arguments, ids: pd.Index | None) -> Encoded:
    """Encode the arguments of a call to `name`. Data with labels are put in the order of `ids`."""
    encoded: Encoded = {}
    for key, value in given.items():
        if key == "coords" or (key == "x" and name in _TAKES_POINTS_AS_X):
            encoded[key] = _points(name, key, value, ids, given.get("longlat"))
        elif encoder := _BY_FUNCTION_AND_NAME.get((name, key), _BY_NAME.get(key)):
            encoded[key] = encoder(value, ids)
        else:
            encoded[key] = _by_class(key, value, ids)
    return encoded
