"""A study's scan as tables: a row for each area, or for each cluster."""

from __future__ import annotations

import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.stand_ins import GeoDataFrame
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.parameters import documented
from arealstats.io.study.options import given
from arealstats.io.study.study import Study, with_names
from arealstats.scan.result import ScanResult, shares_text

_OF_EVERY_SCAN = ["start", "end", "rr", "test_statistic", "pvalue", "gini"]
_OF_SURVEILLANCE = ["recurrence_interval", "pvalue_gumbel", "recurrence_interval_gumbel"]


def _check_arguments(scan: object, study: object) -> None:
    if isinstance(scan, Study):
        raise InputError("the scan must be the first argument, and its study the second")
    if not isinstance(scan, ScanResult):
        raise InputError(
            f"scan must be the result of a scan that finds clusters; got {type(scan).__name__}"
        )
    check_study(study)


def check_same_areas(scan: ScanResult, study: Study) -> None:
    """Refuse the scan of another study."""
    if not scan.labels.index.equals(study.areas.index):
        raise InputError("the scan is not of this study: their areas differ")


def _is_of_areas(scan: ScanResult, study: Study) -> bool:
    """Tell whether the scan has the study's areas, which a purely temporal scan does not."""
    if scan.is_timed and scan.coords is None:
        return False
    check_same_areas(scan, study)
    return True


def _counts_by_area(study: Study) -> pd.DataFrame:
    """Return each area's cases, people, expected cases and rate, as far as the study has them."""
    if study.rows is not None or study.prepared is not None:
        return pd.DataFrame(index=study.areas.index)
    columns = given({"cases": study.cases, "population": study.pop, "expected": study.expected})
    table = pd.DataFrame({name: study.areas[column] for name, column in columns.items()})
    if study.per:
        cases, at_risk = study.counts()
        table["rate"] = study.rate_scale * cases / at_risk
    return table


def _values_inside_and_outside(clusters: pd.DataFrame) -> pd.DataFrame:
    """Return the means that a scan of values found, or its shares of categories as text."""
    values = clusters.filter(["inside", "outside"])
    return values.map(lambda value: shares_text(value) if isinstance(value, dict) else value)


@documented
def scan_table(scan: ScanResult, study: Study) -> GeoDataFrame | pd.DataFrame:
    """Give each of a study's areas its cluster's figures, as ``arealstats scan -o`` writes them.

    Returns
    -------
    GeoDataFrame or DataFrame
        A row per area, with its shape or point if it has one. ``cluster`` is 0 outside all
        clusters. ``rr``, ``rr_adjusted``, ``test_statistic`` and ``pvalue`` are the cluster's, as
        are ``start`` and ``end`` (as text) in a scan in time. A scan of values has ``inside`` and
        ``outside``: the means, or the shares of the categories as text. ``name``, ``cases``,
        ``population``, ``expected``, ``rate`` and ``merged`` are the area's own, where the study
        has them.

    Examples
    --------
    >>> path = ar.example_path("sids2")
    >>> study = ar.read_study(path, cases="sid74", pop="bir74", name="name", longlat=True)
    >>> table = ar.scan_table(ar.scan_study(study, nsim=99, seed=1), study)
    >>> table.name[table.cluster == 2].tolist()
    ['Anson']
    """
    _check_arguments(scan, study)
    is_of_areas, clusters = _is_of_areas(scan, study), scan.to_frame()
    columns = _OF_EVERY_SCAN
    if "recurrence_interval" in clusters:
        columns = [*columns, *_OF_SURVEILLANCE]
    figures = clusters.filter(columns)
    figures = figures.astype(dict.fromkeys(figures.filter(["start", "end"]), str))
    table = pd.DataFrame(index=scan.labels.index)
    if is_of_areas:
        table = with_names(_counts_by_area(study), study)
    table = table.assign(cluster=scan.labels).join(figures, on="cluster")
    if is_of_areas and study.merged:
        table["merged"] = [study.merged.get(area, []) for area in table.index]
    if scan.delta is not None:
        table["delta"] = scan.delta
    table = table.join(clusters["rr_adjusted"], on="cluster")
    table = table.join(_values_inside_and_outside(clusters), on="cluster")
    if not is_of_areas or (shapes := study.geometry) is None:
        return table
    import geopandas

    return geopandas.GeoDataFrame(table, geometry=shapes.array)


@documented
def cluster_table(scan: ScanResult, study: Study) -> pd.DataFrame:
    """Describe each cluster of a study's scan, with the names and the rate that the study gives.

    Returns
    -------
    DataFrame
        The scan's ``to_frame()``, with ``names`` if the study has any, and ``rate`` if it has
        ``per``.

    Examples
    --------
    >>> path, columns = ar.example_path("sids2"), {"cases": "sid74", "pop": "bir74"}
    >>> study = ar.read_study(path, **columns, name="name", per=1000, longlat=True)
    >>> second = ar.cluster_table(ar.scan_study(study, nsim=99, seed=1), study).loc[2]
    >>> second.names, f"{second.rate:.2f}"
    (['Anson'], '9.55')
    """
    _check_arguments(scan, study)
    table = scan.to_frame()
    if not _is_of_areas(scan, study):
        return table
    if study.names is not None:
        names = [study.names.iloc[cluster.locids].tolist() for cluster in scan.clusters]
        table["names"] = pd.Series(names, table.index, object)
    if study.per and len(scan.data_sets) < 2:  # the cases of several data sets make no one rate
        at_risk = study.counts()[1]
        table["rate"] = [
            study.rate_scale * cluster.cases / at_risk.iloc[cluster.locids].sum()
            for cluster in scan.clusters
        ]
    return table
