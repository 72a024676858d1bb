"""From a value for each individual to the observations of a scan of values."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_counts, as_labels, as_mask, as_vector, shape_of
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.dates import read_dates
from arealstats.core.errors import InputError, listing, spelt, warn
from arealstats.core.types import Coordinates, Labels, Mask, Values
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.events import Events, positions_in
from arealstats.scan.inputs.observations import Observations, ValueModel
from arealstats.scan.inputs.periods import Durations, Periods, Windows
from arealstats.scan.inputs.study_time import periods_for
from arealstats.scan.inputs.time_settings import TimeSettings

PerRow: TypeAlias = Values | Labels | Mask
# What each model's function calls its values.
ARGUMENT_OF = {
    "normal": "values",
    "exponential": "times",
    "ordinal": "categories",
    "multinomial": "categories",
}


@dataclass(frozen=True, kw_only=True)
class Individuals:
    """The data of a scan of values, as the user gave them and named like its arguments."""

    coords: Coordinates
    longlat: bool = False
    area: Labels | None = None
    count: Values | str | None = None
    date: Labels | None = None
    censored: Mask | str | None = None
    data_set: Labels | None = None

    def _named(self, name: str, given: PerRow) -> PerRow:
        """Let text name a column of `coords`, where that has a row for each individual."""
        if isinstance(given, str) and self.area is not None:
            raise InputError(
                f"{name} must hold one item for each row, such as table[{given!r}]; with area, the "
                "rows are not those of coords, so a name cannot stand for a column"
            )
        return column_if_named(name, given, self.coords)

    def _column(self, name: str, given: PerRow, rows: pd.Index) -> PerRow:
        """Return one item for each row, in the order of the rows."""
        column = as_pandas(self._named(name, given), rows)
        if isinstance(column, pd.Series) and not column.index.is_unique:
            column = column.to_numpy()
        column = aligned(name, column, rows)
        if shape_of(column) != (len(rows),):
            raise InputError(f"{name} must hold one item for each of the {len(rows):,} rows")
        return column.set_axis(rows) if isinstance(column, pd.Series) else column

    def _events(self, ids: pd.Index, rows: pd.Index) -> Events:
        counts = np.ones(len(rows))
        if self.count is not None:
            counts = as_counts("count", self._column("count", self.count, rows), rows)
        events = Events.by_area(counts)
        if self.area is None:
            return events
        return replace(events, area=positions_in(ids, self._column("area", self.area, rows)))

    def observations(
        self, model: ValueModel, given: PerRow, settings: TimeSettings, durations: Durations
    ) -> Observations:
        """Read the values, and keep the individuals of the study period."""
        name = ARGUMENT_OF[model]
        values = as_pandas(self._named(name, given))
        labelled = [values] if self.area is None else []
        points = read_points(self.coords, self.longlat, *labelled)
        if len(shape_of(values)) != 1:
            raise InputError("there must be one value for each row: an array or a Series")
        rows = points.ids
        if self.area is not None:
            rows = pd.RangeIndex(len(values))
            if isinstance(values, pd.Series) and values.index.is_unique:
                rows = values.index
        events, periods, windows = self._events(points.ids, rows), Periods.whole(), Windows.whole()
        if self.date is not None:
            date = as_pandas(self._named("date", self.date))
            heading = getattr(date, "name", "")
            dates = read_dates(
                "date", self._column("date", date, rows), settings.convention, heading
            )
            events = replace(events, day=dates.first)
            periods = periods_for(events, dates, settings, len(points.ids))
            windows = durations.windows(periods)
        elif settings != TimeSettings() or durations != Durations():
            raise InputError(f"the options about time need {spelt('date')}")
        study = Observations(
            model=model,
            cases=events.within(periods, "individuals"),
            points=points,
            longlat=bool(self.longlat),
            periods=periods,
            windows=windows,
        )
        inside, column = events.inside(periods), self._column(name, values, rows)
        if name == "categories":
            codes, categories = as_labels(name, column, rows)
            if model == "ordinal":
                _require_an_order(values, categories)
            study = replace(study, codes=codes[inside], categories=categories)
        else:
            study = replace(study, values=as_vector(name, column, rows)[inside])
        if self.censored is not None:
            censored = as_mask("censored", self._column("censored", self.censored, rows), rows)
            study = replace(study, censored=censored[inside])
        if self.data_set is None:
            return study
        sets, names = as_labels("data_set", self._column("data_set", self.data_set, rows), rows)
        first, *further = (
            replace(study.of_rows(sets[inside] == code), name=str(names[code]))
            for code in np.unique(sets)
        )
        return replace(first, further_sets=tuple(further))


def _require_an_order(values: object, categories: pd.Index) -> None:
    """Refuse text, whose order is not known, and say which order an unordered Categorical gave."""
    kind, remedy = getattr(values, "dtype", None), "pd.Categorical(values, levels, ordered=True)"
    if categories.dtype.kind in "iufb":
        return
    if not isinstance(kind, pd.CategoricalDtype):
        raise InputError(f"the order of the categories is not known; number them, or pass {remedy}")
    if not kind.ordered:
        warn(
            f"the categories are not marked as ordered, and were taken to rise in the order "
            f"{listing(categories, 20)}; to state the order, pass {remedy}"
        )
