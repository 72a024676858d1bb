"""What a board shows: a map, charts and a table of the same areas, in the same order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import aligned_part
from arealstats.core.types import Array, Bools, Floats
from arealstats.plot import canvas
from arealstats.plot.funnel import Funnel
from arealstats.plot.themes import Theme


@dataclass(frozen=True, eq=False)
class Column:
    """A column of the table. A count keeps more digits than a number, and a p-value is never 0."""

    label: str
    values: Array
    kind: Literal["text", "count", "number", "p"] = "number"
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
        """The areas' colours on the map, except that blank would not show as a dot."""
        if self.theme is None:
            return np.full(len(self.x), canvas.DOT, object)
        return np.where(self.theme.colours == canvas.BLANK, canvas.DOT, self.theme.colours)


@dataclass(frozen=True, eq=False)
class Board:
    """The whole display. The first column names the areas, and the funnel has those `rated`."""

    shapes: Any
    columns: Sequence[Column]
    layers: Sequence[Layer]
    lags: Lags | None = None
    funnel: Funnel | None = None
    rated: Bools | None = None
    longlat: bool = False
    first: str | None = None  # the column by whose highest values the table starts


def id_texts(ids: pd.Index) -> Array:
    """Return ids as text."""
    several = isinstance(ids, pd.MultiIndex)
    return np.array([" ".join(map(str, i)) if several else str(i) for i in ids], object)


def name_texts(names: Any, ids: pd.Index) -> Array:
    """Return each area's name, or its id where it has none. A Series may name further areas."""
    if names is None:
        return id_texts(ids)
    names = aligned_part("names", names, ids)
    names = names.to_numpy() if isinstance(names, pd.Series) else names
    texts = canvas.labels_for("names", names, ids)
    return np.where(pd.isna(pd.Series(list(names))) | (texts == ""), id_texts(ids), texts)


def naming_columns(names: Array, ids: pd.Index) -> list[Column]:
    """Return the columns that say which area a row is."""
    keys = Column("id", id_texts(ids), "text")
    return [keys] if (names == keys.values).all() else [Column("name", names, "text"), keys]
