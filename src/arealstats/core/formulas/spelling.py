"""Respelling one variable of a formula, such as ``I(x^2)``, for Python's parser and for output.

The text is cut into R's tokens, and each is replaced by Python's. Python then parses it, but never
runs it.
"""

import ast
import re
from dataclasses import dataclass

from arealstats.core.errors import InputError

_NAME = r"(?:[^\W\d_]|\.(?!\d))[\w.]*"
_STRING = r""""[^"\\]*"|'[^'\\]*'"""
_TOKEN = re.compile(
    rf"""\s*(?:(?P<string>{_STRING})
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?L?)
    |(?P<name>`[^`]+`|_*{_NAME}(?:\${_NAME})*)
    |(?P<operator>%in%|%/%|%%|\*\*|[<>=!]=|[-+*/^<>=!&|(),]))""",
    re.VERBOSE,
)
# Python's `not`, `and` and `or` bind as loosely as R's `!`, `&` and `|` do.
_IN_PYTHON = {"^": "**", "!": "not", "&": "and", "|": "or", "%%": "%", "%/%": "//", "%in%": "@"}
_CONSTANTS = {"TRUE": "True", "FALSE": "False", "NA": "None"}
_SPACED = {"+", "-", "*", "<", ">", "<=", ">=", "==", "!=", "=", "&", "|", "%in%"}


class UnsupportedFormulaError(InputError):
    """A formula may be valid in R, and uses something that is not evaluated here."""


@dataclass(frozen=True)
class Variable:
    """An expression that gives one value for each row.

    Attributes
    ----------
    label : str
        The expression as R writes it in the names of coefficients.
    tree : ast.expr
        Its syntax tree, whose names are stand-ins, since R's ``as.factor`` is no name in Python.
    names : dict
        R's name for each stand-in.
    """

    label: str
    tree: ast.expr
    names: dict[str, str]

    @property
    def columns(self) -> list[str]:
        """The names that it looks up in the data, which leaves out those of functions."""
        nodes = list(ast.walk(self.tree))
        functions = [node.func for node in nodes if isinstance(node, ast.Call)]
        looked_up = [n for n in nodes if isinstance(n, ast.Name) and n not in functions]
        return list(dict.fromkeys(self.names[node.id] for node in looked_up))

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return read_variable, (self.label,)  # a syntax tree belongs to one version of Python


def quoted(name: str) -> str:
    """Put a column's name in backticks if R would need them.

    >>> quoted("rate.74"), quoted("median income")
    ('rate.74', '`median income`')
    """
    is_plain = re.fullmatch(rf"{_NAME}(?:\${_NAME})*", name) and name not in _CONSTANTS
    return name if is_plain else f"`{name}`"


def with_names_joined(formula: str) -> str:
    """Make one token of a name such as ``nc$rate``, and of a call such as ``log (x)``."""

    def joined(found: re.Match[str]) -> str:
        if found["dollar"]:
            return f"`{found['dollar']}`"
        return found["function"] or found[0]

    names = rf"(?P<dollar>{_NAME}(?:\${_NAME})+)|(?P<function>{_NAME})\s+(?=\()"
    return re.sub(rf"{_STRING}|`[^`]*`|{names}", joined, formula)


def _number_as_in_r(text: str) -> str:
    """Write a number in whichever of the fixed and the scientific form is shorter."""
    if text.endswith("L"):
        return text
    mantissa, exponent = f"{float(text):.14e}".split("e")
    scientific = f"{mantissa.rstrip('0').rstrip('.')}e{exponent}"
    fixed = f"{float(text):.15g}"
    return fixed if len(fixed) <= len(scientific) else scientific


def _tokens(text: str) -> list[tuple[str, str]]:
    """Return the kind and the text of each token."""
    tokens, position = [], 0
    while text[position:].strip():
        found = _TOKEN.match(text, position)
        if found is None or found.lastgroup is None:
            rest = text[position:].strip()
            raise UnsupportedFormulaError(
                f"the formula's {text.strip()} cannot be read from {rest!r} on; "
                "work it out as a column of the data, and name that"
            )
        tokens.append((found.lastgroup, found[found.lastgroup].replace("**", "^")))
        position = found.end()
    return tokens


def _label(tokens: list[tuple[str, str]]) -> str:
    parts, follows_value = [], False
    for kind, text in tokens:
        if kind == "string":
            parts.append(f'"{text[1:-1]}"')
        elif kind == "number":
            parts.append(_number_as_in_r(text))
        elif kind == "name":
            parts.append(text if text in _CONSTANTS else quoted(text.strip("`")))
        elif text == ",":
            parts.append(", ")
        else:
            parts.append(f" {text} " if text in _SPACED and follows_value else text)
        follows_value = kind != "operator" or text == ")"
    return "".join(parts)


def read_variable(text: str) -> Variable:
    """Parse an R expression.

    >>> read_variable("I(a+b^2/1e3)").label
    'I(a + b^2/1000)'
    """
    tokens = _tokens(text)
    words: list[str] = []
    names: dict[str, str] = {}
    for kind, token in tokens:
        if kind == "name" and token not in _CONSTANTS:
            words.append(f"name{len(names)}")
            names[words[-1]] = token.strip("`")
        elif kind == "number":
            words.append(repr(float(token.removesuffix("L"))))
        elif kind == "string":
            words.append(repr(token[1:-1]))
        else:
            words.append(_IN_PYTHON.get(token) or _CONSTANTS.get(token, token))
    try:
        tree = ast.parse(" ".join(words), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"the formula's {text.strip()!r} is not a whole expression; a name with spaces needs "
            "backticks"
        ) from None
    return Variable(_label(tokens), tree, names)
