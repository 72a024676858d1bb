"""The one result of the scan tests: in space or in time, of counts or of values."""

from __future__ import annotations

import datetime
from collections.abc import Hashable
from dataclasses import dataclass, field
from html import escape
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from arealstats.core.account import Account
from arealstats.core.results import Result
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Floats, Ints
from arealstats.scan.risk import is_low, risk_ratio

Day: TypeAlias = datetime.date | int  # a date, or the number of a period
Settings: TypeAlias = dict[str, object]

# The columns of `to_frame` in order. Those in `_OPTIONAL` appear only if a cluster has a value.
_COLUMNS = (
    "start", "end", "max_dist", "population", "cases", "expected", "smr", "rr", "loglikrat",
    "test_statistic", "pvalue", "recurrence_interval", "inside", "outside", "pvalue_gumbel", "r",
    "estimated", "shape", "angle", "semiminor_axis", "semimajor_axis", "ids",
    "recurrence_interval_gumbel", "rr_adjusted",
)  # fmt: skip
_OPTIONAL = {
    "start", "end", "recurrence_interval", "inside", "outside", "pvalue_gumbel", "r", "estimated",
    "shape", "angle", "semiminor_axis", "semimajor_axis", "recurrence_interval_gumbel",
}  # fmt: skip
_OF_SURVEILLANCE = ["pvalue_gumbel", "recurrence_interval_gumbel"]
_PRINTED = [
    "nregions", "start", "end", "cases", "estimated", "expected", "rr", "rr_adjusted", "inside",
    "outside", "test_statistic", "pvalue", "recurrence_interval", "gini",
]  # fmt: skip
# How smerc prints the settings.
_HEADINGS = {
    "type": "statistic",
    "simdist": "simulation",
    "nsim": "realizations",
    "min_cases": "minimum cases",
    "ubpop": "population upperbound",
    "ubd": "distance upperbound",
    "reported_ubpop": "population upperbound of reported clusters",
    "reported_radius": "largest radius of reported clusters",
    "min_rr": "least risk of a high cluster",
    "max_rr": "greatest risk of a low cluster",
    "combine": "data sets combined as",
    "iterations": "most iterations, each without the earlier clusters",
}
_SHARES = ("ubpop", "ubd", "reported_ubpop")
_OF_SETS = (
    "cases", "population", "expected", "smr", "rr", "inside", "outside", "loglikrat", "counted",
)  # fmt: skip


@dataclass(frozen=True, eq=False, kw_only=True)
class DataSet:
    """One of the data sets that were scanned together, or the only one.

    Attributes
    ----------
    name : str
        What it is called.
    total_cases, total_population : float
        Its totals over the whole map.
    by_area : DataFrame
        Each area's ``cases``, ``expected`` and ``population`` over the whole study.
    during_first_cluster : DataFrame
        The same, over the time of the most likely cluster. It is empty if there is no cluster.
    """

    name: str
    total_cases: float
    total_population: float
    by_area: pd.DataFrame = field(repr=False)
    during_first_cluster: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class SetFigures:
    """What one of several data sets holds in a cluster.

    Attributes
    ----------
    name : str
        The data set's name.
    cases, population, expected, smr, rr, inside, outside, by_area, satscan_expected
        As in `Cluster`, for this data set alone.
    loglikrat : float
        What it adds to the cluster's ratio. Under adjustment, that may be negative.
    counted : bool
        Whether it is part of the cluster. In a multivariate scan, a data set is not if it departs
        from what is expected in the other direction.
    """

    name: str
    cases: float
    population: float
    expected: float
    smr: float
    rr: float
    loglikrat: float
    counted: bool
    inside: float | dict[str, float] = field(repr=False)
    outside: float | dict[str, float] = field(repr=False)
    by_area: pd.DataFrame = field(repr=False)
    satscan_expected: float = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Iteration:
    """One round of an iterative scan, which finds one cluster in what the earlier rounds left.

    Attributes
    ----------
    areas : int
        The number of areas that were left.
    data_sets : tuple of DataSet
        The data that were left.
    simulations : ndarray
        The highest statistic of each of its replicates.
    """

    areas: int
    data_sets: tuple[DataSet, ...]
    simulations: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class Cluster:
    """One cluster. A field that a method does not define is NaN.

    In a scan in time, the counts are those of the cluster's own stretch of time.

    Attributes
    ----------
    locids : ndarray
        The positions of its areas, the centre first where there is one.
    ids : list
        The same areas' ids. Where several of SaTScan's locations share a point, and so are one
        area, all of them are listed.
    cases, population, expected : float
        Their totals over its areas.
    smr : float
        Cases over expected cases.
    rr : float
        The rate inside over the rate outside. As in smerc, expected counts that are given as `ex`
        play no part in it.
    rr_adjusted : float
        Cases over expected cases inside, over the same outside. It allows for all that the expected
        counts do, such as age, and equals `rr` if they follow the population. Under the binomial
        statistic, which ignores them, it is `rr` too.
    loglikrat, test_statistic : float
        These differ where the statistic is penalised, or is not a likelihood ratio.
    pvalue : float
        From the statistic's rank among the replicates' highest, so it allows for the search.
    pvalue_gumbel : float
        From a Gumbel law fitted to the simulations; it can go below 1 / (nsim + 1).
    r, max_dist : float
        The distance from the first area to the last, and the greatest between any two.
    centroid : ndarray
        The coordinates of the first area.
    w : scipy.sparse.csr_array
        The links among its areas; without an adjacency, one row that joins the first to the rest.
    shape, angle, semiminor_axis, semimajor_axis : float
        The ellipse, if the zones are ellipses.
    estimated : float
        The cases at the fitted rate, in `censored_scan_test`.
    start, end : date, int or None
        Its first and last day, or numbered period. None in a purely spatial scan.
    recurrence_interval : float
        In a prospective scan, the days in which chance would give one such signal, if the scan were
        run once in each period; for numbered periods, their number.
    high : bool
        Whether its rates or values are high, or its survival short.
    inside, outside : float or dict
        The mean value, the mean survival time, or the share of each category; NaN for counts.
    series : DataFrame
        The ``observed`` and ``expected`` cases of its areas in each period. For the normal model
        these are means, and for categories they count the one that is most in excess. Among
        several data sets of such values, they are of the one that adds most to the statistic.
    satscan_expected : float
        In a SaTScan study, the expected cases that SaTScan prints, if they differ from `expected`.
    by_area : DataFrame
        The ``cases``, ``expected`` and ``population`` of each of its areas, during its time. It is
        empty in the scans that smerc has.
    sets : tuple of SetFigures
        Each data set's own figures, if several were scanned. The counts above are then the sums
        over the data sets that are `counted`.
    gini : bool
        Whether it is one of the Gini clusters.
    hierarchical : bool
        False if it is reported only as a Gini cluster, and so may overlap a more likely one.
    iteration : int
        The round of an iterative scan that found it, from 1; otherwise 0. Its figures are those of
        the data that the earlier rounds left.
    """

    locids: Ints
    ids: list[Hashable]
    cases: float
    population: float
    expected: float
    smr: float
    rr: float
    loglikrat: float
    test_statistic: float
    pvalue: float
    pvalue_gumbel: float
    r: float
    max_dist: float
    centroid: Floats = field(repr=False)
    w: csr_array = field(repr=False)
    shape: float = field(default=np.nan, repr=False)
    angle: float = field(default=np.nan, repr=False)
    semiminor_axis: float = field(default=np.nan, repr=False)
    semimajor_axis: float = field(default=np.nan, repr=False)
    estimated: float = field(default=np.nan, repr=False)
    start: Day | None = None
    end: Day | None = None
    recurrence_interval: float = field(default=np.nan, repr=False)
    high: bool = True
    inside: float | dict[str, float] = field(default=np.nan, repr=False)
    outside: float | dict[str, float] = field(default=np.nan, repr=False)
    series: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    rr_adjusted: float = np.nan
    satscan_expected: float = field(default=np.nan, repr=False)
    by_area: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    sets: tuple[SetFigures, ...] = field(default=(), repr=False)
    gini: bool = field(default=False, repr=False)
    hierarchical: bool = field(default=True, repr=False)
    iteration: int = field(default=0, repr=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        """Open a pickled cluster, with defaults for the fields that its release lacked."""
        vars(self).update(series=pd.DataFrame(), by_area=pd.DataFrame(), rr_adjusted=state["rr"])
        vars(self).update(state)

    @property
    def recurrence_interval_gumbel(self) -> float:
        """The recurrence interval of ``pvalue_gumbel``, which the replicates do not limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return float(self.recurrence_interval * self.pvalue / np.float64(self.pvalue_gumbel))


@dataclass(frozen=True, eq=False, repr=False)
class ScanResult(Result):
    """The clusters that a scan found (R: a ``smerc_cluster`` object).

    Attributes
    ----------
    clusters : list of Cluster
        Those significant at `alpha`, most likely first and none overlapping; if there are none,
        the most likely cluster alone. Two may share areas if their times lie apart, or if one is
        reported only as a Gini cluster. An iterative scan has them in the order of its rounds.
    simulations : ndarray
        The highest statistic of each replicate.
    labels : Series
        Each area's most likely cluster, numbered from 1; 0 outside all clusters.
    method : str
        The name of the scan.
    rel_param : dict
        The settings that matter to the method.
    alpha : float
        The significance level.
    longlat : bool
        Whether the coordinates were read as degrees.
    coords : ndarray or None
        The areas' coordinates, if the method took any.
    total_cases, total_population, total_expected : float
        The totals over the whole map.
    p : float
        The probability of a structural zero, in `zip_scan_test`.
    delta : Series or None
        Each area's probability of being a structural zero, in `zip_scan_test`.
    geometry : GeoSeries or None
        The map, if one was given; `plot` draws on it.
    missing_periods : tuple
        The first and the last day of each stretch between periods that was left out as missing.
    read : Account or None
        The areas, cases, people and periods that were scanned, and how the data were read. None in
        a result that was saved without it.
    merged : dict
        For each area that stands for several of SaTScan's locations, the ids of them all.
    data_sets : tuple of DataSet
        The data that were scanned, by area. It is empty in the scans that smerc has.
    gini : Series or None
        The Gini coefficient of the clusters under each limit on their share of the population.
    gini_size : float
        The limit with the greatest coefficient; NaN if no limit gives a significant cluster.
    iterations : tuple of Iteration
        The rounds of an iterative scan. The other fields describe the data of the first.
    """

    clusters: list[Cluster]
    simulations: Floats
    labels: pd.Series
    method: str
    rel_param: Settings
    alpha: float
    longlat: bool
    coords: Floats | None
    total_cases: float
    total_population: float
    geometry: GeoSeries | None = None
    p: float = np.nan
    delta: pd.Series | None = None
    total_expected: float = np.nan
    missing_periods: tuple[tuple[Day, Day], ...] = ()
    read: Account | None = None
    merged: dict[str, list[str]] = field(default_factory=dict)
    data_sets: tuple[DataSet, ...] = ()
    gini: pd.Series | None = None
    gini_size: float = np.nan
    iterations: tuple[Iteration, ...] = ()

    def __setstate__(self, state: dict[str, object]) -> None:
        """Open a pickled result, and work out the fields that its release lacked."""
        vars(self).update({"merged": {}} | state)
        for cluster in self.clusters:
            if "high" not in vars(cluster):  # which a purely spatial cluster of counts lacked
                risk = _adjusted_risk_of_stored(self, cluster)
                vars(cluster).update(rr_adjusted=risk, high=not is_low(risk))

    @property
    def number_of_regions(self) -> int:
        """How many areas the map has."""
        return len(self.labels)

    @property
    def cases_per_100k(self) -> float:
        """The overall rate."""
        return self.total_cases / self.total_population * 1e5

    @property
    def has_coordinates(self) -> bool:
        """Whether all areas have coordinates, which those of a SaTScan network need not have."""
        return self.coords is not None and not np.isnan(self.coords).any()

    @property
    def is_timed(self) -> bool:
        """Whether the clusters have a start and an end."""
        return "periods" in self.rel_param

    def to_frame(self) -> pd.DataFrame:
        """Return a row per cluster."""
        numbers = pd.RangeIndex(1, len(self.clusters) + 1, name="cluster")
        table = pd.DataFrame({"nregions": [len(c.locids) for c in self.clusters]}, numbers)
        is_prospective = any(c.recurrence_interval > 0 for c in self.clusters)
        for name in _COLUMNS:
            column = pd.Series([getattr(c, name) for c in self.clusters], numbers, object)
            is_set = column.notna().any() or (is_prospective and name in _OF_SURVEILLANCE)
            if is_set or name not in _OPTIONAL:
                table[name] = _narrowed(name, column)
        if self.gini is not None:
            table["gini"] = np.array([cluster.gini for cluster in self.clusters], bool)
        return table

    def sets_frame(self) -> pd.DataFrame:
        """Return a row per cluster and data set. It is empty unless several were scanned."""
        rows = [
            (number, own.name, *(getattr(own, name) for name in _OF_SETS))
            for number, cluster in enumerate(self.clusters, start=1)
            for own in cluster.sets
        ]
        table = pd.DataFrame(rows, columns=["cluster", "data_set", *_OF_SETS])
        return table.set_index(["cluster", "data_set"]).dropna(axis=1, how="all")

    def summary(self) -> pd.DataFrame:
        """Return smerc's short table of the clusters."""
        names = {"expected": "ex", "test_statistic": "stat", "pvalue": "p"}
        table = self.to_frame().rename(columns=names)[
            ["nregions", "max_dist", "cases", "ex", "rr", "stat", "p"]
        ]
        return table.round({"max_dist": 1, "ex": 1, "rr": 1, "stat": 1})

    def _heading(self) -> str:
        lines = [f"method: {self.method}"]
        for key, value in self.rel_param.items():
            shown = f"{100 * float(str(value)):g}%" if key in _SHARES else value
            lines.append(f"{_HEADINGS.get(key, key)}: {shown}")
        if self.gini is not None and np.isnan(self.gini_size):
            lines.append("Gini clusters: none is significant")
        elif self.gini is not None:
            lines.append(
                f"Gini clusters: up to {100 * self.gini_size:g}% of the population, with a "
                f"coefficient of {self.gini[self.gini_size]:.4g}"
            )
        return "\n".join(lines)

    def _printed_table(self) -> pd.DataFrame:
        table = self.to_frame().filter(_PRINTED)
        if table["rr_adjusted"].equals(table["rr"]):
            table = table.drop(columns="rr_adjusted")
        if any(isinstance(cluster.inside, dict) for cluster in self.clusters):
            table = table.drop(columns="outside").assign(inside=table["inside"].map(shares_text))
        if self.is_timed and self.coords is None:  # a purely temporal scan has one area
            table = table.drop(columns="nregions")
        return table.dropna(axis=1, how="all")

    def _gumbel_text(self) -> str:
        """Return the table that follows a prospective scan's, or nothing."""
        table = self.to_frame()
        if "recurrence_interval" not in table or table["pvalue_gumbel"].isna().all():
            return ""
        return (
            "from a Gumbel law fitted to the replicates, which reaches below their least "
            f"p-value:\n{table[_OF_SURVEILLANCE].to_string(float_format='{:.4g}'.format)}"
        )

    def _sets_text(self) -> str:
        """Return the table of each data set's own figures, or nothing."""
        table = self.sets_frame().drop(columns=["population", "smr"], errors="ignore")
        if table.empty:
            return ""
        if any(isinstance(inside, dict) for inside in table.get("inside", ())):
            table = table.drop(columns="outside").assign(inside=table["inside"].map(shares_text))
        return (
            "each data set; the figures above are of those that are counted:\n"
            f"{table.to_string(float_format='{:.7g}'.format)}"
        )

    def __str__(self) -> str:
        table = "no clusters"
        if self.clusters:
            table = self._printed_table().to_string(float_format="{:.7g}".format)
        parts = [self._heading(), table, self._sets_text(), self._gumbel_text()]
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        html = f"<pre>{escape(self._heading())}</pre>"
        html += self._printed_table().to_html(float_format="{:.7g}".format)
        for text in filter(None, [self._sets_text(), self._gumbel_text()]):
            html += f"<pre>{escape(text)}</pre>"
        return html


# The names under which the scans in time and of values were released.
CylinderCluster = Cluster
CylinderScan = ScanResult


def _narrowed(name: str, column: pd.Series) -> pd.Series:
    """Give a column of `to_frame` its type. Most are numbers, even in a table without rows."""
    if name in ("ids", "start", "end", "inside", "outside"):
        return column.infer_objects()
    return column.astype(float)


def _adjusted_risk_of_stored(scan: ScanResult, cluster: Cluster) -> float:
    """Return `rr_adjusted` for a spatial cluster that was pickled without it."""
    is_fitted = scan.delta is not None or not np.isnan(cluster.estimated)
    if is_fitted or scan.rel_param.get("type") == "binomial" or np.isnan(scan.total_expected):
        return cluster.rr
    risk = risk_ratio(cluster.cases, cluster.expected, scan.total_cases, scan.total_expected)
    return cluster.rr if np.isclose(risk, cluster.rr, rtol=1e-9, atol=0) else risk


def shares_text(shares: dict[str, float]) -> str:
    """Write the share of each category."""
    if np.isnan(list(shares.values())).any():  # one of several data sets has nobody there
        return "none"
    return ", ".join(f"{name}: {share:.0%}" for name, share in shares.items())
