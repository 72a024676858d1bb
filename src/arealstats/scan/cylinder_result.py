"""The result of a scan in time, or of values that are not counts."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from html import escape

import numpy as np
import pandas as pd

from arealstats.core.account import Account
from arealstats.scan.result import Cluster, ScanResult


@dataclass(frozen=True, eq=False)
class CylinderCluster(Cluster):
    """A `Cluster` of values, or over a stretch of time, to which its counts then refer.

    Attributes
    ----------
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
        these are means, and for categories they count the one that is most in excess.
    """

    start: datetime.date | int | None = None
    end: datetime.date | int | None = None
    recurrence_interval: float = np.nan
    high: bool = True
    inside: float | dict[str, float] = np.nan
    outside: float | dict[str, float] = np.nan
    series: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    @property
    def recurrence_interval_gumbel(self) -> float:
        """The recurrence interval of ``pvalue_gumbel``, which the replicates do not limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return float(self.recurrence_interval * self.pvalue / np.float64(self.pvalue_gumbel))


@dataclass(frozen=True, eq=False, repr=False)
class CylinderScan(ScanResult):
    """A `ScanResult` whose clusters are each a `CylinderCluster`.

    Two clusters may share areas if their times lie apart; ``labels`` then has the more likely.

    Attributes
    ----------
    missing_periods : tuple
        The first and the last day of each stretch between periods that was left out as missing.
    read : Account or None
        The areas, cases, people and periods that were scanned, and how the dates were read. None in
        a result that was saved without it.
    """

    clusters: list[CylinderCluster]  # type: ignore[assignment]
    missing_periods: tuple[tuple[datetime.date | int, datetime.date | int], ...] = ()
    read: Account | None = None

    @property
    def is_timed(self) -> bool:
        """Whether the clusters have a start and an end."""
        return "periods" in self.rel_param

    def to_frame(self) -> pd.DataFrame:
        """Return a row per cluster."""
        table = super().to_frame()
        for name in ("outside", "inside", "recurrence_interval", "end", "start"):
            column = pd.Series([getattr(c, name) for c in self.clusters], table.index, object)
            if column.notna().any():
                place = 1 if name in ("start", "end") else table.columns.get_loc("pvalue") + 1
                table.insert(place, name, column.infer_objects())
        if "recurrence_interval" in table:  # last, so that the other columns keep their places
            for name in ("pvalue_gumbel", "recurrence_interval_gumbel"):
                table[name] = [getattr(cluster, name) for cluster in self.clusters]
        return table

    def _table(self) -> pd.DataFrame:
        names = "nregions start end cases expected rr inside outside test_statistic pvalue"
        table = self.to_frame().filter([*names.split(), "recurrence_interval"])
        if any(isinstance(cluster.inside, dict) for cluster in self.clusters):
            table = table.drop(columns="outside").assign(inside=table["inside"].map(shares_text))
        return table.drop(columns=["nregions"] * (self.coords is None)).dropna(axis=1, how="all")

    def _gumbel_text(self) -> str:
        table = self.to_frame()
        if "recurrence_interval_gumbel" not in table or table["pvalue_gumbel"].isna().all():
            return ""
        table = table[["pvalue_gumbel", "recurrence_interval_gumbel"]]
        return (
            "\n\nfrom a Gumbel law fitted to the replicates, which reaches below their least "
            f"p-value:\n{table.to_string(float_format='{:.4g}'.format)}"
        )

    def __str__(self) -> str:
        return super().__str__() + self._gumbel_text()

    def _repr_html_(self) -> str:
        gumbel = self._gumbel_text().strip()
        return super()._repr_html_() + (f"<pre>{escape(gumbel)}</pre>" if gumbel else "")


def shares_text(shares: dict[str, float]) -> str:
    """Write the share of each category."""
    return ", ".join(f"{name}: {share:.0%}" for name, share in shares.items())
