"""Each result's usual figure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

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
from arealstats.core.stand_ins import Axes, GeoSeries
from arealstats.core.types import Coordinates
from arealstats.io.output.attaching import refuse_impacts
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
    models,
    moran_scatter,
    result_charts,
    result_themes,
    timeline,
)
from arealstats.plot.parameters import documented
from arealstats.regression import ModelTest, SpatialModel
from arealstats.scan import LogitFlow, OptimalUbpop, ScanResult, TangoTest
from arealstats.weights import AdjustedWeights, Weights
from arealstats.zoning import ScaleEffect, Zoning
from arealstats.zoning.tree import Tree

# The results whose figure needs no map.
_CHARTS: dict[type, Callable[..., Axes]] = {
    AdjustedWeights: delta.plot_spatialscree,
    AnalyticTest: charts.plot_deviate,
    Correlogram: charts.plot_correlogram,
    JoinCountTests: result_charts.join_counts,
    ModelTest: result_charts.score_tests,
    OptimalUbpop: result_charts.population_bounds,
    ScaleEffect: result_charts.scale_effect,
    ScoreTest: result_charts.score_tests,
    ScoreTests: result_charts.score_tests,
    SmallSampleTest: result_charts.small_sample_test,
    SpatialDelta: charts.plot_deviate,
    TangoTest: result_charts.tango_components,
}


def _map_column(result: ResultFrame, shapes: GeoSeries, column: str, **options: Any) -> Axes:
    """Map a column. Rates and probabilities have their own classes, unless options set others."""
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


def _table_figure(result: ResultFrame, areas: Coordinates | None, **options: Any) -> Axes:
    """Draw a table of results by area: on the map if there is one, and otherwise as a chart."""
    column = result_themes.main_column(result)
    if areas is not None:
        if not result_themes.is_tested(result):
            return _map_column(result, canvas.shapes_of(areas, result), column, **options)
        if result_themes.is_labelled(result):
            return maps.plot_lisa(result, areas, **options)
        return maps.plot_significance(result, areas, **options)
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


def _categories(
    result: CategoricalIndicators,
    areas: Coordinates | None,
    ax: Axes | None = None,
    **options: object,
) -> Axes:
    theme = result_themes.categories(result, **options)
    if areas is not None:
        return theme.draw(ax, canvas.shapes_of(areas, result.to_frame()))
    ax, palette = canvas.chart(ax, "areas", ""), theme.palette
    counts = [(theme.labels == name).sum() for name in palette]
    ax.barh(list(palette), counts, color=list(palette.values()), edgecolor=canvas.MISSING)
    return ax


@documented
def plot_result(
    result: Result | pd.DataFrame, areas: Coordinates | Axes | None = None, **options: object
) -> Axes:
    """Draw a result's usual figure; this is what ``result.plot()`` calls.

    With the map, neighbours, local tests, rates, zonings, scans and a model's residuals are drawn
    on it. Tests are otherwise drawn against their null distributions.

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


def _usual_figure(
    result: Result | pd.DataFrame, areas: Coordinates | Axes | None, options: dict[str, Any]
) -> Axes:
    if hasattr(areas, "get_figure"):  # axes were given in the map's place, as in result.plot(ax)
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
    if isinstance(result, SpatialModel):
        return models.plot_residuals(result, areas, **options)
    if areas is not None:
        refuse_impacts(result, "plot them without the map")
    if isinstance(result, ResultFrame) and result.method == "impacts":
        return models.plot_impacts(result, **options)
    if isinstance(result, ResultFrame):
        return _table_figure(result, areas, **options)
    if isinstance(result, ScanResult) and result.is_timed and result.clusters:
        return timeline.overview(result, areas, **options)
    if isinstance(result, ScanResult) and (areas is not None or result.has_coordinates):
        return maps.plot_clusters(result, areas, **options)
    if isinstance(result, LogitFlow):
        return result_charts.estimates(result.to_frame(), "coefficient", **options)
    if type(result) not in _CHARTS and not hasattr(result, "simulations"):
        raise InputError(f"there is no figure for a {type(result).__name__}")
    return _CHARTS.get(type(result), charts.plot_null)(result, **options)
