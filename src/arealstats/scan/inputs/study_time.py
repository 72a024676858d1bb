"""From a table's dates to the periods of a study. A period exists only if the data say so."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from arealstats.core import checks
from arealstats.core.account import announce, note
from arealstats.core.dates import DAYS, MONTHS, STEP, Convention, Dates, When, read_dates
from arealstats.core.dates.units import UNITS, months_later, shown, start_of
from arealstats.core.errors import InputError, listing, silenced, spelt
from arealstats.core.headings import names_an_end
from arealstats.core.types import Bools, Floats, Ints
from arealstats.core.wording import counted
from arealstats.scan.inputs import absences
from arealstats.scan.inputs.events import Events, require_cells
from arealstats.scan.inputs.periods import Periods
from arealstats.scan.inputs.steps import Mark, Step, nearly_regular, spacing_of

_CHOICES = {
    "unit": UNITS,
    "date_order": ("dmy", "mdy"),
    "dates_mark": ("start", "end"),
    "weeks": ("iso", "cdc"),
    "empty_periods": ("zero", "missing"),
}


@dataclass(frozen=True)
class TimeSettings:
    """What the user has said about dates and periods, named like the scans' arguments."""

    unit: str | None = None
    length: int = 1
    start: When | None = None
    end: When | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    dates_mark: Literal["start", "end"] | None = None
    weeks: Literal["iso", "cdc"] | None = None
    empty_periods: Literal["zero", "missing"] | None = None
    cumulative: bool | None = None

    def __post_init__(self) -> None:
        checks.integer("length", self.length, low=1)
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                checks.choice(name, getattr(self, name), choices)
        if self.cumulative is not None:
            checks.flag("cumulative", self.cumulative)

    @property
    def convention(self) -> Convention:
        """How the dates are written."""
        return Convention(self.date_order, self.weeks, self.unit)


@dataclass(frozen=True)
class _Counts:
    """The distinct dates of a table in order, with the rows and the cases of each."""

    days: Ints
    rows: Ints
    cases: Floats

    @classmethod
    def of(cls, events: Events) -> Self:
        days, date, rows = np.unique(events.day, return_inverse=True, return_counts=True)
        return cls(days, rows, np.bincount(date, events.count).astype(float))

    def __getitem__(self, kept: Bools) -> Self:
        return type(self)(self.days[kept], self.rows[kept], self.cases[kept])

    @property
    def weights(self) -> Floats:
        """How much each date says about the table's schedule; a row of zero says something too."""
        return np.maximum(self.rows, self.cases)


def _limit(name: str, given: When | None, dates: Dates) -> int | None:
    """Return the first day of the study, or for "end" the day after its last."""
    if given is None:
        return None
    with silenced():  # the dates have already said how they were read
        limit = read_dates(spelt(name), [given], dates.convention)
    if (limit.precision == STEP) != (dates.precision == STEP):
        raise InputError(f"{spelt(name)} must be written like the dates; got {given!r}")
    return int((limit.after if name == "end" else limit.first)[0])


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


def _step(dates: Dates, counts: _Counts, settings: TimeSettings, after: int | None) -> Step:
    """Return what each date stands for: by its label, or else by the spacing of the dates."""
    unit = settings.unit
    if unit is not None and (dates.precision == STEP or DAYS[unit] < DAYS[dates.precision]):
        told = "number the periods" if dates.precision == STEP else f"are whole {dates.precision}s"
        raise InputError(f"{spelt('unit', unit)} cannot be used: the dates {told}")
    if dates.precision != "day":
        return Step.of_labels(dates.precision, int(counts.days[0]))
    step = spacing_of(counts.days, counts.weights, is_stated=settings.dates_mark is not None)
    if step.days == 1 and unit != "day" and (near := nearly_regular(counts.days, counts.weights)):
        odd = [shown(day, "day") for day in counts.days[~near[1]]]
        raise InputError(
            f"{dates.name} has a date every {near[0]}, but also {listing(odd, 5)}. Correct that, "
            f"or let each date stand for one day with {spelt('unit', 'day')}"
        )
    if unit is not None and DAYS[unit] * settings.length < step.days:
        is_a_part = (unit in MONTHS) == (step.unit in MONTHS) and unit != "day"
        step = replace(step, unit=unit, count=1) if is_a_part else Step("day")
    if step.days == 1:
        return step
    mark = _mark(step, dates, settings, after is not None and after - 1 in counts.days)
    step = step.in_calendar() if mark == "within" else replace(step, mark=mark)
    _tell_of_step(step, settings)
    return step


def _refuse_strays(dates: Dates, counts: _Counts, step: Step, limits: tuple[bool, bool]) -> None:
    """Refuse a few dates far before or after the rest, unless the study's limit there is stated."""
    slots = np.rint((counts.days - counts.days[0]) / step.days).astype(np.int64)
    for name, sign, is_stated in zip(("start", "end"), (1, -1), limits, strict=True):
        inwards = (sign * slots[::sign], counts.rows[::sign], counts.cases[::sign])
        if not is_stated and (count := absences.strays(*inwards, step.days)):
            labels = [str(shown(day, step.unit)) for day in counts.days[::sign][: count + 1]]
            raise InputError(
                f"{dates.name} has {listing(labels[:-1], 5)}, in "
                f"{counted(counts.rows[::sign][:count].sum(), 'row')}, far from the other dates, "
                f"which {name} at {labels[-1]}. Correct that, or leave it out with "
                f"{spelt(name, labels[-1])}. If it is right, say what the time between is with "
                f"{spelt('empty_periods', 'missing')} or {spelt('empty_periods', 'zero')}"
            )


def _start_of_counting(days: Ints, step: Step) -> int | None:
    """Give the first of some evenly spaced running totals as long a time as the others have."""
    apart = np.unique(np.rint(np.diff(days) / step.days))
    if len(apart) != 1 or apart[0] == 1:
        return None
    return math.ceil(days[0] - (apart[0] - 0.5) * step.days)


def _calendar(
    step: Step, counts: _Counts, settings: TimeSettings, first: int | None, after: int | None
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
    nearest = np.searchsorted((slots[:-1] + slots[1:]) / 2, periods.edges[1:-1])
    return slots, replace(periods, edges=slots[np.union1d(nearest, [0, len(slots) - 1])])


def _stretches(slots: Ints, chosen: Bools, step: Step) -> str:
    """Count some slots, and name the first few runs of them."""
    names = []
    for first, after in slots[absences.runs(chosen)].tolist():
        ends = dict.fromkeys(str(shown(day, step.unit)) for day in (first, after - 1))
        names.append(" to ".join(ends))
    noun = step.unit if step.count == 1 and step.unit != STEP else "period"
    return f"{counted(chosen.sum(), noun)} ({listing(names, 4)})"


def _missing(slots: Ints, counts: _Counts, step: Step, settings: TimeSettings) -> Bools:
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
            f"dates without rows {fate}",
            f"the time without any row was {fate}: {_stretches(slots, missing, step)}. If there "
            f"were no cases then, use {spelt('empty_periods', 'zero')}",
        )
    for tell, zeros, remark in (
        (announce, doubtful, ", which is unlikely at the rate beside it"),
        (note, ~has_rows & ~missing & ~doubtful, ""),
    ):
        if zeros.any():
            tell(
                "dates without rows have no cases",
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
    every = _Counts.of(events)
    inside = (every.days >= (-np.inf if first is None else first)) & (
        every.days < (np.inf if after is None else after)
    )
    if not inside.any():
        ends = (shown(day, dates.precision) for day in every.days[[0, -1]])
        raise InputError(
            f"no date lies between {spelt('start')} and {spelt('end')}; the dates run from "
            f"{' to '.join(map(str, ends))}"
        )
    step = _step(dates, every[inside] if inside.sum() > 2 else every, settings, after)
    if settings.empty_periods is None:
        _refuse_strays(dates, every[inside], step, (first is not None, after is not None))
    if settings.cumulative and first is None:
        first = _start_of_counting(every.days, step)
    slots, periods = _calendar(step, every[inside], settings, first, after)
    require_cells(areas, periods)
    counts = every[(slots[0] <= every.days) & (every.days < slots[-1])]
    gaps = slots[absences.runs(_missing(slots, counts, step, settings))]
    return replace(periods, gaps=gaps, carried=bool(settings.cumulative))
