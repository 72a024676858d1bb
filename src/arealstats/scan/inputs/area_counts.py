"""From a count for each area, in one data set or in several, to the observations of a scan."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import pandas as pd

from arealstats.core.alignment.arrays import as_cases, as_counts
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.types import Coordinates, Values
from arealstats.scan.inputs.areas import read_points, read_scan
from arealstats.scan.inputs.events import Events
from arealstats.scan.inputs.observations import Observations

Column: TypeAlias = Values | str
# One column; or one for each data set, as a frame or as the names of columns of the coordinates.
Columns: TypeAlias = Column | pd.DataFrame | Sequence[str]


def _several(given: Columns) -> dict[Hashable, Column] | None:
    """Return the columns by their names, or None if only one column was given."""
    columns: list[tuple[Hashable, Column]]
    if isinstance(given, list | tuple) and given and all(isinstance(name, str) for name in given):
        columns = [(name, name) for name in given]
    elif isinstance(table := as_pandas(given), pd.DataFrame):
        columns = list(table.items())
    else:
        return None
    if len(dict(columns)) < len(columns) or not columns:
        raise InputError("each data set needs a column with a name of its own")
    return dict(columns)


def _for_each(what: str, given: Columns | None, names: list[Hashable]) -> list[Column | None]:
    """Return the column that goes with each data set. One column serves them all."""
    columns = None if given is None else _several(given)
    if columns is None:
        return [given] * len(names)
    if set(columns) == set(names):
        return [columns[name] for name in names]
    if len(columns) == len(names) and set(columns).isdisjoint(names):
        return list(columns.values())
    raise InputError(
        f"{spelt(what)} must be one column, or one for each of the data sets {listing(names)}, "
        f"with their names or else in their order; it has {listing(columns)}"
    )


@dataclass(frozen=True, kw_only=True)
class AreaCounts:
    """The data of `spatial_scan_test`, as the user gave them and named like its arguments."""

    coords: Coordinates
    cases: Columns
    pop: Columns | None = None
    controls: Columns | None = None
    ex: Columns | None = None
    longlat: bool = False

    def _poisson(self, cases: Column, pop: Column, ex: Column | None) -> Observations:
        data = read_scan(self.coords, cases, pop, ex, self.longlat)
        return Observations(
            model="poisson",
            cases=Events.by_area(data.cases),
            points=data.points,
            people=Events.by_area(data.population),
            expected=None if data.adjustment == "none" else data.ex,
        )

    def _bernoulli(self, cases: Column, controls: Column) -> Observations:
        cases = column_if_named("cases", cases, self.coords)
        controls = column_if_named("controls", controls, self.coords)
        points = read_points(self.coords, self.longlat, cases, controls)
        return Observations(
            model="bernoulli",
            cases=Events.by_area(as_cases("cases", cases, points.ids)),
            points=points,
            controls=Events.by_area(as_counts("controls", controls, points.ids)),
        )

    def _one(
        self, cases: Column, pop: Column | None, controls: Column | None, ex: Column | None
    ) -> Observations:
        if pop is not None and controls is None:
            return self._poisson(cases, pop, ex)
        if controls is not None and pop is None and ex is None:
            return self._bernoulli(cases, controls)
        raise InputError(
            f"give either {spelt('pop')} and any {spelt('ex')}, for the Poisson model, or "
            f"{spelt('controls')} alone, for the Bernoulli model"
        )

    def observations(self) -> Observations:
        """Check each data set's counts against its people."""
        cases = _several(self.cases) or {"": self.cases}
        names = list(cases)
        others = (_for_each(what, getattr(self, what), names) for what in ("pop", "controls", "ex"))
        first, *further = (
            replace(self._one(*columns), name=str(name))
            for name, *columns in zip(names, cases.values(), *others, strict=True)
        )
        if not all(own.ids.equals(first.ids) for own in further):
            raise InputError("the data sets must have the same ids, in the same order")
        return replace(first, longlat=bool(self.longlat), further_sets=tuple(further))
