"""The zones, flows and links that a study's scan is given by name, or in a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TypeGuard

import pandas as pd

from arealstats.core.errors import InputError, spelt
from arealstats.core.types import File, Ints
from arealstats.io.analyses.calls import Call
from arealstats.io.analyses.linking import NeighbourRule, unweighted_neighbours
from arealstats.io.analyses.scan_methods import ZONE_OPTIONS
from arealstats.io.breakdowns.total_rows import without_totals
from arealstats.io.formats.opening import open_table
from arealstats.io.study.distances import in_degrees
from arealstats.io.study.pairing import matched_rows
from arealstats.io.study.study import Study, area_column
from arealstats.neighbours import Neighbours, make_sym_nb
from arealstats.scan import ByFlow, Elliptic, Flexible, gravity_flow


def _is_file(value: object) -> TypeGuard[File]:
    return isinstance(value, str | PathLike)


def _with_positions(
    file: File, ids: pd.Index, *, width: int, id_columns: Sequence[int]
) -> pd.DataFrame:
    """Read a table of `width` columns, and turn those that hold ids into positions."""
    table = without_totals(open_table(file))
    if len(table.names) != width:
        raise InputError(f"{file} must have {width} columns; it has {len(table.names)}")
    frame = table.frame(table.names[2:])
    for position in id_columns:
        codes, distinct = table.columns[position].factorised()
        found, named = matched_rows(distinct, ids.astype(str))[codes], distinct[codes]
        if (found < 0).any():
            raise InputError(
                f"{table.place(int((found < 0).argmax()))}: no area has the id "
                f"{named[found < 0][0]!r}"
            )
        frame[frame.columns[position]] = found
    return frame


def _listed_zones(file: File, ids: pd.Index) -> list[Ints]:
    """Read a table of zone name and area id."""
    table = _with_positions(file, ids, width=2, id_columns=[1])
    zones = table.iloc[:, 1].groupby(table.iloc[:, 0], sort=False)
    return [members.to_numpy() for _, members in zones]


def flow_of(study: Study, options: Mapping[str, object]) -> object:
    """Return the flows that the option `flow` gives, or those of a gravity model on `mass`."""
    flow, mass, ids = options.get("flow"), options.get("mass"), study.areas.index
    if (flow is None) == (mass is None):
        raise InputError(
            f"either {spelt('flow')} must be given, or {spelt('mass')} for a gravity model"
        )
    if _is_file(flow):
        trips = _with_positions(flow, ids, width=3, id_columns=[0, 1])
        return trips.assign(**{end: ids[trips[end]] for end in trips.columns[:2]})
    if flow is not None:
        return flow
    masses = area_column(study, "mass", mass) if isinstance(mass, str) else mass
    return gravity_flow(study.coords, masses, longlat=in_degrees(study))


def links_of(study: Study, rule: NeighbourRule | None) -> Neighbours:
    """Return the links along which zones may grow. Nearest neighbours are made mutual."""
    nb = unweighted_neighbours(rule, study)
    return make_sym_nb(nb) if rule is not None and rule.knn else nb


def zone_options(zones: object) -> tuple[str, ...]:
    """Name the options that describe a kind of zone, if `zones` is the name of one."""
    if not isinstance(zones, str) or zones not in ZONE_OPTIONS:
        return ()
    return (*ZONE_OPTIONS[zones], "w") if zones == "flexible" else ZONE_OPTIONS[zones]


def with_zones(
    study: Study, options: Mapping[str, object], rule: NeighbourRule | None
) -> dict[str, object]:
    """Return the options with the zones themselves in place of their kind or their file."""
    zones = options.get("zones")
    own = {name: options[name] for name in zone_options(zones) if name in options}
    if not _is_file(zones):
        return dict(options)
    built: object
    if zones == "flexible":
        links = own["w"] if "w" in own else links_of(study, rule)
        built = Call(Flexible, [("w", links)], {"k": own.get("k")}).run()
    elif zones == "elliptic":
        built = Call(Elliptic, [], own).run()
    elif zones == "flow":
        built = Call(ByFlow, [("flow", flow_of(study, own))]).run()
    else:
        built = _listed_zones(zones, study.areas.index)
    return {name: value for name, value in options.items() if name not in own} | {"zones": built}
