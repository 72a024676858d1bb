"""Which of a study's columns a formula uses, and whether they can be taken as they were read."""

from __future__ import annotations

import re

import pandas as pd

from arealstats.core.errors import InputError, listing, name_areas, silenced, spelt, warn
from arealstats.core.formulas.design import dot_columns
from arealstats.core.formulas.spelling import quoted, read_variable
from arealstats.core.formulas.terms import Terms, read_terms
from arealstats.io.study.study import Study, refuse_suppressed
from arealstats.io.tables.cells import id_text
from arealstats.io.tables.numbers import MISSING
from arealstats.io.tables.table import EVERY_COLUMN, positions_of

_NUMBER = r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?"
_TAKES_TEXT = r'factor\(|ordered\(|\bas\.|"'  # in a variable that converts or compares text
_ADDED_BY_READER = r"(.+)_(?:lower|upper|flag)"
# The reader's marks for a missing number, without those that are also ordinary categories.
_MISSING_MARKS = MISSING - {"n", "none"}


def _terms(formula: str, columns: list[str]) -> Terms:
    with silenced():  # the fit reads the formula again, and gives its warnings
        return read_terms(formula, columns)


def _columns_of_case_weights(case_weights: str | None) -> list[str]:
    """Return the names that case weights may look up: as one column, or as an expression."""
    if case_weights is None:
        return []
    try:
        return [case_weights, *read_variable(case_weights).columns]
    except InputError:  # a name with spaces is no expression
        return [case_weights]


def variables_of(formula: str, case_weights: str | None) -> list[str]:
    """Return the `variables` with which `read_study` is to read the data of a model."""
    names = [*_terms(formula, [EVERY_COLUMN]).columns, *_columns_of_case_weights(case_weights)]
    return list(dict.fromkeys(names))


def _helper_columns(study: Study, case_weights: str | None) -> list[str]:
    """Return the columns that identify, locate or weigh the areas, or that a reader added."""
    areas, names = study.areas, dot_columns(study.areas)
    roles = [study.id, study.x, study.y, study.cases, study.pop, study.expected, study.at_risk]
    roles += [*study.other_ids, *_columns_of_case_weights(case_weights)]
    helpers = {names[k] for role in filter(None, roles) for k in positions_of(role, names)}
    for name in names:
        added = re.fullmatch(_ADDED_BY_READER, name)
        is_text = not pd.api.types.is_numeric_dtype(areas[name])
        is_label = is_text and areas[name].dropna().is_unique  # such as a name or a second id
        is_names = study.names is not None and areas[name].map(id_text).equals(study.names)
        if is_label or is_names or (added and added[1] in names):
            helpers.add(name)
    return [name for name in names if name in helpers]


def _without_helpers(study: Study, formula: str, case_weights: str | None) -> str:
    """Spell out a formula's dot, and say which columns it stands for."""
    with_dot = _terms(formula, [EVERY_COLUMN])
    if EVERY_COLUMN not in with_dot.columns:
        return formula
    response = with_dot.response.columns if with_dot.response else []
    others = [name for name in dot_columns(study.areas) if name not in response]
    helpers = _helper_columns(study, case_weights)
    meant = [name for name in others if name not in helpers]
    terms = _terms(formula, meant)
    # A column that the formula also names, or takes out, is the user's own choice.
    named = [*with_dot.columns, *(name for v in terms.removed for name in v.columns)]
    taken = [name for name in meant if name in terms.columns]
    message = f"the formula's dot adds {listing(taken, 50) or 'no column'}"
    if left_out := [name for name in others if name in helpers and name not in named]:
        message += f", and leaves out {listing(left_out)}, as labels or helper columns"
    warn(f"{message}. If it adds an id or a code, take that out, as in '. - code'")
    written = [":".join(term) for term in terms.terms]
    if not (terms.intercept and written):
        written.insert(0, "1" if terms.intercept else "0")
    return f"{formula.partition('~')[0].strip()} ~ {' + '.join(written)}"


def _check_text(name: str, column: pd.Series, *, is_meant: bool) -> None:
    """Refuse numbers that were read as text, and point out a category that may be a gap.

    `is_meant` says that the formula treats the column as text, as ``factor`` does.
    """
    cells = column.dropna().astype(str)
    is_number, is_mark = cells.str.fullmatch(_NUMBER), cells.str.casefold().isin(_MISSING_MARKS)
    if not is_meant and is_number.sum() > (~is_number & ~is_mark).sum():
        if (odd := ~is_number & ~is_mark).any():
            cause = f"{cells[odd].iloc[0]!r} in {name_areas(cells.index, [int(odd.argmax())])} is "
            cause += "not a number; mend that cell"
        else:
            cause = (
                f"cells such as {max(cells, key=len)!r} are codes, or have no clear decimal mark; "
                f"give any such mark with {spelt('decimal')}"
            )
        raise InputError(
            f"column {name!r} was read as text, since {cause}. If it holds categories, write "
            f"factor({quoted(name)})"
        )
    if is_mark.any():
        warn(
            f"in column {name!r}, {cells[is_mark].iloc[0]!r} is taken as a category; if it marks a "
            "missing value, leave those cells empty"
        )


def checked_formula(study: Study, formula: str, case_weights: str | None) -> str:
    """Return a formula without any dot, once the columns that it uses have been checked."""
    formula = _without_helpers(study, formula, case_weights)
    areas, terms = study.areas, _terms(formula, [])
    variables = [*terms.variables.values(), *filter(None, [terms.response])]
    as_text = {name for v in variables if re.search(_TAKES_TEXT, v.label) for name in v.columns}
    weighing = [name for name in _columns_of_case_weights(case_weights) if name in areas]
    used = [name for name in terms.columns if name in dot_columns(areas)]
    refuse_suppressed(study, *used, *weighing)
    for name in dict.fromkeys([*used, *weighing]):
        if not pd.api.types.is_numeric_dtype(areas[name]):
            _check_text(name, areas[name], is_meant=name in as_text)
            if name == case_weights:
                raise InputError(f"{spelt('case_weights')} needs numbers, and {name!r} is text")
    return formula
