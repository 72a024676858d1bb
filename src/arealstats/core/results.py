"""What every result can do: print like R, render in a notebook, and plot itself."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import ClassVar, Self, TypeVar

import numpy as np
import pandas as pd

from arealstats.core import drawing
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.page import Page
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Coordinates

T = TypeVar("T")

_ORIGIN = "arealstats"  # the key in a table's ``attrs``

documented = Glossary(
    """
*args : GeoDataFrame, GeoSeries or array, optional
    The map, or the areas' coordinates.
**options : keywords
    Passed to the figure, such as ``ax``.
""",
    """
Axes
    The matplotlib axes that were drawn on.
""",
)
explored = Glossary(
    """
areas : GeoDataFrame, GeoSeries or array, optional
    The map, or the areas' coordinates. A scan knows its own.
**options : keywords
    Passed to `explore_result`, such as ``names``.
""",
    """
Page
    It shows itself in a notebook, and ``save`` writes it as a file.
""",
)


class Result:
    """Base of the frozen result dataclasses, which set ``repr=False`` and define ``__str__``."""

    def __str__(self) -> str:
        return self.to_frame().to_string()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def to_frame(self) -> pd.DataFrame:
        """Return the result as a table."""
        raise NotImplementedError

    @documented
    def plot(self, *args: Coordinates | Axes | None, **options: object) -> Axes:
        """Draw the result's usual figure; see `plot_result`."""
        return drawing.draw(self, *args, **options)

    @explored
    def explore(self, areas: Coordinates | None = None, **options: object) -> Page:
        """Show the result on an interactive map; see `explore_result`."""
        return drawing.explore(self, areas, **options)


class Origin(str):
    """The name of the function that made a table, with the table's extras and parameters.

    It travels in ``attrs``, so copies and selections of a result still have it. As text it does not
    stand in the way of formats that store ``attrs`` as JSON.
    """

    areas: pd.Index  # of the whole map, those left out for missing values included
    first: pd.Series  # the first column, by which rows can be recognised
    extras: pd.DataFrame
    parameters: dict[str, object]
    ties: pd.DataFrame | None = None  # of a local permutation test; see `conditional/ties.py`

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def extras_for(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the extras of the rows of `table`; none if it is unclear which rows those are."""
        column, everything = table.get(self.first.name), np.arange(len(self.first))
        for rows in (self.first.index.get_indexer(table.index), everything):
            if len(rows) != len(table) or (rows < 0).any():
                continue
            if column is None:
                known = rows is not everything
            else:
                known = column.set_axis(rows).equals(self.first.iloc[rows].set_axis(rows))
            if known:
                return self.extras.iloc[rows].set_axis(table.index)
        return pd.DataFrame(index=table.index)


def origin_of(table: object) -> Origin | None:
    """Return where a table or a Series came from, if from a result."""
    origin = getattr(table, "attrs", {}).get(_ORIGIN)
    return origin if isinstance(origin, Origin) else None


def whole_map_of(table: pd.DataFrame | pd.Series) -> pd.Index:
    """Return the ids of the map of which a result may list only a part."""
    origin = origin_of(table)
    if origin is None or len(table) >= len(origin.areas):
        return table.index
    return origin.areas if table.index.isin(origin.areas).all() else table.index


def ids_of_map(areas: object, table: pd.DataFrame | pd.Series) -> pd.Index:
    """Return the ids of `areas`: the whole map's if it is that long, and otherwise the table's."""
    whole = whole_map_of(table)
    return whole if hasattr(areas, "__len__") and len(areas) == len(whole) else table.index


class ResultFrame(pd.DataFrame):
    """A DataFrame of per-area results whose ``plot(map)`` draws their usual figure.

    Any frame derived from it is a plain DataFrame, with pandas' own ``plot``, which this package's
    functions still take as the result.

    Attributes
    ----------
    method : str
        The function that made it.
    extras : DataFrame
        Further per-area values, which R keeps in attributes or trailing columns.
    parameters : dict
        Values that describe the whole map.
    """

    _metadata: ClassVar[list[str]] = ["method", "extras", "parameters"]

    @classmethod
    def build(
        cls,
        method: str,
        ids: pd.Index,
        columns: Mapping[str, object],
        extras: Mapping[str, object] | None = None,
        areas: pd.Index | None = None,
        **parameters: object,
    ) -> Self:
        """Make a result from arrays in the order of `ids`, which may be only some of `areas`."""
        frame, origin = cls(columns, index=ids), Origin(method)
        frame.method, origin.areas = method, ids if areas is None else areas
        frame.extras = origin.extras = pd.DataFrame(extras or {}, index=ids)
        frame.parameters = origin.parameters = parameters
        origin.first = frame.iloc[:, 0].copy()
        frame.attrs[_ORIGIN] = origin
        return frame

    @documented
    def plot(self, *args: Coordinates | Axes | None, **options: object) -> Axes:
        """Draw the result's usual figure; see `plot_result`."""
        return drawing.draw(self, *args, **options)

    @explored
    def explore(self, areas: Coordinates | None = None, **options: object) -> Page:
        """Show the result on an interactive map; see `explore_result`."""
        return drawing.explore(self, areas, **options)

    def to_frame(self) -> pd.DataFrame:
        """Return the columns and the extras as one plain DataFrame."""
        return pd.concat([pd.DataFrame(self), restored(self).extras], axis=1)


def restored(table: T) -> T | pd.DataFrame:
    """Make a `ResultFrame` again of a copy or selection of one. Anything else stays as it is."""
    origin = origin_of(table)
    if origin is None or not isinstance(table, pd.DataFrame):
        return table
    frame = ResultFrame(table)
    frame.method, frame.parameters = str(origin), origin.parameters
    frame.extras = origin.extras_for(table)
    frame.attrs[_ORIGIN] = origin
    return frame
