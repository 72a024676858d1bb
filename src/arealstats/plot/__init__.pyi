from .charts import (
    plot_correlogram,
    plot_funnel,
    plot_null,
    plot_smoothing,
)
from .delta import (
    plot_factorialcoords,
    plot_factorialscree,
    plot_moran,
    plot_spatialcoords,
    plot_spatialscree,
)
from .dispatch import plot_result
from .links import plot_mst, plot_neighbours, plot_skater
from .maps import (
    plot_choropleth,
    plot_clusters,
    plot_groups,
    plot_lisa,
    plot_significance,
)
from .models import plot_impacts, plot_residuals
from .moran_limits import moran_plot_drop, moran_plot_seismogram
from .moran_scatter import moran_plot
from .timeline import plot_timeline

__all__ = [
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
    "plot_impacts",
    "plot_lisa",
    "plot_moran",
    "plot_mst",
    "plot_neighbours",
    "plot_null",
    "plot_residuals",
    "plot_result",
    "plot_significance",
    "plot_skater",
    "plot_smoothing",
    "plot_spatialcoords",
    "plot_spatialscree",
    "plot_timeline",
]
