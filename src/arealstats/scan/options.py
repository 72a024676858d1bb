"""The options of the scans in time and of values.

The public scans, the command and SaTScan's parameter files all fill in one `ScanOptions`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Rates, Workers
from arealstats.random.stream import Seed
from arealstats.scan.zones.choices import ZonesLike

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Group = TypeVar("Group", bound="DataclassInstance")
PValues: TypeAlias = Literal["monte carlo", "gumbel", "gumbel if rare"]
TimeAdjustment: TypeAlias = Literal["none", "loglinear", "nonparametric"]
SpaceAdjustment: TypeAlias = Literal["none", "nonparametric", "stratified"]
Combine: TypeAlias = Literal["multivariate", "adjustment"]
GiniReport: TypeAlias = Literal["optimal", "all"]
GINI_SIZES = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
# In the order of SaTScan's CriteriaForReportingSecondaryClusters.
Overlap: TypeAlias = Literal[
    "shared area", "either centre", "own centre", "other's centre", "both centres", "nothing"
]


@dataclass(frozen=True, kw_only=True)
class ScanOptions:
    """Where to look, what to allow for, and what to report.

    The fields that are named like an argument of `spacetime_scan_test` or `spatial_scan_test` are
    described there.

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
    hierarchical : bool
        Report the secondary clusters that `overlap` allows. Otherwise report only those that `gini`
        asks for or, without it, the most likely cluster.
    gini_alpha : float
        Only the clusters whose p-value is below this can be Gini clusters.
    gini_report : {"optimal", "all"}
        Report the Gini clusters of the best of `gini_sizes`, or of them all.
    iteration_alpha : float
        An iterative scan ends with the first cluster whose p-value is above this.
    most_clusters : int or None
        Report no more clusters than this.
    list_all : bool
        Also report the clusters that are not significant, unless their p-value is 1.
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
    reported_ubpop: float | None = None
    reported_radius: float | None = None
    rates: Rates = "high"
    min_cases: int = 2
    min_low_cases: int = 0
    min_rr: float | None = None
    max_rr: float | None = None
    combine: Combine = "multivariate"
    space_adjustment: SpaceAdjustment = "none"
    time_adjustment: TimeAdjustment = "none"
    trend: float | None = None
    day_of_week: bool = False
    nsim: int = 999
    seed: Seed = None
    cl: Workers | None = None
    alpha: float = 0.1
    overlap: Overlap = "shared area"
    hierarchical: bool = True
    gini: bool = False
    gini_sizes: Sequence[float] = GINI_SIZES
    gini_alpha: float = 0.05
    gini_report: GiniReport = "optimal"
    iterations: int | None = None
    iteration_alpha: float = 0.05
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
        checks.choice("space_adjustment", self.space_adjustment, SpaceAdjustment)
        checks.choice("combine", self.combine, Combine)
        self._check_limits()
        self._check_reporting()

    def _check_limits(self) -> None:
        if self.reported_ubpop is not None:
            checks.number("reported_ubpop", self.reported_ubpop, above=0, high=1)
        if self.reported_radius is not None:
            checks.number("reported_radius", self.reported_radius, low=0)
        if self.min_rr is not None:
            checks.number("min_rr", self.min_rr, low=1)
        if self.max_rr is not None:
            checks.number("max_rr", self.max_rr, low=0, high=1)

    def _check_reporting(self) -> None:
        checks.flag("gini", self.gini)
        if isinstance(self.gini_sizes, str) or not np.size(self.gini_sizes):
            raise InputError(f"{spelt('gini_sizes')} must list some shares of the population")
        for size in np.ravel(self.gini_sizes).tolist():
            checks.number("gini_sizes", size, above=0, high=1)
        checks.choice("gini_report", self.gini_report, GiniReport)
        checks.number("gini_alpha", self.gini_alpha, low=0, high=1)
        if self.iterations is not None:
            checks.integer("iterations", self.iterations, low=1)
        checks.number("iteration_alpha", self.iteration_alpha, low=0, high=1)


def gathered(group: type[Group], arguments: Mapping[str, object]) -> Group:
    """Make a group of options from those of a call's arguments that are named like its fields."""
    names = [field.name for field in fields(group) if field.name in arguments]
    return group(**{name: arguments[name] for name in names})


def options_of_call(arguments: Mapping[str, object]) -> ScanOptions:
    """Return the options of a public scan, whose one `alpha` is the level of every decision."""
    options = gathered(ScanOptions, arguments)
    return replace(options, gini_alpha=options.alpha, iteration_alpha=options.alpha)
