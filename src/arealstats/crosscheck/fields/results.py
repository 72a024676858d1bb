"""Results as named flat arrays, in the form that the R adapters return."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

import arealstats as ar
from arealstats.core.results import ResultFrame
from arealstats.crosscheck.arguments.plain import text
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.fields.named_arrays import Fields, attributes, sets
from arealstats.crosscheck.fields.scans import add_scan

_LINK_TABLES = ("listw2sn", "nb2lines", "listw2lines", "df2sn")
# The local tests whose column "pvalue" is a count of replicates.
_COUNTED = ("losh_mc", "local_joincount_uni", "local_joincount_bv")
NO_SIGN = 1e-9  # a deviate this near 0 has the sign of its rounding


def _neighbours(out: Fields, nb: ar.Neighbours) -> None:
    out.add("area", nb.ids, ids=text(nb.ids), neighbours=text(sets(nb)))


def _weights(out: Fields, listw: ar.Weights) -> None:
    _neighbours(out, listw.neighbours)
    out.add(style=listw.style)
    out.add("link from area", listw.ids[listw.neighbours.origins], weights=listw.values)
    out.add(**attributes(listw.constants(), "n", "nn", "S0", "S1", "S2"))


def _nearest(out: Fields, knn: ar.NearestNeighbours) -> None:
    """Give the distances by neighbour and by rank, which checks the order without minding ties."""
    by_neighbour = np.take_along_axis(knn.distances, np.argsort(knn.nn), axis=1)
    out.add("area", knn.ids, nn=text(sets(knn.nn))).add(np=knn.np, k=knn.k)
    origins = knn.ids.repeat(knn.nn.shape[1])
    out.add("link from area", origins, distances=by_neighbour, ranked_distances=knn.distances)


def _omitted(out: Fields, *tests: ar.AnalyticTest | ar.MonteCarloTest | ar.ScoreTests) -> None:
    out.add(omitted=text(area for test in tests for area in test.omitted))


def _tests(out: Fields, tests: Any, levels: Any) -> None:
    out.monte_carlo = isinstance(tests[0], ar.MonteCarloTest)
    own = ("rank",) if out.monte_carlo else ("estimate", "expectation", "variance")
    for name in ("statistic", "pvalue", *own, "alternative"):
        out.add("level", levels, **{name: [getattr(test, name) for test in tests]})
    if out.monte_carlo:
        out.add("replicate", simulations=[test.simulations for test in tests])
    _omitted(out, *tests)


def _correlogram(out: Fields, correlogram: ar.Correlogram) -> None:
    table = correlogram.to_frame()
    out.add(
        "lag", table.index, **attributes(correlogram, "estimate", "expectation", "variance", "n")
    )
    out.add("lag", table.index, **table.filter(["z", "pvalue"])).add(method=correlogram.method)


def _scale_effect(out: Fields, effect: ar.ScaleEffect) -> None:
    out.add("pair", **effect.correlations).add("pair", **effect.sign_changes.add_prefix("changed_"))
    out.add(crosstab=effect.crosstab, aggregated=effect.aggregated)
    out.add("zone", zones=text(effect.aggregated.index))


def _by_quadrature(values: dict[str, Any], deviate: str) -> dict[str, Any]:
    """Restate an exact test in its tails, since R has those only to a fixed number of places."""
    tails = {"lower_tail": ndtr(values.pop(deviate)), "pvalue_exact": values.pop("pvalue")}
    return values | tails


def _by_saddlepoint(values: dict[str, Any], deviate: str) -> dict[str, Any]:
    """Restate a saddlepoint test. R takes r² as a difference, and the deviate divides the rounding
    of that by r³, so near the mean the deviate and its p-value are compared times r³."""
    r = values.pop("sad_r")
    weight = np.fmin(1, np.abs(r) ** 3)  # a missing r must not hide the deviate
    return values | {
        "sad_r_squared": r * np.abs(r),
        "z_weighted": weight * values.pop(deviate),
        "pvalue_weighted": weight * values.pop("pvalue"),
    }


def _small_sample(out: Fields, test: ar.SmallSampleTest, request: Request) -> None:
    names = "statistic pvalue estimate expectation variance skewness kurtosis minimum maximum df"
    values = attributes(test, *names.split(), "eigenvalues")
    values |= attributes(test, "alternative", "omega", "sad_r", "sad_u")
    restate = _by_quadrature if request.name == "lm_morantest_exact" else _by_saddlepoint
    out.add(**restate(values, "statistic"))
    _omitted(out, test)


def _local_table(out: Fields, result: ResultFrame, request: Request) -> pd.DataFrame:
    """Add the ids and the parameters of a local test or of rates, and return its whole table."""
    out.add("area", result.index, ids=text(result.index))
    for name, value in result.parameters.items():
        out.add(**{name: str(value) if name == "chosen" else value})
    table = result.to_frame()
    if "lag" in table:
        table = table.rename(columns={"x": "scatter_x", "lag": "scatter_lag"})
    by_sign = "quadrant" if request.name == "local_gs" else "quadrant_z"
    if by_sign in table:
        table[by_sign] = table[by_sign].mask(table["z"].abs() < NO_SIGN)
    if request.arguments.get("p_adjust_method", "none") == "none":
        out.monte_carlo = request.name in _COUNTED
    else:
        table = table.rename(columns={"pvalue_sim": "pvalue_sim_adjusted"})
    if request.name in ("localmoran_exact", "localmoran_sad"):
        restate = _by_saddlepoint if "sad_r" in table else _by_quadrature
        table = pd.DataFrame(restate(dict(table), "z"))
    return table


def _table(out: Fields, table: pd.DataFrame, request: Request) -> None:
    if isinstance(table, ResultFrame):
        table = _local_table(out, table, request)
    elif request.name in _LINK_TABLES:
        table = pd.DataFrame(table).assign(
            **{end: table[end] + 1 for end in ("from", "to", "i", "j") if end in table}
        )
        if "geometry" in table:
            table["geometry"] = [line.length for line in table["geometry"]]
    elif request.name == "joincount_multi":
        table = table.assign(joins=table.index)
    elif request.name not in ("licd_multi", "hotspot", "moran_plot_drop", "moran_plot_seismogram"):
        out.add(value=table.to_numpy().T)
        return
    noun = "area" if request.name not in (*_LINK_TABLES, "joincount_multi") else "row"
    out.add(
        noun,
        table.index,
        **{
            str(name): table[name].astype(object) if table[name].dtype.kind == "O" else table[name]
            for name in table
        },
    )


def _list(out: Fields, items: Any, request: Request) -> None:
    if request.name == "nblag":
        for order, nb in enumerate(items, start=1):
            out.add("area", nb.ids, **{f"neighbours_{order}": text(sets(nb))})
        out.add(ids=text(items[0].ids), later_ids=text(k for nb in items[1:] for k in nb.ids))
    elif request.name == "prunemst":
        for number, part in enumerate(items, start=1):
            nodes, *edges = part if isinstance(part, tuple) else [part]
            out.add(**{f"node{number}": nodes + 1, f"edge{number}": np.array(edges) + 1})
    elif request.name in ("knn", "clusters"):
        out.add("list", order=text(" ".join(map(str, row + 1)) for row in items))
    elif request.name.endswith("_zones"):
        zones = sets(getattr(items, "zones", items))
        # smerc lists a flexible family breadth first, so only the set of zones is compared.
        out.add("zone", zones=text(sorted(zones) if "flex" in request.name else zones))
        out.add(
            "zone", **{name: getattr(items, name) for name in getattr(items, "_fields", ())[1:]}
        )
    else:
        owners = np.repeat(np.arange(len(items)), [len(item) for item in items])
        out.add("link from position", owners, value=np.concatenate(items))


def _written(out: Fields, request: Request) -> None:
    """Flatten a writer's file. Weights are compared as numbers, since R writes only 15 digits."""
    path = Path(request.arguments["file"])
    if path.suffix.lower() == ".dbf":
        import pyogrio

        table = pyogrio.read_dataframe(path, read_geometry=False)
        out.add("column", columns=text(table.columns))
        out.add(
            "link",
            **{"from": table.iloc[:, -3], "to": table.iloc[:, -2], "weights": table.iloc[:, -1]},
        )
        return
    lines = path.read_text(encoding="utf-8").splitlines()
    if request.name in ("write_sn2gwt", "write_sn2dat"):
        start = int(request.name == "write_sn2gwt")
        out.add("link", weights=[float(line.split()[2]) for line in lines[start:]])
        lines[start:] = [" ".join(line.split()[:2]) for line in lines[start:]]
    out.add("line", range(1, len(lines) + 1), lines=text(lines))


_SIMPLE = {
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
    ar.SimilarityTest: ("test_statistic", "pvalue", "tsim", "alternative"),
    ar.OptimalUbpop: ("elbow_ubpop", "gini_ubpop", "ubpop_seq", "elbow_stats", "gini_stats"),
    ar.PowerStudy: (
        "power", "sensitivity", "ppv", "sensitivity_se", "ppv_se", "critical_value",
        "power_se", "relative_risk", "statistics", "simulations",
    ),
}  # fmt: skip


def fields_of(result: Any, request: Request) -> Fields:
    """Flatten the result of a request."""
    out = Fields(monte_carlo=isinstance(result, ar.SimilarityTest))
    if type(result) in _SIMPLE:
        out.add(**attributes(result, *_SIMPLE[type(result)]))
    elif isinstance(result, ar.Neighbours):
        _neighbours(out, result)
        if result.distances is not None and request.name == "read_gwt2nb":
            origins = result.ids[result.origins]
            out.add("link from area", origins, distances=np.concatenate(result.distances))
    elif isinstance(result, ar.Weights):
        _weights(out, result)
    elif isinstance(result, ar.AdjustedWeights):
        out.add(**attributes(result, "matrix", "regional_weights"))
        found = {name: value for name, value in result.parameters.items() if name != "g"}
        out.add(**found)  # g is only an option handed back
    elif isinstance(result, ar.NearestNeighbours):
        _nearest(out, result)
    elif isinstance(result, ar.PointGraph):
        out.add("edge", **{"from": result.from_ + 1, "to": result.to + 1})
        out.add(np=result.np, nedges=result.nedges)
    elif isinstance(result, ar.ScanResult):
        add_scan(out, result)
        out.monte_carlo = request.name != "bn_test"
    elif isinstance(result, ar.Correlogram):
        _correlogram(out, result)
    elif isinstance(result, ar.LogitFlow):
        table = result.to_frame()
        out.add(**attributes(result, "coefficients", "standard_errors", "deviance", "flow"))
        out.add("term", table.index, z=table["z"], pvalue=table["pvalue"])
    elif isinstance(result, ar.ScaleEffect):
        _scale_effect(out, result)
    elif isinstance(result, ar.ScoreTests):
        table = result.to_frame()
        out.add("test", table.index, name=text(table.index), df=table["df"])
        out.add("test", table.index, statistic=table["statistic"], pvalue_chisq=table["pvalue"])
        _omitted(out, result)
    elif isinstance(result, ar.JoinCountTests):
        _tests(out, result.tests, result.levels)
        out.add(levels=text(result.levels))
    elif isinstance(result, ar.SpatialDelta):
        _tests(out, [result], None)
        out.add(**attributes(result, "skewness", "kurtosis"), **result.spectra)
    elif request.name == "factorial_coordinates":  # whose axes have no fixed sign
        places = result.to_numpy()
        out.add(value=places @ places.T, lengths=(places**2).sum(axis=0))
    elif isinstance(result, ar.SmallSampleTest):
        _small_sample(out, result, request)
    elif isinstance(result, ar.AnalyticTest | ar.MonteCarloTest):
        _tests(out, [result], None)
    elif isinstance(result, ar.CategoricalIndicators):
        _table(out, result.to_frame(), request)
        out.add(nsim=result.nsim)
    elif isinstance(result, pd.DataFrame):
        _table(out, result, request)
    elif request.name == "centroids":
        out.add("area", result.index, point_x=result.x, point_y=result.y)
    elif request.name == "color_clusters":
        out.add(
            "area",
            result.index,
            value=result.mask(result == request.arguments.get("background", "none")),
        )
    elif isinstance(result, dict):
        out.add(**result)
    elif isinstance(result, pd.Series):
        out.add("area", result.index, value=result)
    elif isinstance(result, list | tuple):
        _list(out, result, request)
    elif result is None:
        _written(out, request)
    elif request.name == "mstree":
        out.add("edge", **{"from": result[:, 0] + 1, "to": result[:, 1] + 1, "cost": result[:, 2]})
    else:
        positions = request.name == "fast_zones" or (
            request.name == "sample" and np.ndim(request.arguments["x"]) == 0
        )
        out.add(
            **{
                "draws"
                if request.name in ("sample", "rbinom", "rpois", "rmultinom")
                else "value": np.transpose(result) + positions
            }
        )
    return out
