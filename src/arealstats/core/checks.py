"""Checks of single options, made once at the public boundary."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Alternative

Text = TypeVar("Text", bound=str)


class Default(int):
    """A default that a function can tell from the same number passed on purpose."""


def choice(name: str, value: Text, options: Sequence[str]) -> Text:
    """Return `value` if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        allowed = ", ".join(repr(option) for option in options)
        raise InputError(f"{spelt(name)} must be one of {allowed}; got {value!r}")
    return value


def alternative(value: Any) -> Alternative:
    """Return R's spelling of an alternative hypothesis; ``"two-sided"`` is accepted too."""
    if isinstance(value, str) and value == "two-sided":
        return "two.sided"
    return choice("alternative", value, ("greater", "less", "two.sided"))


def flag(name: str, value: Any) -> bool:
    """Return `value` if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{spelt(name)} must be True or False; got {value!r}")
    return bool(value)


def number(
    name: str,
    value: Any,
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
        wanted = " and ".join(f"{k} {v:.15g}" for k, v in bounds.items() if math.isfinite(v))
        raise InputError(f"{spelt(name)} must be {wanted}; got {value}")
    return result


def integer(name: str, value: Any, *, low: int = 0, high: int = 2**31 - 1) -> int:
    """Return a whole number from `low` to `high`; ``999.0`` counts as one, as it does in R."""
    if not number(name, value, low=low, high=high).is_integer():
        raise InputError(f"{spelt(name)} must be a whole number; got {value}")
    return int(value)
