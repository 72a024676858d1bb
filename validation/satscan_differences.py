"""Comparing a study with SaTScan's figures for it, and finding the cause of each difference.

A cause is accepted only if it gives SaTScan's own figure. docs/differences.md lists the causes.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.scan import Cluster, ScanResult
from validation.satscan_figures import (
    agrees,
    cluster_figures,
    day_number,
    is_gumbel,
    pvalues_agree,
    total_figures,
)
from validation.satscan_output import Figure, Figures

UNEXPLAINED = "no known cause"
EQUAL_SCORES = "rounding chooses between cylinders with equal scores"
UNTIL_THE_END = "stratified by time, SaTScan prints the cases expected until the study's end"
OF_ALL_TIME = "our population in the exponential model is that of the cluster's areas at all times"
TIED_REPLICATES = "SaTScan does not count the replicates that tie with a cluster"
LAST_DIGIT = "adjusted for the day of the week, the statistic differs by less than 1e-6"

_CASES, _PEOPLE, _EVERYWHERE = ("cas",), ("cas", "ctl"), ["All"]
_CLEARLY_RARE = 0.004  # where both p-values are below this, both ranks were among the first nine
_STOPS_AFTER = 50  # SaTScan ends its replicates once so many have beaten the cluster
_NEARLY_CERTAIN = 0.9  # SaTScan omits a cluster that all of its own replicates beat


@dataclass(frozen=True)
class Difference:
    """A figure on which we differ from SaTScan. `cluster` counts from 1, and 0 is the totals."""

    cluster: int
    name: str
    ours: Figure
    theirs: Figure
    cause: str = UNEXPLAINED


@dataclass(frozen=True)
class _Run:
    """Our scan of the study in a folder, and SaTScan's totals for it."""

    folder: Path
    scan: ScanResult
    totals: Figures

    @property
    def period(self) -> tuple[str, str]:
        first, last = re.sub("/0", "/", str(self.totals["period"])).split(" to ")
        return first, last

    @property
    def replicates(self) -> tuple[int, int]:
        return len(self.scan.simulations), int(self.totals["replicates"])

    @property
    def is_weekly(self) -> bool:
        return "AdjustForWeeklyTrends=y" in (self.folder / "s.prm").read_text()

    def count(self, suffixes: tuple[str, ...], ids: list[str], first: int, last: int) -> float:
        """Add up some data files' records, at these ids or at "All", from one day to another."""
        files = (self.folder / f"s.{suffix}" for suffix in suffixes)
        rows = pd.concat(pd.read_csv(file, sep=r"\s+", header=None, dtype=str) for file in files)
        is_counted = rows[2].map(day_number).between(first, last)
        if ids != _EVERYWHERE:
            is_counted &= rows[0].isin(ids)
        return float(rows[1][is_counted].astype(int).sum())


def _as_satscan_has_it(run: _Run, cluster: Cluster, ours: Figures) -> dict[str, tuple[float, str]]:
    """Work out the figures that SaTScan is known to define otherwise, each with that cause."""
    model, (study_start, study_end) = run.scan.rel_param["type"], map(day_number, run.period)
    start, end = day_number(ours["start"]), day_number(ours["end"])
    if model == "exponential":
        if cluster.population != run.count(_CASES, cluster.ids, study_start, study_end):
            return {}
        return {"individuals": (run.count(_CASES, cluster.ids, start, end), OF_ALL_TIME)}
    if run.scan.rel_param.get("adjusted for time") != "nonparametric":
        return {}
    known, expected = {}, cluster.satscan_expected
    if model == "bernoulli":
        # SaTScan puts all later people in the cluster's last period, at that period's rate.
        starts = [day if isinstance(day, int) else day.toordinal() for day in cluster.series.index]
        last = max(day for day in starts if day <= end)
        cases, people = (run.count(files, _EVERYWHERE, last, end) for files in (_CASES, _PEOPLE))
        later = run.count(_PEOPLE, cluster.ids, end + 1, study_end)
        expected = cluster.expected + later * cases / people
    known["expected"] = expected, UNTIL_THE_END
    known["ratio"] = cluster.cases / expected, UNTIL_THE_END
    return known


def _pvalue_cause(run: _Run, cluster: Cluster, theirs: float) -> str | None:
    """Return why the p-values differ by more than chance, or None if they do not."""
    ours, (own_count, their_count) = cluster.pvalue, run.replicates
    is_same_kind = is_gumbel(ours, own_count) == is_gumbel(theirs, their_count)
    if max(ours, theirs) < _CLEARLY_RARE and not is_same_kind:
        return UNEXPLAINED
    if cluster.iteration:  # SaTScan's file has the replicates of only one iteration
        their_count = min(own_count, round(_STOPS_AFTER / max(theirs, 1 / own_count)))
    if pvalues_agree(ours, theirs, (own_count, their_count)):
        return None
    beaten_by = int((run.scan.simulations > cluster.test_statistic + 1e-9).sum())
    tied = int(np.isclose(run.scan.simulations, cluster.test_statistic, rtol=0, atol=1e-9).sum())
    counts_ties = tied > 0 and math.isclose(ours, (beaten_by + tied + 1) / (own_count + 1))
    if counts_ties and pvalues_agree((beaten_by + 1) / (own_count + 1), theirs, run.replicates):
        return TIED_REPLICATES
    return UNEXPLAINED


def _recurrence_agrees(cluster: Cluster, theirs: Figures) -> bool:
    """Compare the intervals at SaTScan's p-value, which it prints to three digits."""
    if "recurrence_interval" not in theirs:
        return math.isnan(cluster.recurrence_interval)
    ours = cluster.recurrence_interval * cluster.pvalue / theirs["pvalue"]
    return bool(abs(ours - theirs["recurrence_interval"]) <= 0.5 + 0.005 * ours)


def _of_cluster(run: _Run, number: int, cluster: Cluster, theirs: Figures) -> Iterator[Difference]:
    ours = cluster_figures(run.scan, cluster, run.period, str(theirs.get("groups")))
    known = _as_satscan_has_it(run, cluster, ours)
    for name, figure in theirs.items():
        if name in ("groups", "pvalue", "recurrence_interval") or agrees(name, ours[name], figure):
            continue
        predicted, cause = known.get(name, (None, UNEXPLAINED))
        cause = cause if agrees(name, predicted, figure) else UNEXPLAINED
        if name == "statistic" and abs(ours[name] - figure) < 1e-6 and run.is_weekly:
            cause = LAST_DIGIT
        yield Difference(number, name, ours[name], figure, cause)
    if cause := _pvalue_cause(run, cluster, theirs["pvalue"]):
        yield Difference(number, "pvalue", cluster.pvalue, theirs["pvalue"], cause)
    if not _recurrence_agrees(cluster, theirs):
        name = "recurrence_interval"
        yield Difference(number, name, cluster.recurrence_interval, theirs.get(name))


def _is_tie(run: _Run, cluster: Cluster, theirs: Figures) -> bool:
    """Tell whether SaTScan chose another cylinder that scores the same as ours."""
    ours = cluster_figures(run.scan, cluster, run.period, str(theirs.get("groups")))
    is_other = any(ours[name] != theirs[name] for name in ("points", "start", "end"))
    return is_other and agrees("statistic", ours["statistic"], theirs["statistic"])


def differences(
    folder: Path, clusters: list[Figures], totals: Figures, most: int
) -> list[Difference]:
    """Run the study in a folder, and compare it with SaTScan's totals and `most` first clusters."""
    with silenced():
        run = _Run(folder, ar.run_satscan(folder / "s.prm", seed=1), totals)
    own_totals, own_clusters = total_figures(run.scan, run.period), run.scan.clusters[:most]
    found = [
        Difference(0, name, own_totals[name], figure)
        for name, figure in totals.items()
        if name not in ("period", "replicates") and not agrees(name, own_totals[name], figure)
    ]
    for number, (cluster, theirs) in enumerate(zip(own_clusters, clusters, strict=False), start=1):
        if _is_tie(run, cluster, theirs):  # the later clusters depend on the choice
            own_ids = " ".join(sorted(cluster.ids))
            return [*found, Difference(number, "ids", own_ids, theirs["ids"], EQUAL_SCORES)]
        found += _of_cluster(run, number, cluster, theirs)
    further = own_clusters[len(clusters) :]
    if len(own_clusters) < len(clusters) or any(c.pvalue < _NEARLY_CERTAIN for c in further):
        found.append(Difference(0, "clusters", len(own_clusters), len(clusters)))
    return found
