"""Figures of links: neighbours, a spanning tree, and the tree that `skater` has cut."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.ids import aligned, aligned_part
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Array, Coordinates, Floats, Labels, Rows
from arealstats.neighbours.structure import NeighboursLike, as_neighbours
from arealstats.plot import canvas, parameters
from arealstats.zoning.cuts import read_ends
from arealstats.zoning.pruning import Zoning

documented = Glossary(
    """
coords : GeoDataFrame, GeoSeries or array of shape (n, 2)
    The map, or the areas' coordinates.
col : str or sequence of str
    The colour of the links: matplotlib's, or one of R's greys such as "grey60".
lwd : float, optional
    The width of the links, in points; by default it suits their number.
lty : str or int
    The style of the lines: matplotlib's, or R's name or number.
add : bool
    Draw over the current figure, or over `ax`, and leave the map out.
label_areas : sequence, Series, str or bool, optional
    The areas' labels, or the column of `coords` that holds them. By default a map of up to 100
    areas is labelled with their ids; True does that on any map, and False on none.
cex_circles, cex_labels : float
    Scale the points, and the labels.
""",
    base=parameters.documented,
)

_DASHES = {"blank": "none", "solid": "-", "dashed": "--", "dotted": ":", "dotdash": "-."}
_DASHES |= {"longdash": "--", "twodash": "-."}
_MOST_LABELS = 100


def _colours(name: str, given: str | Sequence[str] | pd.Series, count: int) -> Floats:
    """Return `count` rows of red, green, blue and opacity. R's numbered greys are understood."""
    from matplotlib.colors import to_rgba_array

    def translated(colour: object) -> object:
        grey = re.fullmatch(r"gr[ae]y(\d+)", colour) if isinstance(colour, str) else None
        return str(int(grey[1]) / 100) if grey else colour

    try:
        listed = [given] if isinstance(given, str) else given
        colours = to_rgba_array([translated(colour) for colour in listed])
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a colour, or a list of them: {error}") from None
    if len(colours) not in (1, count):
        raise InputError(f"{name} must hold one colour or {count}; it holds {len(colours)}")
    return np.broadcast_to(colours, (count, 4))


def _base_map(
    areas: Coordinates,
    ids: pd.Index,
    add: bool,
    ax: Axes | None,
    fill: canvas.Colours = canvas.BLANK,
) -> tuple[Axes, Floats]:
    """Draw the map, unless adding to a figure. Return the axes and the areas' places."""
    shapes = canvas.shapes_for(areas, ids)
    if not checks.flag("add", add):
        if (shapes.geom_type == "Point").all():  # there are no borders to draw
            ax = canvas.axes(ax, canvas.map_size(shapes))
            ax.set_aspect("equal")
            ax.set_axis_off()
        else:
            ax = canvas.draw_map(ax, shapes, fill)
    elif ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    return ax, canvas.centres(shapes)


def _lines(ax: Axes, segments: Floats, colours: Floats, *, width: float, lty: str | int) -> None:
    """Draw a line between each pair of points."""
    from matplotlib.collections import LineCollection

    lty = lty if isinstance(lty, str) else list(_DASHES)[checks.integer("lty", lty, high=6)]
    style = checks.choice("lty", _DASHES.get(lty, lty), [*_DASHES.values(), "dashdot"])
    ax.add_collection(
        LineCollection(list(segments), colors=colours, linewidths=width, linestyles=style)
    )
    ax.autoscale_view()


def _line_width(lwd: float | None, area_count: int) -> float:
    return min(0.8, 20 / np.sqrt(area_count)) if lwd is None else checks.number("lwd", lwd, low=0)


@documented
def plot_neighbours(
    nb: NeighboursLike,
    areas: Coordinates,
    *,
    col: str | Sequence[str] | pd.Series = canvas.BLUE,
    points: bool = True,
    add: bool = False,
    arrows: bool = False,
    length: float = 0.1,
    xlim: tuple[float, float] | None = None,
    ylim: tuple[float, float] | None = None,
    lwd: float | None = None,
    lty: str | int = "solid",
    cex: float = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw the links on a map or on coordinates, with islands ringed (R: ``plot.nb``).

    Parameters
    ----------
    col : str, or one per area
        The colour of the links from each area: matplotlib's, or one of R's greys such as "grey60".
    points : bool
        Mark the areas' centres, and ring the islands.
    arrows : bool
        Show each link's direction.
    length : float
        The length of an arrow's head, in inches.
    xlim, ylim : pair of float, optional
        The part of the map to show.
    cex : float
        Scale the points.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ax = ar.plot_neighbours(ar.poly2nb(nc), nc, col="grey60")
    >>> extra = ar.diffnb(ar.poly2nb(nc), ar.poly2nb(nc, queen=False))
    >>> ax = ar.plot_neighbours(extra, nc, col="red", points=False, add=True, ax=ax)
    """
    nb = as_neighbours(nb)
    colours = _colours("col", aligned("col", col, nb.ids), len(nb))
    head, scale = checks.number("length", length, above=0), checks.number("cex", cex, low=0)
    ax, xy = _base_map(areas, nb.ids, add, ax)
    ends = np.column_stack([nb.origins, nb.indices])
    once = ends[(nb.origins < nb.indices) | (not nb.symmetric)]
    width = _line_width(lwd, len(xy))
    _lines(ax, xy[once], colours[once[:, 0]], width=width, lty=lty)
    if checks.flag("arrows", arrows) and len(ends):
        shaft = max(width, 0.1) / 72  # in inches; the arrow is only a head, at the line's end
        step, size = xy[ends[:, 1]] - xy[ends[:, 0]], head / shaft
        with np.errstate(all="ignore"):
            step = step / np.hypot(*step.T)[:, None]
        ax.quiver(
            *xy[ends[:, 1]].T, *step.T, color=colours[ends[:, 0]], angles="xy", pivot="tip",
            units="inches", scale_units="inches", scale=1 / head, width=shaft,
            headwidth=size / 2, headlength=size, headaxislength=0.8 * size,
        )  # fmt: skip
    if checks.flag("points", points):
        ax.scatter(
            xy[:, 0],
            xy[:, 1],
            scale**2 * canvas.dot_size(len(nb)) / 3,
            canvas.INK,
            linewidths=0,
            zorder=3,
        )
        islands = xy[nb.islands]
        ax.scatter(
            islands[:, 0],
            islands[:, 1],
            70,
            facecolors="none",
            edgecolors=canvas.VERMILION,
            zorder=3,
        )
    ax.set(
        **{name: limits for name, limits in (("xlim", xlim), ("ylim", ylim)) if limits is not None}
    )
    return ax


def _mark_areas(ax: Axes, xy: Floats, colours: canvas.Colours, cex_circles: float) -> None:
    scale = checks.number("cex_circles", cex_circles, above=0)
    ax.scatter(
        xy[:, 0], xy[:, 1], scale**2 * canvas.dot_size(len(xy)), colours, linewidths=0, zorder=3
    )


def _area_labels(
    label_areas: Labels | str | bool | None, coords: Coordinates, ids: pd.Index
) -> Array | None:
    """Return the text to write beside each area, or None if the areas are not to be labelled."""
    if label_areas is None:
        label_areas = len(ids) <= _MOST_LABELS
    if isinstance(label_areas, bool):
        return canvas.labels_for("label_areas", None, ids) if label_areas else None
    labels = aligned_part("label_areas", column_if_named("label_areas", label_areas, coords), ids)
    return canvas.labels_for("label_areas", labels, ids)


def _label_areas(ax: Axes, xy: Floats, labels: Array | None, cex_labels: float) -> None:
    scale = checks.number("cex_labels", cex_labels, above=0)
    if labels is not None:
        canvas.label_points(ax, xy, labels, 6 * scale)


@documented
def plot_mst(
    x: Rows,
    coords: Coordinates,
    *,
    label_areas: Labels | str | bool | None = None,
    cex_circles: float = 1,
    cex_labels: float = 1,
    add: bool = False,
    col: str | Sequence[str] = canvas.BLUE,
    lwd: float | None = None,
    lty: str | int = "solid",
    ax: Axes | None = None,
) -> Axes:
    """Draw a spanning tree (R: ``plot.mst``); ``tree.plot(map)`` does the same.

    Parameters
    ----------
    x : array
        The result of `mstree`.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> nb = ar.poly2nb(city)
    >>> ax = ar.plot_mst(ar.mstree(ar.nb2listw(nb, ar.nbcosts(nb, city.CRIME), style="B"), 0), city)
    """
    ids = getattr(x, "ids", None)
    ids = canvas.shapes_for(coords).index if ids is None else ids
    ends = read_ends(as_floats("x", x), len(ids))
    colours = _colours("col", col, len(ends))
    ax, xy = _base_map(coords, ids, add, ax)
    _lines(ax, xy[ends], colours, width=_line_width(lwd, len(xy)), lty=lty)
    _mark_areas(ax, xy, canvas.INK, cex_circles)
    _label_areas(ax, xy, _area_labels(label_areas, coords, ids), cex_labels)
    return ax


@documented
def plot_skater(
    x: Zoning,
    coords: Coordinates,
    *,
    label_areas: Labels | str | bool | None = None,
    groups_colors: Sequence[str] | None = None,
    cex_circles: float = 1,
    cex_labels: float = 1,
    add: bool = False,
    lwd: float | None = 1.5,
    lty: str | int = "solid",
    ax: Axes | None = None,
) -> Axes:
    """Draw each zone's part of the tree (R: ``plot.skater``). ``x.plot(map)`` fills the zones.

    Parameters
    ----------
    x : Zoning
        The result of `skater`.
    groups_colors : sequence of str, optional
        A colour for each zone.

    Examples
    --------
    >>> zones = ar.skater([[0, 1], [1, 2], [2, 3]], [1, 2, 8, 9], 1)
    >>> ax = ar.plot_skater(zones, [[0, 0], [1, 1], [2, 0], [3, 1]])
    """
    if not isinstance(x, Zoning):
        raise InputError(f"x must be the result of skater; got {type(x).__name__}")
    groups = x.groups.to_numpy() - 1
    palette = (
        np.resize(canvas.SERIES, groups.max() + 1).tolist()
        if groups_colors is None
        else groups_colors
    )
    colours = _colours("groups_colors", palette, groups.max() + 1)[groups]
    ax, xy = _base_map(coords, x.groups.index, add, ax, colours * [1, 1, 1, 0.15])
    uncut = x.edges[groups[x.edges[:, 0]] == groups[x.edges[:, 1]]]
    _lines(ax, xy[uncut], colours[uncut[:, 0]], width=_line_width(lwd, len(xy)), lty=lty)
    _mark_areas(ax, xy, colours, cex_circles)
    _label_areas(ax, xy, _area_labels(label_areas, coords, x.groups.index), cex_labels)
    return ax
