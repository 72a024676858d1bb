"""Results as named flat arrays, in the form that the R adapters return.

Two tables at the end say which function here flattens a result: one by the name of the function
that gave it, and one by its class. Each of those functions takes the fields to add to, the result,
and the call.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

import arealstats as ar
from arealstats.core.files import as_path
from arealstats.core.results import ResultFrame
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Array, Floats, Ints
from arealstats.crosscheck.arguments.plain import text
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.fields import models
from arealstats.crosscheck.fields.named_arrays import Fields, Keys, attributes, sets
from arealstats.crosscheck.fields.scans import add_scan

NO_SIGN = 1e-9  # a deviate this near 0 has the sign of its rounding
# The local tests whose column "pvalue" is a count of replicates.
_WITH_COUNTED_PVALUE = ("losh_mc", "local_joincount_uni", "local_joincount_bv")
# The column that labels areas by the sign of z, where that is not "quadrant_z".
_LABELS_BY_SIGN = {"local_gs": "quadrant"}
# The writers whose lines end in a weight, and the number of lines in their headers.
_HEADER_LINES = {"write_sn2gwt": 1, "write_sn2dat": 0}


def _neighbours(out: Fields, nb: ar.Neighbours, _: Request) -> None:
    out.add("area", nb.ids, ids=text(nb.ids), neighbours=text(sets(nb)))


def _neighbours_and_distances(out: Fields, nb: ar.Neighbours, request: Request) -> None:
    _neighbours(out, nb, request)
    if nb.distances is not None:
        out.add("link from area", nb.ids[nb.origins], distances=np.concatenate(nb.distances))


def _orders_of_neighbours(out: Fields, orders: list[ar.Neighbours], _: Request) -> None:
    for order, nb in enumerate(orders, start=1):
        out.add("area", nb.ids, **{f"neighbours_{order}": text(sets(nb))})
    out.add(ids=text(orders[0].ids), later_ids=text(k for nb in orders[1:] for k in nb.ids))


def _weights(out: Fields, listw: ar.Weights, request: Request) -> None:
    _neighbours(out, listw.neighbours, request)
    out.add(style=listw.style)
    out.add("link from area", listw.ids[listw.neighbours.origins], weights=listw.values)
    out.add(**attributes(listw.constants(), "n", "nn", "S0", "S1", "S2"))


def _adjusted_weights(out: Fields, weights: ar.AdjustedWeights, _: Request) -> None:
    out.add(**attributes(weights, "matrix", "regional_weights"))
    # The parameter g is an option of the call, and not something that was worked out.
    out.add(**{name: value for name, value in weights.parameters.items() if name != "g"})


def _nearest(out: Fields, knn: ar.NearestNeighbours, _: Request) -> None:
    """Give the distances by neighbour and by rank, which checks the order without minding ties."""
    by_neighbour = np.take_along_axis(knn.distances, np.argsort(knn.nn), axis=1)
    out.add("area", knn.ids, nn=text(sets(knn.nn))).add(np=knn.np, k=knn.k)
    origins = knn.ids.repeat(knn.nn.shape[1])
    out.add("link from area", origins, distances=by_neighbour, ranked_distances=knn.distances)


def _point_graph(out: Fields, graph: ar.PointGraph, _: Request) -> None:
    out.add("edge", **{"from": graph.from_ + 1, "to": graph.to + 1})
    out.add(np=graph.np, nedges=graph.nedges)


def _omitted(out: Fields, *tests: ar.AnalyticTest | ar.MonteCarloTest | ar.ScoreTests) -> None:
    out.add(omitted=text(area for test in tests for area in test.omitted))


def _tests(out: Fields, tests: Sequence[ar.AnalyticTest | ar.MonteCarloTest], levels: Keys) -> None:
    simulations = [test.simulations for test in tests if isinstance(test, ar.MonteCarloTest)]
    out.monte_carlo = bool(simulations)
    own = ("rank",) if out.monte_carlo else ("estimate", "expectation", "variance")
    for name in ("statistic", "pvalue", *own, "alternative"):
        out.add("level", levels, **{name: [getattr(test, name) for test in tests]})
    if out.monte_carlo:
        out.add("replicate", simulations=simulations)
    _omitted(out, *tests)


def _test(out: Fields, test: ar.AnalyticTest | ar.MonteCarloTest, _: Request) -> None:
    _tests(out, [test], None)


def _join_counts(out: Fields, counts: ar.JoinCountTests, _: Request) -> None:
    _tests(out, counts.tests, counts.levels)
    out.add(levels=text(counts.levels))


def _delta(out: Fields, test: ar.SpatialDelta, request: Request) -> None:
    _test(out, test, request)
    out.add(**attributes(test, "skewness", "kurtosis"), **test.spectra)


def _factorial_coordinates(out: Fields, table: pd.DataFrame, _: Request) -> None:
    """Give the scalar products of the points and the lengths of the axes, whose signs are free."""
    places = table.to_numpy()
    out.add(value=places @ places.T, lengths=(places**2).sum(axis=0))


def _score_tests(out: Fields, tests: ar.ScoreTests, _: Request) -> None:
    table = tests.to_frame()
    out.add("test", table.index, name=text(table.index), df=table["df"])
    out.add("test", table.index, statistic=table["statistic"], pvalue_chisq=table["pvalue"])
    _omitted(out, tests)


def _correlogram(out: Fields, correlogram: ar.Correlogram, _: Request) -> None:
    table = correlogram.to_frame()
    out.add(
        "lag", table.index, **attributes(correlogram, "estimate", "expectation", "variance", "n")
    )
    out.add("lag", table.index, **table.filter(["z", "pvalue"])).add(method=correlogram.method)


def _scale_effect(out: Fields, effect: ar.ScaleEffect, _: Request) -> None:
    out.add("pair", **effect.correlations).add("pair", **effect.sign_changes.add_prefix("changed_"))
    out.add(crosstab=effect.crosstab, aggregated=effect.aggregated)
    out.add("zone", zones=text(effect.aggregated.index))


def _by_quadrature(values: dict[str, Floats], deviate: str) -> dict[str, Floats]:
    """Restate an exact test in its tails, since R has those only to a fixed number of places."""
    tails = {"lower_tail": ndtr(values.pop(deviate)), "pvalue_exact": values.pop("pvalue")}
    return values | tails


def _by_saddlepoint(values: dict[str, Floats], deviate: str) -> dict[str, Floats]:
    """Restate a saddlepoint test. R takes r² as a difference, and the deviate divides the rounding
    of that by r³, so near the mean the deviate and its p-value are compared times r³."""
    r = values.pop("sad_r")
    weight = np.fmin(1, np.abs(r) ** 3)  # a missing r must not hide the deviate
    return values | {
        "sad_r_squared": r * np.abs(r),
        "z_weighted": weight * values.pop(deviate),
        "pvalue_weighted": weight * values.pop("pvalue"),
    }


# How the results of each test for small samples are restated.
_RESTATED = {
    "lm_morantest_exact": _by_quadrature,
    "localmoran_exact": _by_quadrature,
    "lm_morantest_sad": _by_saddlepoint,
    "localmoran_sad": _by_saddlepoint,
}


def _small_sample(out: Fields, test: ar.SmallSampleTest, request: Request) -> None:
    names = """statistic pvalue estimate expectation variance skewness kurtosis minimum maximum df
        eigenvalues alternative omega sad_r sad_u"""
    values = {name: getattr(test, name) for name in names.split()}
    out.add(**_RESTATED[request.name](values, "statistic"))
    _omitted(out, test)


def _columns(out: Fields, table: pd.DataFrame, noun: str = "area") -> None:
    """Add each column of a table as a field."""
    for name, column in table.items():
        values = column.astype(object) if column.dtype.kind == "O" else column
        out.add(noun, table.index, **{str(name): values})


def _local_table(out: Fields, result: ResultFrame, request: Request) -> None:
    """Add the ids, the parameters and the columns of a local test or of rates."""
    out.add("area", result.index, ids=text(result.index))
    for name, value in result.parameters.items():
        out.add(**{name: str(value) if name == "chosen" else value})
    table = result.to_frame()
    if "lag" in table:
        table = table.rename(columns={"x": "scatter_x", "lag": "scatter_lag"})
    by_sign = _LABELS_BY_SIGN.get(request.name, "quadrant_z")
    if by_sign in table:
        table[by_sign] = table[by_sign].mask(table["z"].abs() < NO_SIGN)
    if request.arguments.get("p_adjust_method", "none") == "none":
        out.monte_carlo = request.name in _WITH_COUNTED_PVALUE
    else:
        table = table.rename(columns={"pvalue_sim": "pvalue_sim_adjusted"})
    if request.name in _RESTATED:
        table = pd.DataFrame(_RESTATED[request.name](dict(table), "z"))
    _columns(out, table)


def _categorical_indicators(out: Fields, result: ar.CategoricalIndicators, _: Request) -> None:
    _columns(out, result.to_frame())
    out.add(nsim=result.nsim)


def _per_area(out: Fields, result: pd.Series | pd.DataFrame, _: Request) -> None:
    if isinstance(result, pd.Series):
        out.add("area", result.index, value=result)
    else:
        _columns(out, result)


def _table_of_links(out: Fields, links: pd.DataFrame, _: Request) -> None:
    """Add a table with a row per link. Its ends are numbered from 1, and a line is its length."""
    ends = {end: links[end] + 1 for end in ("from", "to", "i", "j") if end in links}
    table = pd.DataFrame(links).assign(**ends)
    if "geometry" in table:
        table["geometry"] = [line.length for line in table["geometry"]]
    _columns(out, table, "row")


def _table_of_joins(out: Fields, table: pd.DataFrame, _: Request) -> None:
    _columns(out, table.assign(joins=table.index), "row")


def _centroids(out: Fields, points: GeoSeries, _: Request) -> None:
    out.add("area", points.index, point_x=points.x, point_y=points.y)


def _tree(out: Fields, edges: Floats, _: Request) -> None:
    out.add("edge", **{"from": edges[:, 0] + 1, "to": edges[:, 1] + 1, "cost": edges[:, 2]})


def _parts_of_tree(out: Fields, parts: Sequence[Ints | tuple[Ints, Ints]], _: Request) -> None:
    for number, part in enumerate(parts, start=1):
        nodes, *edges = part if isinstance(part, tuple) else [part]
        out.add(**{f"node{number}": nodes + 1, f"edge{number}": np.array(edges) + 1})


def _scan(out: Fields, scan: ar.ScanResult, _: Request) -> None:
    add_scan(out, scan)
    out.monte_carlo = True


def _scan_without_replicates(out: Fields, scan: ar.ScanResult, _: Request) -> None:
    add_scan(out, scan)


def _colours(out: Fields, colours: pd.Series, request: Request) -> None:
    """Add the areas' colours. R has NA for the background."""
    background = request.arguments.get("background", "none")
    out.add("area", colours.index, value=colours.mask(colours == background))


def _logit_flow(out: Fields, fit: ar.LogitFlow, _: Request) -> None:
    table = fit.to_frame()
    out.add(**attributes(fit, "coefficients", "standard_errors", "deviance", "flow"))
    out.add("term", table.index, z=table["z"], pvalue=table["pvalue"])


def _ordered_areas(out: Fields, rows: Sequence[Ints], _: Request) -> None:
    out.add("list", order=text(" ".join(map(str, row + 1)) for row in rows))


def _zones(out: Fields, result: Sequence[Ints] | Ints, _: Request) -> None:
    """Add a list of zones, or a named tuple of zones and their figures, or an order of areas."""
    if isinstance(result, np.ndarray):
        out.add(value=result + 1)
    else:
        out.add("zone", zones=text(sets(getattr(result, "zones", result))))
        out.add("zone", **attributes(result, *getattr(result, "_fields", ())[1:]))


def _set_of_zones(out: Fields, zones: Sequence[Ints], _: Request) -> None:
    """Add zones without their order, since smerc lists a flexible family breadth first."""
    out.add("zone", zones=text(sorted(sets(zones))))


def _per_link(out: Fields, rows: Sequence[Floats], _: Request) -> None:
    origins = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    out.add("link from position", pd.Index(origins), value=np.concatenate(rows))


def _named_values(out: Fields, values: Mapping[str, object], _: Request) -> None:
    out.add(**values)


def _numbers(out: Fields, values: Array | pd.DataFrame | float, _: Request) -> None:
    """Add a number, a vector, or a matrix by columns."""
    out.add(value=np.asarray(values).T)


def _draws(out: Fields, draws: Array, _: Request) -> None:
    out.add(draws=np.transpose(draws))


def _sample(out: Fields, draws: Array, request: Request) -> None:
    """Add a sample. From a number n, R draws 1 to n where we draw positions."""
    are_positions = np.asarray(request.arguments["x"]).ndim == 0
    _draws(out, draws + 1 if are_positions else draws, request)


def _dbase_file(out: Fields, path: Path) -> None:
    import pyogrio

    table = pyogrio.read_dataframe(path, read_geometry=False)
    out.add("column", columns=text(table.columns))
    origins, targets, weights = (table.iloc[:, column] for column in (-3, -2, -1))
    out.add("link", **{"from": origins, "to": targets, "weights": weights})


def _written_file(out: Fields, _: None, request: Request) -> None:
    """Add a writer's file. Weights are compared as numbers, since R writes only 15 digits."""
    path = as_path(request.arguments["file"])
    if path.suffix.lower() == ".dbf":
        _dbase_file(out, path)
        return
    lines = path.read_text(encoding="utf-8").splitlines()
    if request.name in _HEADER_LINES:
        start = _HEADER_LINES[request.name]
        out.add("link", weights=[float(line.split()[2]) for line in lines[start:]])
        lines[start:] = [" ".join(line.split()[:2]) for line in lines[start:]]
    out.add("line", range(1, len(lines) + 1), lines=text(lines))


def _listed_attributes(out: Fields, result: object, _: Request) -> None:
    out.add(**attributes(result, *_ATTRIBUTES[type(result)]))


def _similarity(out: Fields, test: ar.SimilarityTest, _: Request) -> None:
    out.add(**attributes(test, "test_statistic", "pvalue", "tsim", "alternative"))
    out.monte_carlo = True


# The results whose fields are simply some of their attributes.
_ATTRIBUTES: dict[type, tuple[str, ...]] = {
    ar.Constants: ("n", "n1", "n2", "n3", "nn", "S0", "S1", "S2"),
    ar.TangoIndex: ("tstat", "gof", "sa"),
    ar.MoranIndex: ("I", "K"),
    ar.GearyIndex: ("C", "K"),
    ar.LeeIndex: ("L", "localL"),
    ar.Components: ("nc", "comp_id"),
    ar.Zoning: ("groups", "ssto", "ssw"),
    ar.TangoTest: (
        "tstat", "gof", "sa", "tstat_chisq", "dfc", "pvalue_chisq", "tstat_sim", "gof_sim",
        "sa_sim", "pvalue_sim",
    ),
    ar.OptimalUbpop: ("elbow_ubpop", "gini_ubpop", "ubpop_seq", "elbow_stats", "gini_stats"),
    ar.PowerStudy: (
        "power", "sensitivity", "ppv", "sensitivity_se", "ppv_se", "critical_value",
        "power_se", "relative_risk", "statistics", "simulations",
    ),
}  # fmt: skip


# The functions whose results need more than their class says.
_BY_FUNCTION: dict[str, Callable[..., None]] = {
    "read_gwt2nb": _neighbours_and_distances,
    "nblag": _orders_of_neighbours,
    **dict.fromkeys(("listw2sn", "nb2lines", "listw2lines", "df2sn"), _table_of_links),
    "centroids": _centroids,
    "joincount_multi": _table_of_joins,
    **dict.fromkeys(("hotspot", "moran_plot_drop", "moran_plot_seismogram"), _per_area),
    "factorial_coordinates": _factorial_coordinates,
    "mstree": _tree,
    "prunemst": _parts_of_tree,
    "bn_test": _scan_without_replicates,
    "color_clusters": _colours,
    **dict.fromkeys(("knn", "clusters"), _ordered_areas),
    **{name: _zones for name in COUNTERPARTS if name.endswith("_zones")},
    **dict.fromkeys(("flex_zones", "rflex_zones"), _set_of_zones),
    **dict.fromkeys(("rbinom", "rpois", "rmultinom"), _draws),
    "sample": _sample,
    "impacts": models.impacts,
    "anova": models.likelihoods,
    "predict": models.predictions,
    "eigenw": models.eigenvalues,
    "trw": models.traces,
}
_BY_CLASS: dict[type, Callable[..., None]] = {
    **dict.fromkeys(_ATTRIBUTES, _listed_attributes),
    ar.Neighbours: _neighbours,
    ar.Weights: _weights,
    ar.AdjustedWeights: _adjusted_weights,
    ar.NearestNeighbours: _nearest,
    ar.PointGraph: _point_graph,
    ar.AnalyticTest: _test,
    ar.MonteCarloTest: _test,
    ar.JoinCountTests: _join_counts,
    ar.SpatialDelta: _delta,
    ar.ScoreTests: _score_tests,
    ar.SmallSampleTest: _small_sample,
    ar.Correlogram: _correlogram,
    ar.CategoricalIndicators: _categorical_indicators,
    ar.ScaleEffect: _scale_effect,
    ar.ScanResult: _scan,
    ar.SimilarityTest: _similarity,
    ar.LogitFlow: _logit_flow,
    ar.SpatialModel: models.fit,
    ar.ModelTest: models.test,
    ResultFrame: _local_table,
    pd.Series: _per_area,
    dict: _named_values,
    list: _per_link,
    tuple: _per_link,
    type(None): _written_file,
    object: _numbers,
}


def fields_of(result: object, request: Request) -> Fields:
    """Flatten the result of a request."""
    by_class = next(_BY_CLASS[kind] for kind in type(result).__mro__ if kind in _BY_CLASS)
    out = Fields()
    _BY_FUNCTION.get(request.name, by_class)(out, result, request)
    return out
