"""The fields of a scan, in space or in time."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

import arealstats as ar
from arealstats.crosscheck.arguments.plain import text
from arealstats.crosscheck.fields.named_arrays import Fields, attributes, sets

_OF_CLUSTERS = (
    "cases", "population", "expected", "smr", "rr", "loglikrat", "test_statistic", "pvalue",
    "pvalue_gumbel", "r", "max_dist", "shape", "angle", "semiminor_axis", "semimajor_axis",
    "estimated", "rr_adjusted", "high", "recurrence_interval", "recurrence_interval_gumbel",
    "satscan_expected",
)  # fmt: skip
_OF_SETS = ("name", "cases", "population", "expected", "smr", "rr", "loglikrat", "counted")
_TOTALS = ("total_cases", "total_population", "total_expected", "cases_per_100k", "p")


def _cells(matrix: csr_array) -> str:
    """Write a matrix as its shape, and R's numbers of the cells that are not 0."""
    rows, columns = matrix.nonzero()
    return " ".join(map(str, [*matrix.shape, ":", *np.sort(columns * matrix.shape[0] + rows + 1)]))


def _ids_by_position(scan: ar.ScanResult, cluster: ar.Cluster) -> str:
    """List a cluster's ids as R has them, which is one for all the locations at a point."""
    aliases = {name for area, names in scan.merged.items() for name in names if name != area}
    ids = [name for name in cluster.ids if name not in aliases]
    return ", ".join(str(ids[k]) for k in np.argsort(cluster.locids))


def _add_rows(out: Fields, name: str, rows: Sequence[Sequence[object]]) -> None:
    """Add a field of which each cluster has a row of values."""
    numbers = [number for number, row in enumerate(rows, start=1) for _ in row]
    out.add("cluster", numbers, **{name: [value for row in rows for value in row]})


def _means(side: float | dict[str, float]) -> list[float]:
    return list(side.values()) if isinstance(side, dict) else [side]


def _add_means(out: Fields, scan: ar.ScanResult) -> None:
    """Add the means inside and outside each cluster, or the shares of its categories.

    The two sides are one field, so that a mean that cancels to 0 is measured against the other.
    """
    sides = [[*_means(c.inside), *_means(c.outside)] for c in scan.clusters]
    _add_rows(out, "inside_outside", sides)
    shares = [cluster.inside for cluster in scan.clusters]
    _add_rows(out, "categories", [list(s) if isinstance(s, dict) else [] for s in shares])


def _add_time(out: Fields, scan: ar.ScanResult) -> None:
    """Add when the clusters were, and what the scan prints of its periods."""
    numbers = range(1, len(scan.clusters) + 1)
    for name in ("start", "end"):
        out.add("cluster", numbers, **{name: text(getattr(c, name) for c in scan.clusters)})
    series = [cluster.series for cluster in scan.clusters]
    _add_rows(out, "series", [table.to_numpy().ravel("F").tolist() for table in series])
    periods = [
        [str(day).removesuffix(" 00:00:00") if scan.is_timed else None for day in table.index]
        for table in series
    ]
    _add_rows(out, "series_period", periods)
    out.add(missing_periods=text(day for stretch in scan.missing_periods for day in stretch))
    for name in ("periods", "duration"):
        out.add(**{name: scan.rel_param.get(name, ())})


def _add_account(out: Fields, scan: ar.ScanResult) -> None:
    read = attributes(scan.read, "areas", "cases", "population", "periods")
    out.add("total of", list(read), read=np.array(list(read.values()), float))
    strata = str(scan.rel_param.get("adjusted for covariates", 1))
    out.add(strata=int(strata.removesuffix(" strata")))


def _add_sets(out: Fields, scan: ar.ScanResult) -> None:
    """Add each data set's own figures in each cluster."""
    each = [cluster.sets for cluster in scan.clusters]
    for name in _OF_SETS:
        _add_rows(out, f"set_{name}", [[getattr(own, name) for own in sets] for sets in each])
    sides = [[m for s in sets for m in (*_means(s.inside), *_means(s.outside))] for sets in each]
    _add_rows(out, "set_inside_outside", sides)


def _add_further_settings(out: Fields, scan: ar.ScanResult) -> None:
    """Add what only a scan of several data sets, of Gini clusters or in iterations has."""
    clusters, numbers = scan.clusters, range(1, len(scan.clusters) + 1)
    if len(scan.data_sets) > 1:
        _add_sets(out, scan)
    if scan.gini is not None:
        out.add("size", scan.gini.index, gini_coefficients=scan.gini).add(gini_size=scan.gini_size)
        for name in ("gini", "hierarchical"):
            out.add("cluster", numbers, **{name: [getattr(cluster, name) for cluster in clusters]})
    if scan.iterations:
        out.add("cluster", numbers, areas_left=[own.areas for own in scan.iterations])
        _add_rows(out, "own_simulations", [own.simulations.tolist() for own in scan.iterations])


def add_scan(out: Fields, scan: ar.ScanResult) -> None:
    """Add a scan's clusters, simulations, labels and totals."""
    clusters, numbers = scan.clusters, range(1, len(scan.clusters) + 1)
    out.add("cluster", numbers, locids=text(sets(cluster.locids for cluster in clusters)))
    for name in _OF_CLUSTERS:
        out.add("cluster", numbers, **{name: [getattr(cluster, name) for cluster in clusters]})
    out.add(
        "cluster",
        numbers,
        order=text(" ".join(map(str, cluster.locids + 1)) for cluster in clusters),
        cluster_ids=text(_ids_by_position(scan, cluster) for cluster in clusters),
        w=text(_cells(cluster.w) for cluster in clusters),
    )
    _add_rows(out, "centroid", [cluster.centroid.tolist() for cluster in clusters])
    out.add(**attributes(scan, *_TOTALS)).add("replicate", simulations=scan.simulations)
    out.add("area", scan.labels.index, ids=text(scan.labels.index), labels=scan.labels)
    if scan.delta is not None:
        out.add("area", scan.delta.index, delta=scan.delta)
    _add_means(out, scan)
    _add_time(out, scan)
    _add_account(out, scan)
    _add_further_settings(out, scan)
