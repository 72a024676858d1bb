"""What the user says about a study's time, and what its table says."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from arealstats.core import checks
from arealstats.core.dates import Convention, When
from arealstats.core.dates.units import UNITS
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.inputs.events import Events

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
class DateCounts:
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
