"""Reading dates as people write them, and counting in calendar units."""

from arealstats.core.dates.columns import Convention, Dates, read_dates
from arealstats.core.dates.units import DAYS, MONTHS, STEP, Unit, When

__all__ = ["DAYS", "MONTHS", "STEP", "Convention", "Dates", "Unit", "When", "read_dates"]
