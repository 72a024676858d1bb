"""Names for the types that kernels and public functions take."""

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from geopandas import GeoDataFrame, GeoSeries
    from shapely import Geometry

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

# An integer of fixed width in a kernel, where Python's and numpy's integers mix freely.
Word: TypeAlias = Any

File: TypeAlias = str | PathLike[str]
Map: TypeAlias = "GeoDataFrame | GeoSeries | Sequence[Geometry]"
