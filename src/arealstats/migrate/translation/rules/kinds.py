"""The kinds of rule in the vocabulary, and the matching of a call's arguments that they share."""

from __future__ import annotations

import inspect
import string
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import is_default
from arealstats.core.interface.r_arguments import letters
from arealstats.migrate.like_r.results import has_r_layout
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Shape,
    Traits,
    UntranslatableError,
    keywords,
    literal,
)
from arealstats.migrate.translation.syntax import (
    EMPTY,
    Call,
    Function,
    Name,
    Node,
    substituted,
    word_of,
)

Rule: TypeAlias = Callable[[Call, Scope], Expression]
Arguments: TypeAlias = list[tuple[str, Node]]
DOTS = "..."
TABLES: tuple[Shape, ...] = ("table", "map")


def matched(call: Call, parameters: Sequence[str]) -> tuple[dict[str, Node], Arguments]:
    """Match arguments as R does: by name, by the start of a name, and then by position.

    Also return the arguments that fall to ``...``.
    """
    open_ended = DOTS in parameters
    leading = list(parameters[: parameters.index(DOTS)] if open_ended else parameters)
    by_letters = {letters(name): name for name in parameters if name != DOTS}
    found: dict[str, Node] = {}
    rest = []
    for name, node in call.arguments:
        exact = name if name in parameters else by_letters.get(letters(name))
        if name and exact:
            found[exact] = node
        else:
            rest.append((name, node))
    unnamed = []
    for name, node in rest:
        begun = [
            p for p in leading if name and letters(p).startswith(letters(name)) and p not in found
        ]
        if len(begun) == 1:
            found[begun[0]] = node
        else:
            unnamed.append((name, node))
    free, dots = [name for name in leading if name not in found], []
    for name, node in unnamed:
        if not name and free:
            found[free.pop(0)] = node
        elif node != EMPTY:
            dots.append((name, node))
    if dots and not open_ended:
        raise UntranslatableError(
            f"no rule for {call.function} with {dots[0][0] or 'so many arguments'}"
        )
    return {name: node for name, node in found.items() if node != EMPTY}, dots


def arguments_of(call: Call, required: str, optional: str = "") -> dict[str, Node]:
    """Match the arguments of a call that has no ``...``, and insist on some of them."""
    found, _ = matched(call, [*required.split(), *optional.split()])
    if missing := [name for name in required.split() if name not in found]:
        raise UntranslatableError(f"no rule for {call.function} without {missing[0]}")
    return found


def _alternative_of(result: Expression) -> str:
    """Find which alternative a local test had, since R puts that in its columns' names."""
    attempt = result.scope.attempt
    trials = [
        step.trial
        for statement in attempt.script.statements
        if statement.first_line <= attempt.statement.last_line
        for step in statement.steps
        if step.trial is not None and step.trial.name == result.value.attrs["arealstats"]
    ]
    pvalues = result.value["pvalue"].to_numpy()
    same = [
        trial
        for trial in trials
        if isinstance(trial.result, pd.DataFrame)
        and np.array_equal(trial.result["pvalue"], pvalues, equal_nan=True)
    ]
    return str((same or trials)[-1].arguments.get("alternative", "two.sided"))


def as_data(given: Expression) -> Expression:
    """Give the result of a local test the form that it has in R. Other values stay as they are."""
    if given.shape != "table" or not has_r_layout(given.value):
        return given
    if (alternative := _alternative_of(given)) == "two.sided":
        return given.then("r.as_in_r({})")
    return given.then(f"r.as_in_r({{}}, {literal(alternative)})")


def data(node: Node, scope: Scope) -> Expression:
    """Translate an argument that is used as a vector or a table."""
    return as_data(scope.translate(node))


def spelt_out(node: Node, scope: Scope) -> object:
    """Return the value of an argument that the script must spell out, such as an option."""
    given = scope.translate(node)
    if not given.is_literal:
        raise UntranslatableError(f"no rule for an option that is worked out: {given.text}")
    return given.value.tolist() if isinstance(given.value, pd.Series) else given.value


def as_function(node: Node, extra: Sequence[tuple[str, Node]] = ()) -> Function:
    """Write what is passed as a function, such as a name or purrr's ``~ .x + 1``, as one."""
    if isinstance(node, Function):
        if extra:
            raise UntranslatableError("no rule for further arguments to a function without a name")
        return node
    if isinstance(node, Call) and node.function == "~":
        body = substituted(node.operands[-1], {".x": Name(".item"), ".": Name(".item")})
        return Function(((".item", EMPTY),), body)
    if isinstance(node, Call) and node.function == "::":
        node = node.operands[1]
    if (name := word_of(node)) is None or name == "print":
        raise UntranslatableError("no rule for this function")
    return Function(((".item", EMPTY),), Call(name, (("", Name(".item")), *extra)))


def table_of(node: Node, scope: Scope) -> Expression:
    """Translate an argument that must be a table."""
    table = data(node, scope)
    if table.shape not in TABLES:
        raise UntranslatableError(f"{table.text} is not a table")
    if table.traits.rows is not None:
        return table
    return table.having(replace(table.traits, rows=object()))


def inside(table: Expression, *, by_name: bool = False) -> tuple[Scope, str]:
    """Open a scope that sees a table's columns, and return the start of a lambda for it.

    With `by_name`, a table that is a variable needs no lambda.
    """
    scope = table.scope
    if by_name and table.text.isidentifier():
        return replace(scope, table=table), ""
    name = scope.spare("d", "df", "table")
    inner = scope.inner({name: table})
    inner.table = inner.code(name, table.traits)
    return inner, f"lambda {name}: "


def table_in(scope: Scope) -> Expression:
    """Return the table whose columns a scope sees."""
    if scope.table is None:
        raise UntranslatableError("no rule for columns outside a table")
    return scope.table


def series(given: Expression) -> Expression:
    """Make a Series of any vector."""
    return given if isinstance(given.value, pd.Series) else given.then("r.vector({})")


def numbers(given: Expression) -> Expression:
    """Prepare a value for arithmetic, in which R counts TRUE as 1."""
    if given.shape in ("table", "matrix"):
        return given
    if given.kind not in ("numeric", "logical"):
        raise UntranslatableError(f"no rule for arithmetic on {given.text}")
    return given.then("r.as_numeric({})") if given.kind == "logical" else given


def whole(given: Expression) -> str:
    """Write a count or a position as an int, which R may hold as any number."""
    if given.shape == "vector":
        return f"int({series(given).atom}.item())"
    is_int = given.is_literal or given.traits.is_position or given.text.startswith("len(")
    return given.text if is_int and isinstance(given.value, int) else f"int({given.text})"


def by_position(given: Expression, rows: object) -> Expression:
    """Take the index off a Series, unless it is known to have these rows.

    pandas would match it by its labels, and fill in or drop rows if its length is another.
    """
    if not isinstance(given.value, pd.Series) or (rows is not None and given.traits.rows is rows):
        return given
    return given.then("{}.values")


def has_labels(given: Expression) -> bool:
    """Tell whether a table or a vector has an index other than its positions."""
    return isinstance(given.value, pd.Series | pd.DataFrame) and not is_default(given.value.index)


def _numeric_series(given: Expression) -> Expression:
    return numbers(series(given))


def _count_of_draws(given: Expression) -> str:
    """R takes the length of a vector that stands for the number of draws."""
    is_several = given.shape == "vector" and len(given.value) > 1
    return f"len({given.argument})" if is_several else whole(given)


# What may follow the colon in a `Form`'s text.
_CONVERSIONS: dict[str, Callable[[Expression], str]] = {
    "": lambda given: given.argument,
    "as_is": lambda given: given.text,
    "atom": lambda given: given.atom,
    "series": lambda given: series(given).atom,
    "numbers": lambda given: numbers(given).text,
    "numeric_series": lambda given: _numeric_series(given).atom,
    "int": whole,
    "count": _count_of_draws,
}
# How the traits of a call's result follow from those of its first argument.
Carry: TypeAlias = Callable[[Traits], Traits]


def same_rows(traits: Traits) -> Traits:
    """The result has the rows of the first argument, and its index."""
    return replace(traits, is_position=False)


def new_rows(traits: Traits) -> Traits:
    """The result has nothing in common with the first argument."""
    return Traits(rows=object())


def plain_table(traits: Traits) -> Traits:
    """The result has the rows of the first argument, but is neither a tibble nor an sp map."""
    return Traits(rows=traits.rows, first_row_name=traits.first_row_name)


@dataclass(frozen=True)
class Form:
    """A rule that fills the arguments into a piece of Python.

    Attributes
    ----------
    parameters : str
        R's parameters in their order, as in ``"x na.rm=False"``. A default is Python. A parameter
        that the text does not use has no effect on the result.
    text : str
        The Python, as in ``"{x:numeric_series}.sum(skipna={na_rm})"``.
    of : tuple of str
        The shapes of the first argument to which the rule applies; by default all.
    """

    parameters: str
    text: str
    of: tuple[Shape, ...] = ()
    carry: Carry = new_rows

    def __call__(self, call: Call, scope: Scope) -> Expression:
        declared = dict(word.partition("=")[::2] for word in self.parameters.split())
        nodes, _ = matched(call, list(declared))
        used = {name for _, name, _, _ in string.Formatter().parse(self.text) if name}
        given: dict[str, Expression] = {}
        for r_name, default in declared.items():
            name = r_name.replace(".", "_")
            if name not in used:
                continue
            if r_name not in nodes and not default:
                raise UntranslatableError(f"no rule for {call.function} without {r_name}")
            given[name] = (
                data(nodes[r_name], scope)
                if r_name in nodes
                else replace(scope.code(default), is_literal=True)
            )
        first = next(iter(given.values()), scope.code("None"))
        if self.of and first.shape not in self.of:
            raise UntranslatableError(f"no rule for {call.function} of a {first.shape}")
        text = "".join(
            before + (_CONVERSIONS[conversion or ""](given[name]) if name else "")
            for before, name, conversion, _ in string.Formatter().parse(self.text)
        )
        return scope.code(text, self.carry(first.traits))


@dataclass(frozen=True)
class Helper:
    """A rule that calls a function of `like_r`, whose parameters are R's with underscores.

    Attributes
    ----------
    ignored : str
        R's further parameters that have no effect on the result.
    fixed : dict
        Arguments to pass unless the script gives them.
    of : tuple of str
        The shapes of the first argument to which the rule applies; by default all.
    """

    function: Callable[..., object]
    carry: Carry = new_rows
    ignored: str = ""
    fixed: Mapping[str, object] = field(default_factory=dict)
    of: tuple[Shape, ...] = ()

    def __call__(self, call: Call, scope: Scope) -> Expression:
        return self.applied(call, scope, {})

    def applied(self, call: Call, scope: Scope, known: Mapping[str, Expression]) -> Expression:
        """Translate a call. `known` has arguments that were already translated, by parameter."""
        parameters = inspect.signature(self.function).parameters.values()
        leading = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
        options = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
        takes_dots = any(p.kind is p.VAR_POSITIONAL for p in parameters)
        order = [*leading, *([DOTS] if takes_dots else []), *options, *self.ignored.split()]
        nodes, dots = matched(call, order)
        by_name = {letters(name) for name, _ in call.arguments if name}
        if any(name for name, _ in dots) or any(
            name in nodes and not any(letters(name).startswith(key) for key in by_name)
            for name in options
        ):
            raise UntranslatableError(f"no rule for {call.function} with these arguments")
        given = {
            name: known[name] if name in known else data(nodes[name], scope)
            for name in (*leading, *options)
            if name in nodes or name in known
        }
        rest = [data(node, scope) for _, node in dots]
        first = next(
            iter([*(given[name] for name in leading if name in given), *rest]), scope.code("None")
        )
        if self.of and first.shape not in self.of:
            raise UntranslatableError(f"no rule for {call.function} of a {first.shape}")
        words: list[str] = []
        for parameter in parameters:
            is_next = parameter.name in leading[len(words) : len(words) + 1]
            if (
                is_next
                and parameter.name in given
                and (parameter.default is parameter.empty or not words)
            ):
                words.append(given.pop(parameter.name).argument)
        words += [item.argument for item in rest]
        named = {name: literal(value) for name, value in self.fixed.items()}
        named |= {name: item.argument for name, item in given.items()}
        text = f"r.{self.function.__name__}({', '.join([*words, *keywords(named)])})"
        return scope.code(text, self.carry(first.traits))


def first_of(*rules: Rule) -> Rule:
    """Make one rule of several, of which the first that fits is taken."""

    def rule(call: Call, scope: Scope) -> Expression:
        for candidate in rules[:-1]:
            try:
                return candidate(call, scope)
            except UntranslatableError:
                continue
        return rules[-1](call, scope)

    return rule
