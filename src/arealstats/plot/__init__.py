"""Figures."""

from typing import TYPE_CHECKING

from arealstats.plot.charts import (
    plot_correlogram,
    plot_funnel,
    plot_null,
    plot_smoothing,
)
from arealstats.plot.delta import (
    plot_factorialcoords,
    plot_factorialscree,
    plot_moran,
    plot_spatialcoords,
    plot_spatialscree,
)
from arealstats.plot.dispatch import plot_result
from arealstats.plot.links import plot_mst, plot_neighbours, plot_skater
from arealstats.plot.maps import (
    plot_choropleth,
    plot_clusters,
    plot_groups,
    plot_lisa,
    plot_significance,
)
from arealstats.plot.moran_limits import moran_plot_drop, moran_plot_seismogram
from arealstats.plot.moran_scatter import moran_plot
from arealstats.plot.timeline import plot_timeline

if TYPE_CHECKING:
    from arealstats.report import html_report

__all__ = [
    "html_report",
    "moran_plot",
    "moran_plot_drop",
    "moran_plot_seismogram",
    "plot_choropleth",
    "plot_clusters",
    "plot_correlogram",
    "plot_factorialcoords",
    "plot_factorialscree",
    "plot_funnel",
    "plot_groups",
    "plot_lisa",
    "plot_moran",
    "plot_mst",
    "plot_neighbours",
    "plot_null",
    "plot_result",
    "plot_significance",
    "plot_skater",
    "plot_smoothing",
    "plot_spatialcoords",
    "plot_spatialscree",
    "plot_timeline",
]


def __getattr__(name: str) -> object:
    """Keep the name under which release 0.1.0 had the report."""
    if name != "html_report":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from arealstats.report import html_report

    return html_report
