"""ArcGIS's table of spatial weights: a dBase file with an id, the neighbour's NID, and a WEIGHT."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import make_ids, renamed
from arealstats.core.errors import InputError, listing, name_areas, warn
from arealstats.core.files import as_path, replacing
from arealstats.core.memory import require_memory
from arealstats.core.types import File, Labels, Style
from arealstats.io.formats.shapefiles import is_whole_dbase
from arealstats.io.formats.text import read_bytes
from arealstats.io.links.geoda import (
    LinkFile,
    gwt_from,
    id_tokens,
    ids_as_in_file,
    weights_from,
    weights_of,
)
from arealstats.io.parameters import documented
from arealstats.io.tables.cells import id_text
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import Weights, WeightsLike


def read_dbf_file(file: File) -> LinkFile:
    """Read the links in the form of a GWT file's lines, numbered by record."""
    import pyogrio

    is_whole = is_whole_dbase(read_bytes(file))
    try:
        if not is_whole:
            raise ValueError
        table = pyogrio.read_dataframe(as_path(file), read_geometry=False)
    except (ValueError, pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        raise InputError(f"{file} is not a dBase file named .dbf, or is cut short") from None
    names = [str(name).upper() for name in table]
    if "NID" not in names[1:-1] or not len(table):
        raise InputError(
            f"{file} is not a table of weights, with rows of an id, NID and a weight; it has "
            f"{len(table)} rows of {listing(table.columns)}"
        )
    at = names.index("NID")
    rows = table.iloc[:, [at - 1, at, names.index("WEIGHT") if "WEIGHT" in names else at + 1]]
    if rows.isna().any(axis=None):
        raise InputError(
            f"{file} has empty cells in records {listing(rows.index[rows.isna().any(axis=1)] + 1)}"
        )
    cells = enumerate(rows.itertuples(index=False), start=1)
    lines = [(number, [id_text(a), id_text(b), str(weight)]) for number, (a, b, weight) in cells]
    n = len({token for _, tokens in lines for token in tokens[:2]})
    return LinkFile(file, n, str(table.columns[at - 1]), lines)


def _own_ids(given: LinkFile, named: list[str], zero_policy: bool | None) -> list[str]:
    """Put the file's ids in order. As in R, `zero_policy` reads a gap in them as an island."""
    if not all(re.fullmatch(r"0|-?[1-9][0-9]*", token) for token in named):
        return named
    numbers = sorted(map(int, named))
    whole = range(numbers[0], numbers[-1] + 1)
    if len(whole) > len(numbers) and zero_policy:
        require_memory(400.0 * len(whole), f"the ids {whole[0]} to {whole[-1]}", "pass region_id")
        return [str(number) for number in whole]
    if len(whole) > len(numbers):
        warn(
            f"the ids in {given.file} have gaps, which were not read as areas; if some are "
            f"islands, pass region_id"
        )
    return [str(number) for number in numbers]


@documented
def read_swmdbf2listw(
    fn: File,
    *,
    region_id: Labels | None = None,
    style: Style | Literal["M"] | None = None,
    zero_policy: bool | None = None,
) -> Weights:
    """Read ArcGIS's weights from the DBF table that it exports (R: ``read.swmdbf2listw``).

    Parameters
    ----------
    region_id : sequence, optional
        The areas' ids, in the order wanted. The file does not list islands, so pass this if there
        may be any. By default the ids are the file's own, as text, in numeric order.
    zero_policy : bool, optional
        Allow areas without neighbours. Without `region_id`, every whole number between the least id
        and the greatest is then an area, as in R.

    Examples
    --------
    >>> listw = ar.mat2listw([[0, 2], [3, 0]], row_names=[7, 8])
    >>> ar.write_swmdbf(listw, tmp_path / "w.dbf", "TRACT")
    >>> ar.read_swmdbf2listw(tmp_path / "w.dbf", region_id=[8, 7]).weights
    [array([3.]), array([2.])]
    """
    given = read_dbf_file(fn)
    named = list(dict.fromkeys(tokens[end] for end in (0, 1) for _, tokens in given.lines))
    labels = _own_ids(given, named, zero_policy) if region_id is None else region_id
    ids = make_ids(len(labels), labels)
    nb = gwt_from(given._replace(n=len(ids)), ids_as_in_file(id_tokens(ids), set(named)))
    return weights_from(replace(nb, ids=ids), style, zero_policy)


@documented
def read_swm_dbf(fn: File) -> Weights:
    """Run `read_swmdbf2listw` with the file's own ids and values (R: ``read_swm_dbf``).

    Examples
    --------
    >>> ar.write_swmdbf(ar.mat2listw([[0, 2], [3, 0]], row_names=[7, 8]), tmp_path / "w.dbf", "ID")
    >>> ar.read_swm_dbf(tmp_path / "w.dbf").ids.tolist()
    ['7', '8']
    """
    return read_swmdbf2listw(fn, style="B")


def _table(weights: Weights, ids: pd.Index, names: list[str]) -> pd.DataFrame:
    """Return a row per link: its two ids and its weight, in columns with these `names`."""
    nb, tokens = weights.neighbours, id_tokens(ids)
    numbers = pd.Index(
        [int(t) if re.fullmatch(r"-?[0-9]{1,18}", t) else None for t in tokens], object
    )
    unfit = numbers.isna() | numbers.duplicated(keep=False)
    if unfit.any():
        raise InputError(
            f"ArcGIS needs distinct whole numbers as ids, unlike those of "
            f"{name_areas(ids, unfit)}; pass such numbers to write_swmdbf as region_id"
        )
    whole = numbers.to_numpy(np.int32 if max(map(abs, numbers)) < 10**8 else np.int64)
    columns = (whole[nb.origins], whole[nb.in_order(nb.indices)], nb.in_order(weights.values))
    return pd.DataFrame(dict(zip(names, columns, strict=True)))


def _write(table: pd.DataFrame, file: File) -> None:
    import pyogrio

    path, values = as_path(file), table.iloc[:, -1].abs()
    if path.suffix.lower() != ".dbf":
        raise InputError(f"cannot write {file}: it would hold a dBase table; end the name in .dbf")
    if any(path.with_suffix(ending).exists() for ending in (".shp", ".SHP")):
        raise InputError(
            f"{file} is part of a shapefile, and will not be overwritten; choose another name"
        )
    if ((values >= 1e8) | ((values > 0) & (values < 1e-9))).any():
        warn(f"{file} keeps 15 decimals in 24 characters, too few for some weights; rescale them")
    with replacing(path) as draft:
        pyogrio.write_dataframe(table, draft.with_name("table.dbf"), driver="ESRI Shapefile")
        draft.with_name("table.dbf").replace(draft)


@documented
def write_swmdbf(
    listw: WeightsLike, file: File, ind: str, *, region_id: Labels | None = None
) -> None:
    """Write weights as a DBF table that ArcGIS can import (R: ``write.swmdbf``).

    `write_swm_dbf` is the same function.

    Parameters
    ----------
    ind : str
        The name of the map's id field, which heads the first column.
    region_id : sequence or Series, optional
        Each area's value of that field, a whole number; by default the weights' ids.

    Examples
    --------
    >>> listw = ar.nb2listw(ar.cell2nb(1, 3))
    >>> ar.write_swmdbf(listw, tmp_path / "w.dbf", "TRACT", region_id=[11, 12, 13])
    """
    if (
        not isinstance(ind, str)
        or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,9}", ind)
        or ind.upper() in ("NID", "WEIGHT")
    ):
        raise InputError(
            "ind must be the name of a dBase field other than NID and WEIGHT: a letter, and up to "
            f"9 more letters, digits or underscores; got {ind!r}"
        )
    weights = as_weights(listw)
    _write(_table(weights, renamed(weights.ids, region_id), [ind, "NID", "WEIGHT"]), file)


write_swm_dbf = write_swmdbf


@documented
def write_sn2dbf(sn: pd.DataFrame | Weights, file: File) -> None:
    """Write links in the older layout of ArcGIS's DBF table (R: ``write.sn2DBF``).

    Its columns are Field1, ID, NID and weights. The areas' ids must be whole numbers.

    Examples
    --------
    >>> ar.write_sn2dbf(ar.mat2listw([[0, 2], [3, 0]], row_names=[7, 8]), tmp_path / "w.dbf")
    """
    weights = weights_of(sn)
    table = _table(weights, weights.ids, ["ID", "NID", "weights"])
    table.insert(0, "Field1", np.int32(0))
    _write(table, file)
