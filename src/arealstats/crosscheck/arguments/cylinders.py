"""The arguments of the scans in time and of values, as R takes them.

R is given the user's rows, with ids as positions and dates as numbers of days, and the edges of the
periods. It sorts the rows into periods and works out everything else for itself.
"""

from dataclasses import fields, replace

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_mask, as_vector
from arealstats.core.geometry.coords import Points
from arealstats.core.types import Array
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Arguments, refuse_satscan_sphere
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.events import Events, Layout
from arealstats.scan.inputs.periods import Durations, Periods
from arealstats.scan.inputs.study_time import periods_for
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.values import read_individuals


def _time_settings(given: Arguments) -> TimeSettings:
    """Take out the options that say how dates are read and cut into periods."""
    names = [field.name for field in fields(TimeSettings) if field.name in given]
    return TimeSettings(**{name: given.pop(name) for name in names})


def _rows(events: Events) -> dict[str, Array]:
    return {
        "area": events.area + 1,
        "day": events.day,
        "count": events.count,
        "stratum": plain.text(events.stratum),
    }


def _calendar(periods: Periods) -> Arguments:
    return {
        "edges": periods.edges,
        "unit": periods.unit,
        "length": periods.length,
        "gap_starts": periods.gaps[:, 0],
        "gap_stops": periods.gaps[:, 1],
        "carried": periods.carried,
    }


def _places(points: Points | None, longlat: bool) -> Arguments:
    if points is None:
        return {"area_ids": plain.text(["All"])}
    refuse_satscan_sphere(points, longlat)
    return {"coords": plain.points(points), "area_ids": plain.text(points.ids)}


def _tables(given: Arguments, settings: TimeSettings) -> tuple[DatedTables, Points | None]:
    """Take out the tables of counts and the coordinates, which a purely temporal scan lacks."""
    cases, covariates = given.pop("cases"), given.pop("covariates", ())
    layout = Layout(
        area=given.pop("area", None),
        date=given.pop("date", None),
        covariates=[covariates] if isinstance(covariates, str) else list(covariates),
        convention=settings.convention,
    )
    points = None
    if "coords" in given:
        labelled = [cases] if layout.date is None and isinstance(cases, pd.DataFrame) else []
        points = read_points(given.pop("coords"), given.get("longlat", False), *labelled)
    others = {name: given.pop(name, None) for name in ("count", "pop", "controls", "repeats")}
    return DatedTables(None if points is None else points.ids, layout, cases, **others), points


def dated_counts(given: Arguments, _: pd.Index | None) -> Arguments:
    """Encode the data of `spacetime_scan_test` or `temporal_scan_test`."""
    settings = _time_settings(given)
    tables, points = _tables(given, settings)
    cases, dates = tables.counts(tables.cases, "cases")
    tables = replace(tables, layout=replace(tables.layout, convention=dates.convention))
    counts = {"cases": cases}
    if tables.controls is not None:
        counts["controls"] = tables.counts(tables.controls, "controls")[0]
    encoded: Arguments = {name: _rows(tables.by_area(rows)) for name, rows in counts.items()}
    if settings.cumulative:  # R is given the totals, but the periods depend on the new cases
        spread = settings.empty_periods != "zero"
        counts = {k: tables.new_cases(rows, dates, k, spread=spread) for k, rows in counts.items()}
        encoded["cumulative"] = True
    if tables.pop is not None:
        encoded["pop"] = _rows(tables.people(dates))
    everyone = counts["cases"] + counts["controls"] if "controls" in counts else counts["cases"]
    periods = periods_for(everyone, dates, settings, 1 if points is None else len(points))
    return encoded | {"calendar": _calendar(periods)} | _places(points, given.get("longlat", False))


def individuals(given: Arguments, _: pd.Index | None) -> Arguments:
    """Encode the data of a scan of measurements, survival times or categories."""
    (name,) = given.keys() & {"values", "times", "categories"}
    values, longlat, is_dated = given.pop(name), given.get("longlat", False), "date" in given
    plan, people, reader = read_individuals(
        given.pop("coords"),
        values,
        area=given.pop("area", None),
        count=given.pop("count", None),
        date=given.pop("date", None),
        settings=_time_settings(given),
        durations=Durations(
            most=given.get("max_duration"), prospective=given.get("prospective", False)
        ),
        longlat=longlat,
    )
    rows: Arguments = _rows(people)
    if name == "categories":
        codes, levels = reader.categories(values, ordered=False)
        rows["category"] = plain.factor(
            pd.Categorical.from_codes(codes, levels), pd.RangeIndex(len(codes))
        )
    else:
        rows["value"] = reader.read(as_vector, name, values)
    if "censored" in given:
        rows["censored"] = reader.read(as_mask, "censored", given.pop("censored")).astype(float)
    elif name == "times":
        rows["censored"] = np.zeros(len(people.count))
    calendar = {"calendar": _calendar(plan.periods)} if is_dated else {}
    return {"rows": rows} | calendar | _places(plan.points, longlat)
