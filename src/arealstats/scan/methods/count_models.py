"""Setting up the Poisson, Bernoulli and permutation models, in one period or in many."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.types import Floats, Ints
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs import expectation
from arealstats.scan.inputs.events import Events, require_cells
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
from arealstats.scan.models.cylinder_counts import CylinderCounts
from arealstats.scan.models.cylinders import COUNTS, Scoring
from arealstats.scan.nulls.cells import DealtCases, ShuffledDates, SpreadCases, SpreadInTime
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import Cluster, Settings
from arealstats.scan.risk import risk_ratio


def _observed(study: Observations, options: ScanOptions) -> Floats:
    """Check the cases, and add them up by area and period."""
    cases, periods = study.cases, study.periods
    if study.points is None and options.time_adjustment == "nonparametric":
        raise InputError(
            "a nonparametric adjustment for time leaves a purely temporal scan nothing to find"
        )
    require_cells(len(study.ids), periods)
    is_daily = (periods.unit, periods.length) == ("day", 1)
    if options.day_of_week and not (is_daily and len(periods.edges) > 14):
        raise InputError(
            f"{spelt('day_of_week', True)} needs periods of one day, and two weeks of them"
        )
    fractional = cases.count != np.rint(cases.count)
    if fractional.any():
        where = name_areas(study.ids, np.unique(cases.area[fractional]))
        raise InputError(f"the cases must be whole numbers, but are not in {where}")
    return study.table(cases)


def require_cases(total: float) -> None:
    """Refuse a study with too few cases, or too many, in all its data sets together."""
    if not 2 <= total < 2**31:
        raise InputError(f"a scan needs from 2 to 2^31 cases; the study period has {total:.0f}")


def _adjustments(options: ScanOptions, strata: int) -> Settings:
    """Say what the expected counts allow for."""
    settings: Settings = {}
    if strata > 1:
        settings["adjusted for covariates"] = f"{strata} strata"
    if options.time_adjustment != "none":
        settings["adjusted for time"] = options.time_adjustment
    if options.space_adjustment != "none":
        settings["adjusted for place"] = options.space_adjustment
    if options.day_of_week:
        settings["adjusted for the day of the week"] = options.day_of_week
    return settings


def _adjusts_for_place_last(options: ScanOptions) -> bool:
    """Tell whether the areas' totals are matched last, so that the periods' hold only nearly."""
    return options.space_adjustment == "stratified" and options.time_adjustment == "nonparametric"


def _with_satscans_expected(cluster: Cluster, printed: float) -> Cluster:
    is_greater = printed > cluster.expected * (1 + 1e-9)
    return replace(cluster, satscan_expected=float(printed)) if is_greater else cluster


def _as_satscan_stratifies(
    cluster: Cluster, found: Found, observed: Floats, people: Floats
) -> Cluster:
    """Give a Bernoulli cluster SaTScan's figures under a nonparametric adjustment for time.

    Its relative risk is the crude one within its own time. The expected cases that SaTScan prints
    also count the later people of its areas, at the rate of its last period.
    """
    members, during = found.members, found.during
    rr = risk_ratio(
        cluster.cases, cluster.population, observed[:, during].sum(), people[:, during].sum()
    )
    last = during.stop - 1
    rate = observed[:, last].sum() / max(people[:, last].sum(), 1)
    later = rate * people[members, during.stop :].sum()
    return _with_satscans_expected(replace(cluster, rr=rr), cluster.expected + later)


def _setup(
    study: Observations,
    options: ScanOptions,
    *,
    observed: Floats,
    expected: Floats,
    base: Floats,
    people: Floats,
    sampler: Sampler,
    strata: int,
) -> ModelSetup:
    """Set tables by area and period against `base`: the expected cases, or Bernoulli's people."""
    data, skipped = np.dstack([observed, base]), study.windows.skipped
    stratified = options.time_adjustment == "nonparametric"
    scoring = Scoring(
        kind=COUNTS,
        rule=rule_of(options, base.sum(), observed.sum(), binomial=study.model == "bernoulli"),
        spans=study.windows.spans,
        totals=running_totals(data, skipped),
        min_low=float(options.min_low_cases),
        stratified=stratified,
        risk=risk_limits(study, options),
    )
    is_bernoulli = study.model == "bernoulli"

    def details(cluster: Cluster, found: Found) -> Cluster:
        members, during = found.members, found.during
        cases, due = observed[members].sum(axis=0), expected[members].sum(axis=0)
        total = observed[:, during].sum() if stratified else scoring.rule.total
        cluster = with_counts(cluster, cases[during].sum(), due[during].sum(), total)
        if _adjusts_for_place_last(options):
            rr = risk_ratio(cluster.cases, cluster.expected, total, expected[:, during].sum())
            cluster = replace(cluster, rr=rr, rr_adjusted=rr)
        if is_bernoulli:
            cluster = replace(cluster, population=float(base[members, during].sum()))
        if options.as_satscan and stratified and is_bernoulli:
            cluster = _as_satscan_stratifies(cluster, found, observed, base)
        elif options.as_satscan and stratified:  # it prints the cases expected until the end
            cluster = _with_satscans_expected(cluster, due[during.start :].sum())
        return replace(cluster, series=series_of(study, cases, due))

    def by_area(areas: Ints, during: slice) -> pd.DataFrame:
        cases, due, own = (table[areas, during].sum(axis=1) for table in (observed, expected, base))
        if options.as_satscan and stratified and is_bernoulli:  # which takes one crude rate
            due = own * observed[:, during].sum() / max(base[:, during].sum(), 1)
        return area_table(study, areas, cases, due, own if is_bernoulli else people[areas])

    return ModelSetup(
        model=CylinderCounts(scoring, data[:, skipped:]),
        sampler=sampler,
        details=details,
        by_area=by_area,
        cases=observed.sum(axis=1),
        expected=expected.sum(axis=1),
        people=people,
        weights=base.sum(axis=1),
        has_population=study.people is not None or study.controls is not None,
        settings=_adjustments(options, strata),
    )


def _adjusted(
    expected: Floats, observed: Floats, study: Observations, options: ScanOptions
) -> Floats:
    """Allow for time and for place. The order matters a little, and is SaTScan's."""
    periods = study.periods
    if not observed.any():  # as one of several data sets may have no cases
        return expected
    if options.time_adjustment == "loglinear":
        slope = options.trend
        if slope is None:
            slope = expectation.fitted_trend(expected, observed, periods.numbers)
        expected = expectation.with_trend(expected, slope, periods.numbers)
    if options.space_adjustment != "none" and not _adjusts_for_place_last(options):
        expected = expectation.matched_by_area(expected, observed)
    if options.day_of_week and options.as_satscan:
        expected = expectation.blurred_weekdays(expected, observed)
    elif options.day_of_week:
        expected = expectation.matched(expected, observed, periods.starts % 7)
    if options.time_adjustment == "nonparametric":
        expected = expectation.matched(expected, observed, np.arange(len(periods)))
    if _adjusts_for_place_last(options):
        expected = expectation.matched_by_area(expected, observed)
    return expected


def _poisson_null(
    expected: Floats, observed: Floats, skipped: int, options: ScanOptions
) -> Sampler:
    """Keep each period's total or else each area's, if the adjustment is stratified by it."""
    by_period = options.time_adjustment == "nonparametric"
    if options.space_adjustment == "stratified" and not by_period:
        return SpreadInTime(expected, observed, skipped)
    return SpreadCases(expected, observed, skipped, by_period)


def poisson(study: Observations, options: ScanOptions) -> ModelSetup:
    """Set cases against the populations of some censuses."""
    observed = _observed(study, options)
    censuses = Events.by_area(np.ones(len(study.ids))) if study.people is None else study.people
    expected, people = expectation.from_populations(
        study.cases, censuses, study.ids, study.periods, stepped=not options.as_satscan
    )
    if study.expected is not None:
        expected = expectation.scaled(study.expected[:, None], observed.sum())
    expected = _adjusted(expected, observed, study, options)
    if study.taken is not None:
        observed, people = observed * ~study.taken, people * ~study.taken.all(axis=1)
        expected = expectation.scaled(expected * ~study.taken, observed.sum())
    return _setup(
        study,
        options,
        observed=observed,
        expected=expected,
        base=expected,
        people=people,
        sampler=_poisson_null(expected, observed, study.windows.skipped, options),
        strata=len(set(censuses.stratum)),
    )


def bernoulli(study: Observations, options: ScanOptions) -> ModelSetup:
    """Set cases against controls."""
    assert study.controls is not None
    if options.time_adjustment == "loglinear" or options.day_of_week or any(study.cases.stratum):
        raise InputError(
            f"the Bernoulli model takes no covariates, day of the week or trend; "
            f"{spelt('time_adjustment', 'nonparametric')} allows for any pattern in time"
        )
    observed = _observed(study, options)
    people = observed + study.table(study.controls)
    if (people != np.rint(people)).any() or people.sum() == observed.sum():
        raise InputError("the controls must be whole numbers, and not all zero")
    stratified, count = options.time_adjustment == "nonparametric", len(study.periods)
    groups = np.arange(count) if stratified else np.zeros(count, np.int64)
    return _setup(
        study,
        options,
        observed=observed,
        expected=expectation.matched(people, observed, groups),
        base=people,
        people=people.sum(axis=1),
        sampler=DealtCases(people, observed, study.windows.skipped, stratified),
        strata=1,
    )


def permutation(study: Observations, options: ScanOptions) -> ModelSetup:
    """Set cases against their own totals by place and by time."""
    if options.time_adjustment != "none":
        raise InputError(
            f"the permutation model already allows for time; leave out {spelt('time_adjustment')}"
        )
    observed, periods, cases = _observed(study, options), study.periods, study.cases
    if options.day_of_week:
        weekdays = np.array(list("0123456"), object)[cases.day % 7]
        cases = replace(cases, stratum=cases.stratum + weekdays)
    expected = expectation.from_margins(cases, len(study.ids), periods)
    strata = []
    for _, rows in expectation.by_stratum(cases):
        counts = rows.count.astype(np.int64)
        strata.append((rows.area.repeat(counts), periods.of(rows.day).repeat(counts)))
    return _setup(
        study,
        options,
        observed=observed,
        expected=expected,
        base=expected,
        people=observed.sum(axis=1),
        sampler=ShuffledDates(strata, (len(observed), len(periods)), study.windows.skipped),
        strata=len(set(study.cases.stratum)),
    )
