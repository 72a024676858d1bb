"""A study: the areas, what their columns mean, and where they came from."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import pandas as pd

from arealstats.core.account import Account
from arealstats.core.errors import InputError, either, listing, name_areas, spelt
from arealstats.core.stand_ins import GeoDataFrame, GeoSeries
from arealstats.core.types import ScanType, Workers
from arealstats.io.study.cautions import check_rates
from arealstats.io.study.rows import StudyRows
from arealstats.io.tables.table import positions_of
from arealstats.random.stream import Seed
from arealstats.scan.result import ScanResult


class PreparedScan(Protocol):
    """The observations and the scan options that a SaTScan parameter file gives."""

    def run(self, *, nsim: int | None, seed: Seed, cl: Workers | None) -> ScanResult:
        """Scan as the file says. `nsim` and `seed` replace the file's, unless they are None."""
        ...


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The data of one analysis, as `read_study` found them in a map, tables or SaTScan's files.

    Attributes
    ----------
    areas : GeoDataFrame or DataFrame
        A row for each area, indexed by id, as `read_areas` gives it.
    read : Account
        The totals that were read, and each rule that was applied on the way. The totals of `rows`
        depend on how their dates are read, so they are in the ``read`` of the scan.
    files : tuple of Path
        The files that were read, the main one first. `write_results` takes them as `inputs`.
    id : str or None
        The column that held the ids, if there was one.
    cases, pop, expected : str or None
        The columns that hold the cases, the people and the expected counts: of `rows` if there are
        any, or else of `areas`.
    at_risk : str or None
        The column of people as SaTScan adjusts them for covariates, which bounds its zones.
    strata : tuple of str
        The columns, such as age, for which the study is adjusted.
    var : str or None
        The column of a variable other than counts: of `rows` if there are any, or else of `areas`.
    names : Series or None
        Each area's name, if a column of names was asked for.
    x, y : str or None
        The columns of `areas` that hold their coordinates. Without them a map's shapes serve.
    longlat : bool or None
        Whether to measure on the earth, or in the plane. With None, the map's CRS decides.
    per : float or None
        The number of people to whom a rate refers, such as 100,000.
    type : {"poisson", "binomial"} or None
        The likelihood that the files call for: SaTScan's control file makes it binomial.
    merged : dict
        For each area that stands for several locations at one point, the ids of them all.
    rows : StudyRows or None
        The dated cases, or the individuals with their values, each in its area.
    prepared : object or None
        The observations and the options of a SaTScan parameter file, which `scan_study` runs.
    joined : bool
        Whether further tables were joined to the first file by id.
    other_ids : tuple of str
        The id columns of those tables, where they have names of their own.
    """

    areas: GeoDataFrame | pd.DataFrame
    read: Account
    files: tuple[Path, ...] = ()
    id: str | None = None
    cases: str | None = None
    pop: str | None = None
    expected: str | None = None
    at_risk: str | None = None
    strata: tuple[str, ...] = ()
    var: str | None = None
    names: pd.Series | None = None
    x: str | None = None
    y: str | None = None
    longlat: bool | None = None
    per: float | None = None
    type: ScanType | None = None
    merged: Mapping[str, list[str]] = field(default_factory=dict)
    rows: StudyRows | None = None
    prepared: PreparedScan | None = None
    joined: bool = False
    other_ids: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Study({self.read})"

    @property
    def is_from_satscan(self) -> bool:
        """Whether the study was read from SaTScan's files."""
        return self.at_risk is not None or self.prepared is not None

    @property
    def coords(self) -> GeoDataFrame | pd.DataFrame:
        """Where the areas are: their two columns of coordinates, or else the map."""
        if self.x is not None:
            if self.rows is not None:
                self.rows.cases.require_coordinates()
            return self.areas[[self.x, self.y]]
        if not isinstance(self.areas, GeoDataFrame):
            source = self.files[0] if self.files else "this"
            raise InputError(
                f"{source} is a table, not a map; name its coordinates with {spelt('x')} and "
                f"{spelt('y')}"
            )
        return self.areas

    @property
    def geometry(self) -> GeoSeries | None:
        """The areas' points or shapes, or None if they have no location."""
        if self.x is None:
            return self.areas.geometry if isinstance(self.areas, GeoDataFrame) else None
        import geopandas

        return geopandas.GeoSeries.from_xy(
            self.areas[self.x],
            self.areas[self.y],
            index=self.areas.index,
            crs="EPSG:4326" if self.longlat else None,
        )

    @property
    def labels(self) -> list[str]:
        """What to call each area: its name, or else the ids of all its locations."""
        if self.names is not None:
            return list(self.names)
        return [" + ".join(map(str, locations)) for locations in self.locations]

    @property
    def locations(self) -> list[list[Hashable]]:
        """For each area, the ids that it stands for. Only a merged area has more than its own."""
        return [[*self.merged.get(area, [area])] for area in self.areas.index]

    @property
    def rate_scale(self) -> float:
        """The factor that turns the quotient of `counts` into a rate for `per` people.

        With both expected counts and people, that is the indirectly standardised rate.
        """
        if self.per is None or not (self.expected and self.pop):
            return self.per or 1.0
        expected, people = self.areas[[self.expected, self.pop]].dropna().sum()
        return float(self.per * expected / people)

    @property
    def rate_label(self) -> str:
        """The name of the quotient of `counts`, times `rate_scale`."""
        per = f" per {self.per:,.15g}" if self.per else ""
        if not self.expected:
            return f"rate{per}"
        return f"standardised rate{per}" if self.per and self.pop else f"observed / expected{per}"

    def counts(self) -> tuple[pd.Series, pd.Series]:
        """Return the cases, and what they are set against: expected counts, or else the people.

        An area that can have no rate is refused, and the message says how to leave it out.
        """
        check_counts(self)
        cases = self.areas[self.cases]
        if f"{self.cases}_lower" not in self.areas:  # a suppressed count is missing, but has bounds
            require_every_count(self)
        as_given = self.pop if self.strata else self.expected or self.pop
        check_rates(cases, self.areas[as_given], id=self.id, is_joined=self.joined)
        return cases, self.areas[self.expected or self.pop]

    def variable(self) -> pd.Series:
        """Return the column `var`, or else the rate, which is NaN where a count is missing."""
        from arealstats.rates.inputs import read_rates

        if self.var is not None:
            require_area_data(self)
            refuse_suppressed(self, self.var)
            return self.areas[self.var]
        if not (self.cases and (self.pop or self.expected)):
            raise InputError(
                f"name the column to test with {spelt('var')}, or a rate with {spelt('cases')} "
                f"and {spelt('pop')}"
            )
        check_counts(self)
        refuse_suppressed(self, self.cases)
        cases, at_risk = self.areas[self.cases], self.areas[self.expected or self.pop]
        known = cases.notna() & at_risk.notna()
        read_rates(cases[known], at_risk[known], self.areas.index[known])
        return (self.rate_scale * (cases / at_risk)).rename("the rate")


def area_column(
    study: Study, argument: str, name: str, otherwise: pd.Series | None = None
) -> pd.Series:
    """Return the column of the areas that an argument names, whatever its case and accents."""
    areas = study.areas
    if name in areas:
        return areas[name]
    if found := positions_of(name, list(areas.columns)):
        return areas.iloc[:, found[0]]
    if otherwise is None:
        raise InputError(
            f"{spelt(argument)}: the areas have no column {name!r}; those with one value for each "
            f"area are {listing(areas.columns.drop('geometry', errors='ignore'), 30)}"
        )
    return otherwise


def require_area_data(study: Study) -> None:
    """Refuse a study whose data are not one figure for each area."""
    if study.prepared is not None:
        raise InputError(
            f"{study.files[0]} holds the settings of a scan, and can only be scanned; for another "
            "analysis, give its case file"
        )
    if study.rows is not None:
        raise InputError(
            "this analysis needs one figure for each area, but the study was read row by row; "
            f"leave out {spelt('date')} and {spelt('individuals')}"
        )


def check_counts(study: Study) -> None:
    """Insist that the areas have cases, and known figures to set them against."""
    require_area_data(study)
    if study.cases is None:
        raise InputError(
            f"{spelt('cases')} must be given, or {spelt('count', True)} if each row is one case"
        )
    if not (study.pop or study.expected):
        raise InputError(f"{spelt('pop')} must be given, or {spelt('ex')} for expected counts")
    refuse_suppressed(study, study.pop, study.expected)


def refuse_suppressed(study: Study, *columns: str | None) -> None:
    """Refuse cells such as "<5" in some columns of the areas."""
    areas = study.areas
    for name in filter(None, columns):
        if f"{name}_lower" in areas and areas[name].isna().any():
            hidden = areas[name].isna() & areas[f"{name}_lower"].notna()
            remedy = either("scan_study with method='censored'", "scan --method censored")
            raise InputError(
                f"column {name!r} has suppressed cells (such as '<5') in "
                f"{name_areas(areas.index, hidden.to_numpy())}; "
                f"fill them in. Only {remedy} reads their bounds"
            )


def require_every_count(study: Study) -> None:
    """Refuse areas whose cell of cases is empty, and say how to read that as no cases."""
    if (is_empty := study.areas[study.cases].isna().to_numpy()).any():
        raise InputError(
            f"cases is missing (NaN) in {name_areas(study.areas.index, is_empty)}. To leave out "
            f"the rows whose cell is empty, use {spelt('where', f'{study.cases}!=')}; if they had "
            f"no cases, add {spelt('missing_zero', True)}"
        )


def with_names(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Put the areas' names, if the study has any, in front of a table with a row for each area."""
    if study.names is None:
        return table
    return table.assign(name=study.names)[["name", *table.columns]]
