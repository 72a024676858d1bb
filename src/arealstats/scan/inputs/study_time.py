"""From a table's dates to the periods of a study. A period exists only if the data say so."""

import math
from dataclasses import replace

import numpy as np

from arealstats.core.account import announce, note
from arealstats.core.dates import DAYS, MONTHS, STEP, Dates, When, read_dates
from arealstats.core.dates.units import months_later, shown, start_of, written
from arealstats.core.errors import InputError, listing, silenced, spelt
from arealstats.core.types import Bools, Ints
from arealstats.core.wording import counted, number
from arealstats.scan.inputs import absences
from arealstats.scan.inputs.events import Events, require_cells
from arealstats.scan.inputs.periods import Periods
from arealstats.scan.inputs.step_choice import step_of
from arealstats.scan.inputs.steps import Step
from arealstats.scan.inputs.time_settings import DateCounts, TimeSettings


def _limit(name: str, given: When | None, dates: Dates) -> int | None:
    """Return the first day of the study, or for "end" the day after its last."""
    if given is None:
        return None
    with silenced():  # the dates have already said how they were read
        limit = read_dates(spelt(name), [given], dates.convention)
    if (limit.precision == STEP) != (dates.precision == STEP):
        raise InputError(f"{spelt(name)} must be written like the dates; got {given!r}")
    return int((limit.after if name == "end" else limit.first)[0])


def _refuse_strays(dates: Dates, counts: DateCounts, step: Step, limits: tuple[bool, bool]) -> None:
    """Refuse a few dates far before or after the rest, unless the study's limit there is stated."""
    slots = np.rint((counts.days - counts.days[0]) / step.days).astype(np.int64)
    for name, sign, is_stated in zip(("start", "end"), (1, -1), limits, strict=True):
        inwards = (sign * slots[::sign], counts.rows[::sign], counts.cases[::sign])
        if not is_stated and (count := absences.strays(*inwards, step.days)):
            labels = [written(day, dates.precision) for day in counts.days[::sign][: count + 1]]
            raise InputError(
                f"{dates.name} has {listing(labels[:-1], 5)}, in "
                f"{counted(counts.rows[::sign][:count].sum(), 'row')}, far from the other dates, "
                f"which {name} at {labels[-1]}. Correct that, or leave it out with "
                f"{spelt(name, labels[-1])}. If it is right, say what the time between is with "
                f"{spelt('empty_periods', 'missing')} or {spelt('empty_periods', 'zero')}"
            )


def _start_of_counting(new: DateCounts, step: Step, first: int | None, precision: str) -> int:
    """Return the day from which the first increase in some running totals was gathered.

    That is the day after the previous total. The first total of all is taken to cover as long a
    time as one of the others does, whichever suits its size, unless it must include earlier cases.
    """
    days, cases = new.days, new.cases
    if first is not None and first > days[0]:
        previous = int(days[days < first][-1])
        return min(first, int(step.edges(previous, previous + 1)[-1]))
    if len(days) > 1 and cases[0] > 2 * cases[1:8].max() + 10:
        if first is not None:
            return first
        raise InputError(
            f"the first running totals, of {written(days[0], precision)}, hold "
            f"{counted(cases[0], 'case')}, and the next date adds {number(cases[1], 6)}, so they "
            "seem to include earlier cases. Leave them out with "
            f"{spelt('start', written(days[1], precision))}, or give the day on which counting "
            f"began as {spelt('start')}"
        )
    apart = np.maximum(np.rint(np.diff(days) / step.days), 1)  # in slots
    if len(apart) == 0:
        return int(days[0])
    rate = cases[1:8].sum() / apart[:7].sum()
    lengths = np.unique(apart)
    slots = lengths[np.abs(lengths * rate - cases[0]).argmin()]
    return int(days[0]) if slots == 1 else math.ceil(days[0] - (slots - 0.5) * step.days)


def _warn_of_partial_ends(counts: DateCounts, precision: str) -> None:
    """Warn of a first or last date that seems to cover only a part of its period."""
    for which, name, sign in (("first", "start", 1), ("last", "end", -1)):
        cases, days = counts.cases[::sign], counts.days[::sign]
        if absences.is_partial(cases):
            announce(
                f"{which} period partial?",
                f"the {which} date, {written(days[0], precision)}, has {counted(cases[0], 'case')}"
                f", and the one beside it {number(cases[1], 6)}. If it covers only a part of its "
                "period, all the others will seem high; leave it out with "
                f"{spelt(name, written(days[1], precision))}",
            )


def _calendar(
    step: Step, counts: DateCounts, settings: TimeSettings, first: int | None, after: int | None
) -> tuple[Ints, Periods]:
    """Return the edges of the study's slots, and the periods that are made of whole slots."""
    unit = settings.unit or step.unit
    length = settings.length if settings.unit else -(-settings.length // step.count) * step.count

    def limited(low: int, high: int) -> tuple[int, int]:
        return low if first is None else first, high if after is None else after

    slots = step.edges(*limited(int(counts.days[0]), int(counts.days[-1]) + 1))
    low, high = int(slots[0]), int(slots[-1])
    if unit in MONTHS and DAYS[unit] > DAYS[step.unit]:  # the periods are the calendar's own
        low, last = (start_of(day, MONTHS[unit]) for day in counts.days[[0, -1]].tolist())
        low, high = limited(low, int(months_later(last, MONTHS[unit])))
        if step.days == 1 or step.unit in MONTHS:  # weeks do not fill a month evenly
            slots = step.edges(low, high)
    periods = Periods.between(low, high, unit, length)
    if settings.unit is None and length == step.count:
        return slots, Periods(slots, unit, length)
    nearest = np.searchsorted((slots[:-1] + slots[1:]) / 2, periods.edges[1:-1])
    return slots, replace(periods, edges=slots[np.union1d(nearest, [0, len(slots) - 1])])


def _counted(chosen: Bools, step: Step) -> str:
    return counted(chosen.sum(), step.unit if step.count == 1 and step.unit != STEP else "period")


def _stretches(slots: Ints, chosen: Bools, step: Step) -> str:
    """Count some slots, and name the first few runs of them."""
    names = []
    for first, after in slots[absences.runs(chosen)].tolist():
        ends = dict.fromkeys(str(shown(day, step.unit)) for day in (first, after - 1))
        names.append(" to ".join(ends))
    return f"{_counted(chosen, step)} ({listing(names, 4)})"


def _missing(slots: Ints, counts: DateCounts, step: Step, settings: TimeSettings) -> Bools:
    """Tell which slots have no data, and say how those without a row were read."""
    slot = np.searchsorted(slots, counts.days, "right") - 1
    cases = np.bincount(slot, counts.cases, len(slots) - 1).astype(float)
    has_rows = np.bincount(slot, minlength=len(cases)) > 0
    missing = ~has_rows & (settings.empty_periods == "missing")
    doubtful = np.zeros(len(cases), bool)
    if settings.empty_periods is None and not has_rows.all():
        missing = absences.off_schedule(cases, has_rows, daily=step.days == 1 and step.unit != STEP)
        due, stated = ~missing, (settings.start is not None, settings.end is not None)
        missing[due], doubtful[due] = absences.missing_slots(cases[due], has_rows[due], stated)
    if missing.any():
        fate = "counted with the next date" if settings.cumulative else "left out as missing"
        (note if settings.empty_periods else announce)(
            f"{_counted(missing, step)} without rows {fate}",
            f"the time without any row was {fate}: {_stretches(slots, missing, step)}. If there "
            f"were no cases then, use {spelt('empty_periods', 'zero')}",
        )
    for tell, zeros, remark in (
        (announce, doubtful, ", which is unlikely at the rate beside it"),
        (note, ~has_rows & ~missing & ~doubtful, ""),
    ):
        if zeros.any():
            tell(
                f"{_counted(zeros, step)} without rows taken as zero",
                f"the time without any row was taken to have no cases{remark}: "
                f"{_stretches(slots, zeros, step)}. If it was not observed, use "
                f"{spelt('empty_periods', 'missing')}",
            )
    return missing


def periods_for(events: Events, dates: Dates, settings: TimeSettings, areas: int) -> Periods:
    """Return the periods of a study of so many areas; by default in the dates' own step."""
    first, after = _limit("start", settings.start, dates), _limit("end", settings.end, dates)
    if first is not None and after is not None and after <= first:
        raise InputError(f"{spelt('end')} must not be before {spelt('start')}")
    every = DateCounts.of(events)
    inside = (every.days >= (-np.inf if first is None else first)) & (
        every.days < (np.inf if after is None else after)
    )
    if not inside.any():
        ends = (written(day, dates.precision) for day in every.days[[0, -1]])
        raise InputError(
            f"no date lies between {spelt('start')} and {spelt('end')}; the dates run from "
            f"{' to '.join(ends)}"
        )
    step = step_of(dates, every[inside] if inside.sum() > 2 else every, settings, after)
    if settings.empty_periods is None:
        _refuse_strays(dates, every[inside], step, (first is not None, after is not None))
    if settings.cumulative:
        first = _start_of_counting(every, step, first, dates.precision)
    slots, periods = _calendar(step, every[inside], settings, first, after)
    require_cells(areas, periods)
    counts = every[(slots[0] <= every.days) & (every.days < slots[-1])]
    _warn_of_partial_ends(counts, dates.precision)
    gaps = slots[absences.runs(_missing(slots, counts, step, settings))]
    return replace(periods, gaps=gaps, carried=bool(settings.cumulative))
