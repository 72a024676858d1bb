"""The scans of a study whose rows stay apart: dated cases, or individuals with values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_cases, as_counts
from arealstats.core.columns.populations import check_people
from arealstats.core.dates import Convention
from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Floats
from arealstats.io.study.distances import in_degrees
from arealstats.io.study.options import given, refuse
from arealstats.io.study.rows import PlacedRows, StudyRows
from arealstats.io.study.study import Study
from arealstats.io.tables.cells import fold
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.dated_counts import DatedCounts
from arealstats.scan.inputs.events import DatedRows
from arealstats.scan.inputs.observations import CountModel
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import gathered, options_of_call
from arealstats.scan.result import ScanResult

_MODELS: dict[str, CountModel] = {
    "poisson": "poisson",
    "binomial": "bernoulli",
    "bernoulli": "bernoulli",
    "permutation": "permutation",
}


def _with_period(rows: StudyRows, options: Mapping[str, object]) -> dict[str, object]:
    return {**given({"start": rows.start, "end": rows.end}), **options}


def scan_values(
    study: Study,
    rows: StudyRows,
    method: str,
    function: Callable[..., ScanResult],
    options: Mapping[str, object],
) -> ScanResult:
    """Call a scan of values with each row's value, area and any date."""
    individuals, var = rows.cases, str(study.var)
    values = individuals.texts(var) if method == "multinomial" else individuals.numbers(var)
    arguments = _with_period(rows, options)
    if rows.date is not None:
        arguments["date"] = individuals.texts(rows.date).rename(rows.date)
    if rows.censored is not None:
        if method != "exponential":
            refuse(f"the method {method}", ["censored"])
        arguments["censored"] = individuals.numbers(rows.censored)
    if rows.data_set is not None:
        arguments["data_set"] = individuals.texts(rows.data_set)
    return function(
        study.coords,
        values,
        area=study.areas.index[individuals.areas],
        count=individuals.cases(),
        longlat=in_degrees(study, max_radius=options.get("max_radius")),
        **arguments,
    )


def _people_without_the_disease(rows: StudyRows, *, cumulative: bool) -> Floats:
    """Return controls: on an area's first row of each date, its people less that date's cases."""
    table, keys = rows.cases, [str(rows.date)]
    is_beside_cases = rows.people is not None and rows.people.needs == table.needs
    if not is_beside_cases or table.needs.count or cumulative:
        raise InputError(
            f"{spelt('type', 'binomial')} needs {spelt('controls')}, or {spelt('pop')} beside each "
            "date's new cases"
        )
    first_rows, people = table.people(keys)
    cases = table.cases()
    controls = np.zeros(len(cases))
    controls[first_rows] = people - np.bincount(table.groups(keys), cases)
    return controls


def _census_column(rows: StudyRows, people: PlacedRows) -> str | None:
    """Name the column that dates the populations, if they have dates."""
    return rows.pop_date or (rows.date if people.table.has(rows.date) else None)


def mean_population(study: Study, column: str) -> pd.Series | None:
    """Return each area's people, averaged over its censuses, if `column` holds them row by row."""
    rows, ids = study.rows, study.areas.index
    if rows is None or rows.people is None or fold(column) != fold(rows.people.needs.pop):
        return None
    people = rows.people
    dates = [*filter(None, [_census_column(rows, people)])]
    first_rows, sizes = people.people([*dates, *study.strata])
    censuses = pd.DataFrame({"area": people.areas, "census": people.groups(dates)}).iloc[first_rows]
    totals = censuses.assign(people=sizes).groupby(["area", "census"])["people"].sum()
    return totals.groupby("area").mean().reindex(range(len(ids)), fill_value=0).set_axis(ids)


def _censuses(study: Study, rows: StudyRows, *, has_places: bool) -> DatedRows | None:
    """Return one row of people for each area, census and stratum."""
    people, ids = rows.people, study.areas.index
    if people is None:
        return None
    census = _census_column(rows, people)
    keys = [*filter(None, [census]), *study.strata]
    first_rows, sizes = people.people(keys)
    areas = people.areas[first_rows]
    cases = np.bincount(rows.cases.areas, rows.cases.cases(), len(ids)).astype(float)
    check_people(repr(people.needs.pop), sizes, cases[areas], ids[areas])
    if not (keys or has_places):
        return None  # a purely temporal scan has no use for a population that never changes
    return DatedRows(
        area=areas,
        dates=None if census is None else people.texts(census)[first_rows].rename(census),
        count=as_counts("pop", sizes, ids[areas]),
        covariates={name: people.texts(name)[first_rows] for name in study.strata},
    )


def _dated_cases(study: Study, rows: StudyRows) -> DatedRows:
    table, date = rows.cases, str(rows.date)
    return DatedRows(
        area=table.areas,
        dates=table.texts(date).rename(date),
        count=as_cases("cases", table.cases(), study.areas.index[table.areas]),
        covariates={name: table.texts(name) for name in study.strata},
    )


def _dated_rows(
    study: Study, rows: StudyRows, model: CountModel | None, time: TimeSettings, *, has_places: bool
) -> tuple[DatedRows, DatedRows | None, DatedRows | None]:
    """Return the cases of one data set, and any controls and censuses."""
    cases, area_ids = _dated_cases(study, rows), study.areas.index[rows.cases.areas]
    if model == "bernoulli" and rows.controls is None:
        healthy = _people_without_the_disease(rows, cumulative=bool(time.cumulative))
        return cases, replace(cases, count=as_counts("controls", healthy, area_ids)), None
    controls, people = None, _censuses(study, rows, has_places=has_places)
    if rows.controls is not None:
        listed = rows.cases.numbers(rows.controls, counts=True)
        controls = replace(cases, count=as_counts("controls", listed, area_ids))
    return cases, controls, people


def scan_dated_counts(
    study: Study, rows: StudyRows, options: Mapping[str, object], *, has_places: bool
) -> ScanResult:
    """Scan dated cases in space and time or, without places, in time alone."""
    options = _with_period(rows, options)
    time = gathered(TimeSettings, options)
    model = None
    if "type" in options:
        model = _MODELS[checks.choice("type", options["type"], list(_MODELS))]
    if model == "permutation" and not has_places:
        raise InputError(
            f"the permutation model needs places; leave out {spelt('method', 'temporal')}"
        )
    points, longlat = None, False
    if has_places:
        longlat = in_degrees(study, max_radius=options.get("max_radius"))
        points = read_points(study.coords, longlat)

    def read(own: StudyRows, convention: Convention) -> DatedCounts:
        cases, controls, people = _dated_rows(study, own, model, time, has_places=has_places)
        return DatedCounts.of_rows(
            points, cases, convention, longlat=longlat, controls=controls, people=people
        )

    if rows.data_set is None:
        dated = read(rows, time.convention)
    else:  # the dates of all the data sets together decide how they are read
        every_case = _dated_cases(study, rows)
        dates = DatedCounts.of_rows(points, every_case, time.convention, longlat=longlat).dates
        first, *further = (
            replace(read(own, dates.convention), dates=dates, name=name)
            for name, own in rows.by_data_set().items()
        )
        dated = replace(first, further_sets=tuple(further))
    observations = dated.observations(model, time, gathered(Durations, options))
    return scan_observations(observations, options_of_call(options))
