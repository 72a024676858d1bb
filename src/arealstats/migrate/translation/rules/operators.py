"""Arithmetic, comparison and logic. R works by position, and a comparison may be missing."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from arealstats.migrate.translation.rules.kinds import (
    Rule,
    by_position,
    data,
    numbers,
    series,
    whole,
)
from arealstats.migrate.translation.scopes import (
    Binding,
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    bound,
)
from arealstats.migrate.translation.syntax import Call

# Python's operator, and how tightly its left and its right operand must bind.
_ARITHMETIC: dict[str, tuple[str, Binding, Binding]] = {
    "+": ("+", "sum", "product"),
    "-": ("-", "sum", "product"),
    "*": ("*", "product", "sign"),
    "/": ("/", "product", "sign"),
    "%%": ("%", "product", "sign"),
    "%/%": ("//", "product", "sign"),
    "^": ("**", "atom", "sign"),
}


def _beside_matrix(given: Expression, matrix: Expression) -> Expression:
    """R runs a vector down the columns of a matrix, where numpy would run it along the rows."""
    if given.shape == "table":
        return given.then("{}.to_numpy()")
    if given.shape != "vector":
        return given
    if len(given.value) != len(matrix.value):
        raise UntranslatableError("no rule for a vector that is recycled over a matrix")
    return given.then("np.asarray({})[:, None]")


def paired(left: Expression, right: Expression) -> tuple[Expression, Expression, Traits]:
    """Prepare two operands to be combined by position, and return the result's traits too."""
    if left.shape in ("matrix", "table"):
        return left, _beside_matrix(right, left), Traits(rows=left.traits.rows)
    if right.shape in ("matrix", "table"):
        return _beside_matrix(left, right), right, Traits(rows=right.traits.rows)
    if left.shape == right.shape == "vector" and len(left.value) == 1 < len(right.value):
        left = left.then("{}.item()")
    if isinstance(left.value, pd.Series):
        return left, by_position(right, left.traits.rows), Traits(rows=left.traits.rows)
    return left, right, Traits(rows=right.traits.rows)


def _exponent(given: Expression) -> Expression:
    """Make a float of an exponent, since a power of ints may overflow and must not be negative."""
    if given.shape != "scalar":
        return given.then("{}.astype(float)")
    if not given.is_literal:
        return given.then("np.float64({})")
    return (
        given.scope.constant(float(given.value))
        if given.value not in (1, 2) and given.text.lstrip("-").isdigit()
        else given
    )


def _may_refuse_zero(left: Expression, right: Expression) -> bool:
    """Python's own numbers cannot be divided by 0, as R's and numpy's can."""
    are_plain = type(left.value) in (int, float) and type(right.value) in (int, float)
    return are_plain and not right.is_literal and not right.text.startswith("len(")


def _arithmetic(call: Call, scope: Scope) -> Expression:
    operands = [numbers(data(node, scope)) for node in call.operands]
    is_literal = all(operand.is_literal for operand in operands)
    if len(operands) == 1:
        (only,) = operands
        if only.is_literal and only.items and call.function == "-":
            bare = f"[{', '.join(f'-{item.atom}' for item in only.items)}]"
            return Expression(f"-{only.atom}", scope, is_literal=True, bare=bare)
        text = call.function + bound(only.text, "sign")
        return Expression(text, scope, Traits(rows=only.traits.rows), is_literal)
    symbol, left_binding, right_binding = _ARITHMETIC[call.function]
    left, right, traits = paired(*operands)
    if symbol == "**":
        right = _exponent(right)
    if symbol == "/" and _may_refuse_zero(left, right):
        return scope.code(f"np.divide({left.text}, {right.text})")
    is_position = symbol in "+*" and left.traits.is_position and right.traits.is_position
    text = f"{bound(left.text, left_binding)} {symbol} {bound(right.text, right_binding)}"
    return Expression(text, scope, replace(traits, is_position=is_position), is_literal)


def _matrix_product(call: Call, scope: Scope) -> Expression:
    left, right = (numbers(data(node, scope)) for node in call.operands)
    sides = [
        f"np.asarray({s.text})" if hasattr(s.value, "index") else s.atom for s in (left, right)
    ]
    return scope.code(" @ ".join(sides))


def _is_never_missing(given: Expression) -> bool:
    is_length = re.fullmatch(r"len\(\w+\)", given.text) is not None
    return is_length or given.traits.is_position or (given.is_literal and given.text != "np.nan")


def _equality(call: Call, scope: Scope) -> Expression:
    """A column of ids may be numbers in one file and text in the next, and R compares either."""
    left, right = (data(node, scope) for node in call.operands)
    if _is_never_missing(left) and _is_never_missing(right) and left.kind == right.kind:
        return _ordering(call, scope)
    if {left.shape, right.shape} & {"matrix", "table"}:
        return _ordering(call, scope)
    function = "equal" if call.function == "==" else "unequal"
    rows = left.traits.rows if left.shape == "vector" else right.traits.rows
    return scope.code(f"r.{function}({left.argument}, {right.argument})", Traits(rows=rows))


def _is_date(given: Expression) -> bool:
    """Tell whether the script shows a value to be a date. A port holds dates as their ISO text."""
    is_spelt = given.is_literal and re.fullmatch(r'"\d{4}-\d\d-\d\d"', given.text) is not None
    return is_spelt or given.text.startswith("r.as_date(")


def _as_date(given: Expression) -> Expression:
    return given if _is_date(given) else given.then("r.as_date({})")


def _ordering(call: Call, scope: Scope) -> Expression:
    symbol, operands = call.function, [data(node, scope) for node in call.operands]
    are_texts = not {"character", "factor"}.isdisjoint(operand.kind for operand in operands)
    if any(map(_is_date, operands)):
        operands = [_as_date(operand) for operand in operands]
    elif are_texts and symbol not in ("==", "!="):
        raise UntranslatableError(f"no rule for {symbol} between texts")
    left, right, traits = paired(*operands)
    sides = [
        bound(side.text, "|") if _is_never_missing(side) else f"r.nullable({side.text})"
        for side in (left, right)
    ]
    plain = f"{bound(left.text, '|')} {symbol} {bound(right.text, '|')}"
    is_simple = symbol != "!=" and "vector" in (left.shape, right.shape) and not are_texts
    return Expression(f" {symbol} ".join(sides), scope, traits, test=plain if is_simple else None)


def logical(given: Expression) -> Expression:
    """Prepare a value for logic, in which R counts any number but 0 as TRUE."""
    if given.shape == "matrix" or (given.kind == "logical" and given.shape == "vector"):
        return given
    return (
        given
        if given.kind == "logical" and given.text != "np.nan"
        else given.then("r.as_logical({})")
    )


def _not(call: Call, scope: Scope) -> Expression:
    given = logical(data(call.operands[0], scope))
    if given.shape == "scalar":
        return scope.code(f"not {bound(given.text, 'not')}")
    return scope.code(f"~{bound(given.text, 'sign')}", Traits(rows=given.traits.rows))


def _and_or(call: Call, scope: Scope) -> Expression:
    symbol: Binding = "&" if call.function == "&" else "|"
    operands = [logical(data(node, scope)) for node in call.operands]
    left, right, traits = paired(*operands)
    test = None
    if (left, right) == tuple(operands):
        test = f" {symbol} ".join(bound(side.test or side.text, symbol) for side in operands)
    text = f" {symbol} ".join(bound(side.text, symbol) for side in (left, right))
    return Expression(text, scope, traits, test=test)


def condition(given: Expression) -> str:
    """Write the test of an ``if``. Like R, Python then stops if it is missing."""
    given = logical(given)
    return f"{series(given).atom}.item()" if given.shape == "vector" else given.text


def _short_circuit(call: Call, scope: Scope) -> Expression:
    word: Binding = "and" if call.function == "&&" else "or"
    sides = [bound(condition(data(node, scope)), word) for node in call.operands]
    return scope.code(f" {word} ".join(sides))


def _colon(call: Call, scope: Scope) -> Expression:
    first, last = (data(node, scope) for node in call.operands)
    ends = [end.text if end.shape == "scalar" else whole(end) for end in (first, last)]
    return Expression(
        f"r.seq({', '.join(ends)})",
        scope,
        Traits(rows=object()),
        first.is_literal and last.is_literal,
    )


OPERATORS: dict[str, Rule] = {
    **dict.fromkeys(_ARITHMETIC, _arithmetic),
    **dict.fromkeys(("==", "!="), _equality),
    **dict.fromkeys(("<", "<=", ">", ">="), _ordering),
    **dict.fromkeys(("&", "|"), _and_or),
    **dict.fromkeys(("&&", "||"), _short_circuit),
    "!": _not,
    ":": _colon,
    "%*%": _matrix_product,
}
