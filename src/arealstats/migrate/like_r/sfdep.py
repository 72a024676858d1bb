"""sfdep's forms: neighbours and weights as columns of a table, and its names for local tests."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from arealstats.core.results import ResultFrame, origin_of
from arealstats.core.types import Floats
from arealstats.migrate.like_r.results import as_in_r, clusters, internals, quadrants
from arealstats.migrate.like_r.vectors import members, vector
from arealstats.neighbours.structure import Neighbours, ranks_of_links
from arealstats.weights.structure import Weights

_OF_SIMULATION = ("p_folded_sim", "skewness", "kurtosis")
_COLUMNS = {
    "localmoran_perm": ("ii", "eii", "var_ii", "z_ii", "p_ii", "p_ii_sim", *_OF_SIMULATION),
    "local_g_perm": ("gi", "e_gi", "var_gi", "std_dev", "p_value", "p_sim", *_OF_SIMULATION),
    "local_c_perm": ("ci", "e_ci", "var_ci", "z_ci", "p_ci", "p_ci_sim", *_OF_SIMULATION),
}


def list_column(items: Neighbours | Iterable[object]) -> np.ndarray:
    """Make a column with a vector in each row. Neighbours are R's positions, or a single 0."""
    if isinstance(items, Neighbours):
        items = [np.asarray(row) for row in members(items)]
    return np.fromiter(items, object)


def as_nb(nb: Neighbours | pd.Series) -> Neighbours:
    """Make neighbours of a column that `list_column` made."""
    if isinstance(nb, Neighbours):
        return nb
    rows = [vector(row).to_numpy(np.int64) for row in nb]
    return Neighbours.from_lists([row[row > 0] - 1 for row in rows], keep_order=True)


def link_weights(listw: Weights) -> list[Floats | None]:
    """R's ``listw$weights`` and sfdep's ``st_weights``: a vector for each area but an island."""
    rows = listw.neighbours.per_area(listw.neighbours.in_order(listw.values))
    return [row if len(row) else None for row in rows]


def as_listw(nb: Neighbours | pd.Series, wt: Iterable[object], style: str) -> Weights:
    """Put sfdep's neighbours and weights together."""
    links = as_nb(nb)
    values = np.concatenate([vector(row).to_numpy(float) for row in wt])[ranks_of_links(links)]
    return Weights(links, values, style, bool(links.islands.any()), values)


def sfdep_table(result: ResultFrame) -> pd.DataFrame:
    """Return a local permutation test with sfdep's columns."""
    names = _COLUMNS[str(origin_of(result))]
    table = internals(result).set_axis(names, axis=1)
    if names[0] == "ii":
        return table.join(quadrants(result)).reset_index(drop=True)
    table[names[0]] = as_in_r(result)
    table.insert(1, "cluster", clusters(result))
    return table.reset_index(drop=True)


def nested(table: pd.DataFrame, name: str, columns: pd.DataFrame) -> pd.DataFrame:
    """Add a table as one column of another. Its columns are named as R prints them."""
    return table.assign(**{f"{name}.{key}": column.array for key, column in columns.items()})


def unnest(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """tidyr's ``unnest``, for a column that `nested` added."""
    return table.rename(columns=lambda key: key.removeprefix(f"{name}."))
