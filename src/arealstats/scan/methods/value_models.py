"""Setting up the normal, exponential and categorical models, in one period or in many."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.memory import require_memory
from arealstats.core.types import Floats, Ints
from arealstats.scan.engine.pipeline import Details
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.events import require_cells
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.methods.model_setup import (
    ModelSetup,
    area_table,
    risk_limits,
    rule_of,
    running_totals,
    series_of,
    with_counts,
)
from arealstats.scan.models.cylinders import (
    COUNTS,
    MULTINOMIAL,
    NORMAL,
    ORDINAL,
    CylinderModel,
    Scoring,
)
from arealstats.scan.models.ratios import Rule
from arealstats.scan.nulls.cells import DealtCategories, ShuffledValues
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import Cluster
from arealstats.scan.risk import ratio

_KINDS = {"normal": NORMAL, "exponential": COUNTS, "ordinal": ORDINAL, "multinomial": MULTINOMIAL}


def _channels(study: Observations, columns: Floats) -> Floats:
    """Add each column of the individuals' values up by area and period."""
    counts = study.cases.count
    require_cells(len(study.ids) * columns.shape[1], study.periods)
    if (counts != np.rint(counts)).any() or counts.sum() < 3:
        raise InputError("a scan needs at least 3 individuals, counted in whole numbers")
    return np.dstack([study.table(study.cases, column) for column in columns.T])


def _shuffler(study: Observations, columns: Floats) -> Sampler:
    rows, skipped = study.cases, study.windows.skipped
    require_memory(100.0 * rows.count.sum(), "a list of the individuals", "scan a sample")
    counts, scanned = rows.count.astype(np.int64), len(study.periods) - skipped
    period = study.periods.of(rows.day) - skipped
    cells = np.where(period < 0, -1, rows.area * scanned + period)
    return ShuffledValues(
        cells.repeat(counts), columns.repeat(counts, axis=0), len(study.ids) * scanned
    )


def _setup(
    study: Observations,
    options: ScanOptions,
    data: Floats,
    rule: Rule,
    sampler: Sampler,
    details: Details,
) -> ModelSetup:
    """Set up a model in which the individuals are the cases, and none are expected."""
    skipped, least = study.windows.skipped, options.min_low_cases
    scoring = Scoring(
        kind=_KINDS[study.model],
        rule=rule,
        spans=study.windows.spans,
        totals=running_totals(data, skipped),
        min_low=float(max(least, 2) if study.model == "normal" else least),
        risk=risk_limits(study, options),
    )
    individuals = np.bincount(study.cases.area, study.cases.count, len(study.ids)).astype(float)
    by_period = study.table(study.cases)

    def by_area(areas: Ints, during: slice) -> pd.DataFrame:
        inside = by_period[areas, during].sum(axis=1)
        return area_table(study, areas, inside, np.full(len(areas), np.nan), individuals[areas])

    return ModelSetup(
        by_area=by_area,
        model=CylinderModel(scoring, data[:, skipped:]),
        sampler=sampler,
        details=details,
        cases=individuals,
        expected=np.full(len(individuals), np.nan),
        people=individuals,
        weights=individuals,
    )


def _without_rates(cluster: Cluster) -> Cluster:
    return replace(cluster, rr=np.nan, rr_adjusted=np.nan)


def normal(study: Observations, options: ScanOptions) -> ModelSetup:
    """Scan a measurement of each individual."""
    assert study.values is not None
    values, counts = study.values, study.cases.count
    everyone = counts.sum()
    mean = counts @ values / max(everyone, 1)
    columns = np.column_stack([np.ones(len(values)), values - mean])
    data, squares = _channels(study, columns), float(counts @ (values - mean) ** 2)
    if np.ptp(values[counts > 0]) == 0:
        raise InputError("the values are all the same")

    def details(cluster: Cluster, found: Found) -> Cluster:
        by_period = data[found.members].sum(axis=0)
        count, departure = by_period[found.during].sum(axis=0).tolist()
        with np.errstate(invalid="ignore"):
            means = mean + by_period[:, 1] / by_period[:, 0]
        return replace(
            _without_rates(cluster),
            cases=count,
            high=departure > 0,
            inside=float(mean + ratio(departure, count)),
            outside=float(mean - ratio(departure, everyone - count)),
            series=series_of(study, means, mean),
        )

    rule = rule_of(options, squares, everyone)
    return _setup(study, options, data, rule, _shuffler(study, columns), details)


def exponential(study: Observations, options: ScanOptions) -> ModelSetup:
    """Scan a survival time of each individual. A high rate of events is a short survival."""
    assert study.values is not None
    times = study.values
    is_seen = np.ones(len(times)) if study.censored is None else 1.0 - study.censored
    columns = np.column_stack([is_seen, times])
    data = _channels(study, columns)
    events, time = data.sum(axis=(0, 1))
    if not (events > 0 and (times > 0).all()):
        raise InputError("the survival times must all be above zero, and not all censored")

    def details(cluster: Cluster, found: Found) -> Cluster:
        by_period = data[found.members].sum(axis=0)
        count, spent = by_period[found.during].sum(axis=0)
        return replace(
            with_counts(cluster, count, spent * events / time, events),
            inside=ratio(spent, count),
            outside=ratio(time - spent, events - count),
            series=series_of(study, by_period[:, 0], by_period[:, 1] * events / time),
        )

    rule = rule_of(options, time, events)
    setup = _setup(study, options, data, rule, _shuffler(study, columns), details)

    def by_area(areas: Ints, during: slice) -> pd.DataFrame:
        count, spent = data[areas, during].sum(axis=1).T
        return area_table(study, areas, count, spent * events / time, setup.people[areas])

    count, spent = data.sum(axis=1).T
    return replace(setup, cases=count, expected=spent * events / time, by_area=by_area)


def categorical(study: Observations, options: ScanOptions) -> ModelSetup:
    """Scan a category of each individual, by the ordinal or the multinomial model."""
    assert study.codes is not None
    present = np.unique(study.codes[study.cases.count > 0])
    if not 2 <= len(present) <= 200:
        raise InputError(f"the scan needs from 2 to 200 categories; there are {len(present):,}")
    data = _channels(study, study.codes[:, None] == present)
    names = [str(study.categories[code]) for code in present]
    totals = data.sum(axis=(0, 1))

    def details(cluster: Cluster, found: Found) -> Cluster:
        by_period = data[found.members].sum(axis=0)
        counts, overall = by_period[found.during].sum(axis=0), totals / totals.sum()
        with np.errstate(invalid="ignore"):  # one of several data sets may have nobody there
            inside, outside = counts / counts.sum(), (totals - counts) / (totals - counts).sum()
        in_excess = (inside - overall).argmax()
        leans_high = np.arange(len(totals)) @ (inside - outside) > 0
        due = by_period.sum(axis=1) * overall[in_excess]
        return replace(
            _without_rates(cluster),
            cases=float(counts.sum()),
            high=bool(leans_high if options.rates == "both" else options.rates == "high"),
            inside=dict(zip(names, inside.tolist(), strict=True)),
            outside=dict(zip(names, outside.tolist(), strict=True)),
            series=series_of(study, by_period[:, in_excess], due),
        )

    sampler = DealtCategories(data, study.windows.skipped)
    return _setup(study, options, data, rule_of(options, 1.0, totals.sum()), sampler, details)
