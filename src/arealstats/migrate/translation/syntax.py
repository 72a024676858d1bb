"""The syntax tree of an R script, as R's parser gave it, with its pipes turned into calls."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from arealstats.io.r.values import RValue

ARROWS = ("<-", "=", "<<-")
_WRAPPERS = ("invisible", "suppressMessages", "suppressWarnings", "try")
_ONLY_FOR_ERRORS = (["", "error"], ["error", "expr"])  # the names of tryCatch's arguments


@dataclass(frozen=True)
class Name:
    """A symbol. The empty argument of ``x[, 1]`` is one with no letters."""

    name: str


@dataclass(frozen=True)
class Constant:
    """A number, a flag or a text. NULL is None, and every NA is NaN."""

    value: float | str | bool | None


@dataclass(frozen=True)
class Function:
    """A function's parameters, each with its default or an empty name, and its body."""

    parameters: tuple[tuple[str, Node], ...]
    body: Node


@dataclass(frozen=True)
class Call:
    """A call, which in R is also every operator, assignment and loop.

    Attributes
    ----------
    function : str
        Its name without any package, or "" if an expression gives the function.
    arguments : tuple
        Each argument with its name, or with "".
    lines : tuple
        For braces, the first and the last line of each statement inside.
    text : str or None
        For a formula, its text. For ``system.file``, the path that it gives.
    package : str
        The package that the script names before the function, if it names one.
    """

    function: str
    arguments: tuple[tuple[str, Node], ...]
    lines: tuple[tuple[int, int], ...] = ()
    text: str | None = None
    package: str = ""

    @classmethod
    def of(cls, function: str, *operands: Node) -> Call:
        """Make a call whose arguments have no names."""
        return cls(function, tuple(("", operand) for operand in operands))

    @property
    def operands(self) -> list[Node]:
        """The arguments without their names."""
        return [node for _, node in self.arguments]


Node: TypeAlias = Name | Constant | Function | Call
EMPTY = Name("")


def is_call(node: Node, *functions: str) -> bool:
    """Tell whether a node calls one of these functions."""
    return isinstance(node, Call) and node.function in functions


def word_of(node: Node) -> str | None:
    """Return the name of a column or a variable, which R takes with or without quotes."""
    if isinstance(node, Name):
        return node.name
    return node.value if isinstance(node, Constant) and isinstance(node.value, str) else None


def walk(node: Node) -> Iterator[Node]:
    """Yield a node and all that it holds."""
    yield node
    if isinstance(node, Call):
        for operand in node.operands:
            yield from walk(operand)
    elif isinstance(node, Function):
        for part in (*(default for _, default in node.parameters), node.body):
            yield from walk(part)


def functions_in(node: Node) -> set[str]:
    """Return the names of the functions that are called."""
    return {part.function for part in walk(node) if isinstance(part, Call)}


def words_in(node: Node) -> set[str]:
    """Return every name and every text, any of which may stand for a variable or a column."""
    return {word for part in walk(node) if (word := word_of(part))} | functions_in(node)


def variable_of(target: Node) -> str | None:
    """Return the variable that an assignment changes: ``x`` for ``names(x)[1] <- ...``."""
    while isinstance(target, Call) and target.arguments:
        target = target.operands[0]
    return word_of(target)


def assigned_in(node: Node) -> list[str]:
    """List the variables that a statement may assign, whether or not it did."""
    if not isinstance(node, Call) or node.function in ("local", "within"):
        return []
    own = variable_of(node.operands[0]) if node.function in (*ARROWS, "for") else None
    inner = [name for operand in node.operands for name in assigned_in(operand)]
    return list(dict.fromkeys([own, *inner] if own else inner))


def unguarded(node: Node) -> Node:
    """Take ``try`` and its like off an expression. Where R catches an error, a port stops."""
    while isinstance(node, Call) and node.arguments:
        names = [name for name, _ in node.arguments]
        catches_errors = node.function == "tryCatch" and sorted(names) in _ONLY_FOR_ERRORS
        if not catches_errors and node.function not in _WRAPPERS:
            break
        node = next(operand for name, operand in node.arguments if name not in ("error", "silent"))
    return node


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """Put values in place of names, except in formulas and functions."""
    if isinstance(node, Name):
        return values.get(node.name, node)
    if not isinstance(node, Call) or node.function == "~":
        return node
    inner = tuple((key, substituted(operand, values)) for key, operand in node.arguments)
    return replace(node, arguments=inner)


def _piped(value: Node, step: Node) -> Node:
    """Turn magrittr's ``value %>% step`` into a call. R's parser does so itself for ``|>``."""
    if isinstance(step, Name):
        return Call.of(step.name, value)
    if isinstance(step, Call) and step.function == "::":
        return Call.of(word_of(step.operands[1]) or "", value)
    if not isinstance(step, Call):
        return Call.of("", value, step)
    if Name(".") not in step.operands and step.function != "{":
        step = replace(step, arguments=(("", Name(".")), *step.arguments))
    return substituted(step, {".": value})


def _constant(raw: RValue) -> Constant:
    if raw.data is None:
        return Constant(None)
    item = raw.data.tolist()[0]
    if item is None:
        return Constant(np.nan)
    is_whole = isinstance(item, float) and item.is_integer() and abs(item) < 2**53
    return Constant(int(item) if is_whole else item)


def spans_of(raw: RValue | None) -> tuple[tuple[int, int], ...]:
    """Read the first and the last line of each of some statements."""
    lines = [] if raw is None else raw.data.tolist()
    return tuple(zip(lines[::2], lines[1::2], strict=True))


def node_of(raw: RValue) -> Node:
    """Read one of the trees that ``r_reference/migrate/syntax.R`` writes."""
    items = raw.items
    kind = items["kind"].data[0]
    if kind == "name":
        return Name(items["name"].data[0])
    if kind == "constant":
        return _constant(items["value"])
    parts, names = [node_of(part) for part in items["parts"].data], items["names"].data.tolist()
    if kind == "function":
        return Function(tuple(zip(names, parts[:-1], strict=True)), parts[-1])
    head, arguments = parts[0], tuple(zip(names[1:], parts[1:], strict=True))
    package = ""
    if isinstance(head, Call) and head.function in ("::", ":::"):
        package, head = word_of(head.operands[0]) or "", head.operands[1]
    function = word_of(head) or ""
    if function == "%>%":
        return _piped(parts[1], parts[2])
    if function == "%<>%":
        return Call.of("<-", parts[1], _piped(parts[1], parts[2]))
    if not function:
        arguments = (("", head), *arguments)
    text = items["text"].data[0] if "text" in items else None
    return Call(function, arguments, spans_of(items.get("lines")), text, package)


def columns_set_by(node: Node, variable: str) -> list[str]:
    """List the columns that a statement sets in a table, if it can change nothing else there."""
    if not isinstance(node, Call) or node.function not in ("<-", "="):
        return []
    target, value = node.operands
    if target == Name(variable):
        columns: list[str] = []
        while isinstance(value, Call) and value.function == "mutate":
            columns = [*(name for name, _ in value.arguments[1:]), *columns]
            value = value.operands[0]
        return list(dict.fromkeys(columns)) if value == target and all(columns) else []
    tables = (Name(variable), Call.of("@", Name(variable), Name("data")))
    while isinstance(target, Call) and target.arguments:
        last = target.operands[-1]
        names_column = target.function == "$" or (
            target.function == "[[" and isinstance(last, Constant)
        )
        if names_column and target.operands[0] in tables and (column := word_of(last)):
            return [column]
        target = target.operands[0]
    return []


def whole_variables(node: Node) -> Iterator[str]:
    """Yield the names that some code uses other than to take one column, as ``x$column`` does."""
    if isinstance(node, Name):
        yield node.name
    elif isinstance(node, Function):
        yield from whole_variables(node.body)
    elif isinstance(node, Call):
        is_column = node.function == "$" and isinstance(node.operands[0], Name)
        for operand in () if is_column else node.operands:
            yield from whole_variables(operand)
