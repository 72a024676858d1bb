"""Working out a formula's variables from a frame. Only the listed functions can be called."""

import ast
import difflib
import inspect
import operator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, listing
from arealstats.core.formulas.functions import (
    FUNCTIONS,
    LEARNING_FUNCTIONS,
    Learnt,
    compared,
    is_in,
)
from arealstats.core.formulas.spelling import UnsupportedFormulaError, Variable, quoted
from arealstats.core.formulas.values import Logical, Value, missing, numbers, of_column

_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Mod: operator.mod,
    ast.FloorDiv: operator.floordiv,
}
_COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
# R's own names, which a column of the same name hides.
_BUILT_IN: dict[str, Value] = {
    "pi": np.array([np.pi]),
    "Inf": np.array([np.inf]),
    "T": Logical(np.ones(1)),
    "F": Logical(np.zeros(1)),
}


def _absent(name: str, data: pd.DataFrame) -> InputError:
    columns = [str(column) for column in data.columns]
    by_lower = {column.lower(): column for column in columns}
    near = difflib.get_close_matches(name.rpartition("$")[2].lower(), by_lower, 1)
    advice = f"did you mean {quoted(by_lower[near[0]])}?" if near else f"it has {listing(columns)}"
    return InputError(f"the data have no column {quoted(name)}; {advice}")


def _constant(value: object) -> Value:
    if value is None or isinstance(value, bool):
        return Logical(np.array([value], float))
    return np.array([value], object if isinstance(value, str) else float)


def _logic(is_and: bool, values: list[Value]) -> Logical:
    """Evaluate ``&`` or ``|``, where one side can settle the answer though another is missing."""
    sides = np.abs(np.sign(np.broadcast_arrays(*map(numbers, values))))
    settling = 0.0 if is_and else 1.0
    unsettled = np.where(np.isnan(sides).any(axis=0), np.nan, 1 - settling)
    return Logical(np.where((sides == settling).any(axis=0), settling, unsettled))


@dataclass(frozen=True)
class _Evaluation:
    variable: Variable
    data: pd.DataFrame
    learnt: dict[str, Learnt]

    def of(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value):
                return _constant(value)
            case ast.Name(stand_in):
                return self._column(self.variable.names[stand_in])
            case ast.Call(ast.Name(stand_in)):
                return self._call(self.variable.names[stand_in], node)
            case ast.UnaryOp(ast.Not(), operand):
                return Logical(1 - np.abs(np.sign(numbers(self.of(operand)))))
            case ast.UnaryOp(sign, operand):
                values = numbers(self.of(operand))
                return -values if isinstance(sign, ast.USub) else values
            case ast.BinOp():
                return self._arithmetic(node)
            case ast.BoolOp(kind, sides):
                return _logic(isinstance(kind, ast.And), [self.of(side) for side in sides])
            case ast.Compare(left, [kind], [right]):
                orders = not isinstance(kind, ast.Eq | ast.NotEq)
                compare = _COMPARISONS[type(kind)]
                return compared(compare, self.of(left), self.of(right), orders=orders)
        raise InputError("it is not an expression that R would accept")

    def _column(self, name: str) -> Value:
        if name not in self.data.columns:
            if name in _BUILT_IN:
                return _BUILT_IN[name]
            raise _absent(name, self.data)
        column = self.data[name]
        if isinstance(column, pd.DataFrame):
            raise InputError(f"the data have {column.shape[1]} columns called {name}")
        return of_column(name, column)

    def _arithmetic(self, node: ast.BinOp) -> Value:
        # R's operators between per cent signs bind more tightly than * and /, and Python's do not.
        left = node.left
        if (
            isinstance(node.op, ast.Mod | ast.FloorDiv | ast.MatMult)
            and isinstance(left, ast.BinOp)
            and isinstance(left.op, ast.Mult | ast.Div)
            and left.col_offset == node.col_offset  # which brackets would have moved
        ):
            inner = ast.BinOp(left.right, node.op, node.right, col_offset=-1)
            return self.of(ast.BinOp(left.left, left.op, inner, col_offset=node.col_offset))
        if isinstance(node.op, ast.MatMult):
            return is_in(self.of(left), self.of(node.right))
        return _ARITHMETIC[type(node.op)](numbers(self.of(left)), numbers(self.of(node.right)))

    def _call(self, name: str, node: ast.Call) -> Value:
        if name == "offset":
            raise UnsupportedFormulaError(
                "offsets are not taken; subtract it from the response, as in I(y - z) ~ x"
            )
        function = FUNCTIONS.get(name) or LEARNING_FUNCTIONS.get(name)
        if function is None:
            raise UnsupportedFormulaError(
                f"{name} is not among the R functions that a formula may call, which are "
                f"{listing([*FUNCTIONS, *LEARNING_FUNCTIONS], 60)}. Work it out as a column"
            )
        arguments: list[Value | Learnt] = [self.of(argument) for argument in node.args]
        if name in LEARNING_FUNCTIONS:
            key = f"{self.variable.label} at {node.col_offset}"
            arguments.insert(0, self.learnt.setdefault(key, {}))
        named = {
            self.variable.names[str(keyword.arg)].replace(".", "_"): self.of(keyword.value)
            for keyword in node.keywords
        }
        try:
            inspect.signature(function).bind(*arguments, **named)
        except TypeError:
            raise UnsupportedFormulaError(
                f"{name} does not take these arguments here. Work it out as a column"
            ) from None
        return function(*arguments, **named)


def evaluate(variable: Variable, data: pd.DataFrame, learnt: dict[str, Learnt]) -> Value:
    """Return a variable's value in each row. `learnt` keeps the means and the like of a fit."""
    try:
        with np.errstate(all="ignore"):
            value = _Evaluation(variable, data, learnt).of(variable.tree)
    except (ValueError, IndexError) as error:  # which includes InputError
        if isinstance(variable.tree, ast.Name):
            raise
        kind = type(error) if isinstance(error, InputError) else InputError
        raise kind(f"the formula's {variable.label} cannot be worked out: {error}") from None
    if len(missing(value)) != len(data):
        raise InputError(f"the formula's {variable.label} does not give one value for each row")
    return value
