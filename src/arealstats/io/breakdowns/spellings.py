"""Classes that are spelt in more than one way, such as "Female" among "female"."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from arealstats.core.account import announce
from arealstats.core.columns.groups import combined
from arealstats.core.errors import listing, spelt
from arealstats.io.breakdowns.class_columns import candidates, class_column, keys_among
from arealstats.io.breakdowns.label_meanings import plain
from arealstats.io.breakdowns.sum_evidence import MOST_CELLS
from arealstats.io.study.assembly import InputTable
from arealstats.io.tables.cells import TEXT, Cells, fold
from arealstats.io.tables.selection import Condition


def _stand_side_by_side(given: InputTable, name: str, spellings: Sequence[str]) -> bool:
    """Tell whether nearly every area has a row for each spelling, as for "ALL" and "All".

    That shows two classes in a table of counts. In a line list it shows nothing.
    """
    table, needs = given.table, given.needs
    codes, levels = table[name].factorised()
    if needs.count or not table.has(needs.id) or levels.isin(spellings).sum() < 2:
        return False
    own, areas = table.names[table.find(name)], table[needs.id].factorised()[0]
    others = [column for column in candidates(table, needs) if column.name != own]
    classes = combined(areas, [levels.map(plain).factorize()[0][codes]])
    keys = keys_among(others, combined(areas, [codes]))
    keys += [column for column in others if column.is_time]
    rows = levels.isin(spellings)[codes]
    cells = combined(classes[rows], (key.codes[rows] for key in keys))
    first = np.unique(combined(cells, [codes[rows]]), return_index=True)[1]
    return bool((np.bincount(cells[first]) > 1).mean() >= MOST_CELLS)


def _are_told_apart(name: str, spellings: Sequence[str], where: Sequence[Condition]) -> bool:
    """Tell whether `where` asks for one of the spellings and against another."""
    own = [c for c in where if fold(c.column) == fold(name) and set(c.values) & set(spellings)]
    return len({condition.wanted for condition in own}) == 2


def _with_usual_spellings(given: InputTable, name: str, usual: dict[str, str]) -> InputTable:
    table = given.table
    codes, levels = table[name].factorised()
    if not levels.isin(list(usual)).any():
        return given
    columns = list(table.columns)
    text = pa.array([usual.get(label, label) for label in levels], TEXT)
    columns[table.find(name)] = Cells(text.take(codes))
    return InputTable(replace(table, columns=columns), given.needs)


def _holds_classes(given: InputTable, name: str) -> bool:
    table, id = given.table, given.needs.id
    return table.has(name) and not (table.has(id) and table.find(id) == table.find(name))


def _is_a_stratum(inputs: Sequence[InputTable], name: str) -> bool:
    """Tell whether all of a column's classes matter, and not only those that `where` names."""
    for given in inputs:
        table, needs = given.table, given.needs
        if fold(name) in map(fold, (*needs.strata, *needs.covariates)):
            return True
        if fold(name) in map(fold, needs.apart):
            return not class_column(table, table.find(name), needs).is_time
    return False


def _with_one_spelling(
    inputs: list[InputTable], name: str, where: Sequence[Condition]
) -> list[InputTable]:
    with_column = [given for given in inputs if _holds_classes(given, name)]
    is_stratum = _is_a_stratum(with_column, name)
    asked = {plain(value) for c in where if fold(c.column) == fold(name) for value in c.values}
    if not (is_stratum or asked):
        return inputs
    classes: dict[str, Counter[str]] = defaultdict(Counter)
    for given in with_column:
        codes, levels = given.table[name].factorised()
        for label, count in zip(levels, np.bincount(codes).tolist(), strict=True):
            classes[plain(label)][label] += count
    usual: dict[str, str] = {}
    for key, counts in classes.items():
        spellings = [label for label, _ in counts.most_common()]
        if len(spellings) < 2 or not (is_stratum or key in asked):
            continue
        if _are_told_apart(name, spellings, where):
            continue
        shown = f"{listing(map(repr, spellings))} in column {name!r}"
        if any(_stand_side_by_side(given, name, spellings) for given in with_column):
            announce(
                "spellings kept apart",
                f"{shown} were kept as different classes, since the areas have a row for each",
            )
            continue
        keep, drop = (f"{name}={spellings[0]}", f"{name}!={spellings[1]}")
        announce(
            "spellings merged",
            f"{shown} were taken as one class; to use only the first, give both "
            f"{spelt('where', keep)} and {spelt('where', drop)}",
        )
        usual |= dict.fromkeys(spellings[1:], spellings[0])
    return [
        _with_usual_spellings(given, name, usual) if _holds_classes(given, name) else given
        for given in inputs
    ]


def with_one_spelling(inputs: list[InputTable], where: Sequence[Condition]) -> list[InputTable]:
    """Give each class of the strata and of `where` its commonest spelling, in all the tables."""
    names = [name for given in inputs for name in (*given.needs.strata, *given.needs.apart)]
    names += [condition.column for condition in where]
    for name in {fold(name): name for name in names}.values():
        inputs = _with_one_spelling(inputs, name, where)
    return inputs
