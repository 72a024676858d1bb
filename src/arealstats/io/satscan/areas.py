"""A purely spatial study of counts, as a table with one row for each location."""

import numpy as np
import pandas as pd

from arealstats.core.types import Floats
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.events import EventReader
from arealstats.io.satscan.locations import Locations
from arealstats.scan.inputs.events import Events
from arealstats.scan.inputs.expectation import by_stratum, person_time
from arealstats.scan.inputs.periods import Periods
from arealstats.scan.tools.standardisation import expected_counts


def _totals(events: Events, n: int) -> Floats:
    return np.bincount(events.area, events.count, n).astype(float)


def _poisson_columns(
    cases: Events, people: Events, ids: pd.Index, periods: Periods
) -> dict[str, Floats]:
    n, days = len(ids), periods.days_at_risk().sum()
    means = {name: person_time(own, n, periods)[:, 0] / days for name, own in by_stratum(people)}
    counts = {name: _totals(own, n) for name, own in by_stratum(cases)}
    strata = list({**means, **counts})
    mean_table, count_table = (
        pd.DataFrame({name: columns.get(name, np.zeros(n)) for name in strata}, ids)
        for columns in (means, counts)
    )
    expected = expected_counts(count_table, mean_table).to_numpy()
    population = mean_table.sum(axis=1).to_numpy()
    return {
        "cases": _totals(cases, n),
        "population": population,
        "expected": expected,
        "at_risk": expected * population.sum() / expected.sum() if expected.any() else np.zeros(n),
    }


def _bernoulli_columns(cases: Events, controls: Events, n: int) -> dict[str, Floats]:
    counts = _totals(cases, n)
    people = counts + _totals(controls, n)
    return {
        "cases": counts,
        "population": people,
        "expected": people * counts.sum() / people.sum() if people.any() else np.zeros(n),
        "at_risk": people,
    }


def area_table(reader: EventReader, locations: Locations) -> pd.DataFrame:
    """Return each location's ``x``, ``y``, ``cases``, ``population``, ``expected``, ``at_risk``."""
    n = len(locations.table)
    if reader.files.settings[prm.MODEL] == "poisson":
        cases, people = reader.cases_and_people()
        assert people is not None  # only a study without locations has none
        columns = _poisson_columns(cases, people, locations.table.index, reader.timing.periods)
    else:
        columns = _bernoulli_columns(*reader.cases_and_controls(), n)
    return locations.table.assign(**columns)
