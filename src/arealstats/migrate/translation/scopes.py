"""Python expressions on their way into a port, and the variables that they can see.

An expression is worked out while it is translated. A rule can therefore ask what kind of value an
argument is, though it must never ask what the value happens to be today.
"""

from __future__ import annotations

import ast
import keyword
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.migrate import like_r as r
from arealstats.migrate.expressions import Code, identifier
from arealstats.migrate.like_r.tables import geometry_name
from arealstats.migrate.like_r.vectors import is_scalar, kind_of
from arealstats.migrate.objects import Objects
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.records import Script, Statement
from arealstats.migrate.translation.syntax import Function, Node, words_in

Shape: TypeAlias = Literal[
    "null", "scalar", "vector", "matrix", "table", "map", "shapes", "shape",
    "list", "nb", "listw", "fit", "other",
]  # fmt: skip
Binding: TypeAlias = Literal[
    "or", "and", "not", "comparison", "|", "&", "sum", "product", "sign", "power", "atom"
]
_BINDINGS: list[Binding] = [
    "or", "and", "not", "comparison", "|", "&", "sum", "product", "sign", "power", "atom",
]  # fmt: skip
_BINDING_OF: dict[type, Binding] = {
    ast.Or: "or",
    ast.And: "and",
    ast.Not: "not",
    ast.Compare: "comparison",
    ast.BitOr: "|",
    ast.BitAnd: "&",
    **dict.fromkeys((ast.Add, ast.Sub), "sum"),
    **dict.fromkeys((ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.MatMult), "product"),
    **dict.fromkeys((ast.USub, ast.UAdd, ast.Invert), "sign"),
    ast.Pow: "power",
}


RESULT = "<result>"  # the key under which a function's scope keeps the traits of what it returns
_GENERICS = {"subset", "lag", "aggregate", "summary", "predict", "anova"}  # of R's own


class UntranslatableError(Exception):
    """No rule says this in Python. The message says what stands in the way."""


@dataclass(frozen=True)
class Traits:
    """What R knows of a value, and its form in Python does not show.

    Attributes
    ----------
    rows : object or None
        A mark that vectors share if they have the rows of one table, and so can be combined.
    groups : tuple of str
        The columns by which dplyr has grouped a table.
    first_row_name : int or None
        The number from which R's names for the rows count, if they do.
    is_position : bool
        Whether it is a whole number from 1 on, as a loop's counter is.
    """

    rows: object = None
    groups: tuple[str, ...] = ()
    is_tibble: bool = False
    is_sp: bool = False
    first_row_name: int | None = 1
    is_position: bool = False

    def with_other_rows(self) -> Traits:
        """Return the traits of a table whose rows were chosen or sorted."""
        return replace(self, rows=object(), first_row_name=None)


@dataclass(frozen=True)
class Expression:
    """Python code for an R expression.

    Attributes
    ----------
    is_literal : bool
        Whether the script spells the value out, so that it is the same on any data.
    bare : str or None
        Shorter code that serves as an argument, such as a list in place of a Series.
    test : str or None
        For a comparison, shorter code that is False where the comparison is missing.
    items : tuple of Expression
        The items of a vector that is put together from single values.
    """

    text: str
    scope: Scope = field(repr=False)
    traits: Traits = Traits()
    is_literal: bool = False
    bare: str | None = None
    test: str | None = None
    items: tuple[Expression, ...] = ()

    @cached_property
    def value(self) -> Any:
        """What the code gives on today's data. It may be of any type."""
        return self.scope.evaluate(self.text)

    def require_computed(self) -> None:
        """Refuse a value that comes from a line which is left out."""
        if isinstance(self.value, r.LeftOut):
            line, omissions = self.value.line, self.scope.attempt.left_out
            why = next((f" ({o.reason})" for o in omissions if o.line == line and o.reason), "")
            raise UntranslatableError(f"it needs line {line}, which is left out{why}")

    @cached_property
    def shape(self) -> Shape:
        """What kind of container the value is."""
        self.require_computed()
        return shape_of(self.value)

    @property
    def kind(self) -> str:
        """For a vector, whether it is "logical", "numeric", "character" or "factor"."""
        return kind_of(self.value) if self.shape in ("scalar", "vector", "matrix") else "other"

    @property
    def argument(self) -> str:
        """The code to pass to a function."""
        return self.bare or self.text

    @property
    def atom(self) -> str:
        """The code in a form that a dot or a bracket may follow."""
        return bound(self.text, "atom")

    def then(self, form: str) -> Expression:
        """Put this expression in the place of ``{}``, and keep its traits."""
        text = form.replace("{}", self.atom if form.startswith("{}") else self.text, 1)
        return Expression(text, self.scope, replace(self.traits, is_position=False))

    def having(self, traits: Traits) -> Expression:
        """Return the same code with other traits."""
        return replace(self, traits=traits)


def shape_of(value: object) -> Shape:
    """Tell what kind of container a value is."""
    if value is None:
        return "null"
    if isinstance(getattr(value, "geom_type", None), str):
        return "shape"
    if is_scalar(value):
        return "scalar"
    if isinstance(value, pd.DataFrame):
        return "map" if geometry_name(value) else "table"
    if isinstance(value, pd.Series):
        return "shapes" if value.dtype.name == "geometry" else "vector"
    if isinstance(value, np.ndarray | pd.api.extensions.ExtensionArray):
        return "matrix" if value.ndim == 2 else "vector"
    kinds: dict[Shape, type | tuple[type, ...]] = {
        "list": (list, dict),
        "nb": ar.Neighbours,
        "listw": ar.Weights,
        "fit": r.Fit,
    }
    return next((shape for shape, kind in kinds.items() if isinstance(value, kind)), "other")


def bound(text: str, least: Binding) -> str:
    """Put code in brackets unless it binds at least as tightly as `least`."""
    node = ast.parse(text, mode="eval").body
    if isinstance(node, ast.IfExp | ast.Lambda):
        return f"({text})"
    binding = _BINDING_OF.get(type(getattr(node, "op", node)), "atom")
    return text if _BINDINGS.index(binding) >= _BINDINGS.index(least) else f"({text})"


def literal(value: object) -> str:
    """Write a value as Python, with any text safely quoted."""
    if isinstance(value, float) and not np.isfinite(value):
        return "np.nan" if np.isnan(value) else f"{'-' if value < 0 else ''}np.inf"
    return str(Code.literal(value))


def keywords(arguments: Mapping[str, str]) -> list[str]:
    """Write arguments by name, and as a dict if any of the names is not one of Python's."""
    if all(
        key.isidentifier() and key.isascii() and not keyword.iskeyword(key) for key in arguments
    ):
        return [f"{key}={code}" for key, code in arguments.items()]
    return [f"**{dict_of(arguments)}"]


def dict_of(items: Mapping[str, str]) -> str:
    """Write a dict of some code by its keys."""
    return "{" + ", ".join(f"{literal(key)}: {code}" for key, code in items.items()) + "}"


class Names:
    """The Python name of each R variable. No two variables get one name."""

    def __init__(self, r_names: set[str]) -> None:
        self._r_names = r_names
        self._given: dict[str, str] = {}
        self._taken: set[str] = set()

    def of(self, r_name: str) -> str:
        """Return the name of an R variable."""
        if r_name not in self._given:
            name = identifier(r_name)
            self._given[r_name] = (
                name if name == r_name and name not in self._taken else self.spare(name)
            )
            self._taken.add(self._given[r_name])
        return self._given[r_name]

    def spare(self, base: str) -> str:
        """Return a name that the script does not use."""
        name, count = identifier(base), 1
        while name in self._r_names or name in self._taken:
            count += 1
            name = f"{identifier(base)}_{count}"
        return name

    def new(self, base: str) -> str:
        """Return a name that the script does not use, and keep it from later use."""
        self._taken.add(name := self.spare(base))
        return name


@dataclass
class Definition:
    """One of the script's functions. It is translated when it is first called."""

    name: str
    node: Function
    first_line: int
    lines: list[str] = field(default_factory=list)
    traits: Traits = Traits()
    is_in_hand: bool = False


def reached_by(words: set[str], definitions: Mapping[str, Definition]) -> list[Definition]:
    """List the script's functions that some names stand for, and those that these use in turn."""
    found: dict[str, Definition] = {}
    waiting = set(words)
    while waiting:
        if (word := waiting.pop()) in definitions and word not in found:
            found[word] = definitions[word]
            waiting |= words_in(found[word].node)
    return list(found.values())


def with_its_functions(node: Node, definitions: Mapping[str, Definition]) -> list[Node]:
    """List some R code, and then the code of the script's functions that it reaches."""
    return [node, *(definition.node for definition in reached_by(words_in(node), definitions))]


def spellings_of(step: Step) -> set[str]:
    """Return the names by which a script may make a call, such as ``lag`` for ``lag.listw``."""
    note = step.note
    start = note.name.partition(".")[0]
    former = note.name.replace(".Sarlm", ".sarlm")  # as spdep spelt it, before spatialreg had it
    return {note.name, note.listed, former, *({start} & _GENERICS)}


@dataclass(frozen=True)
class Omission:
    """A statement inside another that is left out. One that draws or prints has no `reason`."""

    line: int
    node: Node
    reason: str


@dataclass
class Attempt:
    """One attempt to translate a top-level statement, and what its rules may draw on.

    Attributes
    ----------
    translate : callable
        The translator of expressions, which the rules call back.
    freeze : callable
        Keeps R's value of an argument that cannot be translated, and returns its variable's name.
    attached : list of str
        The variables of the tables that ``attach`` has opened, the latest first.
    keeps_printing : bool
        False leaves out what loops and functions print.
    stops_in_branches : bool
        Whether a branch that has no translation stops the port, unless the first turn takes it.
        Otherwise its statements are left out one by one, as those of a branch that is taken are.
    branches : list of int
        The R line of each branch that has a probe, by the probe's number.
    left_out : list of Omission
        The statements inside it that were not translated.
    remarks : list of (int, str)
        What its owner must know of some of its lines.
    """

    script: Script
    statement: Statement
    names: Names
    objects: Objects
    definitions: dict[str, Definition]
    attached: list[str]
    folder: Path
    translate: Callable[[Node, Scope], Expression]
    freeze: Callable[[object, str, str, Node, str], str]
    branches: list[int]
    keeps_printing: bool = True
    stops_in_branches: bool = True
    line: int = 0
    left_out: list[Omission] = field(default_factory=list)
    remarks: list[tuple[int, str]] = field(default_factory=list)
    commented_to: int = 0

    @cached_property
    def kinds_of_step(self) -> list[Step]:
        """One of each kind of call that the statement made, and that Python has repeated."""
        kinds: dict[object, Step] = {}
        for step in self.statement.steps:
            texts = tuple((name, given.text) for name, given in step.note.arguments.items())
            if step.trial is not None and step.note.text("through") is None:
                kinds.setdefault((step.note.name, texts), step)
        return list(kinds.values())

    def comments_to(self, line: int) -> list[str]:
        """Return the script's comments up to a line, except those that were already returned."""
        comments = self.script.comments_between(self.commented_to, line)
        self.commented_to = max(self.commented_to, line)
        return comments


@dataclass
class Scope:
    """The variables of the script, of a function or of a branch, with today's values.

    Attributes
    ----------
    table : Expression or None
        The table whose columns are seen as variables, as inside ``subset`` or ``mutate``.
    prelude : list of str
        Lines that must stand before the statement in hand, such as a function that it passes.
    depth : int
        0 at the top level of the script.
    leaves_out : bool
        Whether a statement that cannot be translated may be left out.
    """

    attempt: Attempt
    values: ChainMap[str, object]
    traits: ChainMap[str, Traits]
    table: Expression | None = None
    prelude: list[str] = field(default_factory=list)
    depth: int = 0
    leaves_out: bool = True

    @property
    def is_in_function(self) -> bool:
        """Whether this is inside a function, whose next call may pass other kinds of value."""
        return RESULT in self.traits

    def translate(self, node: Node) -> Expression:
        """Translate an expression."""
        return self.attempt.translate(node, self)

    def code(self, text: str, traits: Traits | None = None) -> Expression:
        """Make an expression of some Python."""
        return Expression(text, self, traits or Traits())

    def constant(self, value: object) -> Expression:
        """Make an expression of a value that the script spells out."""
        is_position = type(value) is int and value > 0
        return Expression(literal(value), self, Traits(is_position=is_position), is_literal=True)

    def evaluate(self, text: str) -> object:
        """Work out some Python. A failure means that it is no translation."""
        try:
            return eval(text, dict(self.values))
        except (Exception, SystemExit) as error:
            raise UntranslatableError(f"its translation fails: {error}") from None

    def run(self, lines: list[str]) -> None:
        """Run statements, so that those after them find their variables."""
        own, *outer = self.values.maps
        variables = own if isinstance(own, dict) and not outer else dict(self.values)
        try:
            exec("\n".join(lines), variables)
        except (Exception, SystemExit) as error:
            raise UntranslatableError(f"its translation fails: {error}") from None
        self.values.update(variables)

    def inner(self, bindings: Mapping[str, Expression] | None = None) -> Scope:
        """Open a scope inside this one, with further variables by their Python names."""
        values = {name: given.value for name, given in (bindings or {}).items()}
        traits = {name: given.traits for name, given in (bindings or {}).items()}
        return replace(
            self,
            values=self.values.new_child(values),
            traits=self.traits.new_child(traits),
            depth=self.depth + 1,
        )

    def outermost(self) -> Scope:
        """Return the scope of the script itself, in which its functions look up their variables."""
        return Scope(self.attempt, ChainMap(self.values.maps[-1]), ChainMap(self.traits.maps[-1]))

    def spare(self, *choices: str) -> str:
        """Return a name for a lambda's parameter that hides no variable."""
        names = [self.attempt.names.spare(choice) for choice in choices]
        name = next(
            (name for name in names if name in choices and name not in self.values), names[0]
        )
        while name in self.values:
            name += "_"
        return name
