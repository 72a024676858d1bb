"""Joining tables to a map's areas, and what to do about ids that only one side has."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.types import Bools, Ints
from arealstats.io.study.needs import TableNeeds
from arealstats.io.study.pairing import composed_id, paired
from arealstats.io.study.tally import Tally
from arealstats.io.tables.table import Table


@dataclass(frozen=True)
class GapPolicy:
    """What the user allows for ids that only one side has, and for rows without a date."""

    missing_zero: bool = False
    drop_unmatched: bool = False
    drop_undated: bool = False


def _advice(absent: bool, strays: bool, needs: TableNeeds) -> str:
    """Name the option that fits. Dropping the areas without cases would raise the overall rate."""
    zero, drop = spelt("missing_zero", True), spelt("drop_unmatched", True)
    ways = ["Correct any ids that are misspelt"] if absent and strays else []
    if absent and needs.cases:
        people = f", and give their populations with {spelt('pop_data')}" if needs.pop else ""
        ways.append(
            f"If the areas without a row had no cases, use {zero}{people}; if the table is of a "
            f"part of the map, choose that part with {spelt('where')}, or leave out the rest with "
            f"{drop}"
        )
    elif absent and needs.pop:
        ways.append(f"Every area needs a population; to leave out those without one, use {drop}")
    elif absent:
        if not needs.numeric:
            ways.append(f"If they had no cases, use {zero} with {spelt('cases')}")
        ways.append(f"If the areas without a row were not observed, use {drop}")
    if strays and (needs.cases or not absent):
        ways.append(f"If the rows without an area lie outside the study, use {drop}")
    return ". ".join(ways)


@contextmanager
def suggesting_ids(table: Table, needs: TableNeeds, areas: pd.Index) -> Iterator[None]:
    """Add to an error that two columns together hold the map's ids, if the id column does not."""
    try:
        yield
    except InputError as error:
        if not table.has(needs.id):
            raise
        ids = table[needs.id].factorised()[1]
        if 2 * np.count_nonzero(paired(areas, ids) >= 0) > min(len(areas), len(ids)):
            raise
        taken = [*needs.given, *needs.strata, *needs.apart]
        if (name := composed_id(table, areas, taken)) is None:
            raise
        raise InputError(
            f"{error}. Two columns together match the map's ids; use {spelt(needs.id_flag, name)}"
        ) from None


def areas_that_stay(
    areas: pd.Index,
    found: Ints,
    part: Tally,
    *,
    strays: Bools,
    needs: TableNeeds,
    policy: GapPolicy,
    map: str,
) -> Bools:
    """Refuse or report the ids that only one side has, and tell which areas stay in the study.

    `found` holds each area's row in `part`, or -1. `strays` marks the rows that have no area.
    """
    source, absent = part.table.source, found < 0
    are_zeros = bool(needs.cases) and (policy.missing_zero or needs.count)
    lost = absent & (not are_zeros)
    held = ""
    if needs.cases and (cases := part.areas[needs.cases][strays].sum()):
        held = f", with {cases:,.10g} cases"
    sides = {
        f"in {map} but not in {source}": areas[lost],
        f"in {source} but not in {map}{held}": [i or "(empty)" for i in part.areas.index[strays]],
    }
    problem = "; ".join(
        f"{len(ids):,} {where}: {listing(ids, 50 if absent.mean() < 0.5 else 5)}"
        for where, ids in sides.items()
        if len(ids)
    )
    if absent.all():
        raise InputError(
            f"unmatched ids: none of those in {source} ({listing(part.areas.index, 3)}) is in "
            f"{map} ({listing(areas, 3)}). Name columns that hold the same codes with "
            f"{spelt('id')} and {spelt(needs.id_flag)}"
        )
    if problem and not policy.drop_unmatched:
        advice = _advice(bool(lost.any()), bool(strays.any()), needs)
        raise InputError(f"unmatched ids: {problem}. {advice}")
    if problem:
        if lost.any() and needs.cases:
            problem += (
                ". If those areas had no cases, this biases the rates; use "
                f"{spelt('missing_zero', True)}"
            )
        announce("unmatched ids dropped", f"left out unmatched ids: {problem}")
    if are_zeros and absent.any():
        if needs.pop:
            raise InputError(
                f"{source} has no row, and so no population, for {name_areas(areas, absent)}; give "
                f"the populations with {spelt('pop_data')}"
            )
        record = note if policy.missing_zero else announce
        record(
            "absent areas as zeros",
            f"{source} has no row for {name_areas(areas, absent)}, taken to have no cases",
        )
    return ~lost


def _companions(frame: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """Return the columns of bounds and flags that belong to a frame's columns of these names."""
    wanted = {name.casefold() for name in names}
    own = [name for name in frame if name.casefold() in wanted]
    return [
        f"{n}_{end}" for n in own for end in ("lower", "upper", "flag") if f"{n}_{end}" in frame
    ]


def _without_settled(part: Tally, settled: Mapping[str, str]) -> pd.DataFrame:
    """Leave out a table's namesakes of the columns that another file gives."""
    frame, source = part.areas, part.table.source
    sources = {name.casefold(): file for name, file in settled.items()}
    namesakes = [name for name in frame if name.casefold() in sources]
    for name in namesakes:
        if (chosen := sources[name.casefold()]) != source:
            note("column in two files", f"{name!r} was taken from {chosen}, and not from {source}")
    return frame.drop(columns=[*namesakes, *_companions(frame, namesakes)])


def joined(
    areas: pd.DataFrame, found: Ints, part: Tally, needs: TableNeeds, settled: Mapping[str, str]
) -> pd.DataFrame:
    """Add a table's columns, which take the place of any with the same name that are not `settled`.

    `settled` holds the named columns that earlier files have given, each with its file.
    """
    settled = {name: file for name, file in settled.items() if name not in needs.given}
    table = _without_settled(part, settled)
    table = table.reset_index(drop=True).reindex(found).set_axis(areas.index)
    areas = areas.drop(columns=_companions(areas, needs.given))
    if needs.cases and (found < 0).any():
        counts = part.areas[needs.cases].to_numpy()
        table[needs.cases] = np.where(found < 0, 0, counts[found])
    own = {name.casefold(): name for name in areas}
    for name in table if (found < 0).any() else ():  # the map's names, where the table has none
        if name.casefold() in own and name not in (*needs.figures, needs.cases):
            filled = table[name].astype(object).where(found >= 0, areas[own[name.casefold()]])
            table[name] = filled.infer_objects()
    taken = {name.casefold() for name in table}
    return pd.concat(
        [areas[[name for name in areas if name.casefold() not in taken]], table], axis=1
    )
