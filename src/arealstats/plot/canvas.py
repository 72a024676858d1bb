"""What the figures share: axes, colours, and drawing a map."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import aligned, aligned_part, index_of, is_default
from arealstats.core.errors import AlignmentWarning, InputError, silenced, warn
from arealstats.core.geometry.coords import as_points, geometry_of, is_on_the_globe
from arealstats.core.results import ids_of_map
from arealstats.core.stand_ins import Axes, GeoSeries
from arealstats.core.types import Array, Coordinates, Floats, Labels

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE, YELLOW = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#56B4E9", "#CC79A7", "#F0E442",
)  # fmt: skip
SERIES = (VERMILION, BLUE, GREEN, ORANGE, PURPLE, SKY, YELLOW)
# Greys, for what is neither high nor low.
BLANK, NULL, MISSING, DOT, INK = "#EEEEEE", "#C4C4C4", "#8C8C8C", "#707070", "#333333"
_MOST_WITH_EDGES = 1000  # with more points, each dot is so small that it would be all edge

Colours: TypeAlias = str | Sequence[str] | Array
"""One colour for all the areas, or one for each, as matplotlib writes them."""


def axes(ax: Axes | None, size: tuple[float, float] = (6.0, 4.2)) -> Axes:
    """Return `ax`, or the axes of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    return ax


def chart(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    """Return labelled axes with an open frame. A dollar sign in a label stays a dollar sign."""
    ax = axes(ax)
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def dot_size(count: int) -> float:
    """Return a marker area that suits the number of points."""
    return float(np.clip(3000 / count, 1, 22))


def name_of(values: object, default: str) -> str:
    """Return the name of a Series, or `default` for data that have none."""
    return str(getattr(values, "name", None) or default)


def checked_labels(name: str, labels: Labels | None, ids: pd.Index) -> Array:
    """Return the labels in the order of `ids`, or the ids if no labels are given."""
    given = ids if labels is None else aligned(name, labels, ids)
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(ids):
        raise InputError(f"{name} must hold one label for each of the {len(ids)} areas")
    return np.fromiter(given if isinstance(given, Iterable) else np.asarray(given), object)


def labels_for(name: str, labels: Labels | None, ids: pd.Index) -> Array:
    """Return one text for each area: its label, or else its id."""
    return np.array([str(label) for label in checked_labels(name, labels, ids)], object)


def label_points(ax: Axes, xy: Floats, labels: Iterable[str], size: float = 8) -> None:
    """Write a label beside each point. A dollar sign stays a dollar sign."""
    for point, label in zip(xy, labels, strict=True):
        ax.annotate(
            label, point, (4, 3), textcoords="offset points", fontsize=size, parse_math=False
        )


def shapes_for(areas: Coordinates | None, ids: pd.Index | None = None) -> GeoSeries:
    """Return a map, or coordinates as points, as a GeoSeries in the order of `ids`.

    A labelled map may have more areas than `ids`.
    """
    import geopandas

    if areas is None:
        raise InputError("this figure needs the map: pass a GeoDataFrame or coordinates")
    if ids is not None:
        whole, areas = areas, aligned_part("the map", areas, ids)
        if is_default(ids) and isinstance(whole, Sized) and len(whole) > len(ids) == len(areas):
            warn(
                f"the map has {len(whole):,} areas and the result {len(ids):,}, which are numbered "
                "from 0, so it is drawn on the map's rows of those numbers. If its data were "
                "renumbered, as by reset_index, those are other areas",
                AlignmentWarning,
            )
    shapes = geometry_of(areas)
    if shapes is None:
        shapes = geopandas.GeoSeries.from_xy(*as_points(areas).xy.T)
    if ids is not None and len(shapes) != len(ids):
        raise InputError(f"the map has {len(shapes)} areas, but the result has {len(ids)}")
    return shapes.set_axis(index_of(areas) if ids is None else ids)


def shapes_of(areas: Coordinates | None, result: pd.DataFrame | pd.Series) -> GeoSeries:
    """Return the shapes of a result's rows, which may be only some of the map's."""
    ids = ids_of_map(areas, result)
    shapes = shapes_for(areas, ids)
    return shapes if ids is result.index else shapes.loc[result.index]


def centres(shapes: GeoSeries) -> Floats:
    """Return the point at which each area is linked and labelled."""
    with silenced():  # the warning that heights are ignored does not matter to a figure
        return as_points(shapes).xy


def map_size(shapes: GeoSeries) -> tuple[float, float]:
    """Return a figure size that fits a map and its legend."""
    x0, y0, x1, y1 = shapes.total_bounds
    return 6.0, float(np.clip(6.0 * (y1 - y0) / max(x1 - x0, 1e-300), 1.8, 4.8)) + 0.9


def draw_map(ax: Axes | None, shapes: GeoSeries, colours: Colours) -> Axes:
    """Draw each area in its colour, without axes."""
    ax = axes(ax, map_size(shapes))
    if (shapes.geom_type == "Point").all():
        ax.scatter(
            shapes.x,
            shapes.y,
            2 * dot_size(len(shapes) // 5 + 1),
            colours,
            edgecolors=MISSING,
            linewidths=0.3 if len(shapes) <= _MOST_WITH_EDGES else 0,
        )
        ax.set_aspect("equal")
    else:
        width = min(0.4, 10 / np.sqrt(len(shapes)))
        shapes.plot(
            ax=ax,
            color=colours,
            edgecolor="#999999",
            linewidth=width,
            **({} if is_on_the_globe(shapes) else {"aspect": "equal"}),
        )
    ax.set_axis_off()
    return ax


def draw_classes(
    ax: Axes | None, shapes: GeoSeries, labels: Array, palette: Mapping[str, str], title: str = ""
) -> Axes:
    """Draw a map of classes, with a legend of those present beneath it."""
    from matplotlib.patches import Patch

    ax = draw_map(ax, shapes, [palette[label] for label in labels])
    present = set(labels)
    patches = [
        Patch(facecolor=c, edgecolor="#999999", label=name)
        for name, c in palette.items()
        if name in present
    ]
    legend = ax.legend(
        handles=patches,
        title=title,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3,
        frameon=False,
        fontsize=9,
    )
    legend.get_title().set_parse_math(False)
    return ax
