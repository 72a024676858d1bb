"""The account of what was read: its totals, and each rule that a reader applied."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from arealstats.core.errors import is_silenced, warn
from arealstats.core.wording import counted, number

if TYPE_CHECKING:
    import pandas as pd

# Each note that has been taken, with the name of its rule.
_notes: ContextVar[dict[str, str] | None] = ContextVar("notes", default=None)


@dataclass(frozen=True)
class Account:
    """What was read from files or dated tables. A total that does not apply is None.

    Attributes
    ----------
    areas : int or None
        The number of areas or locations.
    cases : float or None
        The cases that were used, without any suppressed cells.
    population : float or None
        The people at risk. In a scan in time this is their mean over the study.
    periods : int or None
        The periods that were scanned, without any that were left out as missing.
    notes : list of str
        A sentence for each rule that changed how the data were read.
    rules : list of str
        The same rules, in a few words each.
    """

    areas: int | None = None
    cases: float | None = None
    population: float | None = None
    periods: int | None = None
    notes: list[str] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        totals = []
        if self.areas is not None:
            totals.append(counted(self.areas, "area"))
        if self.cases is not None:
            totals.append(counted(self.cases, "case"))
        if self.population is not None:
            totals.append(f"{number(self.population, 6)} people")
        if self.periods is not None:
            totals.append(counted(self.periods, "period"))
        return "; ".join(filter(None, [", ".join(totals), *self.rules]))


@contextmanager
def taking_notes() -> Iterator[None]:
    """Keep this thread's notes for `account`. Nested blocks share those of the outermost."""
    outer = _notes.get()
    token = _notes.set({} if outer is None else outer)
    try:
        yield
    finally:
        _notes.reset(token)


def note(rule: str, message: str) -> None:
    """Record a reading that the data leave little doubt about. `rule` names it in a few words."""
    notes = _notes.get()
    if notes is not None and not is_silenced():
        notes.setdefault(message, rule)


def announce(rule: str, message: str) -> None:
    """Record a reading that the user should check, and warn of it once."""
    if message not in (_notes.get() or {}):
        warn(message)
    note(rule, message)


def _total(value: float | None) -> float | None:
    """Return a total as a plain number, which is an int if it is whole but for rounding."""
    if value is None:
        return None
    return round(value) if abs(value - round(value)) <= 1e-12 * abs(value) else float(value)


def account(
    areas: int | None,
    cases: float | None = None,
    population: float | None = None,
    periods: int | None = None,
) -> Account:
    """Return these totals with the notes that have been taken so far."""
    notes = _notes.get() or {}
    rules = list(dict.fromkeys(notes.values()))
    return Account(areas, _total(cases), _total(population), periods, list(notes), rules)


def account_of(areas: "pd.DataFrame") -> Account:
    """Return the account that a reader has left on its frame."""
    return Account(**areas.attrs["read"])
