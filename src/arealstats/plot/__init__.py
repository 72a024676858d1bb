"""Figures and the HTML report."""

from arealstats.plot.charts import (
    moran_plot,
    plot_correlogram,
    plot_funnel,
    plot_null,
    plot_smoothing,
)
from arealstats.plot.dispatch import plot_result
from arealstats.plot.maps import (
    plot_choropleth,
    plot_clusters,
    plot_groups,
    plot_lisa,
    plot_neighbours,
    plot_significance,
)
from arealstats.plot.report import html_report

__all__ = [
    "html_report",
    "moran_plot",
    "plot_choropleth",
    "plot_clusters",
    "plot_correlogram",
    "plot_funnel",
    "plot_groups",
    "plot_lisa",
    "plot_neighbours",
    "plot_null",
    "plot_result",
    "plot_significance",
    "plot_smoothing",
]
