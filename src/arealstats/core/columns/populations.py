"""Counting a population once, where a long table repeats it on several rows."""

from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.columns.groups import combined, first_rows, group_count
from arealstats.core.columns.headings import names_a_class_of_people
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.types import Bools, Floats, Ints

Repeats: TypeAlias = Literal["once", "add"]

# The populations of real classes are seldom equal. If they are equal in this share of the groups,
# they are repeats, and the other groups are probably mistyped.
_MOSTLY_REPEATED = 0.8
_OFTEN_REPEATED = 0.5  # even so many equal populations are seldom chance, and deserve a warning


def _share_repeated(values: Floats, groups: Ints) -> float | None:
    """Return the share of informative groups whose populations are all equal; None if none is.

    A group is informative if it has at least two known populations, and they are not all zero.
    """
    known = ~np.isnan(values)
    values, groups = values[known], combined(groups[known])
    informative = (np.bincount(groups) > 1) & (np.bincount(groups, values != 0) > 0)
    if not informative.any():
        return None
    differing = np.bincount(groups, values != values[first_rows(groups)][groups]) > 0
    return float(1 - differing[informative].mean())


def _one_row_each(values: Floats, groups: Ints) -> Ints:
    """Return a row of each group, with a known population if the group has one."""
    rows, known = first_rows(groups), np.flatnonzero(~np.isnan(values))
    rows[groups[known]] = known
    return np.sort(rows)


def _is_alike_in_all_areas(values: Floats, keys: Sequence[Ints]) -> bool:
    return _share_repeated(values, combined(np.zeros(len(values), np.int64), keys)) == 1


def _check_strata(
    name: str, values: Floats, areas: Ints, strata: Mapping[str, Ints], others: Sequence[Ints]
) -> None:
    """Refuse an area's whole population where one for each stratum is needed."""
    for stratum in strata:
        keys = [*others, *(strata[other] for other in strata if other != stratum)]
        if (_share_repeated(values, combined(areas, keys)) or 0) < _MOSTLY_REPEATED:
            continue
        if not _is_alike_in_all_areas(values, keys):
            raise InputError(
                f"{name} is the same for every value of {stratum!r} in an area, so these are not "
                f"populations by {stratum}, and nothing would be adjusted. Give the population of "
                f"each class, or do not adjust for {stratum!r}. If the classes really are of equal "
                f"size, use {spelt('repeats', 'add')}"
            )
        announce(
            "equal populations added",
            f"{name} is the same for every area and every value of {stratum!r}; it was taken as "
            "given, as the population of each class",
        )


def _is_taken_once(
    name: str, column: str | None, share: float | None, is_alike: bool, repeats: Repeats | None
) -> bool:
    """Tell whether a population that repeats over a column of classes is to be counted once.

    `share` comes from `_share_repeated`, and `is_alike` says that every area has the same
    population. `column` is None for rows that agree in every column.
    """
    rows = (
        "rows that no column tells apart" if column is None else f"rows that differ in {column!r}"
    )
    if share is None or share < _OFTEN_REPEATED:
        return False
    if share < _MOSTLY_REPEATED:
        announce(
            "equal populations added",
            f"{name} is repeated on {rows} in {share:.0%} of their groups, but was added up, since "
            "it differs in the rest; check that each row has people of its own",
        )
        return False
    if share < 1:
        raise InputError(
            f"{name} is repeated on {rows} in {share:.0%} of their groups, but differs in the "
            "rest. Correct those if it is one population; if each row has people of its own, use "
            f"{spelt('repeats', 'add')}"
        )
    if repeats is None and is_alike and column is not None and names_a_class_of_people(column):
        announce(
            "equal populations added",
            f"{name} is the same in every area on {rows}, and was added up over them; if it is "
            f"the population of the whole area, use {spelt('repeats', 'once')}",
        )
        return False
    return True


def _is_taken_once_in_time(name: str, column: str, groups: Ints) -> bool:
    """Tell whether a population that is the same in every period is to be counted once.

    It is if some areas have fewer rows than others: the table then omits periods without cases,
    and adding up the rows would give those areas too few person-years.
    """
    sizes = np.bincount(groups)
    if sizes.min() < sizes.max():
        return True
    announce(
        "person-years",
        f"{name} is the same on all of an area's rows that differ in {column!r}, and was added up "
        f"{sizes[0]} times. That gives person-years if the rows are years; "
        f"{spelt('repeats', 'once')} takes it once",
    )
    return False


def counted_rows(
    name: str,
    values: Floats,
    areas: Ints,
    *,
    dates: Sequence[Ints] = (),
    strata: Mapping[str, Ints] | None = None,
    classes: Mapping[str, Ints] | None = None,
    periods: Mapping[str, Ints] | None = None,
    repeats: Repeats | None = None,
    noun: str = "population",
) -> Bools:
    """Tell which rows' populations add up to that of each area, date and stratum.

    Each column in turn is set aside if the population does not change over it, and one row then
    stands for those that differ only in that column. All columns are given as codes from 0.

    Parameters
    ----------
    name : str
        What messages call the population, such as ``"'pop' in people.csv"``.
    values, areas : array
        Each row's population and area.
    dates, strata
        The columns that stay apart. A population that is repeated over a stratum is an error.
    classes, periods
        The columns that are added up. A population is added over `periods` even if it is repeated,
        which gives person-years.
    repeats : {"once", "add"}, optional
        Take a repeated population once, even over `periods`; or add up every row.
    noun : str
        What the values are, in the account.

    Examples
    --------
    >>> areas, causes = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])
    >>> people = np.array([50.0, 50, 70, 70])
    >>> float(people[counted_rows("pop", people, areas, classes={"cause": causes})].sum())
    120.0
    """
    if repeats == "add":
        return np.ones(len(values), bool)
    strata, periods = strata or {}, periods or {}
    added = {**(classes or {}), **periods}
    rows, repeated_over = np.arange(len(values)), []
    for column in (None, *added):
        rest = [codes for other, codes in added.items() if other != column]
        keys = [codes[rows] for codes in (*dates, *strata.values(), *rest)]
        groups = combined(areas[rows], keys)
        if group_count(groups) == len(rows):
            continue
        share = _share_repeated(values[rows], groups)
        if column is not None and column in periods:
            once = share == 1 and (
                repeats == "once" or _is_taken_once_in_time(name, column, groups)
            )
            if share != 1:
                note("person-years", f"{name} was added up over {column!r}, giving person-time")
        else:
            is_alike = share == 1 and _is_alike_in_all_areas(values[rows], keys)
            once = _is_taken_once(name, column, share, is_alike, repeats)
        if once:
            rows = rows[_one_row_each(values[rows], groups)]
            repeated_over.append(column)
            added = {other: codes for other, codes in added.items() if other != column}
    others = [codes[rows] for codes in (*dates, *added.values())]
    by_stratum = {stratum: codes[rows] for stratum, codes in strata.items()}
    _check_strata(name, values[rows], areas[rows], by_stratum, others)
    if repeated_over:
        columns = listing(repr(column) for column in repeated_over if column is not None)
        which = f"an area's rows that differ in {columns}" if columns else "an area's rows"
        record = note if repeats else announce
        record(
            f"{noun} taken once",
            f"{name} is repeated on {which}, so it was taken once; if each row has its own {noun}, "
            f"use {spelt('repeats', 'add')}",
        )
    elif repeats == "once" and group_count(combined(areas, [*dates, *strata.values()])) < len(rows):
        raise InputError(
            f"{spelt('repeats', 'once')} needs a population that is repeated, but {name} differs "
            f"among an area's rows; choose the rows that you want with {spelt('where')}"
        )
    counted = np.zeros(len(values), bool)
    counted[rows] = True
    return counted


def check_people(name: str, pop: Floats, cases: Floats, ids: pd.Index) -> None:
    """Warn of populations that are fractions below their cases, as if given in thousands."""
    suspect = (pop < cases) & (pop != np.rint(pop))
    if suspect.any():
        announce(
            "fractional populations",
            f"{name} is a fraction, and less than the cases, in {name_areas(ids, suspect)} (such "
            f"as {pop[suspect][0]:g}). It may be in thousands, or have a thousands separator; in "
            f"that case give the decimal mark with {spelt('decimal')}",
        )
