"""The zones, flows and links that a study's scan is given by name, or in a file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TypeGuard

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, spelt
from arealstats.core.files import as_path
from arealstats.core.types import File, Floats, Ints
from arealstats.io.analyses.calls import Call
from arealstats.io.analyses.linking import NeighbourRule, unweighted_neighbours
from arealstats.io.analyses.row_scans import mean_population
from arealstats.io.analyses.scan_methods import METHOD_OF_ZONES, ZONE_OPTIONS, ZONES_OF_OPTION
from arealstats.io.breakdowns.total_rows import without_totals
from arealstats.io.formats.opening import open_table
from arealstats.io.study.distances import in_degrees
from arealstats.io.study.options import require
from arealstats.io.study.pairing import matched_rows
from arealstats.io.study.study import Study, area_column
from arealstats.io.tables.cells import Cells, fold
from arealstats.io.tables.table import Table
from arealstats.neighbours import Neighbours, make_sym_nb
from arealstats.scan import (
    ByFlow,
    Circular,
    Elliptic,
    Flexible,
    NeighbourOrder,
    Network,
    gravity_flow,
)

_NORTHWARD = re.compile(r"y(?![a-z])|lat|north")  # how the heading of the second coordinate begins


def _is_file(value: object) -> TypeGuard[File]:
    return isinstance(value, str | PathLike)


def _headed_table(
    file: File,
    ids: pd.Index,
    *,
    headings: Sequence[str],
    id_columns: Sequence[int],
    least: int | None = None,
) -> Table:
    """Open a table that has columns like `headings`, under a row that names them.

    The columns after the first `least` may be left out.
    """
    table, example = open_table(file), ",".join(headings)
    if not (least or len(headings)) <= len(table.names) <= len(headings):
        raise InputError(
            f"{file} must have {len(headings)} columns; it has {len(table.names)}. They are read "
            f"in the order {example}"
        )
    for heading in (table.names[position] for position in id_columns):
        if matched_rows(pd.Index([heading]), ids.astype(str))[0] >= 0:
            raise InputError(
                f"{file} has no header: its first row holds the area {heading!r}. Begin it with a "
                f"row of headings, such as {example}"
            )
    return table


def _areas_named(cells: Cells, ids: pd.Index) -> Ints:
    """Return the position of the area that each cell names, or -1."""
    codes, distinct = cells.factorised()
    return matched_rows(distinct, ids.astype(str))[codes]


def _refuse_empty_cells(table: Table, column: int, holds: str) -> None:
    if (empty := np.flatnonzero(~table.columns[column].filled)).size:
        raise InputError(f"{table.place(*empty)}: the {holds} is empty; every row needs its own")


def _positions(table: Table, column: int, ids: pd.Index) -> Ints:
    """Turn a column of ids into positions. Every cell must name an area."""
    _refuse_empty_cells(table, column, "area's id")
    found = _areas_named(table.columns[column], ids)
    if (found < 0).any():
        row = int((found < 0).argmax())
        raise InputError(f"{table.place(row)}: no area has the id {table.columns[column][row]!r}")
    return found


def _listed_zones(file: File, ids: pd.Index) -> list[Ints]:
    """Read a table of zone name and area id."""
    table = _headed_table(file, ids, headings=["zone", "id"], id_columns=[1])
    _refuse_empty_cells(table, 0, "zone's name")
    names, _ = table.columns[0].factorised()
    zones = pd.Series(_positions(table, 1, ids)).groupby(names, sort=False)
    return [members.to_numpy() for _, members in zones]


def _listed_orders(file: File, ids: pd.Index) -> list[list[str]]:
    """Read a table of centre and neighbour, in which each centre's nearest neighbour is first."""
    table = _headed_table(file, ids, headings=["centre", "neighbour"], id_columns=[0, 1])
    columns = (1, 0) if fold(table.names[1]).startswith("cent") else (0, 1)
    centres, neighbours = (_positions(table, column, ids) for column in columns)
    if (repeats := pd.DataFrame({"centre": centres, "area": neighbours}).duplicated()).any():
        raise InputError(f"{table.place(int(repeats.argmax()))}: this neighbour is listed twice")
    return [
        [str(name) for name in ids[[centre, *own[own != centre]]]]
        for centre, own in pd.Series(neighbours).groupby(centres, sort=False)
    ]


def _listed_flows(file: File, ids: pd.Index) -> pd.DataFrame:
    """Read a table of origin, destination and flow."""
    ends = [0, 1]
    table = _headed_table(file, ids, headings=["origin", "destination", "flow"], id_columns=ends)
    # A flow between two areas is no total, even if it equals the sum of the others.
    if any((_areas_named(table.columns[end], ids) < 0).any() for end in ends):
        table = without_totals(table)
    trips = table.frame(table.names[2:])
    return trips.assign(**{trips.columns[end]: ids[_positions(table, end, ids)] for end in ends})


def _listed_links(file: File, ids: pd.Index) -> pd.DataFrame:
    """Read a table of the two areas of each link, and perhaps its length."""
    headings = ["from", "to", "length"]
    table = _headed_table(file, ids, headings=headings, id_columns=[0, 1], least=2)
    links = pd.DataFrame({headings[end]: ids[_positions(table, end, ids)] for end in (0, 1)})
    if len(table.names) == len(headings):
        links["length"] = _numbers(table, 2, may_be_empty=True)
    return links


def _listed_centres(file: File) -> pd.DataFrame:
    """Read a table of x and y, or of longitude and latitude. Its headings may reverse the two."""
    table = _headed_table(file, pd.Index([]), headings=["x", "y"], id_columns=[])
    columns = (1, 0) if _NORTHWARD.match(fold(table.names[0])) else (0, 1)
    return pd.DataFrame({name: _numbers(table, k) for name, k in zip("xy", columns, strict=True)})


def _numbers(table: Table, column: int, *, may_be_empty: bool = False) -> Floats:
    values, cells = table.numbers(table.names[column]).values, table.columns[column]
    is_wrong = np.isnan(values) & (cells.filled | (not may_be_empty))
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise InputError(f"{table.place(row)}: {table.names[column]!r} must be a number")
    return values


def flow_of(study: Study, options: Mapping[str, object]) -> object:
    """Return the flows that the option `flow` gives, or those of a gravity model on `mass`."""
    flow, mass, ids = options.get("flow"), options.get("mass"), study.areas.index
    if (flow is None) == (mass is None):
        raise InputError(
            f"either {spelt('flow')} must be given, or {spelt('mass')} for a gravity model"
        )
    if _is_file(flow):
        return _listed_flows(flow, ids)
    if flow is not None:
        return flow
    if isinstance(mass, str):
        mass = area_column(study, "mass", mass, otherwise=mean_population(study, mass))
    return gravity_flow(study.coords, mass, longlat=in_degrees(study))


def links_of(study: Study, rule: NeighbourRule | None) -> Neighbours:
    """Return the links along which zones may grow. Nearest neighbours are made mutual."""
    nb = unweighted_neighbours(rule, study)
    return make_sym_nb(nb) if rule is not None and rule.knn else nb


def zone_options(zones: object) -> tuple[str, ...]:
    """Name the options that describe a kind of zone, if `zones` is the name of one."""
    if not isinstance(zones, str) or zones not in ZONE_OPTIONS:
        return ()
    return (*ZONE_OPTIONS[zones], "w") if zones == "flexible" else ZONE_OPTIONS[zones]


def with_kind_of_zones(options: Mapping[str, object]) -> dict[str, object]:
    """Add `zones`, if it is left out and an option such as `network` says what it must be."""
    kinds = [kind for name, kind in ZONES_OF_OPTION.items() if name in options]
    return {"zones": kinds[0], **options} if kinds else dict(options)


def check_kind_or_file(zones: object) -> None:
    """Refuse a name that is neither a kind of zone nor a file."""
    if _is_file(zones) and zones not in ZONE_OPTIONS and not as_path(zones).exists():
        raise InputError(
            f"{spelt('zones')} must be {', '.join(ZONE_OPTIONS)} or a file of zones; "
            f"{str(zones)!r} is no kind of zone, and there is no such file"
        )


def advice_on_zones_of_counts(zones: object) -> str:
    """Say how to scan one count for each area with the zones that were asked for."""
    if isinstance(zones, str) and zones in METHOD_OF_ZONES:
        method = spelt("method", METHOD_OF_ZONES[zones])
        return f"for {zones} zones of counts, give {method} and leave out {spelt('zones')}"
    if isinstance(zones, str) and zones in ZONE_OPTIONS:
        return f"for {zones} zones of counts, give {spelt('method', 'spatial')}"
    return f"for your own zones of counts, give {spelt('method', 'zones')}"


def advice_on_zones_in_time(method: str) -> str:
    """Say how to scan dated cases with the zones of a method for counts."""
    without_method = f"leave out {spelt('method')}"
    if method == "zones":
        return f"for your own zones in time, {without_method} and keep {spelt('zones')}"
    for kind, its_method in METHOD_OF_ZONES.items():
        if method == its_method:
            return f"for {kind} zones in time, {without_method} and give {spelt('zones', kind)}"
    return f"to scan in time, {without_method}"


def with_zones(
    study: Study, options: Mapping[str, object], rule: NeighbourRule | None
) -> dict[str, object]:
    """Return the options with the zones themselves in place of their kind or their file."""
    zones = options.get("zones")
    own = {name: options[name] for name in zone_options(zones) if name in options}
    if not _is_file(zones):
        return dict(options)
    built: object
    ids = study.areas.index
    if _is_file(centres := own.get("centres")):
        own["centres"] = _listed_centres(centres)
    if zones == "circular":
        built = Call(Circular, [], own).run()
    elif zones == "network":
        require({"network": (links := own.get("network"))})
        links = _listed_links(links, ids) if _is_file(links) else links
        built = Call(Network, [("links", links)], {"convention": own.get("convention")}).run()
    elif zones == "ordered":
        require({"neighbour_order": (orders := own.get("neighbour_order"))})
        orders = _listed_orders(orders, ids) if _is_file(orders) else orders
        built = Call(NeighbourOrder, [("orders", orders)]).run()
    elif zones == "flexible":
        links = own["w"] if "w" in own else links_of(study, rule)
        built = Call(Flexible, [("w", links)], {"k": own.get("k")}).run()
    elif zones == "elliptic":
        built = Call(Elliptic, [], own).run()
    elif zones == "flow":
        built = Call(ByFlow, [("flow", flow_of(study, own))]).run()
    else:
        built = _listed_zones(zones, ids)
    return {name: value for name, value in options.items() if name not in own} | {"zones": built}
