"""What a board shows: a map, charts and a table of the same areas, in the same order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import aligned_part
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Array, Bools, Floats, Labels
from arealstats.plot import canvas
from arealstats.plot.funnel import Funnel
from arealstats.plot.themes import Theme

# How a column is written. A count keeps more digits than a number, and a p-value is never 0.
ColumnKind: TypeAlias = Literal["text", "count", "number", "p"]


@dataclass(frozen=True, eq=False)
class AreaColumn:
    """A column of the table of areas. `hover` says whether the map's tooltips show it too."""

    label: str
    values: Array
    kind: ColumnKind = "number"
    hover: bool = True


@dataclass(frozen=True, eq=False)
class Layer:
    """One way to colour the map."""

    name: str
    theme: Theme
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Lags:
    """The points of a Moran scatterplot; NaN for an area that has none."""

    x: Floats
    lag: Floats
    label: str
    theme: Theme | None = None

    @property
    def present(self) -> Bools:
        """Which areas have a point."""
        return ~np.isnan(self.x + self.lag)

    @property
    def colours(self) -> Array:
        """The areas' colours on the map, with a darker grey where a dot would not show."""
        if self.theme is None:
            return np.full(len(self.x), canvas.DOT, object)
        return np.where(self.theme.colours == canvas.BLANK, canvas.DOT, self.theme.colours)


@dataclass(frozen=True, eq=False)
class Board:
    """The whole display. The first of its columns names the areas."""

    shapes: GeoSeries
    columns: Sequence[AreaColumn]
    layers: Sequence[Layer]
    lags: Lags | None = None
    funnel: Funnel | None = None
    in_funnel: Bools | None = None  # which areas have a point in the funnel
    longlat: bool = False
    sort_by: str | None = None  # the column that sorts the table at first, from the highest


def id_texts(ids: pd.Index) -> Array:
    """Return ids as text."""
    several = isinstance(ids, pd.MultiIndex)
    return np.array([" ".join(map(str, i)) if several else str(i) for i in ids], object)


def name_texts(
    names: Labels | None, ids: pd.Index, merged: Mapping[str, list[str]] | None = None
) -> Array:
    """Return each area's name, or its id where it has none. A Series may name further areas.

    An area without a name that stands for several `merged` locations is called by all their ids.
    """
    unnamed = id_texts(ids)
    if merged:
        unnamed = np.array([" + ".join(merged.get(area, [area])) for area in unnamed], object)
    if names is None:
        return unnamed
    in_order = aligned_part("names", names, ids)
    if isinstance(in_order, pd.Series):
        in_order = in_order.to_numpy()  # so that it is not matched, and warned of, a second time
    given = canvas.checked_labels("names", in_order, ids)
    texts = np.array([str(name) for name in given], object)
    return np.where(pd.isna(given) | (texts == ""), unnamed, texts)


def naming_columns(names: Array, ids: pd.Index) -> list[AreaColumn]:
    """Return the columns that say which area a row is."""
    keys = AreaColumn("id", id_texts(ids), "text")
    return [keys] if (names == keys.values).all() else [AreaColumn("name", names, "text"), keys]
