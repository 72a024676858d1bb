"""Checks of single options, made once at the public boundary."""

import math
from collections.abc import Collection, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar, get_args, overload

import numpy as np

from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Alternative

if TYPE_CHECKING:
    from typing_extensions import TypeForm

Text = TypeVar("Text", bound=str)
_AlternativeInR: TypeAlias = Literal["greater", "less", "two.sided"]


class Default(int):
    """A default that a function can tell from the same number passed on purpose."""


def options_of(alias: object) -> tuple[str, ...]:
    """Return the options of a ``Literal``, or of a union of them, in the order written.

    >>> from typing import Literal
    >>> options_of(Literal["high", "low"] | Literal["both"])
    ('high', 'low', 'both')
    """
    options: list[str] = []
    for member in get_args(alias):
        options += [member] if isinstance(member, str) else options_of(member)
    return tuple(options)


@overload
def choice(name: str, value: Text, options: Sequence[str]) -> Text: ...
@overload
def choice(name: str, value: object, options: Sequence[str]) -> str: ...
@overload
def choice(name: str, value: object, options: "TypeForm[Text]") -> Text: ...
def choice(name: str, value: object, options: object) -> str:
    """Return `value` if it is one of `options`: a ``Literal`` alias, or a sequence of texts.

    >>> from arealstats.core.types import Rates
    >>> choice("rates", "low", Rates)
    'low'
    """
    allowed = options if isinstance(options, Collection) else options_of(options)
    if not isinstance(value, str) or value not in allowed:
        listed = ", ".join(repr(option) for option in allowed)
        raise InputError(f"{spelt(name)} must be one of {listed}; got {value!r}")
    return value


def alternative(value: object) -> Alternative:
    """Return R's spelling of an alternative hypothesis; ``"two-sided"`` is accepted too."""
    if isinstance(value, str) and value == "two-sided":
        return "two.sided"
    return choice("alternative", value, _AlternativeInR)


def flag(name: str, value: object) -> bool:
    """Return `value` if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{spelt(name)} must be True or False; got {value!r}")
    return bool(value)


def number(
    name: str,
    value: object,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    above: float = -math.inf,
    below: float = math.inf,
) -> float:
    """Return a finite number within inclusive (`low`, `high`) and exclusive bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{spelt(name)} must be a finite number; got {value!r}")
    result = float(value)
    if not (low <= result <= high and above < result < below):
        bounds = {"at least": low, "above": above, "at most": high, "below": below}
        wanted = " and ".join(
            f"{words} {bound:.15g}" for words, bound in bounds.items() if math.isfinite(bound)
        )
        raise InputError(f"{spelt(name)} must be {wanted}; got {value}")
    return result


def integer(name: str, value: object, *, low: int = 0, high: int = 2**31 - 1) -> int:
    """Return a whole number from `low` to `high`; ``999.0`` counts as one, as it does in R."""
    checked = number(name, value, low=low, high=high)
    if not checked.is_integer():
        raise InputError(f"{spelt(name)} must be a whole number; got {value}")
    return int(value) if isinstance(value, Integral) else int(checked)  # a float holds only 53 bits


def as_names(given: Sequence[str]) -> list[str]:
    """Return a list of names, where one name alone may stand for a list of one."""
    return [given] if isinstance(given, str) else list(given)
