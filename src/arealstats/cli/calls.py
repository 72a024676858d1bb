"""Library calls that can be run or written out, and the flags that they need."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import arealstats as ar
from arealstats.cli import options as o
from arealstats.core.errors import InputError


class Code(list[Any]):
    """A list that is written out as the code that gives it."""

    def __init__(self, code: str, items: Sequence[Any]) -> None:
        super().__init__(items)
        self.code = code

    def __repr__(self) -> str:
        return self.code


class Call(NamedTuple):
    """A library call that can be run, or written out as code. Its arguments are (code, value)."""

    function: str
    arguments: Sequence[tuple[str, Any]]
    options: dict[str, Any]

    def run(self) -> Any:
        """Make the call."""
        return getattr(ar, self.function)(
            *(value for _, value in self.arguments), **given(self.options)
        )

    def __str__(self) -> str:
        words = [code for code, _ in self.arguments] + [
            f"{name}={value!r}" for name, value in given(self.options).items()
        ]
        return f"ar.{self.function}({', '.join(words)})"


def given(options: dict[str, Any]) -> dict[str, Any]:
    """Leave out the options that were not set, so that the library's defaults apply."""
    return {name: value for name, value in options.items() if value is not None}


def require(**flags: Any) -> None:
    """Insist on flags that this use of a command needs."""
    missing = [o.spelt(name) for name, value in flags.items() if value is None]
    if missing:
        raise InputError(f"{' and '.join(missing)} must be given")


def changed(*groups: Any) -> dict[str, Any]:
    """Return the options that were given in some groups."""
    return {
        f.name: getattr(group, f.name)
        for group in groups
        for f in fields(group)
        if getattr(group, f.name) not in (f.default, [])
    }


def refuse(who: str, names: Sequence[str]) -> None:
    """Refuse any flags that are named, as ones that `who` does not take."""
    if names:
        raise InputError(f"{who} does not take {' or '.join(map(o.spelt, names))}")
