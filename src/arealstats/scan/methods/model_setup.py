"""What a model of counts or of values gives the pipeline, and the parts that all of them use."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.types import Floats, Ints
from arealstats.scan.engine.description import with_risk
from arealstats.scan.engine.pipeline import Details
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.models.cylinders import CylinderModel, RiskLimits
from arealstats.scan.models.ratios import Rule
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import Cluster, Settings
from arealstats.scan.risk import ratio, risk_ratio

# Gives the cases, the expected cases and the population of some areas during some periods.
ByArea: TypeAlias = Callable[[Ints, slice], pd.DataFrame]


@dataclass(frozen=True, kw_only=True)
class ModelSetup:
    """A model that is ready to scan. Each array has a total for every area."""

    model: CylinderModel
    sampler: Sampler
    details: Details
    by_area: ByArea
    cases: Floats
    expected: Floats
    people: Floats
    weights: Floats  # of which `ubpop` is a share
    has_population: bool = False
    settings: Settings = field(default_factory=dict)


def rule_of(options: ScanOptions, base_total: float, total: float, binomial: bool = False) -> Rule:
    """Return a likelihood ratio for the sides that are wanted."""
    return Rule(
        binomial=binomial,
        base_total=float(base_total),
        total=float(total),
        min_cases=float(options.min_cases),
        high=options.rates != "low",
        low=options.rates != "high",
    )


def risk_limits(study: Observations, options: ScanOptions) -> RiskLimits:
    """Return the limits on risk. As in SaTScan, some models limit observed over expected."""
    return RiskLimits(
        least=1.0 if options.min_rr is None else float(options.min_rr),
        most=1.0 if options.max_rr is None else float(options.max_rr),
        of_smr=study.model in ("permutation", "exponential"),
    )


def area_table(
    study: Observations, areas: Ints, cases: Floats, expected: Floats, population: Floats
) -> pd.DataFrame:
    """Return the `by_area` of some areas."""
    columns = {"cases": cases, "expected": expected, "population": population}
    return pd.DataFrame(columns, study.ids[areas])


def running_totals(data: Floats, skipped: int) -> Floats:
    """Return the map's totals before each scanned period, and then those of all time."""
    by_period = data.sum(axis=0)
    before = np.zeros_like(by_period[:1])
    return np.vstack([before, by_period[skipped:].cumsum(axis=0), by_period.sum(axis=0)])


def series_of(study: Observations, observed: Floats, expected: Floats | float) -> pd.DataFrame:
    """Return a cluster's `series`."""
    return pd.DataFrame({"observed": observed, "expected": expected}, study.periods.index())


def with_counts(cluster: Cluster, cases: float, expected: float, total: float) -> Cluster:
    """Give a cluster its counts, and compare its rate with that of the rest of `total` cases."""
    cases, expected = float(cases), float(expected)
    rr = risk_ratio(cases, expected, total, total)
    cluster = with_risk(cluster, expected=expected, smr=ratio(cases, expected), rr=rr)
    return replace(cluster, cases=cases, high=cluster.smr > 1)
