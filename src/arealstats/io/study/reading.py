"""Reading any study: a map and its tables, dated rows, individuals, or SaTScan's files."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Literal

import pandas as pd

from arealstats.core import checks
from arealstats.core.account import account, announce, taking_notes
from arealstats.core.checks import as_names
from arealstats.core.errors import InputError, spelt
from arealstats.core.files import as_path
from arealstats.core.geometry.coords import known_crs
from arealstats.core.types import File
from arealstats.io.formats.opening import Dialect
from arealstats.io.satscan.recognition import is_parameter_file
from arealstats.io.study.cautions import caution_about_counts
from arealstats.io.study.from_tables import TableFiles, study_from_tables
from arealstats.io.study.joining import GapPolicy
from arealstats.io.study.options import given_names, refuse
from arealstats.io.study.parameters import documented
from arealstats.io.study.request import Request
from arealstats.io.study.study import Study, area_column
from arealstats.io.tables.cells import fold, id_text
from arealstats.io.tables.selection import conditions

# The arguments that each kind of study can use, or cannot.
_FOR_PARAMETER_FILE = ("file", "encoding")
_FOR_SATSCAN_ONLY = ("geo", "pop_file", "ctl")
_FOR_DATES_ONLY = ("pop_date", "controls", "drop_undated")
_NOT_FOR_CASE_FILE = (
    "data", "where", "sum", "count", "strata", "missing_zero", "pop_data", "ex", "name", "var",
)  # fmt: skip
_NOT_FOR_DATED_COUNTS = ("ex", "per", "var", "censored", "numeric", "counts")
_NOT_FOR_INDIVIDUALS = (
    "pop", "pop_data", "strata", "ex", "per", "pop_date", "controls", "numeric", "counts",
)  # fmt: skip


def _among(given: Sequence[str], names: Sequence[str]) -> list[str]:
    return [name for name in given if name in names]


def _kind_of(file: File, given: Sequence[str]) -> Literal["prm", "cas", "rows", "areas"]:
    """Tell what kind of study some arguments ask for, and refuse those that it cannot use."""
    ending = as_path(file).suffix.lower()
    if is_parameter_file(as_path(file)):
        unused = [name for name in given if name not in _FOR_PARAMETER_FILE]
        refuse("a parameter file holds its own settings, and", unused)
        return "prm"
    if "date" not in given and (timed := _among(given, _FOR_DATES_ONLY)):
        raise InputError(f"{' and '.join(map(spelt, timed))} can only be used with {spelt('date')}")
    if "date" in given or "individuals" in given:
        if ending == ".cas":
            raise InputError("to scan SaTScan's files in time, or their values, give the .prm file")
        if "individuals" in given:
            refuse("a scan of values", _among(given, (*_NOT_FOR_INDIVIDUALS, *_FOR_SATSCAN_ONLY)))
        else:
            refuse("a scan in time", _among(given, (*_NOT_FOR_DATED_COUNTS, *_FOR_SATSCAN_ONLY)))
        return "rows"
    if "data_set" in given:
        raise InputError(
            f"{spelt('data_set')} is for dated cases or individuals; for counts by area, give each "
            f"further data set a column, and name it with {spelt('further_cases')}"
        )
    refuse("a study without individuals", _among(given, ["censored"]))
    if ending == ".cas" or _among(given, _FOR_SATSCAN_ONLY):
        if unused := _among(given, _NOT_FOR_CASE_FILE):
            names = " and ".join(map(spelt, unused))
            raise InputError(f"{names} cannot be used with SaTScan's files")
        return "cas"
    if period := _among(given, ("start", "end")):
        if not _among(given, (*_NOT_FOR_CASE_FILE, "cases")):
            return "cas"  # a case file with another ending
        names = " and ".join(map(spelt, period))
        raise InputError(f"{names} can only be used with {spelt('date')}, or SaTScan's files")
    if "strata" in given and "ex" in given:
        raise InputError(
            f"choose one of {spelt('strata')} and {spelt('ex')}, since each gives expected counts"
        )
    return "areas"


def _names_of(study: Study, column: str) -> pd.Series:
    """Return the areas' names. An area without one shows its id."""
    ids = study.areas.index.to_series()
    names = area_column(study, "name", column, ids if fold(column) == fold(ids.name) else None)
    return names.astype(object).where(names.notna(), ids).map(id_text).rename("name")


def _read_by_area(files: TableFiles, request: Request, policy: GapPolicy, var: str | None) -> Study:
    named_cases = request.cases is not None or request.count
    if var is not None:
        request = replace(request, numeric=[var, *as_names(request.numeric)])
        if policy.missing_zero and not named_cases:  # then the variable is a count
            request = replace(request, cases=var)
    study = study_from_tables(files, request.with_defaults(policy), policy)
    if var is None:
        return study
    if study.cases in (None, var) or not (study.pop or study.expected):
        caution_about_counts(study.areas, var, study.pop)
    return replace(study, var=var, cases=study.cases if named_cases else None)


def _read_by_row(
    files: TableFiles, request: Request, policy: GapPolicy, columns: list[str], individuals: bool
) -> Study:
    """Read a study whose rows stay apart. Each row of cases must have all of `columns`."""
    is_counted_unasked = request.cases is None and not request.count
    if request.cases is None:
        request = replace(request, count=True, cases="individuals" if individuals else "cases")
    strata = as_names(request.strata)
    apart = [*columns, *strata, *filter(None, [request.pop_date])]
    request = replace(request, strata=(), covariates=strata, apart=apart)
    with taking_notes():
        study = study_from_tables(files, request.with_defaults(policy), policy)
        areas, rows = study.areas, study.rows
        assert rows is not None
        if is_counted_unasked and rows.cases.needs.count and not individuals:
            announce(
                "rows counted",
                "each row was counted as one case; if a column holds counts, give "
                f"{spelt('cases')}",
            )
        for name in (*columns, *strata):
            rows.cases.table.find(name)
        rows = replace(rows, cases=rows.cases.reported())
        read = account(len(areas))
    if study.id is None and study.x is not None:
        places = areas[study.x].astype(str) + " " + areas[study.y].astype(str)
        if places.is_unique:
            areas = areas.set_axis(places.rename("place"))
    areas.attrs["read"] = asdict(read)
    return replace(study, areas=areas, rows=rows, read=read)


@documented
def read_study(
    file: File,
    data: File | None = None,
    *,
    id: str | None = None,
    cases: str | None = None,
    pop: str | None = None,
    ex: str | None = None,
    var: str | None = None,
    name: str | None = None,
    per: float | None = None,
    x: str | None = None,
    y: str | None = None,
    longlat: bool | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    sum: bool = False,
    count: bool = False,
    strata: Sequence[str] = (),
    date: str | None = None,
    pop_date: str | None = None,
    controls: str | None = None,
    start: int | str | datetime.date | None = None,
    end: int | str | datetime.date | None = None,
    individuals: bool = False,
    censored: str | None = None,
    data_set: str | None = None,
    numeric: Sequence[str] = (),
    counts: Sequence[str] = (),
    variables: Sequence[str] = (),
    data_id: str | None = None,
    pop_data: File | None = None,
    pop_id: str | None = None,
    missing_zero: bool = False,
    drop_unmatched: bool = False,
    drop_undated: bool = False,
    repeats: Literal["once", "add"] | None = None,
    layer: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    header: int | None = None,
    geo: File | None = None,
    pop_file: File | None = None,
    ctl: File | None = None,
) -> Study:
    """Read the files of an analysis, as every command does, and keep what each column means.

    `scan_study`, `autocorr_study`, `lisa_study`, `smooth_study` and `regress_study` take the
    result. With `date` or `individuals`, an area's rows are kept one by one, for a scan in time or
    of values.

    Parameters
    ----------
    file : path
        A map, as for `read_map`; a table, as for `read_table`; or SaTScan's case file (.cas) or
        parameter file (.prm). A parameter file takes no other argument but `encoding`.
    var : str, optional
        The column of a variable to test in place of a rate; with `individuals`, of their values.
    name : str, optional
        A column of area names, to show beside the ids.
    per : float, optional
        Give rates per so many people, such as 100,000.
    longlat : bool, optional
        True if the coordinates are degrees, and False to measure in the plane even so. By default
        the map's CRS decides.
    strata : list of str, optional
        Columns such as age and sex, for which the expected counts are adjusted.
    date : str, optional
        The column of dates, or ``"year+month+day"``. For a table with a column for each date, any
        name. Without `cases`, each row is one case.
    pop_date : str, optional
        The column of census dates, if `date` does not hold them.
    controls : str, optional
        The column of controls beside dated cases, for the Bernoulli model.
    start, end : date, str or int, optional
        The first and last year or date of the study period, with `date` or a case file.
    individuals : bool
        Each row is an individual with a value in `var`, or as many as `cases` says.
    censored : str, optional
        The column that is 1 where an individual's survival time is censored.
    data_set : str, optional
        With `date` or `individuals`, the column that tells several data sets apart, such as
        diseases. A table of people that lacks it serves them all.
    variables : list of str, optional
        Columns that a model will use, whether they hold numbers or text; "." stands for all. A
        doubtful number in one of them is reported, and one in another column is not.
    drop_undated : bool
        Leave out the rows whose date is empty or unreadable, with a warning.
    geo, pop_file, ctl : path, optional
        SaTScan's coordinates, and populations or controls. By default the files named like `file`.

    Returns
    -------
    Study
        The areas, the meaning of their columns, and the account of what was read.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("sids2"), id="fips", cases="sid74", pop="bir74")
    >>> study
    Study(100 areas, 667 cases, 329,962 people)
    >>> study.areas[study.cases].head(2).to_dict()
    {'37009': 1, '37005': 0}
    """
    kind = _kind_of(file, given_names(read_study, locals()))
    if longlat is not None:
        longlat = checks.flag("longlat", longlat)
    if per is not None:
        per = checks.number("per", per, above=0)
    if kind in ("prm", "cas"):
        from arealstats.io.satscan.study import study_from_satscan

        study = study_from_satscan(
            file,
            geo=geo,
            pop=pop_file or pop,
            ctl=ctl,
            longlat=bool(longlat),
            start=start,
            end=end,
            encoding=encoding,
        )
        return study if kind == "prm" else replace(study, longlat=longlat, per=per)

    policy = GapPolicy(
        missing_zero=missing_zero, drop_unmatched=drop_unmatched, drop_undated=drop_undated
    )
    request = Request(
        id=id,
        data_id=data_id,
        pop_id=pop_id,
        numeric=numeric,
        counts=counts,
        variables=as_names(variables),
        cases=cases,
        pop=pop,
        ex=ex,
        x=x,
        y=y,
        strata=strata,
        sum=sum,
        count=count,
        repeats=repeats,
        date=date,
        pop_date=pop_date,
    )
    files = TableFiles(
        file=file,
        data=data,
        pop_data=pop_data,
        layer=layer,
        dialect=Dialect(sheet=sheet, encoding=encoding, sep=sep, decimal=decimal, header=header),
        where=conditions(where),
    )
    if kind == "areas":
        study = _read_by_area(files, request, policy, var)
    else:
        if checks.flag("individuals", individuals) and var is None:
            raise InputError(f"a scan of values needs {spelt('var')}")
        columns = [column for column in (date, var, controls, censored, data_set) if column]
        study = _read_by_row(files, request, policy, columns, individuals)
        assert study.rows is not None
        rows = replace(
            study.rows,
            controls=controls,
            censored=censored,
            data_set=data_set,
            start=start,
            end=end,
        )
        study = replace(study, var=var, rows=rows)
    if longlat and x is not None and study.x is None:
        # The degrees are those of the cases that were counted. The areas have the map's own CRS.
        crs = known_crs(getattr(study.areas, "crs", None))
        longlat = None if crs is not None and crs.is_projected else True
    names = None if name is None else _names_of(study, name)
    return replace(study, names=names, longlat=longlat, per=per)
