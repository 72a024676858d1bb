"""The values in a port, and the Python code that stands for them."""

from __future__ import annotations

import keyword
import math
import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any


class UnportableError(Exception):
    """A call cannot be said in Python. The message says why."""


@dataclass(eq=False)
class Variable:
    """A name in the port: the result of a call, or data that other R code made on `line`."""

    value: Any
    wanted: str | None  # the script's own name for it
    fallback: str
    line: int
    r_code: str | None = None  # of data
    source: Code | None = None  # of what is neither, such as a random stream
    edits: tuple[int, ...] = ()  # the lines after `line` that changed a part of the data
    name: str = field(default="", init=False)  # given once the whole port is known


@dataclass(frozen=True)
class Code:
    """An expression and its value. Each ``{}`` in `form` stands for one of `parts`."""

    value: Any
    form: str
    parts: tuple[Code | Variable | str, ...] = ()

    @classmethod
    def of(cls, variable: Variable) -> Code:
        """The variable itself."""
        return cls(variable.value, "{}", (variable,))

    @classmethod
    def literal(cls, value: Any) -> Code:
        """A number, a flag, None or a text, or a list or dict of those."""
        return cls(value, "{}", (_literal(value),))

    def then(self, form: str, value: Any) -> Code:
        """This expression inside another."""
        return Code(value, form, (self,))

    def variables(self) -> list[Variable]:
        """The variables that it uses, in order."""
        inner = (
            [p] if isinstance(p, Variable) else p.variables()
            for p in self.parts
            if not isinstance(p, str)
        )
        return [variable for found in inner for variable in found]

    def __str__(self) -> str:
        return self.form.format(*(p.name if isinstance(p, Variable) else p for p in self.parts))


def _literal(value: Any) -> str:
    """Write a value as Python. Text is escaped, so that it stays text whatever it holds."""
    if isinstance(value, str):
        escaped = (
            c if c.isprintable() and c not in '"\\' else '\\"' if c == '"' else repr(c)[1:-1]
            for c in value
        )
        return f'"{"".join(escaped)}"'
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return (
        f'float("{value}")'
        if isinstance(value, float) and not math.isfinite(value)
        else repr(value)
    )


def comment(text: str) -> str:
    """Make text safe after a ``#``: one line, of characters that show as what they are."""
    return "".join(c if c.isprintable() else " " for c in text)


def identifier(text: str) -> str:
    """Make a Python name, and a safe file name, of an R name or of a short expression."""
    name = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", text)).strip("_")[:40]
    name = name if name.isidentifier() else f"x_{name}" if f"x_{name}".isidentifier() else "x"
    return f"{name}_" if keyword.iskeyword(name) or name in RESERVED else name


RESERVED = ("ar", "load", "DATA", "OUTPUT", "Path", "print", "float", "str", "range")
