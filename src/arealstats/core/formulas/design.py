"""The response and the design matrix of a formula, with R's columns, names and contrasts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn
from arealstats.core.formulas import values
from arealstats.core.formulas.evaluation import evaluate
from arealstats.core.formulas.functions import Learnt
from arealstats.core.formulas.spelling import Variable, quoted
from arealstats.core.formulas.terms import Terms, read_terms
from arealstats.core.formulas.values import Columns, Logical, Value
from arealstats.core.memory import require_memory
from arealstats.core.types import Bools, Floats
from arealstats.core.wording import counted

INTERCEPT = "(Intercept)"
_INTERVAL = r"[(\[]\S+, \S+[)\]]"  # as pandas writes one; R has no space
_MANY_LEVELS = 10  # text with more numbers than this in it was hardly meant as categories


@dataclass(frozen=True)
class Matrix:
    """A design matrix, with the name of each column and of its term, such as ``a:b``."""

    values: Floats
    names: list[str]
    terms: tuple[str, ...]


def as_frame(data: object, name: str = "data") -> pd.DataFrame:
    """Return the table in which a formula looks for its columns."""
    table = as_pandas(data)
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"{name} must be a DataFrame with the formula's columns; got {type(data).__name__}"
        )
    return table


def dot_columns(frame: pd.DataFrame) -> list[str]:
    """Return the columns that a dot can stand for, which are all but the geometry."""
    return [str(name) for name, kind in frame.dtypes.items() if kind.name != "geometry"]


def _polynomial_contrasts(count: int) -> Columns:
    from formulaic.transforms import poly

    endings = [".L", ".Q", ".C", *(f"^{degree}" for degree in range(4, count))]
    coding = np.asarray(poly(np.arange(count, dtype=float), count - 1), float)
    return Columns(coding, tuple(endings[: count - 1]))


def _coding(levels: pd.CategoricalDtype, by_contrasts: bool) -> Columns:
    """Return the row of the design that each level gets."""
    names = tuple(levels.categories)
    if not by_contrasts:
        return Columns(np.eye(len(names)), names)
    if levels.ordered:
        return _polynomial_contrasts(len(names))
    return Columns(np.eye(len(names))[:, 1:], names[1:])


@dataclass(frozen=True)
class Design:
    """What turns a frame into a design matrix, in the same way for a fit and for new data.

    Attributes
    ----------
    terms : Terms
        The formula.
    levels : dict
        The levels of each categorical variable that the fit's rows have.
    learnt : dict
        What calls such as ``scale(x)`` found in the fit's data.
    """

    terms: Terms
    levels: dict[str, pd.CategoricalDtype]
    learnt: dict[str, Learnt]

    def _takes_contrasts(self, place: int, label: str) -> bool:
        """Tell whether a factor drops a level in a term, since earlier terms span the rest."""
        terms = self.terms.terms
        if not self.terms.intercept:
            factors = ((k, v) for k, term in enumerate(terms) for v in term if v in self.levels)
            if (place, label) == next(factors):
                return False  # its levels take the place of the intercept
        rest = set(terms[place]) - {label}
        return not rest or any(rest <= set(term) for term in terms[:place])

    def _columns(self, place: int, label: str, value: Value, keep: Bools) -> Columns:
        if label not in self.levels:
            if isinstance(value, Columns):
                return Columns(value.values[keep], value.endings)
            if values.is_categorical(value):
                raise InputError(f"{label} held numbers in the fit, and is not numbers here")
            return Columns(values.numbers(value)[keep, None], ("",))
        given = values.text(value)[keep]
        codes = self.levels[label].categories.get_indexer(given)
        if (codes < 0).any():
            raise InputError(
                f"{label} has levels that the fit did not see: {listing(set(given[codes < 0]))}"
            )
        coding = _coding(self.levels[label], self._takes_contrasts(place, label))
        return Columns(coding.values[codes], coding.endings)

    def matrix(self, variables: dict[str, Value], keep: Bools) -> Matrix:
        """Return the design matrix of the rows that `keep` marks."""
        ones = np.ones((keep.sum(), 1))
        blocks, names = [ones[:, :0]], []
        owners: list[str] = []
        if self.terms.intercept:
            blocks, names, owners = [ones], [INTERCEPT], [INTERCEPT]
        for place, term in enumerate(self.terms.terms):
            counts = [len(self.levels[label].categories) for label in term if label in self.levels]
            require_memory(
                32.0 * len(ones) * np.prod(counts, dtype=float),
                f"the columns of {':'.join(term)}",
                "leave out a variable that has a level for each area, such as a name",
            )
            block, labels = ones, [""]
            for label in term:  # in an interaction, the first variable's columns vary fastest
                part = self._columns(place, label, variables[label], keep)
                block = (part.values[:, :, None] * block[:, None, :]).reshape(len(ones), -1)
                labels = [f"{old}:{label}{ending}" for ending in part.endings for old in labels]
            blocks.append(block)
            names += [label.removeprefix(":") for label in labels]
            owners += [":".join(term)] * len(labels)
        return Matrix(np.hstack(blocks), names, tuple(owners))

    def gaps_in(self, frame: pd.DataFrame) -> Bools:
        """Mark the rows of new data in which a variable after the tilde is missing."""
        gaps = np.zeros(len(frame), bool)
        for variable in self.terms.variables.values():
            gaps |= values.missing(evaluate(variable, frame, self.learnt))
        return gaps

    def matrix_for(self, frame: pd.DataFrame) -> Matrix:
        """Return the design matrix of new data, in which no value may be missing."""
        variables = _complete(self.terms, frame, frame.index, self.learnt)
        return self.matrix(variables, np.ones(len(frame), bool))


def _complete(
    terms: Terms, frame: pd.DataFrame, ids: pd.Index, learnt: dict[str, Learnt]
) -> dict[str, Value]:
    """Evaluate the variables after the tilde, and refuse missing values."""
    variables = {label: _finite(v, frame, ids, learnt) for label, v in terms.variables.items()}
    for label, value in variables.items():
        if (gaps := values.missing(value)).any():
            raise InputError(f"{label} is missing or undefined in {name_areas(ids, gaps)}")
    return variables


def _finite(
    variable: Variable, frame: pd.DataFrame, ids: pd.Index, learnt: dict[str, Learnt]
) -> Value:
    """Evaluate a variable, and refuse one that is infinite, as the logarithm of 0 is."""
    value = evaluate(variable, frame, learnt)
    if isinstance(value, np.ndarray) and not values.is_text(value) and np.isinf(value).any():
        raise InputError(f"{variable.label} is infinite in {name_areas(ids, np.isinf(value))}")
    return value


def _levels(label: str, value: Value, keep: Bools) -> pd.CategoricalDtype:
    factor = values.categories(value)[keep]
    if not isinstance(value, Logical):
        factor = factor.remove_unused_categories()
    levels = factor.categories
    if len(levels) < 2:
        raise InputError(f"{label} has only one level, {levels[0]}, so it cannot be a term")
    if (
        values.is_text(value)
        and pd.to_numeric(levels, errors="coerce").notna().sum() > _MANY_LEVELS
    ):
        warn(
            f"{label} is text, so each of its {len(levels)} values is a category, as in R. If they "
            f"are numbers, convert the column; if they are categories, write factor({label})"
        )
    if factor.ordered and levels.str.fullmatch(_INTERVAL).all():
        warn(
            f"{label} is ordered, as the classes of pandas' cut and qcut are, so it gets "
            f"polynomial contrasts. For those of R's cut, write factor({label}, ordered = FALSE)"
        )
    return factor.dtype


@dataclass(frozen=True)
class ModelFrame:
    """The values of a formula's variables in each area, before any area is left out."""

    terms: Terms
    label: str  # of the response
    response: Floats
    variables: dict[str, Value]
    learnt: dict[str, Learnt]

    @property
    def gaps(self) -> dict[str, Bools]:
        """The rows in which each variable is missing, for the variables that have such rows."""
        everything: dict[str, Value] = {self.label: self.response, **self.variables}
        found = {label: values.missing(value) for label, value in everything.items()}
        return {label: rows for label, rows in found.items() if rows.any()}

    def design(self, keep: Bools) -> tuple[Design, Matrix]:
        """Return the design of the rows that `keep` marks. Levels that they lack are dropped."""
        if not keep.any():
            raise InputError(f"no area has all its values, for the gaps in {listing(self.gaps)}")
        design = Design(self.terms, _levels_of(self.variables, keep), self.learnt)
        return design, design.matrix(self.variables, keep)


def _levels_of(variables: dict[str, Value], keep: Bools) -> dict[str, pd.CategoricalDtype]:
    return {
        label: _levels(label, value, keep)
        for label, value in variables.items()
        if values.is_categorical(value)
    }


def _terms_for(formula: object, frame: pd.DataFrame, ids: pd.Index) -> Terms:
    if len(frame) != len(ids):
        raise InputError(f"data has {len(frame):,} rows, but there are {len(ids):,} areas")
    terms = read_terms(formula, dot_columns(frame))
    for variable in terms.removed:  # so that a misspelt name is not taken out in silence
        if variable.label not in map(quoted, map(str, frame.columns)):
            evaluate(variable, frame, {})
    return terms


def regressors_of(formula: object, frame: pd.DataFrame, ids: pd.Index) -> Matrix:
    """Return the design matrix of a formula that needs no response. Nothing may be missing."""
    terms = _terms_for(formula, frame, ids)
    variables, keep = _complete(terms, frame, ids, {}), np.ones(len(ids), bool)
    return Design(terms, _levels_of(variables, keep), {}).matrix(variables, keep)


def model_frame(formula: object, frame: pd.DataFrame, ids: pd.Index) -> ModelFrame:
    """Evaluate a formula on a frame that has a row for each of `ids`, in their order."""
    terms = _terms_for(formula, frame, ids)
    if terms.response is None:
        raise InputError(f"the formula needs a response before its tilde; got {formula!r}")
    learnt: dict[str, Learnt] = {}
    response = _finite(terms.response, frame, ids, learnt)
    if not isinstance(response, Logical | np.ndarray) or values.is_text(response):
        raise InputError(f"the response {terms.response.label} must be one column of numbers")
    variables = {
        label: _finite(variable, frame, ids, learnt) for label, variable in terms.variables.items()
    }
    return ModelFrame(terms, terms.response.label, values.numbers(response), variables, learnt)


def complete_rows(
    gaps: dict[str, Bools], ids: pd.Index, na_action: str | None, *, advise: bool = True
) -> Bools:
    """Mark the areas that have every value. Without `na_action`, the others go with a warning.

    `advise` says that the caller takes `na_action`, so that the warning can name it.
    """
    missing = np.any([np.zeros(len(ids), bool), *gaps.values()], axis=0)
    where = "; ".join(
        f"{label} is missing or undefined in {name_areas(ids, rows)}"
        for label, rows in gaps.items()
    )
    omit = spelt("na_action", "omit")
    if missing.any() and na_action == "fail":
        raise InputError(f"{where}; pass {omit} to leave such areas out")
    if missing.any() and na_action is None and not missing.all():
        advice = f"; pass {omit} to do so without this warning" if advise else ""
        warn(f"{where}. As in R, the model leaves out {counted(missing.sum(), 'area')}{advice}")
    return ~missing
