"""Reading any file of links, and finding which area of a map each of its ids is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import is_default, is_made_up
from arealstats.core.errors import AlignmentWarning, InputError, either, listing, name_areas, warn
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.io.formats.archives import is_r_file
from arealstats.io.links.arcgis_binary import read_swm_file
from arealstats.io.links.arcgis_tables import read_dbf_file
from arealstats.io.links.geoda import (
    LinkFile,
    gal_from,
    gwt_from,
    id_tokens,
    ids_as_in_file,
    numbered_ids,
    read_geoda_file,
)
from arealstats.io.links.modelling_files import is_dat, read_dat_file
from arealstats.io.parameters import documented
from arealstats.io.r.files import read_one
from arealstats.io.tables.cells import fold, id_text
from arealstats.neighbours.structure import Neighbours, ordered_by, ranks_of_links
from arealstats.weights.structure import Weights


def _column_as_in_file(column: pd.Series | pd.Index, named: set[str]) -> list[str] | None:
    """Return each area's id as the file spells it, if the column has every id that it names."""
    texts = ids_as_in_file([id_text(cell) for cell in column], named)
    return texts if named <= set(texts) and len(set(texts)) == len(texts) else None


def _file_id_of_each_area(
    given: LinkFile, named: set[str], areas: pd.DataFrame
) -> list[str] | None:
    """Return the file's id for each row of `areas`; None leaves the file in its own order."""
    has_ids = not is_default(areas.index) or areas.index.name is not None
    columns = {name: column for name, column in areas.items() if column.dtype.name != "geometry"}
    key = None if fold(given.key) in ("none", "unknown", "na", "") else given.key
    for name, column in [(areas.index.name, areas.index), *columns.items()]:
        if key and fold(name) == fold(key) and (found := _column_as_in_file(column, named)):
            return found
    lacking = f" (its header names {key!r}, which the map lacks or has other ids in)" if key else ""
    numberings = ([str(k) for k in range(first, given.n + first)] for first in (1, 0))
    numbers = next((numbers for numbers in numberings if named <= set(numbers)), None)
    if has_ids and (found := _column_as_in_file(areas.index, named)):
        if numbers not in (None, found):
            warn(
                f"{given.file} was matched to the areas by id{lacking}, but its numbers could be "
                f"positions. Name the id column in its header, or give no {either('ids', '--id')} "
                "for positions",
                AlignmentWarning,
            )
        return found
    if numbers is None:
        for name, column in columns.items():
            if found := _column_as_in_file(column, named):
                warn(
                    f"{given.file} was matched to the areas by column {name!r}, which has its "
                    f"ids{lacking}"
                )
                return found
        if has_ids:  # the reader then names the first id of the file that the map lacks
            return [id_text(area) for area in areas.index]
    if has_ids or key or numbers is None:
        warn(
            f"{given.file} was matched to the areas by position{lacking}, which is right only if "
            "the map has the order that it had when the file was made",
            AlignmentWarning,
        )
    return numbers


def _from_r(file: File, areas: pd.DataFrame | None) -> Neighbours:
    """Read an ``nb`` or a ``listw``. General weights are kept, as the links' values."""
    kinds: tuple[type[Neighbours | Weights], ...] = (Neighbours, Weights)
    found = read_one(file, kinds, "an nb or a listw")
    nb = found.neighbours if isinstance(found, Weights) else found
    if isinstance(found, Weights) and found.general is not None:
        nb = replace(nb, distances=found.weights)
    if areas is None:
        return nb
    _check_size(file, len(nb), areas)
    own = list(numbered_ids(len(nb))) if is_made_up(nb.ids) else id_tokens(nb.ids)
    key = "row.names" if "row.names" in (*areas, areas.index.name) else None
    tokens = _file_id_of_each_area(LinkFile(file, len(nb), key, []), set(own), areas)
    if (
        tokens != own
        and is_default(areas.index)
        and not key
        and set(own) == set(numbered_ids(len(nb)))
    ):
        warn(
            f"{file} has the ids 1 to {len(nb)} in another order, and they were read as the map's "
            "row numbers. If they are those of a column, "
            + either("make it the map's index", "name it with --id"),
            AlignmentWarning,
        )
    order = pd.Index(own).get_indexer(own if tokens is None else tokens)
    if (order < 0).any():
        raise InputError(
            f"{file} has no {name_areas(areas.index, order < 0)}; its ids are {listing(own, 3)}"
        )
    links = np.ones(len(nb.indices)) if nb.distances is None else np.concatenate(nb.distances)
    moved = Weights.from_sparse(nb.with_values(links)[order][:, order], ids=areas.index)
    found = replace(moved.neighbours, distances=nb.distances and moved.weights)
    if nb.order is None:
        return found
    ranks = Weights.from_sparse(nb.with_values(ranks_of_links(nb))[order][:, order])
    return ordered_by(found, ranks.values)


def _check_size(file: File, n: int, areas: object) -> None:
    if not isinstance(areas, pd.DataFrame):
        raise InputError(f"areas must be a DataFrame; got {type(areas).__name__}")
    if n != len(areas):
        raise InputError(f"{file} has {n} areas, but the map has {len(areas)}")


@documented
def read_neighbours(
    file: File, areas: pd.DataFrame | None = None, *, encoding: str | None = None
) -> Neighbours:
    """Read a GAL, GWT, KWT, SWM, DBF, DAT or R file of links, and match it to a map.

    The file's ids are sought in the column that its header names, then in the index. Failing that,
    a file that numbers its areas is taken by position, and any other is matched to a column that
    has its ids; a warning says which.

    Parameters
    ----------
    file : path
        Its ending, or else its first lines, give the format.
    areas : DataFrame or GeoDataFrame, optional
        The map. Without it, the ids are the file's own, as text.

    Returns
    -------
    Neighbours
        With the order and the ids of `areas`. The file's values, if it has any, are its
        ``distances``; to weigh by them, pass those to `nb2listw` as `glist`.

    Examples
    --------
    >>> nc = ar.load_example("sids2").sort_values("NAME")
    >>> ar.read_neighbours(ar.example_path("sids2").with_suffix(".gal"), nc)[0].tolist()
    [16, 18, 40, 67, 75, 78]
    """
    ending = as_path(file).suffix.lower()
    if is_r_file(file):
        return _from_r(file, areas)
    if ending == ".dbf" or is_dat(file, encoding):
        given = read_dbf_file(file) if ending == ".dbf" else read_dat_file(file, encoding)
        if isinstance(areas, pd.DataFrame):  # these formats do not count their islands
            given = given._replace(n=max(given.n, len(areas)))
    else:
        given = read_swm_file(file) if ending == ".swm" else read_geoda_file(file, encoding)
    valued = ending in (".swm", ".gwt", ".kwt") or (
        ending != ".gal" and bool(given.lines) and len(given.lines[0][1]) == 3
    )
    build = gwt_from if valued else gal_from
    if areas is None:
        return build(given, None)
    _check_size(file, given.n, areas)
    if valued:
        named = {token for _, tokens in given.lines for token in tokens[:2]}
    else:
        named = set(gal_from(given, None).ids)
    return replace(build(given, _file_id_of_each_area(given, named, areas)), ids=areas.index)
