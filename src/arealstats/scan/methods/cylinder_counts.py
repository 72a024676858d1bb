"""Setting up the Poisson, Bernoulli and permutation models for a scan of cylinders."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.types import Floats, Ints
from arealstats.scan.cylinder_result import CylinderScan
from arealstats.scan.engine.cylinders import Plan, scan_cylinders
from arealstats.scan.inputs import expectation
from arealstats.scan.inputs.events import Events, require_cells
from arealstats.scan.models.cylinder_counts import CylinderCounts
from arealstats.scan.models.cylinders import COUNTS, Form
from arealstats.scan.nulls.cells import DealtCases, ShuffledDates, SpreadCases
from arealstats.scan.nulls.sampler import Sampler


@dataclass(frozen=True)
class Adjustments:
    """What the expected counts allow for."""

    time: str = "none"  # or "loglinear" or "nonparametric"
    slope: float | None = None  # of a log-linear trend that is given, not fitted; per period
    day_of_week: bool = False
    strata: int = 1  # only to be told
    blurred: bool = False  # see `expectation.blurred_weekdays`

    def settings(self) -> dict[str, Any]:
        """Return what the result says of them."""
        named = {
            "adjusted for covariates": self.strata > 1 and f"{self.strata} strata",
            "adjusted for time": self.time != "none" and self.time,
            "adjusted for the day of the week": self.day_of_week,
        }
        return {name: value for name, value in named.items() if value}


def running_totals(data: Floats, skipped: int) -> Floats:
    """Return the map's totals before each scanned period, and then those of all time."""
    by_period = data.sum(axis=0)
    return np.vstack([0 * by_period[:1], by_period[skipped:].cumsum(axis=0), by_period.sum(axis=0)])


def ratios(cases: float, expected: float, total: float) -> dict[str, Any]:
    """Return a cluster's counts, and how its rate compares with that of everything else."""
    with np.errstate(all="ignore"):
        smr = np.float64(cases) / expected
        rr = smr / (np.float64(total - cases) / (total - expected))
    return {
        "cases": float(cases),
        "expected": float(expected),
        "smr": float(smr),
        "rr": float(rr),
        "high": bool(smr > 1),
    }


def _observed(plan: Plan, cases: Events, adjustments: Adjustments) -> Floats:
    require_cells(len(plan.ids), plan.periods)
    daily = (plan.periods.unit, plan.periods.length) == ("day", 1)
    if adjustments.day_of_week and not (daily and len(plan.periods.edges) > 14):
        raise InputError(
            f"{spelt('day_of_week', True)} needs periods of one day, and two weeks of them"
        )
    fractional = cases.count != np.rint(cases.count)
    if fractional.any():
        where = name_areas(plan.ids, np.unique(cases.area[fractional]))
        raise InputError(f"the cases must be whole numbers, but are not in {where}")
    if not 2 <= cases.count.sum() < 2**31:
        raise InputError(
            f"a scan needs from 2 to 2^31 cases; the study period has {cases.count.sum():.0f}"
        )
    return cases.table(len(plan.ids), plan.periods)


def _run(
    plan: Plan,
    tables: tuple[Floats, Floats, Floats],
    sampler: Sampler,
    people: Floats,
    name: str,
    adjustments: Adjustments,
) -> CylinderScan:
    """Scan tables of the observed cases, what they are set against, and the expected cases."""
    observed, base, expected = tables
    data, skipped = np.dstack([observed, base]), plan.windows.skipped
    stratified, index = adjustments.time == "nonparametric", plan.periods.index()
    rule = plan.rule(base.sum(), observed.sum(), binomial=name == "bernoulli")
    form = Form(
        COUNTS,
        rule,
        plan.windows.spans,
        running_totals(data, skipped),
        float(plan.min_low),
        stratified,
    )

    def details(members: Ints, during: slice) -> dict[str, Any]:
        own = {"observed": observed[members].sum(axis=0), "expected": expected[members].sum(axis=0)}
        total = observed[:, during].sum() if stratified else rule.total
        found = ratios(own["observed"][during].sum(), own["expected"][during].sum(), total)
        if name == "bernoulli":
            found["population"] = float(base[members, during].sum())
        return found | {"series": pd.DataFrame(own, index)}

    model, settings = (
        CylinderCounts(form, data[:, skipped:]),
        {"type": name, **adjustments.settings()},
    )
    return scan_cylinders(plan, model, sampler, (base.sum(axis=1), people), details, settings)


def _refuse_unless_spatial(plan: Plan, adjustments: Adjustments) -> None:
    if plan.points is None and adjustments.time == "nonparametric":
        raise InputError(
            "a nonparametric adjustment for time leaves a purely temporal scan nothing to find"
        )


def poisson_scan(
    plan: Plan, cases: Events, people: Events, adjustments: Adjustments, *, stepped: bool = False
) -> CylinderScan:
    """Scan cases against the populations of some censuses."""
    _refuse_unless_spatial(plan, adjustments)
    adjustments = replace(adjustments, strata=len(set(people.stratum)))
    observed, periods, ids = _observed(plan, cases, adjustments), plan.periods, plan.ids
    expected, means = expectation.from_populations(
        cases, people, len(ids), periods, stepped=stepped
    )
    if (unexpected := ((observed > 0) & (expected == 0)).any(axis=1)).any():
        raise InputError(
            f"there are cases but no population at the time in {name_areas(ids, unexpected)}"
        )
    if adjustments.time == "loglinear":
        slope = adjustments.slope
        if slope is None:
            slope = expectation.fitted_trend(expected, observed, periods.numbers)
        expected = expectation.with_trend(expected, slope, periods.numbers)
    if adjustments.day_of_week and adjustments.blurred:
        expected = expectation.blurred_weekdays(expected, observed)
    elif adjustments.day_of_week:
        expected = expectation.matched(expected, observed, periods.starts % 7)
    stratified = adjustments.time == "nonparametric"
    if stratified:
        expected = expectation.matched(expected, observed, np.arange(len(periods)))
    sampler = SpreadCases(expected, observed, plan.windows.skipped, stratified)
    return _run(plan, (observed, expected, expected), sampler, means, "poisson", adjustments)


def bernoulli_scan(
    plan: Plan, cases: Events, controls: Events, adjustments: Adjustments
) -> CylinderScan:
    """Scan cases against controls."""
    _refuse_unless_spatial(plan, adjustments)
    if adjustments.time == "loglinear" or adjustments.day_of_week or any(cases.stratum):
        raise InputError(
            f"the Bernoulli model takes no covariates, day of the week or trend; "
            f"{spelt('time_adjustment', 'nonparametric')} allows for any pattern in time"
        )
    observed = _observed(plan, cases, adjustments)
    people, stratified = (
        observed + controls.table(len(plan.ids), plan.periods),
        adjustments.time != "none",
    )
    if (people != np.rint(people)).any() or people.sum() == observed.sum():
        raise InputError("the controls must be whole numbers, and not all zero")
    expected = expectation.matched(people, observed, np.arange(len(plan.periods)) * stratified)
    sampler = DealtCases(people, observed, plan.windows.skipped, stratified)
    return _run(
        plan, (observed, people, expected), sampler, people.sum(axis=1), "bernoulli", adjustments
    )


def permutation_scan(plan: Plan, cases: Events, adjustments: Adjustments) -> CylinderScan:
    """Scan cases against their own totals by place and by time."""
    if adjustments.time != "none":
        raise InputError(
            f"the permutation model already allows for time; leave out {spelt('time_adjustment')}"
        )
    observed, periods = _observed(plan, cases, adjustments), plan.periods
    adjustments = replace(adjustments, strata=len(set(cases.stratum)))
    if adjustments.day_of_week:
        cases = replace(
            cases, stratum=cases.stratum + np.array(list("0123456"), object)[cases.day % 7]
        )
    expected = expectation.from_margins(cases, len(plan.ids), periods)
    strata = [
        (own.area.repeat(times := own.count.astype(np.int64)), periods.of(own.day).repeat(times))
        for _, own in expectation.by_stratum(cases)
    ]
    sampler = ShuffledDates(strata, (len(observed), len(periods)), plan.windows.skipped)
    tables = observed, expected, expected
    return _run(plan, tables, sampler, observed.sum(axis=1), "permutation", adjustments)
