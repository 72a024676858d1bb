"""Telling a period without cases from a period without data, when neither has a row."""

import math

import numpy as np

from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.inputs.steps import is_evident

_CREDIBLE = math.log(1e-3)  # the least chance at which a run of zeros is believed
_NEARBY = 7  # the fewest slots beside a run from which its rate is judged
_NEAREST = 5  # the slots with cases whose median caps the others, lest an outbreak set the rate
_PLACEHOLDER = 10  # a date so many times the study's length away is a stray on any number of rows
_PARTIAL = 0.8  # of the cases beside it; see `is_partial`
_RARE = 3  # cases in a slot; see `missing_slots`


def runs(flags: Bools) -> Ints:
    """Return a row for each run of true flags: its first position and the one after its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _usual(side: Floats) -> float:
    return float(np.quantile(side[side > 0][:_NEAREST], 0.5, method="lower"))


def is_credible(side: Floats, empty: int) -> bool:
    """Tell whether so many slots could have no case, given the cases beside them, nearest first.

    If the rate is the same in both, each case but the one that ends the run falls beside it with a
    chance in proportion to the slots there.
    """
    side = side[: max(empty, _NEARBY)]
    if side.sum() <= 1:
        return True
    cases = np.minimum(side, _usual(side)).sum()
    return bool((cases - 1) * math.log(len(side) / (len(side) + empty)) >= _CREDIBLE)


def off_schedule(cases: Floats, has_rows: Bools, *, daily: bool) -> Bools:
    """Tell which slots a schedule passes over, such as weekends, or the years between censuses."""
    slots, present = np.arange(len(cases)), np.flatnonzero(has_rows)
    weights = np.maximum(cases[present], 1)
    for cycle in (int(np.gcd.reduce(np.diff(present))), 7 if daily else 1):
        if cycle > 1 and np.ptp(present) >= cycle:
            used = np.unique(present % cycle)
            if is_evident(weights, cycle / len(used)):
                return ~np.isin(slots % cycle, used)
    return np.zeros(len(cases), bool)


def missing_slots(cases: Floats, has_rows: Bools, stated: tuple[bool, bool]) -> tuple[Bools, Bools]:
    """Tell which slots without rows have no data, and which are zeros only on the user's word.

    A run of them is zeros if the rate on either side makes that credible. If the user has `stated`
    the start or the end of the study, a run that reaches it is zeros for any rare disease.
    """
    missing, doubtful = np.zeros((2, len(cases)), bool)
    if (cases[has_rows] == 0).any():  # the table writes its zeros
        return ~has_rows, doubtful
    for first, after in runs(~has_rows).tolist():
        sides = [side for side in (cases[:first][::-1], cases[after:]) if len(side)]
        if any(is_credible(side, after - first) for side in sides):
            continue
        is_stated = (first == 0 and stated[0]) or (after == len(cases) and stated[1])
        (doubtful if is_stated and _usual(sides[0]) <= _RARE else missing)[first:after] = True
    return missing, doubtful


def strays(slots: Ints, rows: Ints, cases: Floats, slot_days: float) -> int:
    """Return how many of the first dates lie so far before the rest that they seem mistyped.

    The arguments have an item for each date: its slot in rising order, its rows and its cases.
    """
    few = max(1, min(3, 0.1 * rows.sum()), 0.03 * rows.sum())
    outer = min(int(np.searchsorted(rows.cumsum(), few, "right")), len(slots) - 3)
    for count in range(max(outer, min(1, len(slots) - 3)), 0, -1):
        empty, rest = int(slots[count] - slots[count - 1]) - 1, slots[count:] - slots[count]
        is_far = empty * slot_days >= np.clip(rest[-1] * slot_days, 30, 90)
        if count > outer:  # many rows may share a placeholder, such as 1900-01-01
            is_far = is_far and empty > _PLACEHOLDER * rest[-1]
        if is_far and empty >= 3 and empty + 1 >= 4 * np.median(np.diff(rest)):
            near = rest < max(empty, _NEARBY)
            side = np.bincount(rest[near], np.maximum(cases[count:][near], 1)).astype(float)
            if not is_credible(side, empty):
                return count
    return 0


def is_partial(cases: Floats) -> bool:
    """Tell whether the first of some slots falls short of three steady ones, beyond chance."""
    if len(cases) < 4:
        return False
    least, most = cases[1:4].min(), cases[1:4].max()
    is_short = cases[0] < _PARTIAL * least and least - cases[0] > 4 * math.sqrt(least)
    return bool(is_short and least - cases[0] > 2 * (most - least))
