"""The one result type of the scan tests."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from html import escape
from typing import cast

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from arealstats.core.results import Result
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Floats, Ints

_ALWAYS = (
    "max_dist",
    "population",
    "cases",
    "expected",
    "smr",
    "rr",
    "loglikrat",
    "test_statistic",
    "pvalue",
)
_WHERE_SET = (
    "pvalue_gumbel",
    "r",
    "estimated",
    "shape",
    "angle",
    "semiminor_axis",
    "semimajor_axis",
)


@dataclass(frozen=True, eq=False)
class Cluster:
    """One cluster. A field that a method does not define is NaN.

    Attributes
    ----------
    locids : ndarray
        The positions of its areas, the centre first where there is one.
    ids : list
        The same areas' ids.
    cases, population, expected : float
        Their totals over its areas.
    smr : float
        Cases over expected cases.
    rr : float
        The rate inside over the rate outside.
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
        The ellipse, in `elliptic_test`.
    estimated : float
        The cases at the fitted rate, in `censored_scan_test`.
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


@dataclass(frozen=True, eq=False, repr=False)
class ScanResult(Result):
    """The clusters that a scan found (R: a ``smerc_cluster`` object).

    Attributes
    ----------
    clusters : list of Cluster
        Those significant at `alpha`, most likely first and none overlapping; if there are none,
        the most likely cluster alone.
    simulations : ndarray
        The highest statistic of each replicate.
    labels : Series
        Each area's cluster, numbered from 1; 0 outside all clusters.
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
    """

    clusters: list[Cluster]
    simulations: Floats
    labels: pd.Series
    method: str
    rel_param: dict[str, object]
    alpha: float
    longlat: bool
    coords: Floats | None
    total_cases: float
    total_population: float
    geometry: GeoSeries | None = None
    p: float = np.nan
    delta: pd.Series | None = None
    total_expected: float = np.nan

    @property
    def number_of_regions(self) -> int:
        """How many areas the map has."""
        return len(self.labels)

    @property
    def cases_per_100k(self) -> float:
        """The overall rate."""
        return self.total_cases / self.total_population * 1e5

    def to_frame(self) -> pd.DataFrame:
        """Return a row per cluster."""
        table = pd.DataFrame({"nregions": [len(cluster.locids) for cluster in self.clusters]})
        for name in (*_ALWAYS, *_WHERE_SET):
            values = np.array([getattr(cluster, name) for cluster in self.clusters], float)
            if name in _ALWAYS or not np.isnan(values).all():
                table[name] = values
        table["ids"] = pd.Series([cluster.ids for cluster in self.clusters], dtype=object)
        return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="cluster"))

    def summary(self) -> pd.DataFrame:
        """Return smerc's short table of the clusters."""
        names = {"expected": "ex", "test_statistic": "stat", "pvalue": "p"}
        table = self.to_frame().rename(columns=names)[
            ["nregions", "max_dist", "cases", "ex", "rr", "stat", "p"]
        ]
        return table.round({"max_dist": 1, "ex": 1, "rr": 1, "stat": 1})

    def _heading(self) -> str:
        names = {
            "type": "statistic",
            "simdist": "simulation",
            "nsim": "realizations",
            "min_cases": "minimum cases",
        }
        names.update(ubpop="population upperbound", ubd="distance upperbound")
        lines = [f"method: {self.method}"]
        for key, value in self.rel_param.items():
            shown = f"{100 * cast('float', value):g}%" if key in ("ubpop", "ubd") else value
            lines.append(f"{names.get(key, key)}: {shown}")
        return "\n".join(lines)

    def _table(self) -> pd.DataFrame:
        names = ["nregions", "cases", "estimated", "expected", "rr", "test_statistic", "pvalue"]
        return self.to_frame().filter(names)

    def __str__(self) -> str:
        table = (
            self._table().to_string(float_format="{:.7g}".format)
            if self.clusters
            else "no clusters"
        )
        return f"{self._heading()}\n\n{table}"

    def _repr_html_(self) -> str:
        return (
            f"<pre>{escape(self._heading())}</pre>"
            f"{self._table().to_html(float_format='{:.7g}'.format)}"
        )


def relative_risk(scan: ScanResult, cluster: Cluster) -> float:
    """Return the risk inside over that outside, against the expected counts if the scan had any."""
    plain = scan.rel_param.get("type") != "binomial" and scan.delta is None
    share = np.float64(cluster.expected / scan.total_expected)
    if not (plain and np.isnan(cluster.estimated) and share > 0):
        return cluster.rr
    if np.isclose(share, cluster.population / scan.total_population, rtol=1e-9, atol=0):
        return cluster.rr
    with np.errstate(all="ignore"):
        return float(cluster.cases / share / ((scan.total_cases - cluster.cases) / (1 - share)))
