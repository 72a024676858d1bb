"""From dated counts that may be running totals to the new cases of each date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.dates import Dates
from arealstats.core.dates.units import shown
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.running_totals import Series
from arealstats.core.types import Floats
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


def _check_first_date(by_date: Floats, labels: list[str]) -> None:
    """Refuse a first total that holds the cases of a long time before it."""
    if len(by_date) > 1 and by_date[0] > 2 * by_date[1:8].max() + 10:
        raise InputError(
            f"the first running totals, of {labels[0]}, hold {counted(by_date[0], 'case')}, and "
            f"the next date adds {number(by_date[1], 6)}, so they seem to include earlier cases. "
            f"Leave them out with {spelt('start', labels[1])}, or give the day on which counting "
            f"began as {spelt('start')}"
        )


def differenced(
    totals: Events, dates: Dates, ids: pd.Index | None, what: str, *, has_start: bool
) -> Events:
    """Return the new cases of each area, stratum and date."""
    series = _series(totals)
    counts, revised = series.new_cases()
    events = replace(totals[series.rows], count=counts)
    labels = [str(shown(day, dates.precision)) for day in np.unique(totals.day)]
    if not has_start:
        _check_first_date(np.bincount(series.dates, counts).astype(float), labels)
    note("running totals", f"each date's new {what} are the increase in its running totals")
    if len(series.restarts):
        announce(
            "totals start afresh",
            f"the running totals of {what} were taken to start afresh on "
            f"{listing([labels[k] for k in series.restarts], 5)}, where they fall by over half",
        )
    if revised.any():
        where = "" if ids is None else f" in {name_areas(ids, np.unique(events.area[revised]))}"
        announce(
            "falling totals revised",
            f"the running totals of {what} sometimes fall{where}; "
            f"{counted(revised.sum(), 'total')} had to be revised so that none falls, and the last "
            "ones were kept",
        )
    return events
