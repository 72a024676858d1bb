"""Classes of other packages that signatures name, without the cost of importing them.

A type checker sees the real classes. At run time each is a stand-in of the same name, which is
enough for ``typing.get_type_hints`` and ``isinstance``.
"""

from typing import TYPE_CHECKING

__all__ = ["CRS", "Axes", "Client", "GeoDataFrame", "GeoSeries", "Geometry", "Graph", "W"]


class _StandIn(type):
    def __instancecheck__(cls, value: object) -> bool:
        return any(
            kind.__name__ == cls.__name__ and kind.__module__.startswith(cls.__module__)
            for kind in type(value).__mro__
        )


def _stand_in(module: str, name: str) -> type:
    return _StandIn(name, (), {"__module__": module})


if TYPE_CHECKING:
    from distributed import Client
    from geopandas import GeoDataFrame, GeoSeries
    from libpysal.graph import Graph
    from libpysal.weights import W
    from matplotlib.axes import Axes
    from pyproj import CRS
    from shapely import Geometry
else:
    Client = _stand_in("distributed", "Client")
    GeoDataFrame = _stand_in("geopandas", "GeoDataFrame")
    GeoSeries = _stand_in("geopandas", "GeoSeries")
    Graph = _stand_in("libpysal.graph", "Graph")
    W = _stand_in("libpysal.weights", "W")
    Axes = _stand_in("matplotlib.axes", "Axes")
    CRS = _stand_in("pyproj", "CRS")
    Geometry = _stand_in("shapely", "Geometry")
