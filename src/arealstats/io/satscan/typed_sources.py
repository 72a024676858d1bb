"""dBase files and shapefiles as sources of a study's data."""

import datetime
import warnings
from pathlib import Path

import pandas as pd

from arealstats.core.errors import InputError
from arealstats.io.formats.maps import read_map
from arealstats.io.formats.opening import read_dbase
from arealstats.io.formats.text import read_bytes
from arealstats.io.satscan.records import Rows


def _as_text(cell: object) -> str:
    """Write a cell as it would stand in a text file, so that the id 7 matches the id "7"."""
    if pd.isna(cell):
        return ""
    if isinstance(cell, datetime.date):
        return f"{cell.year}/{cell.month}/{cell.day}"
    return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _rows_of(table: pd.DataFrame) -> Rows:
    rows = table.astype(object).itertuples(index=False)
    return {number: [*map(_as_text, row)] for number, row in enumerate(rows, start=1)}


def dbase_rows(file: Path, encoding: str | None) -> Rows:
    """Return the cells of each record, by its number from 1."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on formats
            return _rows_of(read_dbase(file, read_bytes(file), encoding))
    except RuntimeError as error:  # from GDAL
        raise InputError(f"{file} cannot be read as a dBase file: {error}") from None


def shapefile_rows(file: Path, encoding: str | None) -> tuple[Rows, Rows]:
    """Return the cells of each record, and the x and y of its point or of its centroid."""
    import shapely

    frame = read_map(file, encoding=encoding)
    centroids = shapely.centroid(frame.geometry.to_numpy())
    centroids[shapely.is_empty(centroids)] = None
    points = pd.DataFrame({"x": shapely.get_x(centroids), "y": shapely.get_y(centroids)})
    return _rows_of(pd.DataFrame(frame.drop(columns=frame.geometry.name))), _rows_of(points)
