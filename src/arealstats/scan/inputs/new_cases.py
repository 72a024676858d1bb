"""From dated counts that may be running totals to the new cases of each date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.columns.running_totals import Series
from arealstats.core.dates import Dates
from arealstats.core.dates.units import written
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.types import Bools
from arealstats.core.wording import counted, number
from arealstats.scan.inputs.events import Events

_FEWEST_TO_REFUSE = 4  # dates; a rise over three is common enough to get only a warning


def _series(events: Events) -> Series:
    strata, names = pd.factorize(events.stratum)
    return Series.of(events.area * len(names) + strata, events.day, events.count)


def check_not_running(cases: Events) -> None:
    """Refuse counts that look like running totals, since adding them up would invent a rise."""
    series = _series(cases)
    if not series.rises_steadily():
        return
    message = (
        "the counts hardly ever fall from one date to the next, like running totals. As running "
        f"totals, with {spelt('cumulative', True)}, they hold "
        f"{counted(series.last().sum(), 'case')}; as new cases, with {spelt('cumulative', False)}, "
        f"they hold {number(cases.count.sum(), 6)}"
    )
    if series.dates.max() + 1 >= _FEWEST_TO_REFUSE:
        raise InputError(message)
    announce("counts taken as new cases", f"{message}. They were taken as new cases")


def differenced(
    totals: Events, dates: Dates, ids: pd.Index | None, what: str, *, spread: bool
) -> Events:
    """Return the new cases of each area, stratum and date.

    If `spread`, an area's increase is shared among the dates on which only others reported.
    """
    series, days = _series(totals), np.unique(totals.day)
    counts, revised = series.new_cases()
    events = replace(totals[series.rows], count=counts)

    def where(rows: Bools) -> str:
        return "" if ids is None else f" in {name_areas(ids, np.unique(events.area[rows]))}"

    note("running totals", f"each date's new {what} are the increase in its running totals")
    if len(series.restarts):
        restarts = listing((written(day, dates.precision) for day in days[series.restarts]), 5)
        announce(
            "totals start afresh",
            f"the running totals of {what} were taken to start afresh on {restarts}, where they "
            "fall by over half",
        )
    if revised.any():
        announce(
            "falling totals revised",
            f"the running totals of {what} sometimes fall{where(revised)}; "
            f"{counted(revised.sum(), 'total')} had to be revised so that none falls, and the last "
            "ones were kept",
        )
    if not spread:
        return events
    rows, own_dates, shares = series.spread(counts, days)
    if (moved := np.bincount(rows, shares * (own_dates < series.dates[rows])) > 0).any():
        announce(
            "skipped reports filled",
            f"some running totals of {what} are absent{where(moved)}, so the next increase was "
            "shared evenly among the dates since the last. If an absent total had not changed, "
            f"use {spelt('empty_periods', 'zero')}",
        )
    return replace(events[rows], day=days[own_dates], count=shares)
