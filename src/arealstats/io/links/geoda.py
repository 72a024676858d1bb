"""GeoDa's GAL and GWT files."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.ids import make_ids
from arealstats.core.errors import InputError, SizeError, listing, name_areas, warn
from arealstats.core.files import write_text
from arealstats.core.memory import require_memory
from arealstats.core.types import File, Labels
from arealstats.io.formats.text import read_text
from arealstats.io.parameters import documented
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours, ordered_by
from arealstats.weights.conversions import restyled, sn2listw
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import Weights, WeightsLike

Line = tuple[int, list[str]]  # a line's number, and its words


def _is_count(token: str) -> bool:
    return token.isascii() and token.isdigit() and len(token) < 30


class LinkFile(NamedTuple):
    """A file of links, split into words."""

    file: File
    n: int  # the number of areas that the header claims
    key: str | None  # the id column that the header names
    lines: list[Line]  # the lines after the header that are not blank


def read_geoda_file(file: File, encoding: str | None) -> LinkFile:
    """Read a GAL, GWT or KWT file as far as its header."""
    numbered = enumerate(read_text(file, encoding).split("\n"), start=1)
    lines = [(number, line.split()) for number, line in numbered if line.strip()]
    if not lines:
        raise InputError(f"{file} is empty")
    number, header = lines[0]
    count = ""
    if len(header) == 1:
        count = header[0]
    elif header[0] == "0" or len(header) > 3:
        count = header[1]
    if not _is_count(count) or int(count) == 0:
        raise InputError(
            f"{file}, line {number}: the header must be 'n' or '0 n map id'; got "
            f"{' '.join(header)[:60]!r}"
        )
    key = header[-1].strip('"') if len(header) > 3 else None
    return LinkFile(file, int(count), key, lines[1:])


def id_tokens(ids: pd.Index) -> list[str]:
    """Write ids as a file holds them; 7.0 is 7."""
    return [str(int(i)) if isinstance(i, float) and i.is_integer() else str(i) for i in ids]


def numbered_ids(n: int, first: int = 1) -> pd.Index:
    """Return `n` consecutive numbers, as text."""
    return pd.Index([str(k) for k in range(first, n + first)])


def ids_as_in_file(texts: list[str], named: set[str]) -> list[str]:
    """Give ids the leading zeros that they have in a file, whose ids are `named`.

    Nothing changes if every id of the file is among the `texts` already.
    """
    if named <= set(texts):
        return texts
    spelling = {token.lstrip("0"): token for token in named}
    return [spelling.get(text.lstrip("0"), text) for text in texts]


def _position(places: dict[str, int], token: str, file: File, number: int) -> int:
    if token not in places:
        near = [known for known in places if known.lstrip("0") == token.lstrip("0")]
        hint = f"; {near[0]!r} differs only by leading zeros" if near else ""
        raise InputError(f"{file}, line {number}: unknown id {token!r}{hint}")
    return places[token]


def _gal_records(file: File, n: int, lines: list[Line]) -> list[tuple[Line, Line]]:
    """Return two lines for each area: its id and count, and then its neighbours."""
    if n > len(lines):
        raise SizeError(
            f"{file}, line 1: the header claims {n:,} areas, but only {len(lines):,} lines follow; "
            "correct the header"
        )
    records: list[tuple[Line, Line]] = []
    rest = iter(lines)
    for number, head in rest:
        if len(records) == n:
            raise InputError(f"{file}, line {number}: the header claims {n} areas, but more follow")
        if len(head) != 2 or not _is_count(head[1]):
            raise InputError(
                f"{file}, line {number}: expected an id and a count; got {' '.join(head)[:60]!r}"
            )
        body = next(rest, (number + 1, [])) if int(head[1]) else (number, [])
        if len(body[1]) != int(head[1]) or len(set(body[1])) != len(body[1]):
            raise InputError(
                f"{file}, line {body[0]}: area {head[0]} should list {head[1]} different "
                f"neighbours, but lists {len(set(body[1]))} in {len(body[1])} entries"
            )
        records.append(((number, head), body))
    if len(records) < n:
        raise InputError(
            f"{file}, line {lines[-1][0]}: the file ends after {len(records)} of the header's {n} "
            "areas"
        )
    return records


@documented
def read_gal(
    file: File,
    *,
    region_id: Labels | None = None,
    override_id: bool = False,
    encoding: str | None = None,
) -> Neighbours:
    """Read a GAL file with either form of header (R: ``read.gal``).

    Parameters
    ----------
    region_id : sequence, optional
        The ids, in the order wanted. Without it they are the file's own, as text: in numeric order
        if they are 1 to n, and otherwise in the file's order.
    override_id : bool
        Take the file's ids and order regardless.

    Examples
    --------
    >>> len(ar.read_gal(ar.example_path("sids2").with_suffix(".gal")))
    100
    """
    return gal_from(read_geoda_file(file, encoding), region_id, override_id)


def gal_from(given: LinkFile, region_id: Labels | None, override_id: bool = False) -> Neighbours:
    """Make neighbours from the lines of a GAL file."""
    file, n, _, lines = given
    records = _gal_records(file, n, lines)
    own = pd.Index([head[0] for (_, head), _ in records])
    if not own.is_unique:
        (number, head), _body = records[own.duplicated().argmax()]
        raise InputError(f"{file}, line {number}: id {head[0]!r} is repeated")
    if checks.flag("override_id", override_id):
        ids = own
    elif region_id is not None:
        ids = make_ids(n, region_id)
    else:
        ids = numbered_ids(n) if own.isin(numbered_ids(n)).all() else own
    places = {token: k for k, token in enumerate(id_tokens(ids))}
    rows: list[list[int]] = [[] for _ in range(n)]
    for (first, head), (second, body) in records:
        rows[_position(places, head[0], file, first)] = [
            _position(places, t, file, second) for t in body
        ]
    return Neighbours.from_lists(rows, ids=ids)


def _gwt_ids(n: int, lines: list[Line]) -> pd.Index:
    """Return the ids of a GWT file: numbers from 1 or 0 if those fit, or else its own."""
    origins = list(dict.fromkeys(tokens[0] for _, tokens in lines))
    named = set(origins).union(tokens[1] for _, tokens in lines)
    for first in (1, 0):
        if named <= set(numbered_ids(n, first)):
            return numbered_ids(n, first)
    if len(origins) != n and not set(origins) <= set(numbered_ids(n)):
        raise InputError(
            f"the file has links from {len(origins)} ids for {n} areas; pass region_id to say "
            "which are which"
        )
    return pd.Index(origins) if len(origins) == n else numbered_ids(n)


@documented
def read_gwt2nb(
    file: File, *, region_id: Labels | None = None, encoding: str | None = None
) -> Neighbours:
    """Read a GWT or KWT file; its third column becomes ``distances`` (R: ``read.gwt2nb``).

    An area that the file leaves out is an island. Without `region_id` the ids are 1 to n, or 0 to
    n - 1, or else the file's own in order of appearance, as text.

    Examples
    --------
    >>> path = tmp_path / "pair.gwt"
    >>> _ = path.write_text("0 2 map id\\n1 2 7.5\\n2 1 7.5\\n")
    >>> ar.read_gwt2nb(path).distances
    [array([7.5]), array([7.5])]
    """
    return gwt_from(read_geoda_file(file, encoding), region_id)


def gwt_from(given: LinkFile, region_id: Labels | None) -> Neighbours:
    """Make neighbours from lines of two ids and a value."""
    file, n, _, lines = given
    if region_id is None:
        require_memory(
            400.0 * n, f"the {n:,} areas that the header of {file} claims", "correct the header"
        )
    for number, tokens in lines:
        if len(tokens) != 3:
            raise InputError(
                f"{file}, line {number}: expected two ids and a number; got "
                f"{' '.join(tokens)[:60]!r}"
            )
    ids = _gwt_ids(n, lines) if region_id is None else make_ids(n, region_id)
    places = {token: k for k, token in enumerate(id_tokens(ids))}
    links: dict[tuple[int, int], float] = {}
    for number, (origin, target, text) in lines:
        link = _position(places, origin, file, number), _position(places, target, file, number)
        try:
            value = float(text)
        except ValueError:
            value = np.nan
        if link in links or not np.isfinite(value):
            problem = (
                "this link is repeated" if link in links else f"{text!r} is not a finite number"
            )
            raise InputError(f"{file}, line {number}: {problem}")
        if link[0] != link[1] or value != 0:  # libpysal marks an island by a link to itself of 0
            links[link] = value
    ends = tuple(np.array(list(links), int).reshape(-1, 2).T)
    weights = Weights.from_sparse(
        sparse.coo_array((list(links.values()), ends), shape=(n, n)), ids=ids
    )
    if weights.neighbours.islands.any():
        warn(f"{file} has no links from {name_areas(ids, weights.neighbours.islands)}")
    return replace(weights.neighbours, distances=weights.weights)


def weights_from(nb: Neighbours, style: str | None, zero_policy: bool | None) -> Weights:
    """Make weights of the values that a file gave its links."""
    return restyled(nb.with_values(np.concatenate(nb.distances or [])), nb.ids, style, zero_policy)


def _writable(ids: pd.Index) -> list[str]:
    tokens = id_tokens(ids)
    odd = [repr(token) for token in tokens if token.split() != [token]]
    if odd or len(set(tokens)) < len(tokens):
        raise InputError(
            f"ids in this format must be distinct words without spaces: {listing(odd or tokens)}"
        )
    return tokens


def weights_of(sn: pd.DataFrame | WeightsLike) -> Weights:
    """Accept the table from `listw2sn`, or weights."""
    if not isinstance(sn, pd.DataFrame):
        return as_weights(sn)
    weights = sn2listw(sn, zero_policy=True)
    if not sn.attrs.get("keep_order"):
        return weights
    rows_of_links = np.lexsort((sn.iloc[:, 1], sn.iloc[:, 0]))
    return replace(weights, neighbours=ordered_by(weights.neighbours, rows_of_links))


def link_lines(weights: Weights, tokens: list[str]) -> list[str]:
    """Write each link as its two areas and its weight, with every digit, in R's order."""
    nb = weights.neighbours
    targets, values = nb.in_order(nb.indices), nb.in_order(weights.values)
    links = zip(nb.origins.tolist(), targets.tolist(), values.tolist(), strict=True)
    return [f"{tokens[i]} {tokens[j]} {repr(value).removesuffix('.0')}" for i, j, value in links]


def _header(n: int, shpfile: str | None, ind: str | None) -> str:
    return " ".join(
        ["0", str(n), *("_".join(str(word or "unknown").split()) for word in (shpfile, ind))]
    )


@documented
def write_nb_gal(
    nb: NeighboursLike,
    file: File,
    *,
    oldstyle: bool = True,
    shpfile: str | None = None,
    ind: str | None = None,
) -> None:
    """Write a GAL file (R: ``write.nb.gal``).

    Parameters
    ----------
    oldstyle : bool
        Number the areas from 1, as R does by default. False keeps the ids, and writes the long
        header.

    Examples
    --------
    >>> ar.write_nb_gal(ar.cell2nb(1, 2), tmp_path / "pair.gal")
    >>> (tmp_path / "pair.gal").read_text()
    '2\\n1 1\\n2\\n2 1\\n1\\n'
    """
    nb = as_neighbours(nb)
    old = checks.flag("oldstyle", oldstyle)
    tokens = _writable(numbered_ids(len(nb)) if old else nb.ids)
    lines = [str(len(nb)) if old else _header(len(nb), shpfile, ind)]
    for token, row in zip(tokens, nb.to_lists(), strict=True):
        lines += [f"{token} {len(row)}", " ".join(tokens[j] for j in row.tolist())]
    write_text(file, "\n".join(lines) + "\n")


@documented
def write_sn2gwt(
    sn: pd.DataFrame | Weights,
    file: File,
    *,
    shpfile: str | None = None,
    ind: str | None = None,
    use_ind: bool = False,
    legacy: bool = False,
) -> None:
    """Write the table from `listw2sn`, or `Weights`, as a GWT file (R: ``write.sn2gwt``).

    Parameters
    ----------
    use_ind : bool
        Write the areas' ids, instead of numbering them from 1.
    legacy : bool
        Write the short header.

    Examples
    --------
    >>> ar.write_sn2gwt(ar.listw2sn(ar.nb2listw(ar.cell2nb(1, 2))), tmp_path / "pair.gwt")
    >>> (tmp_path / "pair.gwt").read_text()
    '0 2 unknown unknown\\n1 2 1\\n2 1 1\\n'
    """
    weights = weights_of(sn)
    nb = weights.neighbours
    tokens = _writable(nb.ids if checks.flag("use_ind", use_ind) else numbered_ids(len(nb)))
    lines = [str(len(nb)) if checks.flag("legacy", legacy) else _header(len(nb), shpfile, ind)]
    write_text(file, "\n".join(lines + link_lines(weights, tokens)) + "\n")
