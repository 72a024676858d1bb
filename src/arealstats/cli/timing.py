"""The options for a scan in time."""

from dataclasses import dataclass
from typing import Annotated, Any

from arealstats.cli import options as o

TIME = "Time"


def _time(text: str, *names: str) -> Any:
    return o.option(text, *names, panel=TIME)


@dataclass(frozen=True)
class Timing:
    """The dates, and how to scan them. Most are named like the library's arguments."""

    date: Annotated[
        str | None,
        _time(
            "The column of dates, or year+month+day; scan in space and time. For a table with a "
            "column for each date, any name."
        ),
    ] = None
    date_order: Annotated[str | None, _time("dmy or mdy, for dates such as 03/04/2024.")] = None
    dates_mark: Annotated[
        str | None, _time("start or end: which end of its period a date stands for.")
    ] = None
    weeks: Annotated[str | None, _time("iso or cdc: the calendar of numbered weeks.")] = None
    empty_periods: Annotated[
        str | None, _time("zero or missing: what a period without any row is.")
    ] = None
    cumulative: Annotated[
        bool | None,
        _time("Whether the counts are running totals.", "--cumulative/--no-cumulative"),
    ] = None
    drop_undated: Annotated[
        bool, _time("Leave out the rows whose date is empty or unreadable.", "--drop-undated")
    ] = False
    pop_date: Annotated[str | None, _time("The column of census dates, if not --date.")] = None
    controls: Annotated[str | None, _time("The column of controls (Bernoulli model).")] = None
    prospective: Annotated[bool, _time("Only clusters that last to the end.", "--prospective")] = (
        False
    )
    unit: Annotated[
        str | None, _time("day, week, month, quarter or year; by default the dates' step.")
    ] = None
    length: Annotated[int | None, _time("The units in a period; 1.")] = None
    min_duration: Annotated[int | None, _time("The fewest units that a cluster lasts; 1.")] = None
    max_duration: Annotated[int | None, _time("The most; by default half the study.")] = None
    day_of_week: Annotated[bool, _time("Allow for the day of the week.", "--day-of-week")] = False
    time_adjustment: Annotated[str | None, _time("loglinear or nonparametric.")] = None
