"""Each result's usual figure."""

from __future__ import annotations

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from arealstats.autocorr import (
    AnalyticTest,
    CategoricalIndicators,
    Correlogram,
    JoinCountTests,
    ScoreTest,
    ScoreTests,
    SmallSampleTest,
    SpatialDelta,
)
from arealstats.core.errors import InputError
from arealstats.core.results import Result, ResultFrame, restored
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Coordinates
from arealstats.core.wording import p_is
from arealstats.neighbours import (
    Components,
    NearestNeighbours,
    Neighbours,
    PointGraph,
    graph2nb,
    knn2nb,
)
from arealstats.plot import (
    canvas,
    charts,
    delta,
    links,
    maps,
    moran_scatter,
    result_themes,
    timeline,
)
from arealstats.plot.parameters import documented
from arealstats.scan import CylinderScan, LogitFlow, OptimalUbpop, ScanResult, TangoTest
from arealstats.weights import AdjustedWeights, Weights
from arealstats.zoning import ScaleEffect, Zoning
from arealstats.zoning.tree import Tree


def _values(result: ResultFrame, shapes: Any, column: str, **options: Any) -> Any:
    """Map a column. Rates and probabilities have classes of their own, unless others are asked."""
    label = options.get("label", "Cook's distance" if column == "cook_d" else column)
    if options.keys() <= {"ax", "label"}:
        if result_themes.has_tails(result):
            theme = result_themes.probabilities(result)
            title = options.get("label", theme.title)
            return replace(theme, title=title).draw(options.get("ax"), shapes)
        if column != "pmap" and result_themes.has_counts(result):
            return result_themes.rates(result, column, label).draw(options.get("ax"), shapes)
    options = {"cmap": "RdBu_r", "label": label, **options}
    return maps.plot_choropleth(shapes, result[column].to_numpy(), **options)


def _frame(result: ResultFrame, areas: Any, **options: Any) -> Any:
    column = result_themes.main_column(result)
    if areas is not None:
        if not result_themes.is_tested(result):
            return _values(result, canvas.shapes_of(areas, result), column, **options)
        draw: Any = maps.plot_lisa if result_themes.is_labelled(result) else maps.plot_significance
        return draw(result, areas, **options)
    if result.method == "moran_plot":
        return moran_scatter.draw_influence(result, **options)
    if column in ("estmm", "est"):
        return charts.plot_smoothing(result, **options)
    if "lag" in result.extras:
        return moran_scatter.lag_scatter(
            result.extras["x"].to_numpy(), result.extras["lag"].to_numpy(), "x", options.get("ax")
        )
    ax = canvas.chart(options.get("ax"), column, "areas")
    ax.hist(result[column].dropna(), "sqrt", color=canvas.SKY)
    return ax


def _categories(result: CategoricalIndicators, areas: Any, ax: Any = None, **options: Any) -> Any:
    theme = result_themes.categories(result, **options)
    if areas is not None:
        return theme.draw(ax, canvas.shapes_of(areas, result.to_frame()))
    ax, palette = canvas.chart(ax, "areas", ""), theme.palette
    counts = [(theme.labels == name).sum() for name in palette]
    ax.barh(list(palette), counts, color=list(palette.values()), edgecolor=canvas.MISSING)
    return ax


def _elbow(result: OptimalUbpop, ax: Any = None) -> Any:
    ax = canvas.chart(ax, "ubpop", "minus the summed statistics")
    ax.plot(result.ubpop_seq, result.elbow_stats, ".-", color=canvas.BLUE)
    ax.axvline(result.elbow_ubpop, color=canvas.VERMILION, label=f"elbow: {result.elbow_ubpop:.3g}")
    ax.axvline(
        result.gini_ubpop,
        color=canvas.GREEN,
        linestyle="--",
        label=f"Gini: {result.gini_ubpop:.3g}",
    )
    ax.legend(frameon=False)
    return ax


def _scales(result: ScaleEffect, ax: Any = None) -> Any:
    ax, table = (
        canvas.chart(ax, "correlation across areas", "correlation across zones"),
        result.correlations,
    )
    ax.plot([-1, 1], [-1, 1], "--", color=canvas.MISSING, label="no change")
    ax.axhline(0, color=canvas.BLANK, zorder=0)
    ax.axvline(0, color=canvas.BLANK, zorder=0)
    ax.scatter(table.fine, table.coarse, color=canvas.BLUE, label="pairs of variables")
    ax.scatter(
        result.sign_changes.fine,
        result.sign_changes.coarse,
        color=canvas.VERMILION,
        marker="D",
        label="sign changes",
    )
    ax.legend(frameon=False)
    return ax


def _intervals(table: Any, label: str, ax: Any = None) -> Any:
    """Draw a table's first column, with two of its second either side."""
    ax, rows = canvas.chart(ax, label, ""), np.arange(len(table))
    ax.axvline(0, color=canvas.MISSING, linestyle="--")
    ax.errorbar(
        table.iloc[:, 0], rows, xerr=2 * table.iloc[:, 1], fmt="o", color=canvas.BLUE, capsize=3
    )
    ax.set_yticks(rows, map(str, table.index), parse_math=False)
    ax.margins(y=0.2)
    return ax


def _joins(result: JoinCountTests[Any], ax: Any = None) -> Any:
    rows = [
        (t.estimate - t.expectation, np.sqrt(max(t.variance, 0)))
        if isinstance(t, AnalyticTest)
        else (t.statistic - t.simulations.mean(), t.simulations.std())
        for t in result
    ]
    table = result.to_frame()[[]].assign(
        excess=[row[0] for row in rows], spread=[row[1] for row in rows]
    )
    return _intervals(table, "same-colour joins above expectation", ax)


def _scores(result: ScoreTest | ScoreTests, ax: Any = None) -> Any:
    from scipy.special import chdtri

    ax, table = canvas.chart(ax, "chi-square", ""), result.to_frame().iloc[::-1]
    ax.barh(table.index, table["statistic"], 0.6, color=canvas.SKY)
    critical = chdtri(table["df"], 0.05)
    ax.scatter(critical, table.index, 300, canvas.VERMILION, marker="|", label="p = 0.05")
    ax.legend(frameon=False, markerscale=0.6)
    return ax


def _deviate(result: SmallSampleTest, ax: Any = None) -> Any:
    """Draw on the scale of the deviate, since the index itself is not normal."""
    standard = {"estimate": result.statistic, "expectation": 0.0, "variance": 1.0}
    label = "normal deviate of Moran's I"
    return charts.plot_deviate(
        SimpleNamespace(**standard, label=label, pvalue=result.pvalue), ax=ax
    )


def _tango(result: TangoTest, ax: Any = None) -> Any:
    ax = canvas.chart(ax, "goodness of fit", "spatial autocorrelation")
    ax.scatter(result.gof_sim, result.sa_sim, 10, canvas.SKY, label="under the null")
    ax.scatter(
        result.gof,
        result.sa,
        50,
        canvas.VERMILION,
        marker="D",
        label=f"observed, {p_is(result.pvalue)}",
    )
    ax.legend(frameon=False)
    return ax


@documented
def plot_result(
    result: Result | pd.DataFrame, areas: Coordinates | Axes | None = None, **options: object
) -> Axes:
    """Draw a result's usual figure; this is what ``result.plot()`` calls.

    With the map, neighbours, local tests, rates, zonings and scans are drawn on it. Tests are
    otherwise drawn against their null distributions.

    Parameters
    ----------
    result : result
        Any result of this package.
    areas : GeoDataFrame, GeoSeries or array, optional
        The map, or the areas' coordinates.
    **options : keywords
        Passed to the figure, such as ``ax``.

    Examples
    --------
    >>> ax = ar.moran_test([1, 2, 3, 6, 9], ar.nb2listw(ar.cell2nb(1, 5))).plot()
    """
    return _usual_figure(restored(result), areas, options)


def _usual_figure(result: Any, areas: Any, options: dict[str, Any]) -> Axes:
    if hasattr(areas, "get_figure"):  # plot(ax)
        areas, options["ax"] = None, areas
    if isinstance(result, NearestNeighbours):
        areas = result.x[:, :2] if areas is None else areas
        result = knn2nb(result)
    if isinstance(result, Neighbours | Weights | PointGraph):
        return links.plot_neighbours(
            graph2nb(result, sym=True) if isinstance(result, PointGraph) else result,
            areas,
            **options,
        )
    if isinstance(result, Tree):
        return links.plot_mst(result, areas, **options)
    if isinstance(result, Zoning | Components):
        return maps.plot_groups(result.to_frame().iloc[:, 0], areas, **options)
    if isinstance(result, CategoricalIndicators):
        return _categories(result, areas, **options)
    if isinstance(result, ResultFrame):
        return _frame(result, areas, **options)
    if isinstance(result, CylinderScan) and result.is_timed and result.clusters:
        return timeline.overview(result, areas, **options)
    if isinstance(result, ScanResult) and (areas is not None or result.coords is not None):
        return maps.plot_clusters(result, areas, **options)
    if isinstance(result, LogitFlow):
        return _intervals(result.to_frame(), "coefficient", **options)
    figures: dict[type, Any] = {
        AdjustedWeights: delta.plot_spatialscree,
        AnalyticTest: charts.plot_deviate,
        Correlogram: charts.plot_correlogram,
        JoinCountTests: _joins,
        OptimalUbpop: _elbow,
        ScaleEffect: _scales,
        ScoreTest: _scores,
        ScoreTests: _scores,
        SmallSampleTest: _deviate,
        SpatialDelta: charts.plot_deviate,
        TangoTest: _tango,
    }
    if type(result) not in figures and not hasattr(result, "simulations"):
        raise InputError(f"there is no figure for a {type(result).__name__}")
    return figures.get(type(result), charts.plot_null)(result, **options)
