"""Links for other modelling programs: INLA's graph, and the .dat file of a MATLAB sparse matrix."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import make_ids
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.files import as_path, write_text
from arealstats.core.types import File, Labels, Style
from arealstats.io.formats.text import read_text
from arealstats.io.links.geoda import (
    LinkFile,
    gwt_from,
    link_lines,
    numbered_ids,
    weights_from,
    weights_of,
)
from arealstats.io.parameters import documented
from arealstats.neighbours.structure import NeighboursLike, as_neighbours
from arealstats.weights.structure import Weights


@documented
def nb2inla(file: File, nb: NeighboursLike) -> None:
    """Write the graph file that INLA reads (R: ``nb2INLA``).

    The areas are numbered from 1 in the order of `nb`, so the model's data must have that order.

    Examples
    --------
    >>> ar.nb2inla(tmp_path / "map.adj", ar.cell2nb(1, 3))
    >>> (tmp_path / "map.adj").read_text()
    '3\\n1 1 2\\n2 2 1 3\\n3 1 2\\n'
    """
    links = as_neighbours(nb, "nb, which comes after the file,")
    if not links.symmetric:
        warn("INLA needs every link to have its reverse, and some have none; see make_sym_nb")
    rows = ([k + 1, len(row), *(row + 1).tolist()] for k, row in enumerate(links.to_lists()))
    write_text(file, "".join(" ".join(map(str, row)) + "\n" for row in [[len(links)], *rows]))


@documented
def write_sn2dat(sn: pd.DataFrame | Weights, file: File) -> None:
    """Write weights for MATLAB's ``spconvert``: row, column and value (R: ``write.sn2dat``).

    The areas are numbered from 1. The format has no room for their ids, or for their number.

    Examples
    --------
    >>> ar.write_sn2dat(ar.nb2listw(ar.cell2nb(1, 3)), tmp_path / "w.dat")
    >>> (tmp_path / "w.dat").read_text()
    '2 1 0.5\\n1 2 1\\n3 2 1\\n2 3 0.5\\n'
    """
    weights = weights_of(sn)
    nb, lines = weights.neighbours, link_lines(weights, list(numbered_ids(len(weights))))
    unseen = np.arange(len(nb)) > np.append(nb.origins, nb.indices).max(initial=-1)
    if unseen.any():
        warn(
            f"{file} will end before {name_areas(nb.ids, unseen)}, for want of links; read it with "
            f"region_id"
        )
    by_column = np.argsort(nb.in_order(nb.indices), kind="stable")
    write_text(file, "".join(lines[k] + "\n" for k in by_column))


def is_dat(file: File, encoding: str | None) -> bool:
    """Tell whether a file is named .dat and starts with a link, not a GAL or GWT header."""
    if as_path(file).suffix.lower() != ".dat":
        return False
    first = read_text(file, encoding).lstrip().partition("\n")[0].replace(",", " ").split()
    return len(first) == 3 and first[0] != "0"


def read_dat_file(file: File, encoding: str | None, n: int | None = None) -> LinkFile:
    """Read the links in the form of a GWT file's lines. MATLAB writes area 1 as 1.0000000e+00."""
    lines, most = [], 0
    for number, line in enumerate(read_text(file, encoding).split("\n"), start=1):
        if tokens := line.replace(",", " ").split():
            try:
                ends = [float(token) for token in tokens[:2]]
            except ValueError:
                ends = []
            if len(tokens) != 3 or not ends or not all(k >= 1 and k.is_integer() for k in ends):
                raise InputError(
                    f"{file}, line {number}: expected a row and a column, counted from 1, and a "
                    f"weight; got {line.strip()[:60]!r}"
                )
            lines.append((number, [str(int(k)) for k in ends] + tokens[2:]))
            most = max(most, *map(int, ends))
    if not lines:
        raise InputError(f"{file} is empty")
    return LinkFile(file, max(most, n or 0), None, lines)


@documented
def read_dat2listw(
    file: File,
    *,
    region_id: Labels | None = None,
    style: Style | Literal["M"] | None = None,
    zero_policy: bool | None = None,
    encoding: str | None = None,
) -> Weights:
    """Read the rows, columns and values of a MATLAB sparse matrix (R: ``read.dat2listw``).

    Parameters
    ----------
    region_id : sequence, optional
        The ids of the file's areas 1, 2 and so on; by default those numbers, as text.
    zero_policy : bool, optional
        Allow areas without neighbours.

    Examples
    --------
    >>> _ = (tmp_path / "w.dat").write_text("2 1 0.5\\n1 2 1\\n")
    >>> ar.read_dat2listw(tmp_path / "w.dat").weights
    [array([1.]), array([0.5])]
    """
    given = read_dat_file(file, encoding, None if region_id is None else len(region_id))
    nb = gwt_from(given, None)
    if region_id is not None:
        nb = replace(nb, ids=make_ids(len(nb), region_id))
    return weights_from(nb, style, zero_policy)
