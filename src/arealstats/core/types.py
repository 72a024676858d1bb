"""Names for the types that kernels and public functions take."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from arealstats.core.stand_ins import Client, GeoDataFrame, Geometry, GeoSeries

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

# An integer of fixed width in a kernel, where Python's and numpy's integers mix freely.
Word: TypeAlias = Any
# A float in a kernel, or an array of them in its plain form.
Real: TypeAlias = Any


class ForeignTable(Protocol):
    """A table or a column of polars or pyarrow, or an xarray ``DataArray``."""

    def __len__(self) -> int: ...

    def __array__(self) -> np.ndarray: ...

    def to_pandas(self) -> pd.Series | pd.DataFrame: ...


Values: TypeAlias = Sequence[float] | np.ndarray | pd.Series | pd.Index | ForeignTable
"""One number per area."""
Mask: TypeAlias = Sequence[int] | np.ndarray | pd.Series | ForeignTable
"""True or False, or 1 or 0, for each area."""
Labels: TypeAlias = (
    Sequence[Hashable] | np.ndarray | pd.Series | pd.Index | pd.Categorical | ForeignTable
)
"""One id, name or category per area."""
Rows: TypeAlias = Sequence[Values] | np.ndarray | pd.DataFrame | ForeignTable
"""A table of numbers."""
Table: TypeAlias = pd.DataFrame | ForeignTable
"""A table with named columns."""
Matrix: TypeAlias = Rows | sparse.sparray | sparse.spmatrix
"""A square matrix, dense or sparse."""
Map: TypeAlias = GeoDataFrame | GeoSeries | Sequence[Geometry] | np.ndarray | pd.DataFrame
"""One geometry per area. DataFrame is listed since a merge or `read_areas` may return either."""
Coordinates: TypeAlias = Rows | Map
"""One location per area: a row of x and y, or a geometry."""
LinkValues: TypeAlias = Sequence[Values | None] | pd.Series
"""For each area, one number per neighbour."""
Areas: TypeAlias = int | str | Sequence[int] | Sequence[str] | np.ndarray | pd.Series | pd.Index
"""Some of the areas: a mask, ids as text, or positions as numbers."""
File: TypeAlias = str | PathLike[str]
"""The path of a file."""
Workers: TypeAlias = Executor | Client
"""Where replicates run: an executor, or a Dask client."""

Alternative: TypeAlias = Literal["greater", "less", "two.sided", "two-sided"]
"""The alternative hypothesis."""
NaAction: TypeAlias = Literal["fail", "omit", "exclude", "na.fail", "na.omit", "na.exclude"]
"""What to do with missing values."""
Adjustment: TypeAlias = Literal[
    "holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none"
]
"""An adjustment of p-values for many tests."""
RStyle: TypeAlias = Literal["W", "B", "C", "U", "S", "minmax"]
"""The styles of weights that spdep has."""
Style: TypeAlias = Literal[RStyle, "column", "eigen"]
"""How raw weights are scaled."""
ScanType: TypeAlias = Literal["poisson", "binomial"]
"""The likelihood of a scan."""
Simdist: TypeAlias = Literal["multinomial", "poisson", "binomial", "hypergeometric"]
"""The null distribution of a scan."""
Rates: TypeAlias = Literal["high", "low", "both"]
"""Which clusters a scan looks for."""
Dissimilarity: TypeAlias = Literal[
    "euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis"
]
"""A measure of how unlike two areas are."""
