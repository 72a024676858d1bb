"""Figures on the map."""

from __future__ import annotations

import warnings
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.autocorr.local_tests.hotspots import PvalueName
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Axes, GeoSeries
from arealstats.core.types import Adjustment, Coordinates, Floats, Values
from arealstats.plot import canvas, result_themes, themes
from arealstats.plot.canvas import shapes_for, shapes_of
from arealstats.plot.parameters import documented
from arealstats.scan.result import ScanResult


def _class_tops(scheme: str, values: Floats, k: int) -> Floats:
    if scheme == "quantiles":  # importing mapclassify compiles for seconds, in every process
        return themes.quantile_tops(values, k)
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
        The name of a matplotlib colour map. With "RdBu_r", high is warm and low is cool, as on
        the maps of results.
    label : str, optional
        The legend's heading; by default the name of a Series.

    Examples
    --------
    >>> ax = ar.plot_choropleth(ar.load_example("columbus"), "CRIME")
    """
    values = column_if_named("values", values, areas)
    shapes = shapes_for(areas)
    data = as_vector("values", values, shapes.index, allow_nan=True)
    k = checks.integer("k", k, low=2, high=20)
    title = canvas.name_of(values, "") if label is None else label
    return themes.graded(data, title, k, cmap, partial(_class_tops, scheme)).draw(ax, shapes)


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
    result = as_pandas(result)
    return result_themes.lisa(result, prname, cutoff, p_adjust).draw(ax, shapes_of(areas, result))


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
    result = as_pandas(result)
    return result_themes.significance(result, prname, p_adjust).draw(ax, shapes_of(areas, result))


@documented
def plot_groups(groups: pd.Series | str, areas: Coordinates, *, ax: Axes | None = None) -> Axes:
    """Map numbered groups, such as those of `skater` or `n_comp_nb`.

    Parameters
    ----------
    groups : Series or str
        Each area's group, by id; or the name of the column of `areas` that holds them.

    Examples
    --------
    >>> ax = ar.plot_groups(pd.Series([1, 1, 2]), [[0, 0], [1, 0], [2, 1]])
    """
    numbers = as_pandas(column_if_named("groups", groups, areas))
    shapes, theme = shapes_for(areas, numbers.index), themes.groups(numbers)
    ax = theme.draw(ax, shapes)
    if len(theme.palette) > len(canvas.SERIES):
        # The colours repeat, so outlines take the place of the legend.
        if legend := ax.get_legend():
            legend.remove()
        merged = shapes.make_valid().to_frame("geometry").dissolve(numbers.to_numpy())
        if merged.geom_type.str.endswith("Polygon").any():
            merged.boundary.plot(ax=ax, color=canvas.INK, linewidth=1.2, aspect=ax.get_aspect())
    return ax


@documented
def plot_clusters(
    scan: ScanResult, areas: Coordinates | None = None, *, ax: Axes | None = None
) -> Axes:
    """Map a scan's clusters, by default on the map or coordinates that it was given.

    Clusters of high risk are warm and those of low risk cool. One that is not significant is pale.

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
    shapes = shapes_of_scan(scan, areas)
    return number_clusters(themes.clusters(scan).draw(ax, shapes), scan, shapes)


def shapes_of_scan(scan: ScanResult, areas: Coordinates | None) -> GeoSeries:
    """Return `areas` in the order of a scan's areas; by default, the scan's own map."""
    own = scan.coords if scan.geometry is None else scan.geometry
    return shapes_for(own if areas is None else areas, scan.labels.index)


def number_clusters(ax: Axes, scan: ScanResult, shapes: GeoSeries) -> Axes:
    """Write the numbers of the first clusters on a map; `shapes` are the scan's own."""
    xy = canvas.centres(shapes)
    for number, cluster in enumerate(scan.clusters[: themes.NAMED_CLUSTERS], start=1):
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
