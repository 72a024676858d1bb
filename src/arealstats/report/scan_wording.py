"""A scan's clusters in words and as a table, for every page that shows a scan."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from arealstats.core.types import Array, Ints
from arealstats.core.wording import counted, number, p_is, p_value
from arealstats.plot.timeline import lasting
from arealstats.report.findings import Finding, Side, evidence
from arealstats.report.scan_methods import has_places, is_censored, model_of
from arealstats.scan.result import Cluster, ScanResult, SetFigures, shares_text

CLUSTER_LAYER = "clusters"
_LONGEST_WAIT = 10**12  # a longer recurrence interval is not written out


@dataclass(frozen=True, eq=False)
class NamedScan:
    """A scan, with its clusters' places among the page's areas, which may be more than its own."""

    scan: ScanResult
    names: Array  # of the page's areas
    members: Sequence[Ints]  # for each cluster, its areas' positions, in the order to name them


def _is_tested(scan: ScanResult) -> bool:
    return scan.rel_param.get("nsim") != 0


def _gives_risks(scan: ScanResult) -> bool:
    """Tell whether a scan knows the people at risk. The permutation model has only cases."""
    return model_of(scan).unit == "case" and scan.rel_param.get("type") != "permutation"


def _elsewhere(scan: ScanResult) -> str:
    """Name what a cluster's risk is compared with."""
    if not scan.is_timed:
        return "the rest of the map"
    if not has_places(scan):
        return "the rest of the time"
    if scan.rel_param.get("adjusted for time") == "nonparametric":
        return "the rest of the map at that time"
    return "all other places and times"


def _counts(scan: ScanResult, cluster: Cluster) -> str:
    """Set a cluster's cases against those expected."""
    cases = counted(cluster.cases, model_of(scan).unit)
    if is_censored(scan):
        cases = f"an estimated {number(cluster.estimated, 4)} cases"
    text = f"It has {cases} where {number(cluster.expected, 4)} were expected"
    overall = scan.total_cases / scan.total_expected
    if abs(overall - 1) > 0.005:  # the expected counts come from another population
        text += f", or {number(overall * cluster.expected, 4)} at the whole map's ratio"
    if not _gives_risks(scan) or np.isnan(cluster.rr_adjusted):
        return f"{text}, or {number(cluster.smr)} times as many."
    if np.isinf(cluster.rr_adjusted):
        return f"{text}: there are none elsewhere."
    return f"{text}: its risk is {cluster.rr_adjusted:.2f} times that of {_elsewhere(scan)}."


def _written(summary: float | dict[str, float]) -> str:
    """Write a mean, or the shares of categories."""
    return shares_text(summary) if isinstance(summary, dict) else number(summary, 4)


def _in_one_set(scan: ScanResult, own: SetFigures) -> str:
    held = counted(own.cases, model_of(scan).unit)
    if isinstance(own.inside, dict):
        figures = f"{held}, with shares of {_written(own.inside)}" if own.cases else held
    elif np.isnan(own.expected):
        means = f", with a mean of {_written(own.inside)} against {_written(own.outside)} elsewhere"
        figures = held + means if own.cases else held
    else:
        figures = f"{held} where {number(own.expected, 4)} were expected"
    ending = "" if own.counted else ", which is no part of the cluster"
    return f"In {own.name} it has {figures}{ending}."


def _how_chosen(cluster: Cluster) -> list[str]:
    if cluster.iteration > 1:
        earlier = (
            "cluster 1" if cluster.iteration == 2 else f"clusters 1 to {cluster.iteration - 1}"
        )
        return [f"These figures leave out {earlier}."]
    return ["It is a Gini cluster."] if cluster.gini else []


def _how_much(scan: ScanResult, cluster: Cluster) -> str:
    if cluster.sets:
        return " ".join(_in_one_set(scan, own) for own in cluster.sets)
    model, inside, outside = model_of(scan), _written(cluster.inside), _written(cluster.outside)
    held = counted(cluster.cases, model.unit)
    if isinstance(cluster.inside, dict):
        return f"The shares of its {held} are {inside}; elsewhere, {outside}."
    if np.isnan(cluster.expected):
        return f"The mean of its {held} is {inside}, and elsewhere {outside}."
    if inside:
        return f"{_counts(scan, cluster)} Its mean survival is {inside}, and elsewhere {outside}."
    return _counts(scan, cluster)


def _how_sure(scan: ScanResult, cluster: Cluster) -> str:
    p, nsim = cluster.pvalue, len(scan.simulations)
    if not _is_tested(scan):
        return "It was not tested, since no replicates were drawn."
    if nsim == 0:  # Besag and Newell's p-value is a Poisson tail
        return (
            f"For this zone alone, {p_is(p)}. That does not allow for the many zones tried, so it "
            "overstates the evidence."
        )
    rank = round(p * (nsim + 1))
    if p != rank / (nsim + 1):  # a SaTScan study can ask for Gumbel p-values
        return (
            f"By a Gumbel law fitted to {counted(nsim, 'replicate')}, which allows for the search, "
            f"{p_is(p)}, which is {evidence(p)}."
        )
    replicates = counted(nsim, "data set" if scan.is_timed else "map")
    return (
        f"Of {replicates} made by chance, {number(rank - 1) if rank > 1 else 'none'} had so "
        f"striking a cluster anywhere ({p_is(p)}), which is {evidence(p)}."
    )


def _how_often(cluster: Cluster) -> list[str]:
    """Say how seldom chance would give a prospective scan's signal."""

    def once_in(interval: float) -> str:
        unit = "period" if isinstance(cluster.start, int) else "day"
        if interval > _LONGEST_WAIT:
            return f"less than once in {counted(_LONGEST_WAIT, unit)}"
        return f"about once in {counted(round(interval), unit)}"

    if np.isnan(cluster.recurrence_interval):
        return []
    sentences = [f"Chance alone would give such a signal {once_in(cluster.recurrence_interval)}."]
    if not np.isnan(cluster.pvalue_gumbel) and cluster.pvalue_gumbel != cluster.pvalue:
        sentences.append(
            "A Gumbel law fitted to the replicates, which reaches below their least p-value, gives "
            f"p = {cluster.pvalue_gumbel:.2g}, or {once_in(cluster.recurrence_interval_gumbel)}."
        )
    return sentences


def _where_and_when(scan: ScanResult, cluster: Cluster) -> str:
    """Return such words as " in 3 areas, periods 4 to 5", to follow what the cluster has."""
    text = f" in {counted(len(cluster.locids), 'area')}" if has_places(scan) else ""
    if not scan.is_timed:
        return text
    if not isinstance(cluster.start, int):
        return f"{text}, {lasting(cluster)}"
    return f"{text}, {'period' if cluster.start == cluster.end else 'periods'} {lasting(cluster)}"


def _finding(named: NamedScan, position: int) -> Finding:
    scan, cluster = named.scan, named.scan.clusters[position]
    model = model_of(scan)
    what = (model.high if cluster.high else model.low) + _where_and_when(scan, cluster)
    sentences = [_how_much(scan, cluster), _how_sure(scan, cluster), *_how_often(cluster)]
    sentences += _how_chosen(cluster)
    lead = f"Cluster {position + 1}: {what}."
    side: Side = ""
    if _is_tested(scan) and cluster.pvalue > scan.alpha:
        lead = "No cluster stands out from chance."
        sentences.insert(0, f"The likeliest has {what}.")
    elif _is_tested(scan) and model.high != model.low:
        side = "high" if cluster.high else "low"
    if not has_places(scan):
        return Finding(lead, " ".join(sentences), side=side)
    text, rows = " ".join([*sentences, "It covers"]), named.members[position]
    return Finding(lead, text, rows, named.names.__getitem__, CLUSTER_LAYER, side)


def notable_count(scan: ScanResult) -> int:
    """Count the significant clusters. If there are none, the likeliest cluster is notable."""
    if not (scan.clusters and scan.clusters[0].test_statistic > 0):
        return 0
    # In an iterative scan, what follows a cluster that is not significant is not notable either.
    significant = takewhile(lambda cluster: cluster.pvalue <= scan.alpha, scan.clusters)
    return max(len(list(significant)), 1)


def cluster_findings(named: NamedScan, most: int) -> list[Finding]:
    """Describe the first notable clusters, up to `most` of them, and count the others."""
    total = notable_count(named.scan)
    if total == 0:
        return [Finding("No cluster was found.", "Nothing departs enough from what is expected.")]
    found = [_finding(named, position) for position in range(min(total, most))]
    if total > most:
        further = counted(total - most, "further cluster")
        found.append(Finding(f"{further}.", "The table of scan clusters, below, lists them all."))
    return found


def _figures(scan: ScanResult, own: Cluster | SetFigures) -> dict[str, object]:
    """Return what a cluster holds, or one data set in it, by the headings of a table."""
    row: dict[str, object] = {f"{model_of(scan).unit}s": own.cases}
    if is_censored(scan) and isinstance(own, Cluster):
        row["estimated"] = own.estimated
    row |= {"expected": own.expected, "observed / expected": own.smr}
    if _gives_risks(scan):
        row["relative risk"] = own.rr_adjusted if isinstance(own, Cluster) else own.rr
    for heading, summary in (("inside", own.inside), ("outside", own.outside)):
        if isinstance(summary, dict):
            row[f"shares {heading}"] = shares_text(summary)
        else:
            row[f"mean {heading}"] = summary
    return row


def _table_row(scan: ScanResult, cluster: Cluster) -> dict[str, object]:
    """Return a cluster's figures by their headings. Those that do not apply are NaN or None."""
    row: dict[str, object] = {}
    if has_places(scan):
        row["areas"] = len(cluster.locids)
    if scan.is_timed:
        row |= {"start": str(cluster.start), "end": str(cluster.end)}
    if not cluster.sets:  # each of several data sets has its own row in `sets_table`
        row |= _figures(scan, cluster)
    # A scan of fixed windows has a statistic, but no likelihood ratio.
    if "type" in scan.rel_param:
        row["log likelihood ratio"] = cluster.loglikrat
    if "type" not in scan.rel_param or "a_penalty" in scan.rel_param:
        row["statistic"] = cluster.test_statistic
    if _is_tested(scan):
        row["p-value"] = p_value(cluster.pvalue)
    if not np.isnan(cluster.recurrence_interval):
        row["recurrence interval"] = cluster.recurrence_interval
        if not np.isnan(cluster.pvalue_gumbel):
            row["Gumbel p-value"] = f"{cluster.pvalue_gumbel:.3g}"
            row["its recurrence interval"] = f"{cluster.recurrence_interval_gumbel:.3g}"
    if scan.gini is not None:
        row["Gini cluster"] = "yes" if cluster.gini else "no"
    return row


def cluster_table(scan: ScanResult) -> pd.DataFrame:
    """Return a row for each cluster, with the columns that apply to the scan."""
    rows = [
        {"cluster": rank, **_table_row(scan, cluster)}
        for rank, cluster in enumerate(scan.clusters, start=1)
    ]
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def sets_table(scan: ScanResult) -> pd.DataFrame:
    """Return a row for each cluster and data set. It is empty unless several were scanned."""
    rows = [
        {
            "cluster": rank,
            "data set": own.name,
            **_figures(scan, own),
            "adds to the log likelihood ratio": own.loglikrat,
        }
        for rank, cluster in enumerate(scan.clusters, start=1)
        for own in cluster.sets
    ]
    return pd.DataFrame(rows).dropna(axis=1, how="all")
