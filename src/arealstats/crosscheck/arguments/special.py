"""The arguments that R takes in another form than the Python function does."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.autocorr.local_tests.geary import read_variables
from arealstats.autocorr.local_tests.scale import variable_of
from arealstats.autocorr.regression.fits import Regression, read_regression
from arealstats.autocorr.regression.local_small_sample import chosen_areas, read_local_regression
from arealstats.autocorr.regression.score_tests import durbin_columns
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned, index_of, make_ids, renamed
from arealstats.core.geometry.coords import as_points, geometry_of, is_geographic
from arealstats.core.results import restored
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Arguments
from arealstats.crosscheck.arguments.cylinders import dated_counts, individuals
from arealstats.crosscheck.errors import NotComparableError
from arealstats.io.formats.text import read_bytes, read_text
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.sets import with_ids_of
from arealstats.scan.methods.censored import read_bounds
from arealstats.weights.adjusted import dense_links
from arealstats.weights.conversions import labelled_matrix, read_square


def _file_text(given: Arguments, _: Any) -> Arguments:
    return {
        "lines": plain.text(read_text(given.pop("file"), given.pop("encoding", None)).split("\n"))
    }


def _no_file(given: Arguments, _: Any) -> Arguments:
    del given["file"]
    return {}


def _file_bytes(given: Arguments, _: Any) -> Arguments:
    return {"bytes": np.frombuffer(read_bytes(given.pop("fn")), np.uint8).astype(float)}


def _lines_table(given: Arguments, _: Any) -> Arguments:
    df, defaults = given.pop("df"), {"i": "i", "i_id": "i_ID", "j": "j", "wt": "wt"}
    i, names, j, wt = (df[given.pop(key, column)] for key, column in defaults.items())
    first = min(i.min(), j.min(), 1)
    numbers = {"i": i + 1 - first, "j": j + 1 - first, "wt": wt}
    return {"df": {k: plain.numbers(v) for k, v in numbers.items()} | {"i_ID": plain.text(names)}}


def _two_lists(given: Arguments, _: Any) -> Arguments:
    given["y"] = with_ids_of(given["x"], given["y"])
    return {}


def _two_sets_of_points(given: Arguments, _: Any) -> Arguments:
    chosen = [key for key in ("x", "y", "xy") if key in given]
    return {k: plain.points(as_points(given.pop(k), longlat=given.get("longlat"))) for k in chosen}


def _clusters(given: Arguments, _: Any) -> Arguments:
    scan = given.pop("x")
    given.pop("background", None)
    members = [cluster.locids + 1 for cluster in scan.clusters]
    encoded = {"members": plain.ragged(members), "n": len(scan.labels)}
    if "idx" in given:
        encoded["idx"] = np.ravel(given.pop("idx")) + 1
    return encoded | ({"col": plain.text(np.ravel(given.pop("col")))} if "col" in given else {})


def _part_of_tree(given: Arguments, _: Any) -> Arguments:
    return {"edges": plain.numbers(np.asarray(given.pop("edges"))[:, :2] + 1)}


def _earlier_zoning(given: Arguments, _: Any) -> Arguments:
    if not isinstance(given["edges"], ar.Zoning):
        return {}
    zoning = given.pop("edges")
    return {"edges": plain.numbers(zoning.edges + 1), "groups": plain.numbers(zoning.groups)}


def _members(given: Arguments, ids: Any) -> Arguments:
    return {"id": positions_of("id", given.pop("id"), ids) + 1}


def _limits(given: Arguments, ids: Any) -> Arguments:
    moments = given.pop("locmoran")[["statistic", "expectation", "variance", "z"]]
    return _scatter(given, ids) | {"locmoran": plain.numbers(moments, ids)}


def _matrix(given: Arguments, _: Any) -> Arguments:
    matrix, labels = labelled_matrix("x", given.pop("x"))
    given["row_names"] = renamed(
        make_ids(matrix.shape[0]) if labels is None else labels, given.get("row_names")
    )
    return {"x": plain.matrix(matrix)}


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
    if fit.working is not None:
        encoded["working"] = fit.working[fit.kept]
    if fit.own is not None:
        del given["resfun"]
        encoded["own"] = fit.own[fit.kept]
    if "omega" in given:
        encoded["omega"] = plain.matrix(read_square("omega", given.pop("omega"), ids))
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
    return {"adjacency_matrix": plain.matrix(links)}


def _delta(given: Arguments, ids: Any) -> Arguments:
    """Encode the arguments of `spatialdelta`, or those that give the test `x`."""
    test = given.pop("x") if "x" in given else ar.spatialdelta(**given)
    given.clear()
    own = np.diag(test.products)
    return {
        "dissimilarity_matrix": plain.matrix(own[:, None] + own - 2 * test.products),
        "adjusted_spatial_weights": plain.matrix(test.weights.matrix),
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


def _zoned_variables(given: Arguments, _: pd.Index | None) -> Arguments:
    frame = as_pandas(given.pop("frame"))
    ids = make_ids(len(frame), index_of(frame))
    groups, weights = given.pop("groups"), given.pop("weights", None)
    named = [item for item in (groups, weights) if isinstance(item, str)]
    numeric = frame.select_dtypes("number").columns.difference(named, sort=False)
    columns = pd.Index(given.pop("columns", numeric))
    groups = frame[groups] if isinstance(groups, str) else getattr(groups, "groups", groups)
    encoded = {
        "frame": plain.numbers(frame[columns]),
        "columns": plain.text(columns),
        "groups": plain.factor(groups, ids),
    }
    if weights is not None:
        encoded["weights"] = plain.numbers(
            frame[weights] if isinstance(weights, str) else weights, ids
        )
    return encoded


# Each takes out of the arguments those that need special care, and returns them encoded.
PREPARE: dict[str, Callable[[Arguments, Any], Arguments]] = {
    "read_gal": _file_text,
    "read_gwt2nb": _file_text,
    "read_dat2listw": _file_text,
    **dict.fromkeys(("read_swmdbf2listw", "read_swm_dbf"), _file_bytes),
    **dict.fromkeys(("write_nb_gal", "write_sn2gwt", "write_sn2dat", "nb2inla"), _no_file),
    **dict.fromkeys(("write_swmdbf", "write_sn2dbf"), _no_file),
    "df2sn": _lines_table,
    "diffnb": _two_lists,
    **dict.fromkeys(("gedist", "rotation"), _two_sets_of_points),
    **dict.fromkeys(("clusters", "color_clusters"), _clusters),
    "prunemst": _part_of_tree,
    "ssw": _members,
    "skater": _earlier_zoning,
    **dict.fromkeys(("moran_plot_drop", "moran_plot_seismogram"), _limits),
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
    "scale_effect": _zoned_variables,
    **dict.fromkeys(("spacetime_scan_test", "temporal_scan_test"), dated_counts),
    **dict.fromkeys(("normal_scan_test", "exponential_scan_test"), individuals),
    **dict.fromkeys(("ordinal_scan_test", "multinomial_scan_test"), individuals),
}
