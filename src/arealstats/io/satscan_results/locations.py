"""What is reported of single locations: those in the clusters, and all those of the study."""

import numpy as np
import pandas as pd

from arealstats.core.types import Bools
from arealstats.io.satscan_results.figures import ClusterFindings, Findings, ids_at
from arealstats.io.satscan_results.individuals import Individuals
from arealstats.io.satscan_results.table_formats import Cell
from arealstats.scan.risk import ratio, risk_ratio


def _of_counts(by_area: pd.DataFrame, total: float) -> list[dict[str, float]]:
    """Compare each area with the rest of `total` cases."""
    return [
        {
            "OBSERVED": cases,
            "EXPECTED": expected,
            "ODE": ratio(cases, expected),
            "REL_RISK": risk_ratio(cases, expected, total, total),
            "POPULATION": population,
        }
        for cases, expected, population in by_area[["cases", "expected", "population"]].to_numpy()
    ]


def _of_measurements(individuals: Individuals, rows: Bools, n: int) -> list[dict[str, float]]:
    """Return the mean and the standard deviation of some rows in each of the study's areas."""
    assert individuals.study.values is not None
    area, values = individuals.study.cases.area, individuals.study.values
    weights = individuals.counts * rows
    counts = np.bincount(area, weights, n)
    with np.errstate(invalid="ignore", divide="ignore"):
        means = np.bincount(area, weights * values, n) / counts
        squares = np.bincount(area, weights * (values - means[area]) ** 2, n)
        deviations = np.sqrt(squares / np.maximum(counts - 1, 1))
    return [
        {"OBSERVED": count, "MEAN_IN": mean, "MEAN": mean, "STD": deviation if count else np.nan}
        for count, mean, deviation in zip(counts, means, deviations, strict=True)
    ]


def _figures_in_cluster(findings: Findings, found: ClusterFindings) -> list[dict[str, float]]:
    design, cluster, figures = findings.design, found.cluster, found.sets[0]
    if not design.has_one_set_of_figures:
        return [{} for _ in cluster.locids]
    during = figures.individuals.during(cluster)
    if design.model == "normal":
        everywhere = _of_measurements(figures.individuals, during, len(findings.scan.labels))
        return [everywhere[area] for area in cluster.locids]
    total = figures.data.total_cases
    if design.is_stratified_by_time:
        total = figures.individuals.counts[during].sum()
    # In this table SaTScan gives a risk of 0 to a location without cases, even if it expects none.
    return [
        row if row["OBSERVED"] else row | {"REL_RISK": 0.0}
        for row in _of_counts(figures.by_area, total)
    ]


def cluster_locations(findings: Findings, found: ClusterFindings) -> list[dict[str, Cell]]:
    """Return the id, the place and the figures of each location of a cluster."""
    scan, members = findings.scan, found.cluster.locids
    if not findings.design.in_space:
        return []
    places = np.full((len(members), 2), np.nan) if scan.coords is None else scan.coords[members]
    return [
        {
            "LOC_ID": ids_at(scan, area)[0],
            "LOC_X": x,
            "LOC_Y": y,
            "LOC_LONG": x,
            "LOC_LAT": y,
            **own,
        }
        for area, (x, y), own in zip(
            members, places, _figures_in_cluster(findings, found), strict=True
        )
    ]


def _figures_in_study(findings: Findings, number: int) -> list[dict[str, float]]:
    design, data = findings.design, findings.scan.data_sets[number]
    if design.model == "normal":
        individuals = Individuals.of(design.data_sets[number])
        everyone = np.ones(len(individuals.counts), bool)
        return _of_measurements(individuals, everyone, len(data.by_area))
    if design.model != "permutation":
        return _of_counts(data.by_area, data.total_cases)
    # Over the whole study this model expects what it sees, so the first cluster's time is taken.
    by_area = data.during_first_cluster if findings.clusters else data.by_area
    return _of_counts(by_area, data.total_cases)


def risk_estimates(findings: Findings) -> list[dict[str, Cell]]:
    """Return the figures of every location in each data set, in the order of the ids."""
    scan = findings.scan
    ids = [ids_at(scan, area) for area in range(len(scan.labels))]
    names = [f"{own[0]} et al" if len(own) > 1 else own[0] for own in ids]
    order = sorted(range(len(ids)), key=ids.__getitem__)
    by_set = [_figures_in_study(findings, number) for number in range(len(scan.data_sets))]
    return [
        {"LOC_ID": names[area], "DATASET": number, **figures[area]}
        for number, figures in enumerate(by_set, start=1)
        for area in order
    ]
