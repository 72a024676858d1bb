"""The space-time and the purely temporal scan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

from arealstats.core import checks
from arealstats.core.account import taking_notes
from arealstats.core.dates import Unit, When
from arealstats.core.types import Coordinates, Rates, Rows, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.observations import CountModel
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import gathered, options_of_call
from arealstats.scan.result import ScanResult
from arealstats.scan.time_parameters import documented
from arealstats.scan.zones.choices import ZonesLike


def _scan(arguments: Mapping[str, object], model: CountModel | None = None) -> ScanResult:
    """Run a scan in time, given all its arguments by name."""
    if model is not None:
        checks.choice("model", model, CountModel)
    time, options = gathered(TimeSettings, arguments), options_of_call(arguments)
    with taking_notes():
        counts = gathered(DatedTables, arguments).read(time.convention)
        study = counts.observations(model, time, gathered(Durations, arguments))
        return scan_observations(study, options)


@documented
def spacetime_scan_test(
    coords: Coordinates,
    cases: Rows,
    pop: Values | Rows | str | None = None,
    *,
    area: str | None = None,
    date: str | None = None,
    count: str | None = None,
    controls: Rows | str | None = None,
    data_set: str | None = None,
    combine: Literal["multivariate", "adjustment"] = "multivariate",
    model: Literal["poisson", "bernoulli", "permutation"] | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    length: int = 1,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    cumulative: bool | None = None,
    repeats: Literal["once", "add"] | None = None,
    min_duration: int = 1,
    max_duration: int | None = None,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    reported_ubpop: float | None = None,
    reported_radius: float | None = None,
    rates: Rates = "high",
    min_cases: int = 2,
    min_rr: float | None = None,
    max_rr: float | None = None,
    covariates: Sequence[str] = (),
    day_of_week: bool = False,
    time_adjustment: Literal["none", "loglinear", "nonparametric"] = "none",
    space_adjustment: Literal["none", "nonparametric", "stratified"] = "none",
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find clusters of cases in space and time: zones that last for some periods.

    Kulldorff and others (1998); Kulldorff (2001) for the prospective scan; Kulldorff and others
    (2005) for the permutation model. The conventions are SaTScan's.

    Parameters
    ----------
    cases : DataFrame
        A long table of dated rows, with `date`; or a row per area and a column per period.
    pop : array, Series, DataFrame or str, optional
        The people in each area; a column for each period or census; a column of a long `cases`
        or of `coords`; or a long table with `area`, any `date` and `covariates`, and the people.
        Censuses are joined by straight lines.
    area, date : str, optional
        The columns of a long table that hold ids of `coords`, and dates in any common spelling.
        `area` is by default the name of the index of `coords`.
    model : {"poisson", "bernoulli", "permutation"}, optional
        By default Poisson with `pop`, Bernoulli with `controls`, and permutation with neither.
    ubpop : float
        The largest share of the expected cases in a zone; in the Bernoulli model, of the people.
    time_adjustment : {"none", "loglinear", "nonparametric"}
        Allow for a fitted trend over the whole map, or for each period's own total.
    space_adjustment : {"none", "nonparametric", "stratified"}
        In the Poisson model, allow for each area's own total, so that a rate that is always high is
        no cluster. With "stratified", the replicates keep those totals too. With "nonparametric"
        they do not, which makes the p-values too high.

    Examples
    --------
    >>> towns = pd.DataFrame({"x": [0, 1, 5, 9], "y": 0}, index=list("abcd"))
    >>> days = pd.date_range("2024-03-01", periods=10)
    >>> rows = [(town, day) for town in towns.index for day in days] + [("c", days[-1])] * 12
    >>> cases = pd.DataFrame(rows, columns=["town", "onset"])
    >>> best = ar.spacetime_scan_test(towns, cases, area="town", date="onset", seed=1).clusters[0]
    >>> best.ids, str(best.start), best.cases
    (['c'], '2024-03-10', 13.0)
    """
    return _scan(locals(), model)


@documented
def temporal_scan_test(
    cases: Values | Rows,
    pop: Values | Rows | str | None = None,
    *,
    area: str | None = None,
    date: str | None = None,
    count: str | None = None,
    controls: Values | Rows | str | None = None,
    data_set: str | None = None,
    combine: Literal["multivariate", "adjustment"] = "multivariate",
    prospective: bool = False,
    unit: Unit | None = None,
    length: int = 1,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    cumulative: bool | None = None,
    repeats: Literal["once", "add"] | None = None,
    min_duration: int = 1,
    max_duration: int | None = None,
    rates: Rates = "high",
    min_cases: int = 2,
    min_rr: float | None = None,
    max_rr: float | None = None,
    covariates: Sequence[str] = (),
    day_of_week: bool = False,
    time_adjustment: Literal["none", "loglinear"] = "none",
    iterations: int | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find stretches of time with too many cases, or too few, wherever they are.

    The model is Poisson, or Bernoulli with `controls`.

    Parameters
    ----------
    cases : Series, array or DataFrame
        A count for each period; or a long table of dated rows, with `date`.
    pop : Series, array, DataFrame or str, optional
        The people in each period or census, or a column of a long `cases`; by default constant.
    area : str, optional
        The column that tells several series of running totals apart. All areas are added up.
    date : str, optional
        The column of a long table that holds dates, in any common spelling.
    time_adjustment : {"none", "loglinear"}
        Allow for a fitted trend.

    Examples
    --------
    >>> weeks = pd.Series([3, 4, 2, 15, 14, 3, 2, 4], range(1, 9))
    >>> best = ar.temporal_scan_test(weeks, seed=1).clusters[0]
    >>> best.start, best.end, best.expected
    (4, 5, 11.75)
    """
    return _scan(locals())
