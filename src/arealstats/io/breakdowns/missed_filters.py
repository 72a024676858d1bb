"""Cases and people that are added up over different rows, as when a condition missed one table."""

import re
from collections.abc import Sequence

from arealstats.core.account import announce
from arealstats.core.columns.headings import names_a_class_of_people
from arealstats.core.errors import InputError, either, listing, spelt
from arealstats.io.breakdowns.class_columns import ClassColumn, class_column, keys_of
from arealstats.io.breakdowns.label_meanings import holds_a_year, plain
from arealstats.io.study.assembly import InputTable
from arealstats.io.tables.selection import Condition

_YEAR = r"(?:19|20)\d\d"


def _is_added_up(given: InputTable) -> bool:
    """Tell whether a table's rows are to be added up, and it has the columns for that."""
    needs = given.needs
    return needs.sum and all(map(given.table.has, (needs.id, *needs.figures, *needs.strata)))


def _keys(given: InputTable) -> list[ClassColumn]:
    """Return the columns that tell an area's rows apart."""
    table, needs = given.table, given.needs
    return keys_of(table, needs, table[needs.id].factorised()[0])


def _added_over(
    given: InputTable, other: InputTable, where: Sequence[Condition]
) -> list[ClassColumn]:
    """Return the unfiltered columns that a table will be added up over, and the `other` lacks."""
    table = given.table
    if not _is_added_up(given):
        return []
    filtered = {table.names[table.find(c.column)] for c in where if table.has(c.column)}
    return [
        key
        for key in _keys(given)
        if not (key.stays_apart or key.name in filtered or other.table.has(key.name))
    ]


def _has_its_own_condition(
    missed: InputTable, condition: Condition, where: Sequence[Condition]
) -> bool:
    """Tell whether a table has a condition of its own that stands for one that missed it."""
    for own in (c for c in where if missed.table.has(c.column)):
        are_periods = all(map(holds_a_year, (*own.values, *condition.values)))
        if are_periods or set(map(plain, own.values)) == set(map(plain, condition.values)):
            return True
    return False


def _check_missed(reached: InputTable, missed: InputTable, where: Sequence[Condition]) -> None:
    """Look in `missed` for a column that holds the classes that `where` chose in `reached`."""
    table = reached.table
    lost = [c for c in where if table.has(c.column) and not missed.table.has(c.column)]
    if not lost:
        return
    added = _added_over(missed, reached, where)
    for condition in lost:
        own = class_column(table, table.find(condition.column), reached.needs)
        values = {plain(value): value for value in condition.values}
        alike = [key for key in added if key.is_time == own.is_time]
        holding = [key for key in alike if values.keys() <= set(map(plain, key.labels))]
        of_people = names_a_class_of_people(own.name)
        related = [
            k for k in alike if own.is_time or (of_people and names_a_class_of_people(k.name))
        ]
        if not holding and (not related or _has_its_own_condition(missed, condition, where)):
            continue
        likely = min(holding or related, key=lambda key: abs(len(key.labels) - len(values)))
        sign, value = "=" if condition.wanted else "!=", condition.values[0]
        if holding:
            remedy = f"add {spelt('where', f'{likely.name}{sign}{value}')}"
        else:
            remedy = f"choose among them with {spelt('where')}"
        problem = (
            f"{spelt('where', f'{condition.column}{sign}{value}')} does not reach "
            f"{missed.table.source}, which has no such column, so its rows are added up over "
            f"{likely.name!r} ({listing(likely.labels, 4)}). If that holds the same classes, "
            f"{remedy}; if you want them all, name each with {spelt('where')}"
        )
        # Small codes turn up in any column, and one year's people may serve several years' cases.
        is_telling = holds_a_year(value) or not value.isdigit()
        if holding and is_telling and missed.needs.pop:
            raise InputError(problem)
        announce("filter missed a table", problem)


def _cases_and_people(inputs: Sequence[InputTable]) -> tuple[InputTable, InputTable] | None:
    """Return the table of cases and the table of people, if they are two."""
    cases = next((given for given in inputs if given.needs.cases), None)
    people = next((given for given in inputs if given.needs.pop), None)
    return None if cases is None or people is None or cases is people else (cases, people)


def check_both_filtered(inputs: Sequence[InputTable], where: Sequence[Condition]) -> None:
    """Refuse, or warn of, cases and populations that `where` has chosen differently."""
    if (both := _cases_and_people(inputs)) is not None:
        cases, people = both
        _check_missed(cases, people, where)
        _check_missed(people, cases, where)


def _years(column: ClassColumn) -> list[str]:
    """Return the years that a column of time names, in order."""
    found = (re.search(_YEAR, label) for label in column.labels if column.is_time)
    return sorted({match[0] for match in found if match})


def _span(years: Sequence[str]) -> str:
    """Write three or more consecutive years as a range, and others as a list."""
    is_run = len(years) > 2 and int(years[-1]) - int(years[0]) == len(years) - 1
    return f"{years[0]} to {years[-1]}" if is_run else listing(years)


def _years_by_column(given: InputTable) -> dict[str, list[str]]:
    """Return the years of each column that has some, even if it has only one."""
    table, needs = given.table, given.needs
    taken = {table.find(name) for name in (needs.id, *needs.given) if table.has(name)}
    rest = (class_column(table, k, needs) for k in range(len(table.names)) if k not in taken)
    return {column.name: years for column in rest if (years := _years(column))}


def warn_of_other_years(inputs: Sequence[InputTable]) -> None:
    """Warn of people who are added up over other years than the cases are."""
    if (both := _cases_and_people(inputs)) is None:
        return
    cases, people = both
    table, needs = people.table, people.needs
    if needs.by_row or needs.repeats == "once" or not _is_added_up(people):
        return
    if not all(map(cases.table.has, (*cases.needs.strata, *cases.needs.apart))):
        return
    chosen = {table.names[table.find(name)] for name in needs.listed}
    for key in _keys(people):
        if key.name in chosen or len(years := _years(key)) < 2:
            continue
        theirs = _years_by_column(cases)
        if not theirs or years in theirs.values():
            continue
        dated = max(theirs.values(), key=lambda own: len(set(own) & set(years)) / len(own))
        shared = [year for year in years if year in dated]
        remedy = f"choose the years with {spelt('where')}"
        if 0 < len(shared) < len(years):
            flags = " ".join(spelt("where", f"{key.name}={year}") for year in shared)
            python = spelt("where", {key.name: shared})
            remedy = f"for the years of both, use {either(python, flags)}"
        announce(
            "years differ",
            f"the cases in {cases.table.source} are of {_span(dated)}, but the people in "
            f"{table.source} are added up over {key.name!r} for {_span(years)}, so the rates may "
            f"be wrong; {remedy}",
        )
