"""The text of the parameters and results that the functions for neighbours share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.core.interface.parameters import documented as core

documented = Glossary(
    """
neighbours : Neighbours
    The neighbour list.
nb_obj1, nb_obj2 : Neighbours
    Two lists for the same areas. The result has the order of the first.
coords : array of shape (n, 2), DataFrame or GeoSeries
    Each area's location, x then y. Polygons give their planar centroids.
x : array of shape (n, 2), DataFrame or GeoSeries
    The points, x then y. Polygons give their planar centroids. Further columns, or the Z of planar
    points, count too.
longlat : bool, optional
    Read the coordinates as degrees, and measure kilometres. By default true for a geographic CRS,
    which is measured on a sphere. Plain degrees are measured on the WGS 84 ellipsoid.
use_s2 : bool
    False measures a geographic CRS on the ellipsoid, as R does after ``sf_use_s2(FALSE)``.
ids : sequence or Series, optional
    The areas' ids; by default their positions.
sym : bool
    Add the reverse of every link.
""",
    """
Self
    A new object of this class.
PointGraph
    The edges, which `graph2nb` turns into neighbours.
""",
    base=core,
)
