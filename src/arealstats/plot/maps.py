"""Figures on the map."""

from __future__ import annotations

import warnings
from typing import Any, Literal

import numpy as np
import pandas as pd

from arealstats.autocorr.adjust import adjust_pvalues
from arealstats.autocorr.hotspots import PvalueName, hotspot, telling_quadrants
from arealstats.core import checks
from arealstats.core.align import as_vector
from arealstats.core.errors import InputError
from arealstats.core.lazy import Axes
from arealstats.core.types import Adjustment, Coordinates, Values
from arealstats.plot import canvas
from arealstats.plot.canvas import draw_classes, shapes_for, shapes_of
from arealstats.plot.parameters import documented
from arealstats.scan.result import ScanResult

_QUADRANTS = {
    **dict.fromkeys(("High-High", "High", "Positive"), canvas.VERMILION),
    **dict.fromkeys(("Low-Low", "Low"), canvas.BLUE),
    "High-Low": "#F5C98A",
    "Low-High": "#A8D7F2",
    "Other Positive": canvas.GREEN,
    "Negative": canvas.PURPLE,
}


def _class_tops(values: Any, scheme: str, k: int) -> Any:
    if scheme == "quantiles":  # importing mapclassify compiles for seconds, in every process
        return np.unique(np.quantile(values, np.arange(1, k + 1) / k))
    import mapclassify

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about classes merged by ties
        try:
            return mapclassify.classify(values, scheme, k=k).bins
        except ValueError as error:
            raise InputError(f"scheme {scheme!r} cannot be used: {error}") from None


@documented
def plot_choropleth(
    areas: Coordinates,
    values: Values | str,
    *,
    scheme: str = "quantiles",
    k: int = 5,
    cmap: str = "YlGnBu",
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Colour a map by classes of a variable.

    Parameters
    ----------
    values : array, Series or str
        The value in each area, or the name of a column of `areas`.
    scheme : str
        The name of one of mapclassify's ways to choose the classes.
    k : int
        The number of classes.
    cmap : str
        The name of a matplotlib colour map.
    label : str, optional
        The legend's heading; by default the name of a Series.

    Examples
    --------
    >>> ax = ar.plot_choropleth(ar.load_example("columbus"), "CRIME")
    """
    from matplotlib import colormaps, colors

    if isinstance(values, str):
        frame = areas if isinstance(areas, pd.DataFrame) else pd.DataFrame()
        values = frame[checks.choice("values", values, list(frame.columns))]
    shapes = shapes_for(areas)
    data = as_vector("values", values, shapes.index, allow_nan=True)
    known, k = data[~np.isnan(data)], checks.integer("k", k, low=2, high=20)
    tops = lows = np.unique(known)
    if len(tops) > k:
        tops = _class_tops(known, scheme, k)
        lows = np.append(known.min(), tops[:-1])
    digits = next(
        (d for d in range(3, 15) if len({f"{top:.{d}g}" for top in tops}) == len(tops)), 15
    )
    low_names, top_names = (
        [f"{float(f'{edge:.{digits}g}'):,.15g}" for edge in edges] for edges in (lows, tops)
    )
    names = [a if a == b else f"{a} to {b}" for a, b in zip(low_names, top_names, strict=True)] + [
        "no value"
    ]
    shades = [colors.to_hex(c) for c in colormaps[cmap](np.linspace(0.08, 0.95, len(tops)))] + [
        canvas.BLANK
    ]
    classes = np.where(np.isnan(data), -1, np.searchsorted(tops[:-1], data))
    title = str(getattr(values, "name", None) or "") if label is None else label
    return draw_classes(
        ax, shapes, [names[c] for c in classes], dict(zip(names, shades, strict=True)), title
    )


def _adjustment(p_adjust: str) -> str:
    return "unadjusted" if p_adjust == "none" else f"adjusted by {p_adjust}"


@documented
def plot_lisa(
    result: pd.DataFrame,
    areas: Coordinates,
    *,
    prname: PvalueName = "pvalue",
    cutoff: float = 0.05,
    p_adjust: Adjustment = "none",
    ax: Axes | None = None,
) -> Axes:
    """Map the clusters of a local test, as `hotspot` labels them.

    Local G and C are labelled by the sign of z.

    Parameters
    ----------
    cutoff : float
        Colour the areas whose adjusted p-value is below this.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> ax = ar.plot_lisa(ar.localmoran(city.CRIME, ar.nb2listw(ar.poly2nb(city))), city)
    """
    spots = hotspot(
        result, prname, cutoff=cutoff, quadrant_type=telling_quadrants(result), p_adjust=p_adjust
    ).astype(object)
    if "quadrant" not in result:
        spots = spots.where(spots.isna(), "High-High")
    labels = spots.fillna("not significant").where(result["pvalue"].notna(), "not tested")
    palette = {**_QUADRANTS, "not significant": canvas.BLANK, "not tested": canvas.MISSING}
    return draw_classes(
        ax,
        shapes_of(areas, result),
        labels,
        palette,
        f"p < {cutoff:g}, {_adjustment(p_adjust)}",
    )


@documented
def plot_significance(
    result: pd.DataFrame,
    areas: Coordinates,
    *,
    prname: Literal["pvalue", "pvalue_sim", "pvalue_folded"] = "pvalue",
    p_adjust: Adjustment = "none",
    ax: Axes | None = None,
) -> Axes:
    """Map the p-values of a local test.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> ax = ar.plot_significance(ar.localmoran(city.CRIME, ar.nb2listw(ar.poly2nb(city))), city)
    """
    column = result[checks.choice("prname", prname, list(getattr(result, "columns", ())))]
    pvalues = adjust_pvalues(column.to_numpy(float), p_adjust)
    palette = {"p ≤ 0.001": "#00441B", "p ≤ 0.01": "#238B45", "p ≤ 0.05": "#A1D99B"}
    palette |= {"not significant": canvas.BLANK, "not tested": canvas.MISSING}
    labels = np.array(list(palette))[np.searchsorted([0.001, 0.01, 0.05, 1], pvalues)]
    return draw_classes(ax, shapes_of(areas, result), labels, palette, _adjustment(p_adjust))


@documented
def plot_groups(groups: pd.Series, areas: Coordinates, *, ax: Axes | None = None) -> Axes:
    """Map numbered groups, such as those of `skater` or `n_comp_nb`.

    Parameters
    ----------
    groups : Series
        Each area's group, by id.

    Examples
    --------
    >>> ax = ar.plot_groups(pd.Series([1, 1, 2]), [[0, 0], [1, 0], [2, 1]])
    """
    numbers = np.unique(groups)
    palette = {
        f"group {number}": canvas.SERIES[k % len(canvas.SERIES)] for k, number in enumerate(numbers)
    }
    shapes = shapes_for(areas, groups.index)
    ax = draw_classes(ax, shapes, [f"group {number}" for number in groups], palette)
    if len(numbers) > len(canvas.SERIES):  # the colours repeat, so outlines replace the legend
        ax.get_legend().remove()
        merged = shapes.make_valid().to_frame("geometry").dissolve(groups.to_numpy())
        if merged.geom_type.str.endswith("Polygon").any():
            merged.boundary.plot(ax=ax, color=canvas.INK, linewidth=1.2, aspect=ax.get_aspect())
    return ax


@documented
def plot_clusters(
    scan: ScanResult, areas: Coordinates | None = None, *, ax: Axes | None = None
) -> Axes:
    """Map a scan's clusters, by default on the map or coordinates that it was given.

    Parameters
    ----------
    scan : ScanResult
        The result of a scan test.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ax = ar.plot_clusters(ar.scan_test(nc, nc.SID74, nc.BIR74, nsim=99, seed=1))
    """
    if not isinstance(scan, ScanResult):
        raise InputError(f"scan must be the result of a scan test; got {type(scan).__name__}")
    own = scan.coords if scan.geometry is None else scan.geometry
    shapes, named = (
        shapes_for(own if areas is None else areas, scan.labels.index),
        scan.clusters[: len(canvas.SERIES)],
    )
    names = [f"{k}: RR {c.rr:.2f}, p = {c.pvalue:.3g}" for k, c in enumerate(named, start=1)] + [
        "further clusters"
    ]
    palette = dict(zip(names[:-1], canvas.SERIES, strict=False)) | {
        names[-1]: canvas.MISSING,
        "no cluster": canvas.BLANK,
    }
    labels = [
        names[min(number, len(names)) - 1] if number else "no cluster" for number in scan.labels
    ]
    ax, xy = draw_classes(ax, shapes, labels, palette), canvas.centres(shapes)
    for number, cluster in enumerate(named, start=1):
        members = xy[cluster.locids]
        middle = members[np.abs(members - members.mean(axis=0)).sum(axis=1).argmin()]
        box = {
            "boxstyle": "circle,pad=0.15",
            "facecolor": "white",
            "edgecolor": canvas.INK,
            "linewidth": 0.5,
        }
        ax.annotate(
            str(number),
            middle,
            (7, 7),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            bbox=box,
        )
    return ax
