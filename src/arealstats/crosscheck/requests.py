"""Turning a Python call into the same call in R."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import arealstats as ar
from arealstats.autocorr.local_geary import read_variables
from arealstats.autocorr.local_scale import variable_of
from arealstats.autocorr.local_small_sample import chosen_areas, read_local_regression
from arealstats.autocorr.regression import Regression, read_regression
from arealstats.autocorr.score_tests import durbin_columns
from arealstats.core import checks
from arealstats.core.coords import as_points, geometry_of, is_geographic
from arealstats.core.distances import SATSCAN_SPHERE
from arealstats.core.errors import InputError, silenced
from arealstats.core.ids import aligned, ids_of, make_ids, renamed
from arealstats.core.results import restored
from arealstats.crosscheck import plain
from arealstats.crosscheck.counterparts import COUNTERPARTS, Counterpart, counterpart_of
from arealstats.crosscheck.session import NotComparableError
from arealstats.io.text import read_text
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.sets import matched
from arealstats.random.stream import RStream, reseeds
from arealstats.scan.inputs.areas import read_adjacency
from arealstats.scan.inputs.travel import Flows
from arealstats.scan.methods.censored import read_bounds
from arealstats.scan.methods.circular import read_zones
from arealstats.scan.methods.precog import read_replicates
from arealstats.weights.adjusted import dense_links, ids_of_links
from arealstats.weights.conversions import labelled_matrix, read_square
from arealstats.weights.pysal import is_libpysal
from arealstats.zoning.tree import tree_for

Arguments = dict[str, Any]
_TAKES_POINTS_AS_X = ("dnearneigh", "knearneigh", "nb2listwdist")
_MEASURES_ON_SPHERE = (*_TAKES_POINTS_AS_X, "nbdists")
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
            ids = _ids(self.name, given)
            ready = _PREPARE[self.name](given, ids) if self.name in _PREPARE else {}
            encoded = {k: _encode(self.name, k, v, ids, given) for k, v in given.items()} | ready
        return encoded | self.seed | ({} if ids is None else {"area_ids": plain.text(ids)})


def request_for(function: Callable[..., Any], args: tuple[Any, ...], kwargs: Arguments) -> Request:
    """Bind a call. A random one without a seed gets seed 1, as both sides must draw alike."""
    name = getattr(function, "__name__", repr(function))
    if name not in COUNTERPARTS:
        raise InputError(f"{name} has no R counterpart to compare with")
    signature = inspect.signature(function)
    arguments = dict(signature.bind(*args, **kwargs).arguments)
    arguments.update(arguments.pop("more_options", {}))
    if name == "moran_plot":  # its table is what can be compared
        arguments["plot"] = False
    seed = getattr(function, "__self__", arguments.get("seed"))
    own = signature.parameters.get("iseed")
    iseed = arguments.get("iseed", own and own.default)
    if reseeds(seed, iseed):
        seed = checks.integer("iseed", iseed, low=1 - 2**31)
    elif isinstance(seed, np.random.Generator):
        raise InputError("R cannot follow a numpy Generator; pass an int or an RStream as seed")
    elif seed is None and "seed" in signature.parameters:
        seed = arguments["seed"] = 1
    state = {"random_seed": seed.random_seed()} if isinstance(seed, RStream) else {"seed": seed}
    return Request(
        name, counterpart_of(name, arguments), function, arguments, {} if seed is None else state
    )


def _ids(name: str, given: Arguments) -> pd.Index | None:
    """Find the areas' ids as the function itself does."""
    if COUNTERPARTS[name].package == "base" or name in ("scan_stat", "nb2blocknb"):
        return ids_of("id", given["id"]) if "id" in given else None
    if name == "spatialdelta" or isinstance(given.get("x"), ar.SpatialDelta):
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
    keys = (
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
    data = [given[key] for key in keys if key in given and not sparse.issparse(given[key])]
    if not data:
        return None
    if geometry_of(data[0]) is not None and isinstance(data[0], pd.DataFrame | pd.Series):
        return data[0].index
    if given.keys() & {"coords", "xy"} and isinstance(data[0], pd.DataFrame):
        return data[0].index
    return ids_of("the data", *data, Flows.of(given.get("flow")).square)


def _dense(matrix: Any) -> Any:
    return plain.numbers(matrix.toarray() if sparse.issparse(matrix) else matrix)


def _encode(name: str, key: str, value: Any, ids: Any, given: Arguments) -> Any:
    if key == "coords" or (key == "x" and name in _TAKES_POINTS_AS_X):
        spherical = name in _MEASURES_ON_SPHERE and given.get("longlat") is not False
        points = as_points(
            aligned(key, value, ids),
            row_names=range(len(ids)),
            longlat=given.get("longlat"),
            spatial=name in ("dnearneigh", "knearneigh"),
        )
        if given.get("longlat") and points.earth == SATSCAN_SPHERE:
            raise NotComparableError("R has no scan that measures on SaTScan's sphere")
        return plain.points(points, spherical=spherical)
    if name == "centroids" and key == "x":
        return plain.polygons(value)
    if key == "w" and name == "tango_test":
        return _dense(read_square(key, value, ids))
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
    if isinstance(value, ar.Neighbours) and name == "nb2blocknb":
        return plain.neighbours(value)
    if isinstance(value, ar.Neighbours):
        return plain.neighbours(ar.Neighbours.from_sparse(matched(key, value, ids), ids=ids))
    if callable(value) or isinstance(value, ar.Zoning):
        raise NotComparableError(f"{key} is a Python object that cannot be passed to R")
    if isinstance(value, str | bool | np.bool_):
        return value
    return plain.numbers(value, None if key in _NOT_PER_AREA else ids)


def _links(sn: Any, _: Any) -> Any:
    return {
        **plain.weights(sn if isinstance(sn, ar.Weights) else ar.sn2listw(sn, zero_policy=True)),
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
    "zones": lambda value, ids: plain.ragged([zone + 1 for zone in read_zones(value, ids)]),
    "nblags": lambda value, _: [plain.neighbours(nb) for nb in value],
    "knn": lambda value, _: plain.numbers(np.column_stack([value.nn + 1, value.x[:, :2]])),
    "gob": lambda value, _: [value.from_ + 1, value.to + 1],
    "edges": lambda value, ids: plain.numbers(tree_for(value, ids)[:, :2] + 1),
    "ysim": lambda value, ids: plain.numbers(read_replicates(value, ids)),
    "sn": _links,
    "flow": lambda value, ids: _dense(Flows.of(value).matrix("flow", ids)),
    "observed": lambda value, ids: _dense(Flows.of(value).matrix("observed", ids)),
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


def _file_text(given: Arguments, _: Any) -> Arguments:
    return {
        "lines": plain.text(read_text(given.pop("file"), given.pop("encoding", None)).split("\n"))
    }


def _no_file(given: Arguments, _: Any) -> Arguments:
    del given["file"]
    return {}


def _matrix(given: Arguments, _: Any) -> Arguments:
    matrix, labels = labelled_matrix("x", given.pop("x"))
    given["row_names"] = renamed(
        make_ids(matrix.shape[0]) if labels is None else labels, given.get("row_names")
    )
    return {"x": _dense(matrix)}


def _regression(given: Arguments, ids: Any) -> Arguments:
    model, x, listw = (given.pop(name, None) for name in ("model", "x", "listw"))
    fit = read_regression(model, x, listw, given.get("resfun"))
    return _fit(fit, given, ids) | {"listw": plain.weights(fit.listw)}


def _local_regression(given: Arguments, ids: Any) -> Arguments:
    model, select, nb = (given.pop(name, None) for name in ("model", "select", "nb"))
    glist, policy, resfun = (given.get(name) for name in ("glist", "zero_policy", "resfun"))
    fit, select = read_local_regression(model, select, nb, glist, policy, resfun)
    if not fit.kept.all():
        raise NotComparableError("spdep cannot leave out the areas that a fit dropped")
    chosen = {"select": chosen_areas(select, ids, ids) + 1, "zero_policy": fit.listw.zero_policy}
    return _fit(fit, given, ids) | chosen | {"nb": plain.neighbours(fit.listw)}


def _fit(fit: Regression, given: Arguments, ids: Any) -> Arguments:
    resfun = given.get("resfun")
    encoded = {"y": fit.y, "design": plain.numbers(fit.design)}
    if fit.own is not None:
        del given["resfun"]
        encoded["own"] = fit.own[fit.kept]
    if "omega" in given:
        encoded["omega"] = _dense(read_square("omega", given.pop("omega"), ids))
    if "durbin" in given:
        lagged, intercept = durbin_columns(fit, given.pop("durbin"))
        encoded |= {"lagged": np.array(lagged) + 1.0, "intercept": np.array(intercept) + 1.0}
    return encoded | ({"scales": fit.scales} if resfun == "residuals" else {})


def _durbin(given: Arguments, ids: Any) -> Arguments:
    given.setdefault("durbin", True)
    return _regression(given, ids)


def _variables(given: Arguments, ids: Any) -> Arguments:
    return {
        "x": plain.numbers(
            np.transpose(read_variables(given.pop("x"), given["listw"], True).variables)
        )
    }


def _local_result(given: Arguments, _: Any) -> Arguments:
    obj = restored(given.pop("obj"))
    if isinstance(obj, ar.CategoricalIndicators):
        tables = {name: t for name, t in vars(obj).items() if isinstance(t, pd.DataFrame)}
        columns = {
            name: {k: plain.text(t[k]) if k == "fx" else t[k].to_numpy(float) for k in t}
            for name, t in tables.items()
        }
        return {"tables": columns, "nsim": obj.nsim}
    table = obj.to_frame() if hasattr(obj, "extras") else obj
    pvalues = {name: table[name].to_numpy(float) for name in table if name.startswith("pvalue")}
    labels = {
        name: plain.text(table[name])
        for name in table
        if name.startswith("quadrant") and name != "quadrant_z"
    }
    if given.get("quadrant_type") == "z":
        raise NotComparableError("spdep has no labels by the sign of z")
    chosen = getattr(obj, "parameters", {}).get("chosen")
    return {"pvalues": pvalues, "quadrants": labels} | (
        {} if chosen is None else {"chosen": str(chosen)}
    )


def _attribute(given: Arguments, ids: Any) -> Arguments:
    values, x = variable_of(given["x"], given.pop("attr")), aligned("x", given.pop("x"), ids)
    places = as_points(x if geometry_of(x) is None else ar.centroids(x), row_names=range(len(ids)))
    return {"x": plain.points(places, spherical=True), "attr": plain.numbers(values, ids)}


def _autocovariate(given: Arguments, ids: Any) -> Arguments:
    points = as_points(given.pop("xy"), longlat=given.get("longlat"))
    return {"xy": plain.points(points), "longlat": given.pop("longlat", is_geographic(points.crs))}


def _adjacency(given: Arguments, ids: Any) -> Arguments:
    links = dense_links("adjacency_matrix", given.pop("adjacency_matrix"), ids)
    return {"adjacency_matrix": _dense(links)}


def _delta(given: Arguments, ids: Any) -> Arguments:
    """Encode the arguments of `spatialdelta`, or those that give the test `x`."""
    test = given.pop("x") if "x" in given else ar.spatialdelta(**given)
    given.clear()
    own = np.diag(test.products)
    return {
        "dissimilarity_matrix": _dense(own[:, None] + own - 2 * test.products),
        "adjusted_spatial_weights": _dense(test.weights.matrix),
        "regional_weights": test.weights.regional_weights,
        "alternative": test.alternative,
    }


def _censoring(given: Arguments, ids: Any) -> Arguments:
    names = ("cases", "censored", "lower", "upper")
    return dict(
        zip(names, read_bounds(ids, *(given.pop(name, None) for name in names)), strict=True)
    )


def _covariates(given: Arguments, ids: Any) -> Arguments:
    table = pd.DataFrame(aligned("covariates", given.pop("covariates", {}), ids))
    return {"covariates": {str(name): table[name].to_numpy(float) for name in table}}


def _strata(given: Arguments, ids: Any) -> Arguments:
    if "area" not in given:
        return {}
    strata = pd.DataFrame(aligned("strata", given.pop("strata"), ids))
    return {
        "area": plain.text(aligned("area", given.pop("area"), ids)),
        "strata": [plain.text(strata[c]) for c in strata],
    }


def _scatter(given: Arguments, ids: Any) -> Arguments:
    for key in ("label", "xlab", "ylab", "return_df", "ax"):
        given.pop(key, None)
    labels = given.pop("labels", False)
    return (
        {} if isinstance(labels, bool) else {"labels": plain.text(aligned("labels", labels, ids))}
    )


def _study(given: Arguments, ids: Any) -> Arguments:
    if given.pop("method") is not ar.scan_test:
        raise NotComparableError("the plain R power study runs the circular scan only")
    given.update(given.pop("options", {}))
    return {}


# Each takes out of the arguments those that need special care, and returns them encoded.
_PREPARE: dict[str, Callable[[Arguments, Any], Arguments]] = {
    "read_gal": _file_text,
    "read_gwt2nb": _file_text,
    "write_nb_gal": _no_file,
    "write_sn2gwt": _no_file,
    "mat2listw": _matrix,
    **dict.fromkeys(("lm_morantest", "lm_rstests", "lm_lmtests"), _regression),
    **dict.fromkeys(("lm_morantest_sad", "lm_morantest_exact"), _regression),
    **dict.fromkeys(("localmoran_sad", "localmoran_exact"), _local_regression),
    "sd_rstests": _durbin,
    "local_c": _variables,
    "local_c_perm": _variables,
    "hotspot": _local_result,
    "local_gs": _attribute,
    **dict.fromkeys(
        ("spatialdelta", "cornish_fisher", "localdelta", "factorial_coordinates"), _delta
    ),
    **dict.fromkeys(
        (
            "linearised_diffusive_weights",
            "metropolis_hastings_weights",
            "iterative_proportional_fitting_weights",
            "graph_distance_weights",
        ),
        _adjacency,
    ),
    "autocov_dist": _autocovariate,
    "censored_scan_test": _censoring,
    "logit_flow": _covariates,
    "expected_counts": _strata,
    "power_study": _study,
    "moran_plot": _scatter,
}
