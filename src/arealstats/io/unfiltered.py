"""A condition that reached one table but not the other, where its column has another name."""

from collections.abc import Sequence

from arealstats.core.account import announce
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.headings import names_a_class_of_people
from arealstats.io.classes import ClassColumn, candidates, class_column, keys_among
from arealstats.io.labels import is_period, plain
from arealstats.io.selection import Condition
from arealstats.io.study import Part


def _added_over(part: Part, other: Part, where: Sequence[Condition]) -> list[ClassColumn]:
    """Return the columns of a table alone over which its rows will be added up, unfiltered."""
    table, needs = part.table, part.needs
    if not (needs.sum and all(map(table.has, (needs.id, *needs.figures, *needs.strata)))):
        return []
    filtered = {table.names[table.find(c.column)] for c in where if table.has(c.column)}
    keys = keys_among(candidates(table, needs), table[needs.id].factorised()[0])
    return [
        key
        for key in keys
        if not (key.stays_apart or key.name in filtered or other.table.has(key.name))
    ]


def _check(reached: Part, missed: Part, where: Sequence[Condition]) -> None:
    table = reached.table
    lost = [c for c in where if table.has(c.column) and not missed.table.has(c.column)]
    added = _added_over(missed, reached, where) if lost else []
    for condition in lost if added else ():
        own = class_column(table, table.find(condition.column), reached.needs)
        values = {plain(value): value for value in condition.values}
        alike = [key for key in added if key.is_time == own.is_time]
        holding = [key for key in alike if values.keys() <= set(map(plain, key.labels))]
        of_people = names_a_class_of_people(own.name)
        related = [
            k for k in alike if own.is_time or (of_people and names_a_class_of_people(k.name))
        ]
        if not (holding or related):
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
        is_telling = is_period(value) or not value.isdigit()
        if holding and is_telling and missed.needs.pop:
            raise InputError(problem)
        announce("filter missed a table", problem)


def check_both_filtered(parts: Sequence[Part], where: Sequence[Condition]) -> None:
    """Refuse, or warn of, cases and populations that `where` has chosen differently."""
    cases = next((part for part in parts if part.needs.cases), None)
    people = next((part for part in parts if part.needs.pop), None)
    if cases is not None and people is not None and cases is not people:
        _check(cases, people, where)
        _check(people, cases, where)
