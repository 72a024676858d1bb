"""The values in a port, and the Python code that stands for them."""

from __future__ import annotations

import keyword
import math
import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

# The names that a port itself needs.
_RESERVED = (
    "ar", "np", "pd", "r", "files", "stream", "load", "DATA", "Path", "print", "float", "int",
    "str", "bool", "list", "len", "range", "next", "iter", "SystemExit",
)  # fmt: skip


class UnportableError(Exception):
    """A call cannot be said in Python. The message says why."""


@dataclass(eq=False)
class Variable:
    """A name in the port: for the result of a call, for data, or for a random stream.

    Attributes
    ----------
    script_name, default_name : str
        The script's own name for the value, if it has one, and the name to use otherwise.
    line : int
        The line of the script that made the value.
    r_code : str, optional
        For data, the R expression that gave them.
    source : Code, optional
        For a random stream, the Python expression that makes it.
    edits : tuple of int
        The lines after `line` that changed a part of the data.
    name : str
        Its name in the port, which is chosen once the whole port is known.
    """

    value: object
    script_name: str | None
    default_name: str
    line: int
    r_code: str | None = None
    source: Code | None = None
    edits: tuple[int, ...] = ()
    name: str = field(default="", init=False)


@dataclass(frozen=True)
class Code:
    """An expression and its value. Each ``{}`` in `form` stands for one of `parts`."""

    value: Any  # of whichever type the parameter that it is passed to has
    form: str
    parts: tuple[Code | Variable | str, ...] = ()

    @classmethod
    def of(cls, variable: Variable) -> Code:
        """The variable itself."""
        return cls(variable.value, "{}", (variable,))

    @classmethod
    def literal(cls, value: object) -> Code:
        """A number, a flag, None or a text, or a list or dict of those."""
        return cls(value, "{}", (_literal(value),))

    def then(self, form: str, value: object) -> Code:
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


def _escaped(character: str) -> str:
    if character == '"':
        return '\\"'
    is_plain = character.isprintable() and character != "\\"
    return character if is_plain else repr(character)[1:-1]


def _literal(value: object) -> str:
    """Write a value as Python. Text is escaped, so that it stays text whatever it holds."""
    if isinstance(value, str):
        return f'"{"".join(map(_escaped, value))}"'
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return repr(value)


def comment(text: str) -> str:
    """Make text safe after a ``#``: one line, of characters that show as what they are."""
    return "".join(c if c.isprintable() else " " for c in text)


def identifier(text: str) -> str:
    """Make a Python name, and a safe file name, of an R name or of a short expression."""
    name = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", text)).strip("_")[:40]
    if not name.isidentifier():
        name = f"x_{name}" if f"x_{name}".isidentifier() else "x"
    return f"{name}_" if keyword.iskeyword(name) or name in _RESERVED else name
