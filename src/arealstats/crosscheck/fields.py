"""Results as named flat arrays, in the form that the R adapters return."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

import arealstats as ar
from arealstats.core.results import ResultFrame
from arealstats.core.types import Array
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.plain import text
from arealstats.crosscheck.requests import Request

_CLUSTER_FIELDS = (
    "cases", "population", "expected", "smr", "rr", "loglikrat", "test_statistic", "pvalue", "r",
    "max_dist", "shape", "angle", "semiminor_axis", "semimajor_axis", "estimated",
)  # fmt: skip
# What results hold for convenience, and R does not compute.
_OUR_EXTRAS = ["x", "lag", "population", "quadrant_z", "nsim"]
_FROM_DRAWS = ("expectation", "variance", "z", "pvalue_sim", "pvalue_folded")
_LINK_TABLES = ("listw2sn", "nb2lines", "listw2lines", "df2sn")
_OURS_ALONE = {
    "local_c": ("expectation", "variance", "z", "pvalue"),
    "losh": ("pvalue",),
    **dict.fromkeys(("losh_mc", "local_joincount_bv"), _FROM_DRAWS),
    "local_gs": ("statistic", "expectation", "variance", "pvalue", "quadrant"),
    "local_joincount_uni": _FROM_DRAWS,
}


@dataclass
class Fields:
    """Named arrays, and for each what its items are called in a message."""

    values: dict[str, Array] = field(default_factory=dict)
    labels: dict[str, Any] = field(default_factory=dict)
    monte_carlo: bool = False  # the p-values are counts of replicates

    def add(self, noun: str = "item", keys: Any = None, /, **values: Any) -> "Fields":
        """Add fields whose items are each a `noun`, known by `keys` or else by position."""
        for name, value in values.items():
            array = np.ravel(np.asarray(value))
            self.values[name] = text(array) if array.dtype.kind in "OUT" else array.astype(float)
            self.labels[name] = (noun, keys)
        return self


def _sets(rows: Any) -> list[str]:
    """Write each set of positions as R's sorted 1-based numbers."""
    return [" ".join(map(str, (np.sort(row) + 1).tolist())) for row in rows]


def _cells(matrix: Any) -> str:
    """Write a matrix as its shape, and R's numbers of the cells that are not 0."""
    rows, columns = matrix.nonzero()
    return " ".join(map(str, [*matrix.shape, ":", *np.sort(columns * matrix.shape[0] + rows + 1)]))


def _attributes(result: Any, *names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}


def _neighbours(out: Fields, nb: ar.Neighbours, suffix: str = "") -> None:
    out.add("area", nb.ids, **{"ids": text(nb.ids), f"neighbours{suffix}": text(_sets(nb))})


def _scan(out: Fields, result: ar.ScanResult, request: Request) -> None:
    numbers = range(1, len(result.clusters) + 1)
    out.add("cluster", numbers, locids=text(_sets(cluster.locids for cluster in result.clusters)))
    out.add(
        "cluster",
        numbers,
        **{name: [getattr(c, name) for c in result.clusters] for name in _CLUSTER_FIELDS},
    )
    out.add(
        "cluster",
        numbers,
        order=text(" ".join(map(str, cluster.locids + 1)) for cluster in result.clusters),
        w=text(_cells(cluster.w) for cluster in result.clusters),
    )
    out.add("cluster", np.repeat(numbers, 2), centroid=[c.centroid for c in result.clusters])
    out.add(**_attributes(result, "total_cases", "total_population"))
    out.monte_carlo = request.name != "bn_test"
    if COUNTERPARTS[request.name].package != "smerc":  # smerc does not return its simulations
        out.add("replicate", simulations=result.simulations)
        out.add("cluster", numbers, pvalue_gumbel=[c.pvalue_gumbel for c in result.clusters])
    if result.delta is not None:
        out.add(p=result.p).add("area", result.delta.index, delta=result.delta)


def _tests(out: Fields, tests: Any, levels: Any, request: Request) -> None:
    out.monte_carlo = isinstance(tests[0], ar.MonteCarloTest)
    names = (
        "statistic",
        "pvalue",
        *(("rank",) if out.monte_carlo else ("estimate", "expectation", "variance")),
    )
    for name in names[:1] if request.name == "moran_bv" else names:
        out.add("level", levels, **{name: [getattr(test, name) for test in tests]})
    if out.monte_carlo:
        out.add("replicate", simulations=[test.simulations for test in tests])


def _by_quadrature(values: dict[str, Any], deviate: str) -> dict[str, Any]:
    """Restate an exact test in its tails, since R has those only to a fixed number of places."""
    tails = {"lower_tail": ndtr(values.pop(deviate)), "pvalue_exact": values.pop("pvalue")}
    return values | tails


def _by_saddlepoint(values: dict[str, Any], deviate: str) -> dict[str, Any]:
    """Restate a saddlepoint test. R takes r² as a difference, and the deviate divides the rounding
    of that by r³, so near the mean the deviate and its p-value are compared times r³."""
    r = values.pop("sad_r")
    weight = np.minimum(1, np.abs(r) ** 3)
    return values | {
        "sad_r_squared": r * np.abs(r),
        "z_weighted": weight * values.pop(deviate),
        "pvalue_weighted": weight * values.pop("pvalue"),
    }


def _small_sample(out: Fields, test: ar.SmallSampleTest, request: Request) -> None:
    names = "statistic pvalue estimate expectation variance skewness kurtosis minimum maximum df"
    values = _attributes(test, *names.split(), "eigenvalues")
    if request.name == "lm_morantest_exact":
        out.add(**_by_quadrature(values, "statistic"))
    else:
        out.add(
            **_by_saddlepoint(values | _attributes(test, "omega", "sad_r", "sad_u"), "statistic")
        )


def _table(out: Fields, table: pd.DataFrame, request: Request) -> None:
    if isinstance(table, ResultFrame):
        ours = [*table.extras.columns.intersection(_OUR_EXTRAS), *_OURS_ALONE.get(request.name, ())]
        out.add(**{name: table.parameters[name] for name in ("a", "b") if name in table.parameters})
        table = table.to_frame().drop(columns=ours, errors="ignore")
        unadjusted = request.arguments.get("p_adjust_method", "none") == "none"
        out.monte_carlo = _OURS_ALONE.get(request.name) == _FROM_DRAWS and unadjusted
        if request.name in ("localmoran_exact", "localmoran_sad"):
            restate = _by_saddlepoint if "sad_r" in table else _by_quadrature
            table = pd.DataFrame(restate(dict(table), "z"))
    elif request.name in _LINK_TABLES:
        table = pd.DataFrame(table).assign(
            **{end: table[end] + 1 for end in ("from", "to", "i", "j") if end in table}
        )
        if "geometry" in table:
            table["geometry"] = [line.length for line in table["geometry"]]
    elif request.name in ("licd_multi", "hotspot", "moran_plot_drop", "moran_plot_seismogram"):
        table = table.drop(columns="fx_uni", errors="ignore")
    elif request.name == "joincount_multi":
        table = table.assign(joins=table.index)
    else:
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
            _neighbours(out, nb, f"_{order}")
    elif request.name == "prunemst":
        for number, part in enumerate(items, start=1):
            nodes, *edges = part if isinstance(part, tuple) else [part]
            out.add(**{f"node{number}": nodes + 1, f"edge{number}": np.array(edges) + 1})
    elif request.name in ("knn", "clusters"):
        out.add("list", order=text(" ".join(map(str, row + 1)) for row in items))
    elif request.name.endswith("_zones"):
        zones = _sets(getattr(items, "zones", items))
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
    ar.AdjustedWeights: ("matrix", "regional_weights"),
    ar.TangoIndex: ("tstat", "gof", "sa"),
    ar.MoranIndex: ("I", "K"),
    ar.GearyIndex: ("C", "K"),
    ar.LeeIndex: ("L", "localL"),
    ar.Components: ("nc", "comp_id"),
    ar.Correlogram: ("estimate", "expectation", "variance", "n"),
    ar.Zoning: ("groups", "ssto", "ssw"),
    ar.TangoTest: (
        "tstat", "gof", "sa", "tstat_chisq", "dfc", "pvalue_chisq", "tstat_sim", "gof_sim",
        "sa_sim", "pvalue_sim",
    ),
    ar.SimilarityTest: ("test_statistic", "pvalue", "tsim"),
    ar.OptimalUbpop: ("elbow_ubpop", "gini_ubpop", "ubpop_seq", "elbow_stats", "gini_stats"),
    ar.LogitFlow: ("coefficients", "standard_errors", "deviance", "flow"),
    ar.PowerStudy: (
        "power", "sensitivity", "ppv", "sensitivity_se", "ppv_se", "critical_value",
        "relative_risk",
        "statistics", "simulations",
    ),
}  # fmt: skip


def fields_of(result: Any, request: Request) -> Fields:
    """Flatten the result of a request."""
    out = Fields(monte_carlo=isinstance(result, ar.SimilarityTest))
    if type(result) in _SIMPLE:
        out.add(**_attributes(result, *_SIMPLE[type(result)]))
    elif isinstance(result, ar.Neighbours):
        _neighbours(out, result)
        if result.distances is not None and request.name == "read_gwt2nb":
            origins = result.ids[result.origins]
            out.add("link from area", origins, distances=np.concatenate(result.distances))
    elif isinstance(result, ar.Weights):
        _neighbours(out, result.neighbours)
        out.add(style=result.style).add(
            "link from area", result.ids[result.neighbours.origins], weights=result.values
        )
    elif isinstance(result, ar.NearestNeighbours):
        out.add("area", result.ids, nn=text(_sets(result.nn)))
    elif isinstance(result, ar.PointGraph):
        out.add("edge", **{"from": result.from_ + 1, "to": result.to + 1})
    elif isinstance(result, ar.ScanResult):
        _scan(out, result, request)
    elif isinstance(result, ar.ScoreTests):
        table = result.to_frame()
        out.add("test", table.index, name=text(table.index), df=table["df"])
        out.add("test", table.index, statistic=table["statistic"], pvalue_chisq=table["pvalue"])
    elif isinstance(result, ar.JoinCountTests):
        _tests(out, result.tests, result.levels, request)
    elif isinstance(result, ar.SpatialDelta):
        _tests(out, [result], None, request)
        out.add(**_attributes(result, "skewness", "kurtosis"), **result.spectra)
    elif request.name == "factorial_coordinates":  # whose axes have no fixed sign
        places = result.to_numpy()
        out.add(value=places @ places.T, lengths=(places**2).sum(axis=0))
    elif isinstance(result, ar.SmallSampleTest):
        _small_sample(out, result, request)
    elif isinstance(result, ar.AnalyticTest | ar.MonteCarloTest):
        _tests(out, [result], None, request)
    elif isinstance(result, ar.CategoricalIndicators):
        _table(out, result.to_frame(), request)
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
