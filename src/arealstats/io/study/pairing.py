"""Pairing a table's ids with a map's, where the two write them differently."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations, product

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.alignment.id_forms import (
    Form,
    forms_of,
    joined_forms,
    plainly_spelt,
    without_zeros,
)
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.types import Bools, Ints
from arealstats.core.wording import counted
from arealstats.io.tables.cells import Cells
from arealstats.io.tables.composed import with_composed
from arealstats.io.tables.table import Table

_COLUMNS_SEARCHED = 20
_AREAS_SAMPLED = 500


def _by_code(areas: Form, rows: Form) -> Ints:
    found = rows.ids.get_indexer(areas.ids)
    if (found < 0).any() and areas.without_zeros.is_unique and rows.without_zeros.is_unique:
        return rows.without_zeros.get_indexer(areas.without_zeros)
    return found


def matched_rows(areas: pd.Index, rows: pd.Index) -> Ints:
    """Return each area's row, or -1. Leading zeros are ignored if that confuses no two ids."""
    return _by_code(Form(areas), Form(rows))


def _completed(found: Ints, area_keys: pd.Index, row_keys: pd.Index) -> Ints:
    """Pair the areas and rows that are left over, where one of each in all has the same key."""
    is_free = ~row_keys.duplicated(keep=False)
    is_free[found[found >= 0]] = False
    free_rows = np.flatnonzero(is_free)
    candidates = np.append(free_rows, -1)[row_keys[free_rows].get_indexer(area_keys)]
    return np.where((found < 0) & ~area_keys.duplicated(keep=False), candidates, found)


def _count(found: Ints) -> int:
    return int(np.count_nonzero(found >= 0))


@dataclass(frozen=True)
class _Pairing:
    """Each area's row, with both lists of ids in some form. `respelt` marks the second pass."""

    areas: Form
    rows: Form
    found: Ints
    respelt: Bools

    @classmethod
    def of(cls, areas: Form, rows: Form) -> "_Pairing":
        found = by_code = _by_code(areas, rows)
        if _count(found) < min(len(areas.ids), len(rows.ids)):
            # Case goes first, so that PARÁ and PARA find Pará and Para.
            found = _completed(found, areas.without_case, rows.without_case)
            found = _completed(found, areas.plainly_spelt, rows.plainly_spelt)
        return cls(areas, rows, found, respelt=found != by_code)

    @property
    def count(self) -> int:
        return _count(self.found)

    @property
    def has_majority(self) -> bool:
        """Tell whether most rows or most areas are paired."""
        return 2 * self.count > min(len(self.areas.ids), len(self.rows.ids))

    @property
    def rules(self) -> list[str]:
        return [step.rule for step in (*self.rows.steps, *self.areas.steps)]

    def method(self, map: str, table: str) -> str:
        """Say what was done to the ids of each file."""
        sides = [
            f"{' and '.join(step.words for step in form.steps)} in {source}"
            for form, source in ((self.rows, table), (self.areas, map))
            if form.steps
        ]
        return ", and ".join(sides) or "ignoring case, accents and spacing"


def _pairings_by_rule(areas: Form, rows: Form) -> Iterator[_Pairing]:
    area_forms, row_forms = forms_of(areas), forms_of(rows)
    for ours, theirs in product(area_forms, row_forms):
        # Cutting into the ids of both sides would make any two lists alike.
        if not (ours.is_shortened and theirs.is_shortened):
            yield _Pairing.of(ours, theirs)
    # So would a free choice of widths on one side, with digits cut from the other.
    for ours in (form for form in area_forms if form.has_whole_numbers):
        for theirs in joined_forms(rows, ours.ids):
            yield _Pairing.of(ours, theirs)
    for theirs in (form for form in row_forms if form.has_whole_numbers):
        for ours in joined_forms(areas, theirs.ids):
            yield _Pairing.of(ours, theirs)


def _best_pairings(areas: pd.Index, rows: pd.Index) -> list[_Pairing]:
    """Return the pairing to use, followed by any that pair as many ids in another way."""
    plain = _Pairing.of(Form(areas), Form(rows))
    if plain.count > plain.respelt.sum():  # some ids match as they stand
        return [plain]
    tried = sorted(
        (pairing for pairing in _pairings_by_rule(plain.areas, plain.rows) if pairing.has_majority),
        key=lambda pairing: (-pairing.count, len(pairing.rules)),
    )
    if not tried:
        return [plain]
    best = tried[0]
    return [best, *(p for p in tried if p.count == best.count and (p.found != best.found).any())]


def _pairs(areas: pd.Index, rows: pd.Index, found: Ints, which: Bools) -> list[str]:
    """Say which row each of some areas has, with the ids as the files write them."""
    pairs = zip(rows[found[which]].tolist(), areas[which].tolist(), strict=True)
    return [f"{row!r} is area {area}" for row, area in pairs]


def _undecided(
    areas: pd.Index, rows: pd.Index, rivals: list[_Pairing], map: str, table: str, flag: str
) -> InputError:
    differing = rivals[0].found != rivals[1].found
    ways = [
        f"by {way.method(map, table)}, "
        f"{_pairs(areas, rows, way.found, differing & (way.found >= 0))[0]}"
        for way in rivals[:2]
    ]
    return InputError(
        f"unmatched ids: none of those in {table} is in {map} as it stands, and two rules pair "
        f"equally many: {'; '.join(ways)}. Write the ids alike in both files, or name columns that "
        f"hold the same codes with {spelt('id')} and {spelt(flag)}"
    )


def _record(areas: pd.Index, rows: pd.Index, pairing: _Pairing, map: str, table: str) -> None:
    """Put each rule that the pairing needed in the account of what was read."""
    found, is_paired = pairing.found, pairing.found >= 0
    if pairing.rules:
        announce(
            pairing.rules[0] if len(pairing.rules) == 1 else "ids paired by rules",
            f"no id matches as it stands, so they were paired by {pairing.method(map, table)}: "
            f"{_pairs(areas, rows, found, is_paired)[0]}",
        )
    is_equal = pairing.rows.ids.get_indexer(pairing.areas.ids) == found
    lost_zeros = is_paired & ~is_equal & ~pairing.respelt
    if lost_zeros.any():
        note(
            "leading zeros ignored",
            f"leading zeros were ignored to match {counted(lost_zeros.sum(), 'id')} in {table} to "
            f"{map}: {_pairs(areas, rows, found, lost_zeros)[0]}",
        )
    if pairing.respelt.any():
        announce(
            "ids spelt differently",
            f"case, accents and spacing were ignored to match "
            f"{counted(pairing.respelt.sum(), 'id')} in {table} to {map}: "
            f"{listing(_pairs(areas, rows, found, pairing.respelt), 5)}",
        )


def paired(
    areas: pd.Index, rows: pd.Index, sources: tuple[str, str] | None = None, flag: str = "data_id"
) -> Ints:
    """Return each area's row, or -1. No two areas get the same row.

    Ids match as they stand or without leading zeros. If none does, simple rules are tried, such as
    dropping a prefix, and the one that pairs the most is used if it pairs most rows or most areas.
    The ids that are left over match if they differ only in case, accents or spacing.

    `sources` names the map and the table. With it, each rule is recorded, and two rules that pair
    equally many ids in different ways are an error. Without it, such rules pair nothing.
    That error suggests `flag`, the argument that names the table's ids.
    """
    best, *rivals = _best_pairings(areas, rows)
    if sources is None:
        return np.full(len(areas), -1) if rivals else best.found
    if rivals:
        raise _undecided(areas, rows, [best, *rivals], *sources, flag)
    _record(areas, rows, best, *sources)
    return best.found


def _part_keys(parts: list[str]) -> pd.Index:
    return pd.Index(
        [plainly_spelt(without_zeros(part.strip("- "))) for part in parts], dtype=object
    )


def possible_ids(table: Table, taken: Sequence[str]) -> list[tuple[str, Cells]]:
    """Return a table's columns with their names, but for those that have another role."""
    used = {table.find(name) for name in taken if table.has(name)}
    return [(name, table.columns[k]) for k, name in enumerate(table.names) if k not in used]


def _likeliest_two(columns: Sequence[tuple[str, Cells]], areas: pd.Index) -> tuple[str, str] | None:
    """Return the two columns in whose rows the start and the end of an id most often meet."""
    sample = areas[:: 1 + len(areas) // _AREAS_SAMPLED].tolist()
    cuts = [(area, cut) for area, id in enumerate(sample) for cut in range(1, len(id))]
    area_of_cut = np.array([area for area, _ in cuts], dtype=np.int64)
    starts = _part_keys([sample[area][:cut] for area, cut in cuts])
    ends = _part_keys([sample[area][cut:] for area, cut in cuts])
    known = starts.append(ends).unique()
    wanted = known.get_indexer(starts) * len(known) + known.get_indexer(ends)
    places = {}  # each cell's position among the known parts, or -1
    for name, cells in columns[:_COLUMNS_SEARCHED]:
        codes, labels = cells.factorised()
        places[name] = known.get_indexer(_part_keys(labels.tolist()))[codes]
    scores = {}
    for first, second in permutations(places, 2):
        both = (places[first] >= 0) & (places[second] >= 0)
        present = places[first][both] * len(known) + places[second][both]
        scores[first, second] = len(np.unique(area_of_cut[np.isin(wanted, present)]))
    return max(scores, key=scores.__getitem__) if any(scores.values()) else None


def composed_id(table: Table, areas: pd.Index, taken: Sequence[str] = ()) -> str | None:
    """Return a name such as ``state+county`` if two columns together pair with the map's ids.

    The columns that are `taken` for another role, such as the cases, are not tried.
    """
    two = _likeliest_two(possible_ids(table, taken), areas)
    if two is None:
        return None
    name = "+".join(two)
    table = with_composed(table, [name])
    if not table.has(name):  # a column's own name holds a plus sign or a comma
        return None
    best, *rivals = _best_pairings(areas, table[name].factorised()[1])
    return name if best.has_majority and not rivals else None
