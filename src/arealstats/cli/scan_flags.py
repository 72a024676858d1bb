"""The groups of flags for scans: the test, its zones, time, and SaTScan's files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer.models import OptionInfo

from arealstats.cli import options as o
from arealstats.io.analyses.scan_methods import METHODS


def _test(text: str, *names: str) -> OptionInfo:
    return o.option(text, *names, panel=o.THE_TEST)


def _time(text: str, *names: str) -> OptionInfo:
    return o.option(text, *names, panel=o.TIME)


def _zones(text: str) -> OptionInfo:
    return o.option(text, panel=o.ZONES)


def _of_methods(name: str, text: str, panel: str = o.SINGLE_METHODS) -> OptionInfo:
    """Declare a flag whose help begins with the methods that have it."""
    methods = ", ".join(key for key, method in METHODS.items() if name in method.options)
    return o.option(f"{methods}: {text}", o.flag_of(name), panel=panel)


@dataclass(frozen=True)
class CommonFlags:
    """The options that most scans have."""

    nsim: Annotated[
        int | None, _test("The number of replicates; 499, but 999 in time or for values.")
    ] = None
    seed: Annotated[int | None, _test("Draw as R does after set.seed(SEED).")] = None
    alpha: Annotated[float | None, _test("Report clusters with p-values up to this; 0.1.")] = None
    ubpop: Annotated[float | None, _test("The largest share of the people in a zone; 0.5.")] = None
    max_radius: Annotated[float | None, _test("The largest radius of a circle.")] = None
    rates: Annotated[str | None, _test("Look for high (the default), low or both.")] = None
    type: Annotated[
        str | None, _test("The model: poisson or binomial; with --date, also permutation.")
    ] = None
    min_cases: Annotated[int | None, _test("The fewest cases in a cluster; 2.")] = None
    simdist: Annotated[
        str | None, _test("The replicates' law: multinomial, poisson, binomial or hypergeometric.")
    ] = None


@dataclass(frozen=True)
class ZoneFlags:
    """The options that give zones another shape than a circle."""

    zones: Annotated[
        str | None,
        o.option(
            "For spatial, zip, censored, spacetime and the scans of values: flexible (with --k "
            "and the flags for neighbours), elliptic (with --shape, --nangle and --a) or flow "
            "(with --flow or --mass). For those and for the method zones: a table of zone name and "
            "area id.",
            metavar="KIND|FILE",
            panel=o.ZONES,
        ),
    ] = None
    k: Annotated[
        int | None, _of_methods("k", "the nearest areas among which a zone lies.", o.ZONES)
    ] = None
    shape: Annotated[
        list[float] | None, _of_methods("shape", "a ratio of axes; repeat for more.", o.ZONES)
    ] = None
    nangle: Annotated[
        list[int] | None, _of_methods("nangle", "the number of angles for each --shape.", o.ZONES)
    ] = None
    a: Annotated[float | None, _of_methods("a", "the penalty on long shapes.", o.ZONES)] = None
    flow: Annotated[
        Path | None, _of_methods("flow", "a table of origin, destination and flow.", o.ZONES)
    ] = None
    mass: Annotated[
        str | None, _of_methods("mass", "a column of masses, for a gravity model instead.", o.ZONES)
    ] = None
    convention: Annotated[
        str | None,
        _zones("satscan: lay out the ellipses, or follow the network, as SaTScan does."),
    ] = None
    centres: Annotated[
        Path | None,
        _zones("A table of x and y: centre the circles or ellipses there, as a grid file does."),
    ] = None
    network: Annotated[
        Path | None,
        _zones("A table of two area ids and perhaps a length: grow zones along these links."),
    ] = None
    neighbour_order: Annotated[
        Path | None,
        _zones("A table of centre id and neighbour id, nearest first: grow zones in this order."),
    ] = None

    @property
    def files(self) -> list[Path]:
        """The tables that these flags may name."""
        named = (self.zones, self.flow, self.centres, self.network, self.neighbour_order)
        return [Path(file) for file in named if file]


@dataclass(frozen=True)
class SettingFlags:
    """SaTScan's further settings. With any of them, counts by area get the method spatial."""

    reported_ubpop: Annotated[
        float | None,
        _test("Report only clusters up to this share; --ubpop still sets the test."),
    ] = None
    reported_radius: Annotated[float | None, _test("Report only clusters up to this radius.")] = (
        None
    )
    min_rr: Annotated[float | None, _test("The least relative risk of a high cluster.")] = None
    max_rr: Annotated[float | None, _test("The greatest relative risk of a low cluster.")] = None
    data_set: Annotated[
        str | None, _test("For dated cases or values: the column that tells data sets apart.")
    ] = None
    further_cases: Annotated[
        list[str] | None,
        _test("For counts by area: a column of another data set's cases; repeat for more."),
    ] = None
    combine: Annotated[
        str | None, _test("For several data sets: multivariate (the default) or adjustment.")
    ] = None
    gini: Annotated[bool, _test("Also report the Gini clusters.", "--gini")] = False
    gini_sizes: Annotated[
        list[float] | None, _test("A share to try as the Gini clusters' limit; repeat for more.")
    ] = None
    iterations: Annotated[
        int | None, _test("Find up to so many clusters in turn, each without the earlier ones.")
    ] = None
    space_adjustment: Annotated[
        str | None,
        _test("With --date, allow for each area's total: stratified or nonparametric."),
    ] = None


@dataclass(frozen=True)
class MethodFlags:
    """The options that only one or a few methods have."""

    structural: Annotated[
        str | None, _of_methods("structural", "the column that is 1 for known structural zeros.")
    ] = None
    tol: Annotated[float | None, _of_methods("tol", "the tolerance of the EM algorithm.")] = None
    censored: Annotated[
        str | None,
        _of_methods(
            "censored",
            "the column that is 1 where a count or a time is censored. Cells like '<5' need none.",
        ),
    ] = None
    lower: Annotated[str | None, _of_methods("lower", "the lower bound: a number or a column.")] = (
        None
    )
    upper: Annotated[str | None, _of_methods("upper", "the upper bound: a number or a column.")] = (
        None
    )
    alpha1: Annotated[
        float | None, _of_methods("alpha1", "the middle p-value that an area must be under.")
    ] = None
    ubd: Annotated[float | None, _of_methods("ubd", "a zone's reach, as a share of the map.")] = (
        None
    )
    planar_ubd: Annotated[bool | None, _of_methods("planar_ubd", "measure --ubd in the plane.")] = (
        None
    )
    regrow: Annotated[
        bool | None, _of_methods("regrow", "grow zones on each replicate's own cases.")
    ] = None
    tol_prob: Annotated[float | None, _of_methods("tol_prob", "the quantile of the screen.")] = None
    nstar: Annotated[float | None, _of_methods("nstar", "the population of a window.")] = None
    cstar: Annotated[float | None, _of_methods("cstar", "the cases in a window.")] = None
    modified: Annotated[bool | None, _of_methods("modified", "use each window's own count.")] = None
    kappa: Annotated[
        float | None, _of_methods("kappa", "the distance over which closeness decays.")
    ] = None
    alternative: Annotated[
        str | None, _of_methods("alternative", "greater, less or two.sided.")
    ] = None


@dataclass(frozen=True)
class DateFlags:
    """The arguments of `read_study` that make a study one in time."""

    date: Annotated[
        str | None,
        o.option(
            "The column of dates, or year+month+day; scan in space and time. For a table with a "
            "column for each date, any name."
        ),
    ] = None
    start: Annotated[str | None, _time("The first year or date of the study period.")] = None
    end: Annotated[str | None, _time("The last year or date of the study period.")] = None
    pop_date: Annotated[str | None, _time("The column of census dates, if not --date.")] = None
    controls: Annotated[str | None, _time("The column of controls (Bernoulli model).")] = None
    drop_undated: Annotated[
        bool, _time("Leave out the rows whose date is empty or unreadable.", "--drop-undated")
    ] = False


@dataclass(frozen=True)
class TimeFlags:
    """The options of a scan in time."""

    prospective: Annotated[bool, _time("Only clusters that last to the end.", "--prospective")] = (
        False
    )
    unit: Annotated[
        str | None, _time("day, week, month, quarter or year; by default the dates' step.")
    ] = None
    length: Annotated[int | None, _time("The units in a period; 1.")] = None
    min_duration: Annotated[int | None, _time("The fewest units that a cluster lasts; 1.")] = None
    max_duration: Annotated[
        int | None, _time("The most units that a cluster lasts; by default half the study.")
    ] = None
    cumulative: Annotated[
        bool | None,
        _time("Whether the counts are running totals.", "--cumulative/--no-cumulative"),
    ] = None
    day_of_week: Annotated[bool, _time("Allow for the day of the week.", "--day-of-week")] = False
    time_adjustment: Annotated[
        str | None, _time("Allow for a trend: loglinear or nonparametric.")
    ] = None
    date_order: Annotated[str | None, _time("dmy or mdy, for dates such as 03/04/2024.")] = None
    dates_mark: Annotated[
        str | None, _time("start or end: which end of its period a date stands for.")
    ] = None
    weeks: Annotated[str | None, _time("iso or cdc: the calendar of numbered weeks.")] = None
    empty_periods: Annotated[
        str | None, _time("zero or missing: what a period without any row is.")
    ] = None


@dataclass(frozen=True)
class SatScanFiles:
    """The arguments of `read_study` that name the files beside a SaTScan case file."""

    geo: Annotated[
        Path | None,
        o.option("The coordinates; by default the .geo file of the same name.", panel=o.SATSCAN),
    ] = None
    pop_file: Annotated[
        Path | None,
        o.option("The populations (Poisson); by default the .pop file.", panel=o.SATSCAN),
    ] = None
    ctl: Annotated[
        Path | None,
        o.option("The controls (Bernoulli); by default the .ctl file.", panel=o.SATSCAN),
    ] = None
