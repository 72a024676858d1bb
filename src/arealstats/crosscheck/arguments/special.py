"""The arguments that R takes in another form than the Python function does.

`PREPARERS` names an encoder for each such function. An encoder's keyword parameters are the
arguments that it deals with, and it returns what R gets in their place. The arguments that it does
not name are encoded as usual.
"""

import inspect
from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.autocorr.global_tests.delta import as_delta
from arealstats.autocorr.local_tests.geary import read_variables
from arealstats.autocorr.local_tests.scale import variable_of
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned, index_of, make_ids, renamed
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.geometry.coords import as_points, geometry_of, is_geographic
from arealstats.core.results import restored
from arealstats.core.types import (
    Areas,
    Coordinates,
    File,
    ForeignTable,
    Labels,
    Mask,
    Matrix,
    Rows,
    Values,
)
from arealstats.crosscheck.arguments import models, plain, regressions
from arealstats.crosscheck.arguments.common import Arguments, AsUsual, Context, as_usual
from arealstats.crosscheck.arguments.cylinders import area_counts, dated_counts, individuals
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.errors import NotComparableError
from arealstats.io.formats.text import read_bytes, read_text
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.sets import with_ids_of
from arealstats.neighbours.structure import NeighboursLike
from arealstats.scan.methods.censored import read_bounds
from arealstats.weights.adjusted import dense_links
from arealstats.weights.conversions import labelled_matrix
from arealstats.weights.structure import WeightsLike

_OPTIONS_OF_FIGURES = ("label", "xlab", "ylab", "return_df", "ax")


def _file_text(_: Context, *, file: File, encoding: str | None = None) -> Encoded:
    return {"lines": plain.text(read_text(file, encoding).split("\n"))}


def _file_bytes(_: Context, *, fn: File) -> Encoded:
    return {"bytes": np.frombuffer(read_bytes(fn), np.uint8).astype(float)}


def _no_file(_: Context, *, file: File) -> Encoded:
    """Withhold the name of a writer's file. R writes a temporary one."""
    return {}


def _table_of_lines(
    _: Context,
    *,
    df: pd.DataFrame | ForeignTable,
    i: Hashable = "i",
    i_id: Hashable = "i_ID",
    j: Hashable = "j",
    wt: Hashable = "wt",
) -> Encoded:
    table = pd.DataFrame(as_pandas(df))
    shift = 1 - min(table[i].min(), table[j].min(), 1)  # 1 if the areas are numbered from 0
    numbers = {"i": table[i] + shift, "j": table[j] + shift, "wt": table[wt]}
    columns = {name: plain.numbers(column) for name, column in numbers.items()}
    return {"df": columns | {"i_ID": plain.text(table[i_id])}}


def _two_lists(_: Context, *, x: NeighboursLike, y: NeighboursLike) -> Encoded:
    return as_usual(x=x, y=with_ids_of(x, y))


def _points_without_ids(
    _: Context,
    *,
    x: Coordinates | None = None,
    y: Coordinates | None = None,
    xy: Coordinates | None = None,
    longlat: bool | None = None,
) -> Encoded:
    given = {name: value for name, value in {"x": x, "y": y, "xy": xy}.items() if value is not None}
    points = {
        name: plain.points(as_points(value, longlat=longlat)) for name, value in given.items()
    }
    return {**points, **as_usual(longlat=longlat)}


def _clusters(
    _: Context,
    *,
    x: ar.ScanResult,
    idx: int | Sequence[int] | None = None,
    col: str | Sequence[str] | None = None,
    background: str | None = None,
) -> Encoded:
    """Encode the areas of a scan's clusters. R has no colour for the `background`."""
    members = [cluster.locids + 1 for cluster in x.clusters]
    encoded: Encoded = {"members": plain.ragged(members), "n": len(x.labels)}
    if idx is not None:
        encoded["idx"] = np.ravel(idx) + 1
    if col is not None:
        encoded["col"] = plain.text(np.ravel(col))
    return encoded


def _part_of_tree(_: Context, *, edges: Rows) -> Encoded:
    return {"edges": plain.numbers(np.asarray(edges)[:, :2] + 1)}


def _tree_or_zoning(_: Context, *, edges: Rows | ar.Zoning) -> Encoded:
    if not isinstance(edges, ar.Zoning):
        return as_usual(edges=edges)
    return {"edges": plain.numbers(edges.edges + 1), "groups": plain.numbers(edges.groups)}


def _members(call: Context, *, id: Areas) -> Encoded:
    return {"id": positions_of("id", id, call.ids) + 1}


def _scatterplot(
    call: Context,
    *,
    labels: Labels | bool = False,
    locmoran: pd.DataFrame | None = None,
    **others: object,
) -> Encoded:
    """Encode the data of Moran's scatterplot, without the options that only change the figure."""
    encoded = as_usual(**{k: v for k, v in others.items() if k not in _OPTIONS_OF_FIGURES})
    if not isinstance(labels, bool):
        encoded["labels"] = plain.text(np.asarray(aligned("labels", labels, call.ids), object))
    if locmoran is not None:
        moments = locmoran[["statistic", "expectation", "variance", "z"]]
        encoded["locmoran"] = plain.numbers(moments, call.ids)
    return encoded


def _matrix_of_weights(_: Context, *, x: Matrix, row_names: Labels | None = None) -> Encoded:
    matrix, labels = labelled_matrix("x", x)
    ids = renamed(make_ids(matrix.shape[0]) if labels is None else labels, row_names)
    return {"x": plain.matrix(matrix), **as_usual(row_names=ids)}


def _several_variables(_: Context, *, x: Values | Rows, listw: WeightsLike) -> Encoded:
    variables = read_variables(x, listw, zero_policy=True).variables
    return {"x": plain.numbers(np.transpose(variables)), **as_usual(listw=listw)}


def _tables_of_indicators(result: ar.CategoricalIndicators) -> Encoded:
    tables = {
        name: {
            key: plain.text(column) if key == "fx" else column.to_numpy(float)
            for key, column in table.items()
        }
        for name, table in vars(result).items()
        if isinstance(table, pd.DataFrame)
    }
    return {"tables": tables, "nsim": result.nsim}


def _local_result(
    _: Context, *, obj: pd.DataFrame | ar.CategoricalIndicators, quadrant_type: str | None = None
) -> Encoded:
    """Encode the p-values and the labels from which `hotspot` chooses."""
    result, encoded = restored(obj), as_usual(quadrant_type=quadrant_type)
    if isinstance(result, ar.CategoricalIndicators):
        return encoded | _tables_of_indicators(result)
    if quadrant_type == "z":
        raise NotComparableError("spdep has no labels by the sign of z")
    table = result.to_frame() if hasattr(result, "extras") else result
    encoded["pvalues"] = {
        name: table[name].to_numpy(float) for name in table if name.startswith("pvalue")
    }
    encoded["quadrants"] = {
        name: plain.text(table[name])
        for name in table
        if name.startswith("quadrant") and name != "quadrant_z"
    }
    if (chosen := getattr(result, "parameters", {}).get("chosen")) is not None:
        encoded["chosen"] = str(chosen)
    return encoded


def _points_and_variable(call: Context, *, x: Coordinates, attr: Hashable | Values) -> Encoded:
    values, places = variable_of(x, attr), aligned("x", x, call.ids)
    centres = places if geometry_of(places) is None else ar.centroids(places)
    points = as_points(centres, row_names=range(len(call.ids)))
    return {"x": plain.points(points, spherical=True), "attr": plain.numbers(values, call.ids)}


def _autocovariate(_: Context, *, xy: Coordinates, longlat: bool | None = None) -> Encoded:
    points = as_points(xy, longlat=longlat)
    on_globe = is_geographic(points.crs) if longlat is None else longlat
    return {"xy": plain.points(points), "longlat": on_globe}


def _adjacency(call: Context, *, adjacency_matrix: Matrix | NeighboursLike) -> Encoded:
    links = dense_links("adjacency_matrix", adjacency_matrix, call.ids)
    return {"adjacency_matrix": plain.matrix(links)}


def _inputs_of_delta(_: Context, *, x: ar.SpatialDelta) -> Encoded:
    """Encode the arguments of `spatialdelta` that give the test `x`."""
    squared_lengths = np.diag(x.products)
    dissimilarities = squared_lengths[:, None] + squared_lengths - 2 * x.products
    return {
        "dissimilarity_matrix": plain.matrix(dissimilarities),
        "adjusted_spatial_weights": plain.matrix(x.weights.matrix),
        "regional_weights": x.weights.regional_weights,
        "alternative": x.alternative,
    }


def _delta(call: Context, **_: object) -> Encoded:
    """Encode all the arguments of `spatialdelta`, which its result holds in one order of areas."""
    return _inputs_of_delta(call, x=as_delta(call.result))


def _censoring(
    call: Context,
    *,
    cases: Values,
    censored: Mask,
    lower: float | Values | None = None,
    upper: float | Values | None = None,
) -> Encoded:
    bounds = read_bounds(call.ids, cases, censored, lower, upper)
    return dict(zip(("cases", "censored", "lower", "upper"), bounds, strict=True))


def _covariates(
    call: Context, *, covariates: Values | Rows | Mapping[str, Values] | None = None
) -> Encoded:
    table = pd.DataFrame(aligned("covariates", {} if covariates is None else covariates, call.ids))
    return {"covariates": {str(name): table[name].to_numpy(float) for name in table}}


def _strata(
    call: Context, *, area: Labels | None = None, strata: Labels | pd.DataFrame | None = None
) -> Encoded:
    if area is None:
        return as_usual(strata=strata)
    table = pd.DataFrame(aligned("strata", strata, call.ids))
    return {
        "area": plain.text(pd.Series(aligned("area", area, call.ids))),
        "strata": [plain.text(table[name]) for name in table],
    }


def _power_study(
    _: Context, *, method: Callable[..., ar.ScanResult], options: Mapping[str, object] | None = None
) -> Encoded:
    if method is not ar.scan_test:
        raise NotComparableError("the plain R power study runs the circular scan only")
    return as_usual(**(options or {}))


def _zoned_variables(
    _: Context,
    *,
    frame: pd.DataFrame | ForeignTable,
    groups: str | Labels | ar.Zoning,
    columns: Sequence[Hashable] | pd.Index | None = None,
    weights: str | Values | None = None,
) -> Encoded:
    table: pd.DataFrame = as_pandas(frame)
    ids = make_ids(len(table), index_of(table))
    if columns is None:
        named = [item for item in (groups, weights) if isinstance(item, str)]
        columns = table.select_dtypes("number").columns.difference(named, sort=False)
    zones = groups.groups if isinstance(groups, ar.Zoning) else groups
    encoded: Encoded = {
        "frame": plain.numbers(table[pd.Index(columns)]),
        "columns": plain.text(columns),
        "groups": plain.factor(column_if_named("groups", zones, table), ids),
    }
    if weights is not None:
        encoded["weights"] = plain.numbers(column_if_named("weights", weights, table), ids)
    return encoded


ADJUSTED_WEIGHTS = (
    "linearised_diffusive_weights",
    "metropolis_hastings_weights",
    "iterative_proportional_fitting_weights",
    "graph_distance_weights",
)
PARTS_OF_DELTA = ("cornish_fisher", "localdelta", "factorial_coordinates")
SCANS_OF_DATES = ("spacetime_scan_test", "temporal_scan_test")
SCANS_OF_VALUES = (
    "normal_scan_test",
    "exponential_scan_test",
    "ordinal_scan_test",
    "multinomial_scan_test",
)
# The scans whose encoders read the areas and the columns for themselves.
SCANS_OF_OBSERVATIONS = (*SCANS_OF_DATES, *SCANS_OF_VALUES, "spatial_scan_test")

PREPARERS: dict[str, Callable[..., Encoded]] = {
    **dict.fromkeys(("read_gal", "read_gwt2nb", "read_dat2listw"), _file_text),
    **dict.fromkeys(("read_swmdbf2listw", "read_swm_dbf"), _file_bytes),
    **dict.fromkeys(("write_nb_gal", "write_sn2gwt", "write_sn2dat", "nb2inla"), _no_file),
    **dict.fromkeys(("write_swmdbf", "write_sn2dbf"), _no_file),
    "df2sn": _table_of_lines,
    "diffnb": _two_lists,
    **dict.fromkeys(("gedist", "rotation"), _points_without_ids),
    **dict.fromkeys(("clusters", "color_clusters"), _clusters),
    "prunemst": _part_of_tree,
    "ssw": _members,
    "skater": _tree_or_zoning,
    **dict.fromkeys(("moran_plot", "moran_plot_drop", "moran_plot_seismogram"), _scatterplot),
    "mat2listw": _matrix_of_weights,
    **dict.fromkeys(("lm_morantest", "lm_rstests", "lm_lmtests"), regressions.global_test),
    **dict.fromkeys(("lm_morantest_sad", "lm_morantest_exact"), regressions.global_test),
    **dict.fromkeys(("localmoran_sad", "localmoran_exact"), regressions.local_test),
    "sd_rstests": regressions.durbin_test,
    **dict.fromkeys(models.FITTERS, models.fit),
    **dict.fromkeys(("lr1_sarlm", "wald1_sarlm", "hausman_test"), models.one_model),
    "lr_sarlm": models.two_models,
    "anova": models.several_models,
    "bptest_sarlm": models.variance_test,
    "impacts": models.impacts,
    "predict": models.prediction,
    "trw": models.powers,
    **dict.fromkeys(("local_c", "local_c_perm"), _several_variables),
    "hotspot": _local_result,
    "local_gs": _points_and_variable,
    "spatialdelta": _delta,
    **dict.fromkeys(PARTS_OF_DELTA, _inputs_of_delta),
    **dict.fromkeys(ADJUSTED_WEIGHTS, _adjacency),
    "autocov_dist": _autocovariate,
    "censored_scan_test": _censoring,
    "logit_flow": _covariates,
    "expected_counts": _strata,
    "power_study": _power_study,
    "scale_effect": _zoned_variables,
    **dict.fromkeys(SCANS_OF_DATES, dated_counts),
    **dict.fromkeys(SCANS_OF_VALUES, individuals),
    "spatial_scan_test": area_counts,
}


def prepared(name: str, given: Arguments, call: Context) -> tuple[Encoded, Arguments]:
    """Encode what is special in a call to `name`. Return that, and the remaining arguments."""
    if name not in PREPARERS:
        return {}, given
    parameters = inspect.signature(PREPARERS[name]).parameters
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    taken = {key: value for key, value in given.items() if takes_all or key in parameters}
    encoded, remaining = {}, {key: value for key, value in given.items() if key not in taken}
    for key, item in PREPARERS[name](call, **taken).items():
        if isinstance(item, AsUsual):
            remaining[key] = item.value
        else:
            encoded[key] = item
    return encoded, remaining
