"""Telling which options a caller gave, and refusing those that do not apply."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from arealstats.core.errors import InputError, spelt

Value = TypeVar("Value")


def given(options: Mapping[str, Value | None]) -> dict[str, Value]:
    """Leave out the options that are None, so that a function's own defaults apply."""
    return {name: value for name, value in options.items() if value is not None}


def given_names(function: Callable[..., object], values: Mapping[str, object]) -> list[str]:
    """Name the parameters whose values are not their defaults. An empty list counts as none."""
    return [
        name
        for name, parameter in inspect.signature(function).parameters.items()
        if not _is_default(values[name], parameter.default)
    ]


def _is_default(value: object, default: object) -> bool:
    if isinstance(value, list | tuple | dict):
        return not value
    return value is default or (isinstance(value, str) and value == default)


def refuse(who: str, names: Iterable[str]) -> None:
    """Refuse any options that are named, as ones that `who` does not take."""
    if refused := [spelt(name) for name in names]:
        raise InputError(f"{who} does not take {' or '.join(refused)}")


def require(options: Mapping[str, object]) -> None:
    """Insist that none of some options is None."""
    if missing := [spelt(name) for name, value in options.items() if value is None]:
        raise InputError(f"{' and '.join(missing)} must be given")
