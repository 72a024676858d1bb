"""Proof that the numbers are R's: run the same call in spdep or smerc, and compare every field."""

from arealstats.crosscheck.bridge import converter, from_r, to_r
from arealstats.crosscheck.comparison import MismatchError, assert_matches_r, compare
from arealstats.crosscheck.connection.session import r_available, versions
from arealstats.crosscheck.errors import NotComparableError, RError, RUnavailableError
from arealstats.crosscheck.report import Report
from arealstats.crosscheck.tolerances import TOLERANCES

__all__ = [
    "TOLERANCES",
    "MismatchError",
    "NotComparableError",
    "RError",
    "RUnavailableError",
    "Report",
    "assert_matches_r",
    "compare",
    "converter",
    "from_r",
    "r_available",
    "to_r",
    "versions",
]
