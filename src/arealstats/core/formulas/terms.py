"""The terms of a formula, in R's order. formulaic expands the operators between the variables."""

from collections.abc import Sequence
from dataclasses import dataclass

from arealstats.core.errors import InputError, warn
from arealstats.core.formulas.spelling import (
    UnsupportedFormulaError,
    Variable,
    quoted,
    read_variable,
    with_names_joined,
)

_OPERATORS = set("+-*/:^()")


@dataclass(frozen=True)
class Terms:
    """A parsed formula.

    Attributes
    ----------
    response : Variable or None
        What stands before the tilde.
    variables : dict
        The variables after it, by their labels.
    terms : tuple
        Each term, as the labels of its variables. Main effects come first.
    intercept : bool
        Whether the model has one.
    removed : tuple of Variable
        The variables that a minus sign took out of every term.
    """

    response: Variable | None
    variables: dict[str, Variable]
    terms: tuple[tuple[str, ...], ...]
    intercept: bool
    removed: tuple[Variable, ...]

    @property
    def columns(self) -> list[str]:
        """The names that the formula looks up in the data."""
        used = [*([self.response] if self.response else []), *self.variables.values()]
        return list(dict.fromkeys(name for variable in used for name in variable.columns))


def _with_stand_ins(right: str, others: Sequence[str]) -> tuple[str, dict[str, Variable]]:
    """Write each variable as a plain name, and the dot as the sum of the `others`."""
    from formulaic.parser.algos import tokenize

    stand_ins: dict[str, str] = {}
    variables: dict[str, Variable] = {}

    def stand_in(text: str) -> str:
        variable = read_variable(text)
        name = stand_ins.setdefault(variable.label, f"variable{len(stand_ins)}")
        variables[name] = variable
        return name

    words = []
    for token in tokenize(with_names_joined(right)):
        kind, text = token.kind.value, token.token
        is_quoted = token.source[token.source_start] == "`"
        if text == "." and not is_quoted:
            if not others:
                raise InputError("the formula has a dot, but the data have no other columns")
            words.append(f"({' + '.join(stand_in(quoted(name)) for name in others)})")
        elif kind == "name":
            words.append(stand_in(f"`{text}`"))
        elif kind == "python":
            words.append(stand_in(text))
        elif text == "in":  # R's a %in% b, where b is one variable, is a:b
            words.append("%in%")
        elif kind == "value" or (set(text) <= _OPERATORS and "::" not in text):
            words.append(text)
        else:
            raise UnsupportedFormulaError(
                f"the formula has {text!r} between its terms. Put arithmetic inside I(), and a "
                "name with unusual characters in backticks"
            )
    expanded = " ".join(words)
    if "%in% (" in expanded:
        raise UnsupportedFormulaError("write the nesting with / in place of %in%, as (a + b)/c")
    return expanded.replace("%in%", ":"), variables


def _expanded(right: str, others: Sequence[str]) -> tuple[list[Variable], list[tuple[str, ...]]]:
    """Return the variables in the order of their first mention, and the labels in each term.

    The intercept is a term without any.
    """
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    try:
        text, variables = _with_stand_ins(right, others)
        parsed = DefaultFormulaParser().get_terms(text).root
    except (FormulaicError, SyntaxError, StopIteration):
        raise UnsupportedFormulaError(
            f"the terms {right.strip()!r} cannot be read. Check the brackets and the operators, "
            "and put a name with spaces in backticks, as `median income`"
        ) from None
    names = [{factor.expr for factor in term.factors} for term in parsed]
    if any(term != {"1"} and not term <= set(variables) for term in names):
        raise InputError(f"the terms {right.strip()!r} have a number; put arithmetic inside I()")
    terms = [tuple(v.label for name, v in variables.items() if name in term) for term in names]
    return list(variables.values()), terms


def read_terms(formula: object, columns: Sequence[str]) -> Terms:
    """Parse a formula, in which a dot stands for the `columns` that the response does not use.

    >>> read_terms("log(y) ~ b:a + . - 1", ["y", "a", "b"]).terms
    (('a',), ('b',), ('b', 'a'))
    """
    if not isinstance(formula, str):
        raise InputError(f"a formula is text, such as 'y ~ a + b'; got {type(formula).__name__}")
    left, tilde, right = formula.partition("~")
    if not tilde or not right.strip():
        raise InputError(f"a formula has a tilde and then terms, as 'y ~ a + b'; got {formula!r}")
    response = read_variable(left) if left.strip() else None
    used = response.columns if response else []
    variables, labels = _expanded(right, [name for name in columns if name not in used])
    if response and (response.label,) in labels:
        warn(f"the response {response.label} is also among the terms, and was dropped from them")
        labels.remove((response.label,))
    kept = {label for term in labels for label in term}
    return Terms(
        response=response,
        variables={variable.label: variable for variable in variables if variable.label in kept},
        terms=tuple(sorted(filter(None, labels), key=len)),
        intercept=() in labels,
        removed=tuple(variable for variable in variables if variable.label not in kept),
    )
