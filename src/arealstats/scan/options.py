"""The options of the scans in time and of values.

The public scans, the command and SaTScan's parameter files all fill in one `ScanOptions`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar

from arealstats.core import checks
from arealstats.core.types import Rates, Workers
from arealstats.random.stream import Seed
from arealstats.scan.zones.choices import ZonesLike

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Group = TypeVar("Group", bound="DataclassInstance")
PValues: TypeAlias = Literal["monte carlo", "gumbel", "gumbel if rare"]
TimeAdjustment: TypeAlias = Literal["none", "loglinear", "nonparametric"]
# In the order of SaTScan's CriteriaForReportingSecondaryClusters.
Overlap: TypeAlias = Literal[
    "shared area", "either centre", "own centre", "other's centre", "both centres", "nothing"
]


@dataclass(frozen=True, kw_only=True)
class ScanOptions:
    """Where to look, what to allow for, and what to report.

    The fields that are named like an argument of `spacetime_scan_test` are described there.

    Attributes
    ----------
    min_low_cases : int
        The fewest cases in a cluster of low rate.
    trend : float or None
        The slope per period of a log-linear trend that is given, and so is not fitted.
    overlap : Overlap
        What keeps a cluster from being reported beside a more likely one at the same time: a shared
        area; either's centre in the other; its own centre in the other; the other's centre in it;
        both of those; or nothing.
    most_clusters : int or None
        Report no more clusters than this.
    list_all : bool
        Also report the clusters that are not significant.
    pvalues : PValues
        The kind of each cluster's ``pvalue``. "gumbel if rare" is SaTScan's default rule.
    days_between : float or None
        The days from one prospective analysis to the next, if that is not one period.
    as_satscan : bool
        Follow SaTScan where it departs from the papers; docs/differences.md says where.
    """

    zones: ZonesLike | None = None
    ubpop: float = 0.5
    max_radius: float | None = None
    rates: Rates = "high"
    min_cases: int = 2
    min_low_cases: int = 0
    time_adjustment: TimeAdjustment = "none"
    trend: float | None = None
    day_of_week: bool = False
    nsim: int = 999
    seed: Seed = None
    cl: Workers | None = None
    alpha: float = 0.1
    overlap: Overlap = "shared area"
    most_clusters: int | None = None
    list_all: bool = False
    pvalues: PValues = "monte carlo"
    days_between: float | None = None
    as_satscan: bool = False

    def __post_init__(self) -> None:
        checks.choice("rates", self.rates, Rates)
        checks.choice("time_adjustment", self.time_adjustment, TimeAdjustment)
        checks.choice("overlap", self.overlap, Overlap)
        checks.choice("pvalues", self.pvalues, PValues)
        checks.flag("day_of_week", self.day_of_week)
        checks.integer("min_cases", self.min_cases, high=2**53)
        checks.integer("nsim", self.nsim)
        checks.number("alpha", self.alpha, low=0, high=1)


def gathered(group: type[Group], arguments: Mapping[str, object]) -> Group:
    """Make a group of options from those of a call's arguments that are named like its fields."""
    names = [field.name for field in fields(group) if field.name in arguments]
    return group(**{name: arguments[name] for name in names})
