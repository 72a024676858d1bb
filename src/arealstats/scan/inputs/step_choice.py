"""Choosing what a table's dates stand for, and telling the user."""

from dataclasses import replace

from arealstats.core.account import announce, note
from arealstats.core.columns.headings import names_an_end
from arealstats.core.dates import DAYS, MONTHS, STEP, Dates
from arealstats.core.dates.units import shown
from arealstats.core.errors import InputError, listing, spelt
from arealstats.scan.inputs.steps import Mark, Step, nearly_regular, of_named_months, spacing_of
from arealstats.scan.inputs.time_settings import DateCounts, TimeSettings


def _mark(step: Step, dates: Dates, settings: TimeSettings, ends_on_a_date: bool) -> Mark:
    """Say where a date lies in its period, by the best evidence that there is."""
    if step.mark == "within":
        return "within"
    if settings.dates_mark:
        return settings.dates_mark
    if step.unit in MONTHS and step.day_of_month in (1, 31):
        return "start" if step.day_of_month == 1 else "end"
    if names_an_end(dates.heading):
        return "end"
    if step.unit in MONTHS:
        return "within"
    return "end" if ends_on_a_date or settings.cumulative else "start"


def _tell_of_step(step: Step, settings: TimeSettings) -> None:
    apart = f"a {step}" if step.count == 1 else str(step)
    message = f"the dates are {apart} apart, so each was taken to stand for its {step}"
    place = {"start": "start", "end": "end", "within": "lie in"}[step.mark]
    rule = f"dates {place} their {step}"
    if settings.dates_mark:
        note(rule, message)
    elif step.mark == "within":
        announce(rule, f"{message} of the calendar; {spelt('dates_mark')} can say otherwise")
    else:
        other = "end" if step.mark == "start" else "start"
        announce(
            rule,
            f"{message}, and to mark its {step.mark}; if it marks the {other}, use "
            f"{spelt('dates_mark', other)}",
        )


def _step_of_months(dates: Dates, counts: DateCounts, settings: TimeSettings) -> Step:
    mark = settings.dates_mark or ("end" if settings.cumulative else None)
    step = of_named_months(counts.days, counts.weights, mark)
    if step.mark == "within":
        first, after = step.edges(int(counts.days[0]), int(counts.days[0]) + 1).tolist()
        announce(
            f"months stand for their {step}",
            f"each month in {dates.name} was taken to name its {step}, the first from "
            f"{shown(first, 'day')} to {shown(after - 1, 'day')}; {spelt('dates_mark')} says which "
            f"end it marks, and {spelt('unit', 'month')} takes it for one month",
        )
    return step


def _refuse_dates_off_schedule(dates: Dates, counts: DateCounts, unit: str | None) -> None:
    if (near := nearly_regular(counts.days, counts.weights)) is None:
        return
    step, follows = near
    odd = listing((shown(day, "day") for day in counts.days[~follows]), 5)
    ways = f"let each date stand for one day with {spelt('unit', 'day')}"
    if step.days == 7 and unit is None:
        ways += f", or count it in the nearest week with {spelt('unit', 'week')}"
    raise InputError(
        f"{dates.name} has a date every {step}, but also {odd}. Correct that, or {ways}"
    )


def step_of(dates: Dates, counts: DateCounts, settings: TimeSettings, after: int | None) -> Step:
    """Return what each date stands for: by its label, or else by the spacing of the dates."""
    unit = settings.unit
    if unit is not None and (dates.precision == STEP or DAYS[unit] < DAYS[dates.precision]):
        told = "number the periods" if dates.precision == STEP else f"are whole {dates.precision}s"
        raise InputError(f"{spelt('unit', unit)} cannot be used: the dates {told}")
    if dates.precision == "month" and unit != "month":
        return _step_of_months(dates, counts, settings)
    if dates.precision != "day":
        return Step.of_labels(dates.precision, int(counts.days[0]))
    step = spacing_of(counts.days, counts.weights, is_stated=settings.dates_mark is not None)
    if step.days == 1 and unit != "day":
        _refuse_dates_off_schedule(dates, counts, unit)
    if unit is not None and DAYS[unit] * settings.length < step.days:
        is_a_part = (unit in MONTHS) == (step.unit in MONTHS) and "day" not in (unit, step.unit)
        step = replace(step, unit=unit, count=1) if is_a_part else Step("day")
    if step.days == 1:
        return step
    mark = _mark(step, dates, settings, after is not None and after - 1 in counts.days)
    step = step.in_calendar() if mark == "within" else replace(step, mark=mark)
    _tell_of_step(step, settings)
    return step
