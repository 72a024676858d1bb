"""The R functions that a formula may call. To add one, add a row to a table at the end."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.formulas.values import (
    Columns,
    Logical,
    Value,
    categories,
    is_categorical,
    is_text,
    missing,
    numbers,
    text,
)
from arealstats.core.types import Floats

# What a call learnt from the data of a fit, such as a mean, and uses again on new data.
Learnt: TypeAlias = dict[str, object]
_TRUE, _FALSE = Logical(np.ones(1)), Logical(np.zeros(1))


def _is_true(value: Value) -> bool:
    return bool(numbers(value).item())


def _elementwise(function: Callable[[Floats], Floats], x: Value) -> Floats:
    return function(numbers(x))


def _pairwise(function: Callable[[Floats, Floats], Floats], *values: Value) -> Floats:
    return reduce(function, map(numbers, values))


def _log(x: Value, base: Value | None = None) -> Floats:
    return np.log(numbers(x)) if base is None else np.log(numbers(x)) / np.log(numbers(base))


def _concatenate(*values: Value) -> Value:
    convert = text if any(map(is_text, values)) else numbers
    return np.concatenate([convert(value) for value in values])


def _ifelse(test: Value, yes: Value, no: Value) -> Value:
    choice = numbers(test)
    if is_text(yes) or is_text(no):
        return np.where(np.isnan(choice), np.array(None), np.where(choice, text(yes), text(no)))
    chosen = np.where(np.isnan(choice), np.nan, np.where(choice != 0, numbers(yes), numbers(no)))
    return Logical(chosen) if isinstance(yes, Logical) and isinstance(no, Logical) else chosen


def _as_numeric(x: Value) -> Floats:
    if isinstance(x, pd.Categorical):
        return np.where(x.codes < 0, np.nan, x.codes + 1.0)
    return pd.to_numeric(x, errors="coerce").astype(float) if is_text(x) else numbers(x)


def _as_logical(x: Value) -> Logical:
    return Logical(np.abs(np.sign(numbers(x))))


def _factor(
    x: Value, levels: Value | None = None, labels: Value | None = None, ordered: Value | None = None
) -> pd.Categorical:
    found = categories(x).remove_unused_categories()
    if levels is not None:
        found = found.set_categories(text(levels))
    if labels is not None:
        found = found.rename_categories(text(labels))
    if ordered is None:
        return found
    return found.as_ordered() if _is_true(ordered) else found.as_unordered()


def _relevel(x: Value, ref: Value) -> pd.Categorical:
    if not isinstance(x, pd.Categorical) or x.ordered:
        raise InputError("relevel needs a factor that is not ordered; wrap the column in factor()")
    levels = list(x.categories)
    first = text(ref).item() if is_text(ref) else levels[int(numbers(ref).item()) - 1]
    if first not in levels:
        raise InputError(f"{first!r} is not one of the levels")
    return x.reorder_categories([first, *(level for level in levels if level != first)])


def _interval_labels(breaks: Floats, right: bool, closed: bool) -> list[str]:
    """Write intervals with the fewest digits, from three, that tell their ends apart."""
    infinities = {"-inf": "-Inf", "inf": " Inf" if breaks[0] == -np.inf else "Inf"}  # as R pads it
    for digits in range(3, 16):
        ends = [infinities.get(end, end) for end in (f"{end + 0:.{digits}g}" for end in breaks)]
        if len(set(ends)) == len(ends):
            break
    opening, closing = "(]" if right else "[)"
    labels = [f"{opening}{low},{high}{closing}" for low, high in pairwise(ends)]
    if closed and right:
        labels[0] = f"[{labels[0][1:]}"
    elif closed:
        labels[-1] = f"{labels[-1][:-1]}]"
    return labels


def _cut(
    learnt: Learnt,
    x: Value,
    breaks: Value,
    labels: Value | None = None,
    include_lowest: Value = _FALSE,
    right: Value = _TRUE,
) -> pd.Categorical:
    values, ends = numbers(x), np.sort(numbers(breaks))
    if len(ends) == 1:  # so many equal classes, whose range is widened by a thousandth
        low, high = np.nanmin(values), np.nanmax(values)
        ends = np.linspace(low, high, int(ends[0]) + 1)
        ends[[0, -1]] += np.array([-1, 1]) * (high - low) / 1000
    ends = np.asarray(learnt.setdefault("breaks", ends))
    if len(ends) < 2 or not (np.diff(ends) > 0).all():
        raise InputError("its breaks must be two or more different numbers")
    closes_right, closed = _is_true(right), _is_true(include_lowest)
    codes = np.searchsorted(ends, values, "left" if closes_right else "right") - 1
    if closed:
        codes[values == ends[0]], codes[values == ends[-1]] = 0, len(ends) - 2
    codes[codes == len(ends) - 1] = -1
    names = _interval_labels(ends, closes_right, closed) if labels is None else list(text(labels))
    if len(names) != len(ends) - 1:
        raise InputError("it needs one label for each class")
    return pd.Categorical.from_codes(codes, names)


def _scale(learnt: Learnt, x: Value, center: Value = _TRUE, scale: Value = _TRUE) -> Floats:
    values = numbers(x)
    middle = np.nanmean(values) * center.values if isinstance(center, Logical) else numbers(center)
    values = values - np.asarray(learnt.setdefault("center", middle))
    if isinstance(scale, Logical) and not _is_true(scale):
        return values
    spread = np.sqrt(np.nansum(values**2) / (np.isfinite(values).sum() - 1))
    divisor = spread if isinstance(scale, Logical) else numbers(scale)
    return values / np.asarray(learnt.setdefault("scale", divisor))


def _poly(learnt: Learnt, x: Value, degree: Value = _TRUE, *, raw: Value = _FALSE) -> Columns:
    from formulaic.transforms import poly

    values, highest = numbers(x), int(numbers(degree).item())
    if not learnt and not 1 <= highest < len(np.unique(values[~np.isnan(values)])):
        raise InputError("its degree must be at least 1, and below the number of distinct values")
    learnt["fitted"] = True
    columns = np.asarray(poly(values, highest, raw=_is_true(raw), _state=learnt), float)
    endings = tuple(str(power) for power in range(1, highest + 1))
    return Columns(columns, endings if highest > 1 else ("",))


def _summary(
    function: Callable[[Floats], float], learnt: Learnt, x: Value, *, na_rm: Value = _FALSE
) -> Floats:
    if "value" not in learnt:
        values = numbers(x)
        learnt["value"] = function(values[~np.isnan(values)] if _is_true(na_rm) else values)
    return np.array(learnt["value"], float, ndmin=1)


def _quantile(
    learnt: Learnt, x: Value, probs: Value | None = None, *, na_rm: Value = _FALSE
) -> Floats:
    shares = np.linspace(0, 1, 5) if probs is None else numbers(probs)
    return _summary(partial(np.quantile, q=shares), learnt, x, na_rm=na_rm)


def is_in(x: Value, table: Value) -> Logical:
    """Evaluate ``x %in% table``."""
    convert = text if is_text(table) or is_text(x) or isinstance(x, pd.Categorical) else numbers
    return Logical(pd.Series(convert(x)).isin(convert(table)).to_numpy(float))


def compared(compare: Callable[..., object], left: Value, right: Value, *, orders: bool) -> Logical:
    """Compare two values. Text and categories can only be equal or unequal."""
    is_words = any(is_categorical(side) and not isinstance(side, Logical) for side in (left, right))
    if is_words and orders:
        raise InputError("text and categories can be compared only with ==, != and %in%")
    convert = text if is_words else numbers
    answer = np.asarray(compare(convert(left), convert(right)), float)
    return Logical(np.where(missing(left) | missing(right), np.nan, answer))


_ELEMENTWISE: dict[str, Callable[[Floats], Floats]] = {
    "log2": np.log2,
    "log10": np.log10,
    "log1p": np.log1p,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sign": np.sign,
    "floor": np.floor,
    "ceiling": np.ceil,
    "round": np.rint,
    "sin": np.sin,
    "cos": np.cos,
    "asin": np.arcsin,
    "asinh": np.arcsinh,
    "qlogis": lambda p: np.log(p / (1 - p)),
}
_SUMMARIES: dict[str, Callable[[Floats], float]] = {
    "mean": np.mean,
    "median": np.median,
    "sum": np.sum,
    "min": np.min,
    "max": np.max,
    "sd": lambda values: float(np.std(values, ddof=1)),
    "var": lambda values: float(np.var(values, ddof=1)),
}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    "I": lambda x: x,
    "log": _log,
    **{name: partial(_elementwise, function) for name, function in _ELEMENTWISE.items()},
    "pmin": partial(_pairwise, np.minimum),
    "pmax": partial(_pairwise, np.maximum),
    "c": _concatenate,
    "ifelse": _ifelse,
    "is.na": lambda x: Logical(missing(x).astype(float)),
    "factor": _factor,
    "as.factor": categories,
    "ordered": partial(_factor, ordered=_TRUE),
    "relevel": _relevel,
    "as.numeric": _as_numeric,
    "as.integer": lambda x: np.trunc(_as_numeric(x)),
    "as.logical": _as_logical,
    "as.character": text,
}
# These are first given what the same call learnt from the data of the fit.
LEARNING_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "scale": _scale,
    "poly": _poly,
    "cut": _cut,
    "quantile": _quantile,
    **{name: partial(_summary, function) for name, function in _SUMMARIES.items()},
}
