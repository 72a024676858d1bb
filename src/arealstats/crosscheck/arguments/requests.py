"""Turning a Python call into the same call in R."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import arealstats as ar
from arealstats.core import checks
from arealstats.core.alignment.ids import aligned, ids_of, renamed
from arealstats.core.errors import InputError, silenced
from arealstats.core.geometry.coords import as_points, geometry_of
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Arguments, refuse_satscan_sphere
from arealstats.crosscheck.arguments.special import PREPARE
from arealstats.crosscheck.arguments.zones import encoded_zones, with_columns_for_names
from arealstats.crosscheck.counterparts import COUNTERPARTS, Counterpart, counterpart_of
from arealstats.crosscheck.errors import NotComparableError
from arealstats.io.links.geoda import weights_of
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.sets import matched
from arealstats.random.stream import RStream, reseeds
from arealstats.scan.inputs.areas import read_adjacency
from arealstats.scan.inputs.travel import Flows
from arealstats.scan.methods.precog import read_replicates
from arealstats.weights.adjusted import ids_of_links
from arealstats.weights.conversions import read_square
from arealstats.weights.pysal import is_libpysal
from arealstats.zoning.tree import tree_for

DEFAULT_SEED = 1
_TAKES_POINTS_AS_X = ("dnearneigh", "knearneigh", "nb2listwdist")
_MEASURES_ON_SPHERE = (*_TAKES_POINTS_AS_X, "nbdists", "link_islands", "kernel_weights")
_WITHOUT_IDS = ("spatialdelta", "gedist", "rotation")
# Their rows are not the areas, so their own encoders find the ids.
_OF_ROWS = (
    "spacetime_scan_test", "temporal_scan_test", "normal_scan_test", "exponential_scan_test",
    "ordinal_scan_test", "multinomial_scan_test",
)  # fmt: skip
_MAY_HAVE_IDS = "pl coords xy z x cases n pop mass covariates data obj"
_NOT_PER_AREA = ("cov", "crit", "shape", "nangle", "ubpop_seq")


@dataclass(frozen=True)
class Request:
    """A call, ready for either side."""

    name: str
    counterpart: Counterpart
    function: Callable[..., Any]
    arguments: Arguments
    seed: dict[str, Any]

    def run(self) -> Any:
        """Make the Python call."""
        return self.function(**self.arguments)

    def encoded(self) -> Arguments:
        """Return the arguments as plain data."""
        given = {
            k: v
            for k, v in self.arguments.items()
            if v is not None and k not in ("seed", "iseed", "cl")
        }
        with silenced():
            if self.name not in _OF_ROWS:
                given = with_columns_for_names(given)
            ids = _ids(self.name, given)
            ready = PREPARE[self.name](given, ids) if self.name in PREPARE else {}
            encoded = {k: _encode(self.name, k, v, ids, given) for k, v in given.items()} | ready
        return encoded | self.seed | ({} if ids is None else {"area_ids": plain.text(ids)})


def request_for(
    function: Callable[..., Any], args: Sequence[object], kwargs: Mapping[str, object]
) -> Request:
    """Bind a call. A random one without a seed gets seed 1, as both sides must draw alike."""
    name = getattr(function, "__name__", repr(function))
    if name not in COUNTERPARTS:
        raise InputError(f"{name} has no R counterpart to compare with")
    signature = inspect.signature(function)
    try:
        arguments = dict(signature.bind(*args, **kwargs).arguments)
    except TypeError:
        function(*args, **kwargs)  # which fails too, and says what to write instead
        raise
    arguments.update(arguments.pop("more_options", {}))
    if name.startswith("moran_plot"):  # its table is what can be compared
        arguments["plot"] = False
    seed = getattr(function, "__self__", arguments.get("seed"))
    own = signature.parameters.get("iseed")
    iseed = arguments.get("iseed", own and own.default)
    if reseeds(seed, iseed):
        seed = checks.integer("iseed", iseed, low=1 - 2**31)
    elif isinstance(seed, np.random.Generator):
        raise InputError("R cannot follow a numpy Generator; pass an int or an RStream as seed")
    elif seed is None and "seed" in signature.parameters:
        seed = arguments["seed"] = DEFAULT_SEED
    state = {"random_seed": seed.random_seed()} if isinstance(seed, RStream) else {"seed": seed}
    return Request(
        name, counterpart_of(name, arguments), function, arguments, {} if seed is None else state
    )


def _ids(name: str, given: Arguments) -> pd.Index | None:
    """Find the areas' ids as the function itself does."""
    if COUNTERPARTS[name].package == "base" or name in ("scan_stat", "nb2blocknb"):
        return ids_of("id", given["id"]) if "id" in given else None
    if name in (*_WITHOUT_IDS, *_OF_ROWS):
        return None
    if isinstance(given.get("x"), ar.SpatialDelta | ar.ScanResult):
        return None
    if "adjacency_matrix" in given:
        return ids_of_links("the links", given["adjacency_matrix"], given["regional_weights"])
    for key, value in given.items():
        value = (
            value[0]
            if key == "nblags"
            else ar.from_libpysal(value)
            if is_libpysal(value)
            else value
        )
        if key != "w" and isinstance(
            value, ar.Neighbours | ar.Weights | ar.NearestNeighbours | ar.PointGraph
        ):
            return value.ids
    if isinstance(given.get("obj"), ar.CategoricalIndicators):
        return given["obj"].local_comp.index
    data = [
        given[key]
        for key in _MAY_HAVE_IDS.split()
        if key in given and not sparse.issparse(given[key])
    ]
    if not data:
        return None
    if geometry_of(data[0]) is not None and isinstance(data[0], pd.DataFrame | pd.Series):
        return data[0].index
    if given.keys() & {"coords", "xy"} and isinstance(data[0], pd.DataFrame):
        return data[0].index
    return ids_of("the data", *data, Flows.of(given.get("flow")).square)


def _encode(name: str, key: str, value: Any, ids: Any, given: Arguments) -> Any:
    if key == "coords" or (key == "x" and name in _TAKES_POINTS_AS_X):
        spherical = name in _MEASURES_ON_SPHERE and given.get("longlat") is not False
        points = as_points(
            aligned(key, value, ids),
            row_names=range(len(ids)),
            longlat=given.get("longlat"),
            spatial=name in ("dnearneigh", "knearneigh", "link_islands"),
        )
        refuse_satscan_sphere(points, given.get("longlat"))
        return plain.points(points, spherical=spherical)
    if name == "centroids" and key == "x":
        return plain.polygons(value)
    if (key == "w" and name.startswith("tango")) or (key == "d" and name == "knn"):
        return plain.matrix(read_square(key, value, ids))
    if key == "row_names" and ids is not None:
        return plain.text(renamed(ids, value))
    if key in _BY_NAME:
        return _BY_NAME[key](value, ids)
    if isinstance(value, ar.Weights) or is_libpysal(value):
        return (
            plain.neighbours(value)
            if key.startswith(("nb_", "neigh")) or key == "nb"
            else plain.weights(value)
        )
    if isinstance(value, ar.Neighbours) and (name == "nb2blocknb" or value.ids is ids):
        return plain.neighbours(value)
    if isinstance(value, ar.Neighbours):
        return plain.neighbours(ar.Neighbours.from_sparse(matched(key, value, ids), ids=ids))
    if callable(value):
        raise NotComparableError(f"{key} is a Python object that cannot be passed to R")
    if isinstance(value, str | bool | np.bool_):
        return value
    return plain.numbers(value, None if key in _NOT_PER_AREA else ids)


def _links(sn: Any, _: Any) -> Any:
    return {
        **plain.weights(weights_of(sn)),
        "kind": "sn",
    }


def _positions(value: Any, ids: pd.Index) -> Any:
    return positions_of("the argument", value, ids) + 1


_BY_NAME: dict[str, Callable[[Any, Any], Any]] = {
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
    "control": lambda value, _: {
        key.replace(".", "_"): "two.sided" if v == "two-sided" else v for key, v in value.items()
    },
    "chosen": lambda value, _: str(value),
    "crs": lambda value, _: str(value),
    **dict.fromkeys(("drop", "from_", "to", "ini", "cluster", "ireg"), _positions),
    **dict.fromkeys(
        ("row_names", "region_id", "bounds", "log"), lambda value, _: plain.text(value)
    ),
    "test": lambda value, _: plain.text(np.atleast_1d(value)),
}
