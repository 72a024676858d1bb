"""What a known difference is, and the two answers that it is asked to explain."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, TypeVar, cast

import numpy as np
import numpy.typing as npt

from arealstats.core.types import Array, Bools
from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.crosscheck.report import Answer, agreement

_Finding = TypeVar("_Finding")


@dataclass(frozen=True)
class Script:
    """What is known of a call whose answer came from a user's script, and not from the harness.

    Attributes
    ----------
    r_name : str
        The R function that the script called.
    on_cores : bool
        Whether it ran after ``set.coresOption``.
    has_unlike_argument : bool
        Whether an argument is an earlier result that had a known difference.
    answer_afresh : callable
        Gives the answer of the R that ran the script to our own arguments, with the harness's
        settings.
    """

    r_name: str
    on_cores: bool
    has_unlike_argument: bool
    answer_afresh: Callable[[], Answer]


@dataclass(frozen=True, eq=False)
class Discrepancy:
    """A call to which Python and R gave different answers.

    Attributes
    ----------
    function : str
        The name of the Python function. The types of `arguments`, `inputs` and `result` depend on
        it, and each known difference reads them only for the functions that it lists.
    arguments, inputs : mapping
        The arguments of the Python call, and the same as the plain data that R was given.
    result, fields
        Python's result, and its fields.
    theirs : mapping
        The fields of R's answer.
    failed : frozenset of str
        The names of the fields that differ.
    script : Script or None
        What is known of the call, if a user's script made it.
    agrees_afresh : callable
        Asks the script's R again with our arguments, and tells whether it then gives our answer.
        Without a script, it gives False.
    """

    function: str
    arguments: Mapping[str, Any]
    inputs: Mapping[str, Any]
    result: Any
    fields: Fields
    theirs: Mapping[str, Array]
    failed: frozenset[str]
    script: Script | None
    agrees_afresh: Callable[[], bool]
    _findings: dict[object, object] = field(default_factory=dict, init=False, repr=False)

    def once(self, work: Callable[[Discrepancy], _Finding]) -> _Finding:
        """Return ``work(self)``, which is worked out once however many differences ask for it."""
        if work not in self._findings:
            self._findings[work] = work(self)
        return cast(_Finding, self._findings[work])

    @property
    def ours(self) -> Mapping[str, Array]:
        """The fields of Python's answer."""
        return self.fields.values

    def differs(self, name: str) -> Bools:
        """Mark the items of a field on which the answers differ."""
        if name not in self.failed:
            return np.zeros(len(self.ours[name]), bool)
        return ~agreement(name, self.ours[name], self.theirs[name], self.fields.monte_carlo)

    def has(self, side: Mapping[str, Array], **expected: npt.ArrayLike) -> bool:
        """Tell whether one of the answers has these values, in those of the fields that it has."""
        for name, values in Fields().add(**expected).values.items():
            if name in side and not (
                len(side[name]) == len(values)
                and agreement(name, side[name], values, self.fields.monte_carlo).all()
            ):
                return False
        return True


@dataclass(frozen=True)
class Difference:
    """One way in which R's answer is known to differ.

    Attributes
    ----------
    name, reason : str
        What the catalogue calls it, and what a report says.
    functions : tuple of str
        Where it can occur. That is never enough for it to apply.
    fields : tuple of str
        The fields that it can excuse. Here and in `functions`, ``*`` stands for any text.
    holds : callable
        Works out what each side must have answered in those fields, and tells whether both did. It
        raises `NotComparableError` if our answer is right, and R's cannot be worked out.
    varies : bool
        Whether it comes and goes with the machine that R runs on.
    """

    name: str
    reason: str
    functions: tuple[str, ...]
    fields: tuple[str, ...]
    holds: Callable[[Discrepancy], bool]
    varies: bool = False

    def could_excuse(self, found: Discrepancy) -> set[str]:
        """Name the fields of a discrepancy that this would excuse, if it holds."""
        if not any(fnmatchcase(found.function, pattern) for pattern in self.functions):
            return set()
        return {
            name
            for name in found.failed
            if name in found.ours
            and name in found.theirs
            and any(fnmatchcase(name, pattern) for pattern in self.fields)
        }


def positions_in(text: Array) -> list[list[int]]:
    """Read a field of R's numbers, such as "2 5", as lists of positions."""
    return [[int(number) - 1 for number in row.split()] for row in text]
