"""Proof that the numbers are R's: run the same call in spdep or smerc, and compare every field."""

from arealstats.crosscheck.bridge import converter, from_r, to_r
from arealstats.crosscheck.catalogue import Case, Outcome
from arealstats.crosscheck.comparison import MismatchError, assert_matches_r, compare
from arealstats.crosscheck.compiling import compile_kernels
from arealstats.crosscheck.connection.session import r_available, versions
from arealstats.crosscheck.doctor import Diagnosis, Finding, diagnose
from arealstats.crosscheck.errors import NotComparableError, RError, RUnavailableError
from arealstats.crosscheck.report import Report
from arealstats.crosscheck.tolerances import TOLERANCES
from arealstats.crosscheck.validating import Validation, validate
from arealstats.crosscheck.workflow import workflow_cases

__all__ = [
    "TOLERANCES",
    "Case",
    "Diagnosis",
    "Finding",
    "MismatchError",
    "NotComparableError",
    "Outcome",
    "RError",
    "RUnavailableError",
    "Report",
    "Validation",
    "assert_matches_r",
    "compare",
    "compile_kernels",
    "converter",
    "diagnose",
    "from_r",
    "r_available",
    "to_r",
    "validate",
    "versions",
    "workflow_cases",
]
