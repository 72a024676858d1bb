"""Opening a file that may be a map or a table."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from arealstats.core.files import as_path
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import File
from arealstats.io.formats import archives
from arealstats.io.formats.archives import is_r_file
from arealstats.io.formats.maps import PARQUET, maps_among, read_map
from arealstats.io.formats.opening import TABLE_ENDINGS, Dialect, open_table
from arealstats.io.r.files import read_one, with_row_names
from arealstats.io.tables.composed import with_composed
from arealstats.io.tables.table import Table


def read_map_or_table(
    file: File, wanted: Sequence[str], layer: str | None, dialect: Dialect
) -> tuple[Table, GeoSeries | None]:
    """Return a file's table, and its shapes if it is a map."""
    import geopandas

    path = as_path(file)
    if is_r_file(path):
        kinds, name = (pd.DataFrame, pd.Series), layer or dialect.sheet
        found = read_one(path, kinds, "a map or a table", name, shared_name=layer is None)
        frame = with_row_names(found if found.ndim == 2 else geopandas.GeoDataFrame(geometry=found))
    elif is_table(path):
        return open_table(file, wanted, dialect), None
    else:
        frame = read_map(file, layer=layer, encoding=dialect.encoding)
    shapes = frame.geometry.reset_index(drop=True) if hasattr(frame, "crs") else None
    plain = frame if shapes is None else pd.DataFrame(frame.drop(columns=frame.geometry.name))
    return with_composed(Table.of_frame(file, plain, dialect.decimal), wanted), shapes


def is_table(path: Path) -> bool:
    """Tell whether a file has no shapes."""
    ending = archives.ending(path)
    if path.is_dir() or not path.exists():
        return not path.is_dir() and ending in TABLE_ENDINGS
    if ending in PARQUET:
        import pyarrow.parquet

        with suppress(ValueError, OSError):
            return b"geo" not in (pyarrow.parquet.read_schema(path).metadata or {})
    if ending == ".zip":
        names = archives.members(path, path)
        return not (maps_among(names) or any(".gdb/" in name for name in names))
    has_shapes = ending == ".dbf" and any(path.with_suffix(s).exists() for s in (".shp", ".SHP"))
    return ending in TABLE_ENDINGS and not has_shapes
