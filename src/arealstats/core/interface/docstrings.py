"""Completing docstrings, so that the text of a shared parameter or result is written once.

A function's docstring describes what is particular to it. Its package's `Glossary`, used as a
decorator, adds an entry for each other parameter, and a Returns section.
"""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Callable
from typing import TypeVar

from arealstats.core.interface.r_habits import explaining

F = TypeVar("F", bound=Callable[..., object])

_HEADING = re.compile(r"\n\n(\w+)\n-{4,}\n")
_ORDER = ("Parameters", "Returns", "Raises", "Examples")


def sections(docstring: str) -> dict[str, str]:
    """Split a NumPy docstring at its headings; the text before them is under ""."""
    opening, *rest = _HEADING.split(inspect.cleandoc(docstring))
    return {"": opening, **dict(zip(rest[::2], rest[1::2], strict=True))}


def entries(text: str) -> dict[str, str]:
    """Return the entries of a section by name. An entry may have several names."""
    found = re.split(r"\n(?=\S)", text.strip()) if text.strip() else []
    return {
        name.strip().lstrip("*"): entry
        for entry in found
        for name in entry.partition("\n")[0].partition(" : ")[0].split(",")
    }


def _fields(kind: object) -> list[str]:
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", ()))


class Glossary:
    """Entries for the parameters and result types that a package's functions share."""

    def __init__(self, parameters: str, returns: str = "", base: "Glossary | None" = None) -> None:
        self.parameters: dict[str, str] = (base.parameters if base else {}) | entries(parameters)
        self.returns: dict[str, str] = (base.returns if base else {}) | entries(returns)

    def _returns(self, function: Callable[..., object], own: str | None) -> str | None:
        """Describe the result, and name its fields. Annotations are text in these modules."""
        name = str(function.__annotations__.get("return")).partition("[")[0]
        home = inspect.unwrap(function).__globals__
        text, fields = own or self.returns.get(name), _fields(home.get(name))
        if text is None or not fields:
            return text and text.removeprefix("pd.")
        named = f"Its fields are {', '.join(f'``{field}``' for field in fields)}."
        return f"{text}\n{textwrap.indent(textwrap.fill(named, 92), '    ')}"

    def __call__(self, function: F) -> F:
        """Complete a function's docstring, and have it explain arguments that only R takes."""
        if function.__doc__ is None:  # as under python -OO
            return explaining(function)
        parts = sections(function.__doc__)
        known = self.parameters | entries(parts.get("Parameters", ""))
        names = inspect.signature(function).parameters
        parts["Parameters"] = "\n".join(dict.fromkeys(known[n] for n in names if n in known))
        parts["Returns"] = self._returns(function, parts.get("Returns")) or ""
        titles = [title for title in dict.fromkeys((*_ORDER, *parts)) if title and parts.get(title)]
        function.__doc__ = parts[""] + "".join(
            f"\n\n{title}\n{'-' * len(title)}\n{parts[title]}" for title in titles
        )
        return explaining(function)
