"""The arguments of the scans in time and of values, as R takes them.

R is given the user's rows, with ids as positions and dates as numbers of days, and the edges of the
periods. It sorts the rows into periods and works out everything else for itself.
"""

from dataclasses import fields

import numpy as np
import pandas as pd

from arealstats.core.geometry.coords import Points
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import (
    Arguments,
    Context,
    as_usual,
    refuse_satscan_sphere,
)
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.arguments.zones import encoded_zones
from arealstats.scan.inputs.area_counts import AreaCounts
from arealstats.scan.inputs.dated_counts import DatedCounts
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.events import Events
from arealstats.scan.inputs.individuals import Individuals
from arealstats.scan.inputs.observations import Observations, ValueModel
from arealstats.scan.inputs.periods import Durations, Periods
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.options import Group, gathered
from arealstats.scan.zones.choices import ZonesLike

# The model by which each kind of value is read. Categories need no order for that.
_MODEL_OF: dict[str, ValueModel] = {
    "values": "normal",
    "times": "exponential",
    "categories": "multinomial",
}


def _taken(group: type[Group], given: Arguments) -> Group:
    """Take out a group of arguments that R is not given as they are. It does need `longlat`."""
    taken = gathered(group, given)
    for name in {field.name for field in fields(group)} - {"longlat"}:
        given.pop(name, None)
    return taken


def _rows(events: Events) -> Encoded:
    return {
        "area": events.area + 1,
        "day": events.day,
        "count": events.count,
        "stratum": plain.text(events.stratum),
    }


def _calendar(periods: Periods) -> Encoded:
    return {
        "edges": periods.edges,
        "unit": periods.unit,
        "length": periods.length,
        "gap_starts": periods.gaps[:, 0],
        "gap_stops": periods.gaps[:, 1],
        "carried": periods.carried,
    }


def _places(points: Points | None, longlat: bool, zones: ZonesLike | None) -> Encoded:
    if points is None:
        return {"area_ids": plain.text(["All"])}
    refuse_satscan_sphere(points, longlat)
    places: Encoded = {"coords": plain.points(points), "area_ids": plain.text(points.ids)}
    if zones is not None:
        places["zones"] = encoded_zones(zones, points.ids)
    return places


def _with_further_sets(each: list[Encoded], names: list[str]) -> Encoded:
    """Join the data of each data set. A call with one data set says nothing of data sets."""
    first, *further = each
    return first | {"further_sets": further, "set_names": plain.text(names)} if further else first


def _counts(counts: DatedCounts) -> Encoded:
    encoded: Encoded = {"cases": _rows(counts.cases)}
    if counts.controls is not None:
        encoded["controls"] = _rows(counts.controls)
    if (people := counts.people()) is not None:
        encoded["pop"] = _rows(people)
    return encoded


def dated_counts(_: Context, *, zones: ZonesLike | None = None, **given: object) -> Encoded:
    """Encode the data of `spacetime_scan_test` or `temporal_scan_test`."""
    settings = _taken(TimeSettings, given)
    counts = _taken(DatedTables, given).read(settings.convention)
    each = (counts, *counts.further_sets)
    encoded = _with_further_sets([_counts(own) for own in each], [own.name for own in each])
    if settings.cumulative:  # R is given the running totals
        encoded["cumulative"] = True
    encoded["calendar"] = _calendar(counts.in_periods(settings)[1])
    return as_usual(**given) | encoded | _places(counts.points, counts.longlat, zones)


def _by_area(study: Observations) -> Encoded:
    rows = {"cases": study.cases, "pop": study.people, "controls": study.controls}
    encoded: Encoded = {name: _rows(own) for name, own in rows.items() if own is not None}
    return encoded if study.expected is None else encoded | {"ex": study.expected}


def area_counts(_: Context, *, zones: ZonesLike | None = None, **given: object) -> Encoded:
    """Encode the data of `spatial_scan_test`."""
    study = _taken(AreaCounts, given).observations()
    each = study.data_sets()
    encoded = _with_further_sets([_by_area(own) for own in each], [own.name for own in each])
    return as_usual(**given) | encoded | _places(study.points, study.longlat, zones)


def _individuals(study: Observations) -> Encoded:
    rows: Encoded = _rows(study.cases)
    if study.codes is not None:
        categories = pd.Categorical.from_codes(study.codes, study.categories)
        rows["category"] = plain.factor(categories, pd.RangeIndex(len(categories)))
    else:
        rows["value"] = study.values
    if study.censored is not None:
        rows["censored"] = study.censored.astype(float)
    elif study.model == "exponential":
        rows["censored"] = np.zeros(len(study.cases.count))
    return {"rows": rows}


def individuals(_: Context, *, zones: ZonesLike | None = None, **given: object) -> Encoded:
    """Encode the data of a scan of measurements, survival times or categories."""
    (name,) = given.keys() & _MODEL_OF.keys()
    data, settings = _taken(Individuals, given), _taken(TimeSettings, given)
    study = data.observations(
        _MODEL_OF[name], given.pop(name), settings, gathered(Durations, given)
    )
    each = study.data_sets()
    rows = _with_further_sets([_individuals(own) for own in each], [own.name for own in each])
    calendar = {} if data.date is None else {"calendar": _calendar(study.periods)}
    places = _places(study.points, study.longlat, zones)
    return {**as_usual(**given), **rows, **calendar, **places}
