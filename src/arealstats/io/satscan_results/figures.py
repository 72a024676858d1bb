"""What is reported of each cluster, under the names of SaTScan's columns."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from arealstats.core.types import Floats, Ints
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan_results.design import Design
from arealstats.io.satscan_results.individuals import Individuals, pooled_categories
from arealstats.io.satscan_results.numbers import LEAST_PVALUE, date_text
from arealstats.io.satscan_results.table_formats import Cell
from arealstats.scan.result import Cluster, DataSet, ScanResult, SetFigures
from arealstats.scan.risk import ratio, risk_ratio


@dataclass(frozen=True)
class SetFindings:
    """What one data set holds in a cluster.

    Attributes
    ----------
    data, individuals : DataSet, Individuals
        The whole data set, or what the earlier rounds of an iterative scan left of it.
    rows : list of dict
        The figures, by column: one row, or one for each category.
    by_area : DataFrame
        The counts of each of the cluster's areas.
    is_counted : bool
        False if it adds nothing to a multivariate score. As in SaTScan, categories always count.
    pools : list of ndarray
        The categories that the model takes together.
    """

    data: DataSet
    individuals: Individuals
    rows: list[dict[str, float]]
    by_area: pd.DataFrame
    is_counted: bool
    pools: list[Ints] = field(default_factory=list)


@dataclass(frozen=True)
class ClusterFindings:
    """A cluster, with the figures that are its own in `overall`, and those of each data set."""

    number: int
    cluster: Cluster
    overall: dict[str, Cell]
    sets: list[SetFindings]
    simulations: Floats


@dataclass(frozen=True)
class Findings:
    """A study and its clusters."""

    design: Design
    scan: ScanResult
    clusters: list[ClusterFindings]


def ids_at(scan: ScanResult, area: int) -> list[str]:
    """Return the ids of the locations at an area's point. The tables name only the first."""
    name = scan.labels.index[area]
    return sorted(map(str, scan.merged.get(name, [name])))


def _of_counts(counts: Cluster | SetFigures) -> dict[str, float]:
    expected = counts.expected if math.isnan(counts.satscan_expected) else counts.satscan_expected
    return {
        "OBSERVED": counts.cases,
        "EXPECTED": expected,
        "ODE": ratio(counts.cases, expected),
        "REL_RISK": counts.rr,
        "POPULATION": counts.population,
        "PCT_CASES": ratio(100 * counts.cases, counts.population),
    }


def _of_measurements(individuals: Individuals, cluster: Cluster) -> dict[str, float]:
    inside, variance = individuals.inside(cluster), individuals.variance_about_two_means(cluster)
    return {
        "OBSERVED": float(individuals.counts[inside].sum()),
        "MEAN_IN": individuals.mean_and_variance(inside)[0],
        "MEAN_OUT": individuals.mean_and_variance(~inside)[0],
        "VARIANCE": variance,
        "STD": math.sqrt(variance),
    }


def _of_categories(inside: Floats, totals: Floats, pools: list[Ints]) -> list[dict[str, float]]:
    """Give each category its own counts, and the ratios of its pool."""
    expected = totals * inside.sum() / totals.sum()
    return [
        {
            "OBSERVED": inside[category],
            "EXPECTED": expected[category],
            "ODE": ratio(inside[pool].sum(), expected[pool].sum()),
            "REL_RISK": risk_ratio(
                inside[pool].sum(), inside.sum(), totals[pool].sum(), totals.sum()
            ),
            "PCT_CASES": ratio(100 * inside[category], inside.sum()),
        }
        for pool in pools
        for category in pool
    ]


def _likelihood(inside: Floats, totals: Floats, pools: list[Ints]) -> float:
    """Return the log likelihood of a cluster whose share of the individuals differs by pool."""
    from scipy.special import xlogy

    own, whole = (np.array([counts[pool].sum() for pool in pools]) for counts in (inside, totals))
    with np.errstate(invalid="ignore"):
        return float(np.nansum(xlogy(own, own / whole) + xlogy(whole - own, 1 - own / whole)))


def _pools(design: Design, inside: Floats, totals: Floats) -> list[Ints]:
    if design.model == "multinomial":
        return list(np.arange(len(totals))[:, None])
    sides = {"high": [True], "low": [False], "both": [True, False]}[design.options.rates]
    fits = [pooled_categories(inside, totals, high=side) for side in sides]
    return max(fits, key=lambda pools: _likelihood(inside, totals, pools))


def _set_findings(
    design: Design,
    cluster: Cluster,
    counts: Cluster | SetFigures,
    data: DataSet,
    individuals: Individuals,
) -> SetFindings:
    pools: list[Ints] = []
    if design.has_categories:
        inside, totals = (
            individuals.by_category(individuals.inside(cluster)),
            individuals.by_category(),
        )
        pools = _pools(design, inside, totals)
        rows = _of_categories(inside, totals, pools)
    elif design.model == "normal":
        rows = [_of_measurements(individuals, cluster)]
    else:
        rows = [_of_counts(counts)]
    is_counted = isinstance(counts, Cluster) or counts.counted or design.has_categories
    return SetFindings(data, individuals, rows, counts.by_area, is_counted, pools)


def _cluster_date(design: Design, when: object) -> str:
    """Write a cluster's start or end. In time alone, it is only as precise as the cases' dates."""
    parts = {"year": 1, "month": 2}.get(design.settings[prm.PRECISION] or "", 3)
    return "/".join(date_text(when).split("/")[: 3 if design.in_space else parts])


def _overall(design: Design, scan: ScanResult, cluster: Cluster, number: int) -> dict[str, Cell]:
    start, end = design.study_period() if cluster.start is None else (cluster.start, cluster.end)
    x, y = cluster.centroid
    is_circle = math.isnan(cluster.shape)
    figures: dict[str, Cell] = {
        "CLUSTER": number,
        "LOC_ID": ids_at(scan, cluster.locids[0])[0],
        **{"X": x, "Y": y, "LONGITUDE": x, "LATITUDE": y},
        "RADIUS": 0.0 if design.on_network else cluster.r,
        "E_MINOR": cluster.r if is_circle else cluster.semiminor_axis,
        "E_MAJOR": cluster.r if is_circle else cluster.semimajor_axis,
        "E_ANGLE": 0.0 if is_circle else cluster.angle,
        "E_SHAPE": 1.0 if is_circle else cluster.shape,
        "SPAN": cluster.max_dist,
        "START_DATE": _cluster_date(design, start),
        "END_DATE": _cluster_date(design, end),
        "NUMBER_LOC": len(cluster.locids),
        "LLR": cluster.loglikrat,
        "TEST_STAT": cluster.test_statistic,
        "GINI_CLUST": cluster.gini,
    }
    if design.has_pvalues:
        figures["P_VALUE"] = cluster.pvalue
        figures["RECURR_INT"] = float(np.floor(cluster.recurrence_interval + 0.5))
        figures["GBL_PVALUE"] = float(np.maximum(cluster.pvalue_gumbel, LEAST_PVALUE))
    return figures


def findings_of(design: Design, scan: ScanResult) -> Findings:
    """Work out the figures of each cluster."""
    clusters, individuals = [], [Individuals.of(study) for study in design.data_sets]
    for number, cluster in enumerate(scan.clusters, start=1):
        scanned = scan.iterations[cluster.iteration - 1] if cluster.iteration else scan
        counts: tuple[Cluster | SetFigures, ...] = cluster.sets or (cluster,)
        sets = [
            _set_findings(design, cluster, *parts)
            for parts in zip(counts, scanned.data_sets, individuals, strict=True)
        ]
        overall = _overall(design, scan, cluster, number)
        clusters.append(ClusterFindings(number, cluster, overall, sets, scanned.simulations))
        if cluster.iteration:
            individuals = [rows.without(cluster) for rows in individuals]
    return Findings(design, scan, clusters)
