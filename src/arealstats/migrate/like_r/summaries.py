"""R's sorting, factors and summaries of vectors."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import special

from arealstats.core.errors import InputError
from arealstats.core.types import Floats, Ints
from arealstats.migrate.like_r.text import sort_key
from arealstats.migrate.like_r.vectors import (
    Scalar,
    Vector,
    as_character,
    as_numeric,
    c,
    is_in,
    is_matrix,
    is_scalar,
    kind_of,
    like,
    match,
    simplify,
    taken,
    vector,
)


def _numbers(x: object) -> pd.Series:
    if kind_of(x) in ("factor", "character"):
        raise InputError(f"numbers are needed; got a {kind_of(x)} vector")
    return vector(as_numeric(vector(x)))


def sort_values(x: Vector, *, by_code: bool = False) -> Floats:
    """Return numbers that sort as a vector does in R, with NaN where it is missing."""
    values = vector(x)
    if kind_of(values) != "character":
        return vector(as_numeric(values)).to_numpy()
    ordered = sorted(values.dropna().unique(), key=None if by_code else sort_key)
    return vector(match(values, ordered)).to_numpy()


def sorting(keys: list[Floats]) -> Ints:
    """Return the positions that sort by several keys. Ties keep their order, and NaN is last."""
    return np.lexsort(keys[::-1])


def order(*keys: Vector, decreasing: bool = False) -> pd.Series:
    """R's ``order``: positions from 1, with missing values last."""
    sign = -1 if decreasing else 1
    return pd.Series(sorting([sign * sort_values(key) for key in keys]) + 1)


def sort(x: Vector, decreasing: bool = False) -> pd.Series:
    """R's ``sort``, which leaves out missing values."""
    values = vector(x).dropna()
    return taken(values, order(values, decreasing=decreasing).to_numpy() - 1)


def rev(x: Vector) -> pd.Series:
    """R's ``rev``."""
    return taken(vector(x), np.arange(len(vector(x)))[::-1])


def rank(x: Vector, *, ties_method: str = "average") -> pd.Series:
    """R's ``rank``, which gives missing values the last ranks in turn."""
    ranks = pd.Series(sort_values(x), vector(x).index).rank(method=ties_method)
    return ranks.where(ranks.notna(), ranks.count() + ranks.isna().cumsum())


def unique(x: Vector | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """R's ``unique``, of a vector or of a table's rows."""
    values = x if isinstance(x, pd.DataFrame) else vector(x)
    return values.drop_duplicates().reset_index(drop=True)


def setdiff(x: Vector, y: Vector) -> pd.Series:
    """R's ``setdiff``, for vectors."""
    return unique(vector(x)[~vector(is_in(x, y))])


def intersect(x: Vector, y: Vector) -> pd.Series:
    """R's ``intersect``, for vectors."""
    return unique(vector(x)[vector(is_in(x, y))])


def _of_codes(codes: object, labels: Vector, ordered: bool, index: pd.Index) -> pd.Series:
    """Make a factor of level numbers from 1. Levels that have one label become one level."""
    names = vector(as_character(vector(labels)))
    texts = taken(names, vector(codes).fillna(0).to_numpy(np.int64) - 1)
    kind = pd.CategoricalDtype(names.dropna().unique().tolist(), ordered)
    return texts.astype(object).astype(kind).set_axis(index)


def factor(
    x: Vector, levels: Vector = None, labels: Vector = None, *, ordered: bool | None = None
) -> pd.Series:
    """R's ``factor``. By default its levels are the values that occur, in R's order."""
    values = vector(x)
    known = sort(unique(values)) if levels is None else vector(levels).dropna()
    if labels is not None and len(vector(labels)) != len(known):
        raise InputError(f"there are {len(vector(labels))} labels for {len(known)} levels")
    if ordered is None:
        ordered = kind_of(values) == "factor" and values.cat.ordered
    return _of_codes(
        match(values, known), known if labels is None else labels, ordered, values.index
    )


def as_factor(x: Vector) -> pd.Series:
    """R's ``as.factor``, which keeps the unused levels of a factor."""
    return vector(x) if kind_of(x) == "factor" else factor(x)


def levels(x: Vector) -> pd.Series:
    """R's ``levels``, of a factor."""
    return pd.Series(vector(x).cat.categories)


def set_levels(x: Vector, value: Vector) -> pd.Series:
    """Return the factor that ``levels(x) <- value`` leaves."""
    if len(vector(value)) < len(levels(x)):
        raise InputError(f"there are {len(vector(value))} labels for {len(levels(x))} levels")
    return _of_codes(as_numeric(x), value, vector(x).cat.ordered, vector(x).index)


def relevel(x: Vector, ref: str) -> pd.Series:
    """R's ``relevel``: put the level named `ref` first."""
    others = [level for level in levels(x) if level != ref]
    return vector(x).cat.reorder_categories([ref, *others])


def _interval_labels(breaks: Floats, right: bool, include_lowest: bool, digits: int) -> list[str]:
    for shown in range(digits, max(digits, 12) + 1):
        ends = [f"{end + 0:.{shown}g}".replace("inf", "Inf") for end in breaks]
        if len(set(ends)) == len(ends):
            break
    ends = [" Inf" if end == "Inf" else end for end in ends]
    form = "({},{}]" if right else "[{},{})"
    labels = [form.format(*ends[k : k + 2]) for k in range(len(ends) - 1)]
    if include_lowest:
        closed = 0 if right else -1
        labels[closed] = f"[{labels[closed][1:-1]}]"
    return labels


def cut(
    x: Vector,
    breaks: Vector,
    labels: Vector = None,
    include_lowest: bool = False,
    right: bool = True,
    dig_lab: int = 3,
    ordered_result: bool = False,
) -> pd.Series:
    """R's ``cut``, with its labels. One number of `breaks` asks for so many equal intervals."""
    values, ends = _numbers(x), np.sort(_numbers(breaks).dropna().to_numpy())
    if len(ends) == 1:
        margin = (values.max() - values.min()) / 1000
        ends = np.linspace(values.min(), values.max(), int(ends[0]) + 1)
        ends[[0, -1]] += [-margin, margin]
    if len(set(ends)) < len(ends):
        raise InputError("the breaks are not distinct")
    codes = pd.Series(np.searchsorted(ends, values, "left" if right else "right"), values.index)
    if include_lowest:
        codes = codes.mask(values == ends[0], 1).mask(values == ends[-1], len(ends) - 1)
    codes = codes.where(values.notna() & codes.between(1, len(ends) - 1))
    if labels is False:
        return codes
    if labels is None:
        labels = list(_interval_labels(ends, right, include_lowest, int(dig_lab)))
    if len(vector(labels)) != len(ends) - 1:
        raise InputError(f"there are {len(vector(labels))} labels for {len(ends) - 1} intervals")
    return _of_codes(codes, labels, ordered_result, values.index)


def find_interval(x: Vector, vec: Vector, *, all_inside: bool = False) -> Vector:
    """R's ``findInterval``."""
    values, ends = _numbers(x), _numbers(vec)
    found = pd.Series(np.searchsorted(ends, values, "right"), values.index).where(values.notna())
    return like(x, found.clip(1, len(ends) - 1) if all_inside else found)


def table(x: Vector) -> pd.Series:
    """R's ``table``, of one vector: the count of each level."""
    groups = as_factor(x)
    return groups.value_counts(sort=False).set_axis(levels(groups).tolist()).rename(None)


def proportions(x: Vector) -> pd.Series:
    """R's ``prop.table``, of a vector."""
    values = _numbers(x)
    return values / values.sum(skipna=False)


def tapply(x: Vector, index: Vector, fun: Callable[..., Scalar]) -> pd.Series:
    """R's ``tapply``, for one factor. A level that does not occur gets a missing value."""
    values, groups = vector(x), as_factor(index)
    parts = {level: values[(groups == level).to_numpy()] for level in levels(groups)}
    found = {k: fun(part) if len(part) else np.nan for k, part in parts.items()}
    return vector(simplify(dict(found)))


def quantile(
    x: Vector, probs: Vector = None, na_rm: bool = False, names: bool = True
) -> pd.Series | float:
    """R's ``quantile``, of its default type."""
    values = _numbers(x)
    if values.hasnans and not na_rm:
        raise InputError("quantiles of missing values need na_rm=True")
    shares = _numbers([0, 0.25, 0.5, 0.75, 1] if probs is None else probs)
    ordered = np.sort(values.dropna()) if values.count() else np.array([np.nan])
    places = 1 + (len(ordered) - 1) * shares.to_numpy()
    below, above = (ordered[ends(places).astype(int) - 1] for ends in (np.floor, np.ceil))
    # Breaks are often compared with the values themselves, so a tie must give the value exactly.
    part = places - np.floor(places)
    found = pd.Series(np.where(below == above, below, (1 - part) * below + part * above))
    if isinstance(probs, float | int):
        return float(found.iloc[0])
    return found.set_axis([f"{100 * share:.7g}%" for share in shares]) if names else found


def summary(x: Vector) -> pd.Series:
    """R's ``summary``, of numbers."""
    values = _numbers(x)
    low, first, middle, third, high = vector(quantile(values, na_rm=True))
    found = {"Min.": low, "1st Qu.": first, "Median": middle, "Mean": values.mean()}
    found |= {"3rd Qu.": third, "Max.": high}
    return pd.Series(found | ({"NA's": values.isna().sum()} if values.hasnans else {}))


def scale(
    x: Vector | pd.DataFrame, center: bool = True, scale: bool = True
) -> pd.Series | pd.DataFrame:
    """R's ``scale``, which passes over missing values. A vector stays a vector."""
    if not (isinstance(center, bool) and isinstance(scale, bool)):
        raise InputError("center and scale must be True or False")
    values = pd.DataFrame(x).astype(float) if is_matrix(x) else _numbers(x)
    values = values - values.mean() if center else values
    return values / np.sqrt((values**2).sum() / (values.count() - 1)) if scale else values


def which_max(x: Vector) -> int:
    """R's ``which.max``: the position, from 1, of the first largest value."""
    return int(np.nanargmax(_numbers(x))) + 1


def which_min(x: Vector) -> int:
    """R's ``which.min``."""
    return int(np.nanargmin(_numbers(x))) + 1


def value_range(*parts: Vector, na_rm: bool = False) -> pd.Series:
    """R's ``range``."""
    values = _numbers(c(*parts))
    return pd.Series([values.min(skipna=na_rm), values.max(skipna=na_rm)])


def weighted_mean(x: Vector, w: Vector, *, na_rm: bool = False) -> float:
    """R's ``weighted.mean``."""
    values, weights = _numbers(x).to_numpy(), _numbers(w).to_numpy()
    kept = ~np.isnan(values) if na_rm else np.ones(len(values), bool)
    return float((values * weights)[kept & (weights != 0)].sum() / weights[kept].sum())


def p_adjust(p: Vector, method: str = "holm") -> pd.Series:
    """R's ``p.adjust``, by "bonferroni", "holm", "BH", "fdr", "BY" or "none"."""
    values = _numbers(p)
    known = values.reset_index(drop=True).dropna().sort_values(kind="stable")
    count, ranks = len(known), np.arange(len(known)) + 1
    false_discoveries = (known * count / ranks).iloc[::-1].cummin()
    adjusted = {
        "none": known,
        "bonferroni": known * count,
        "holm": (known * (count + 1 - ranks)).cummax(),
        "BH": false_discoveries,
        "fdr": false_discoveries,
        "BY": false_discoveries * (1 / ranks).sum(),
    }[method]
    return adjusted.clip(upper=1).reindex(range(len(values))).set_axis(values.index)


def round_to(x: Vector | pd.DataFrame, digits: int = 0) -> Vector | pd.DataFrame:
    """R's ``round``, which takes the nearer of the two candidates, as they are stored."""
    if isinstance(x, pd.DataFrame):
        return x.apply(round_to, digits=digits)
    values, unit = _numbers(x), 10.0 ** int(digits)
    steps = np.floor(values * unit)
    down, up = steps / unit, np.ceil(values * unit) / unit
    is_down = (values - down < up - values) | ((values - down == up - values) & (steps % 2 == 0))
    return like(x, down.where(is_down, up))


def signif(x: Vector, digits: int = 6) -> Vector:
    """R's ``signif``."""
    values = _numbers(x)
    size = np.floor(np.log10(values.abs().where(np.isfinite(values) & (values != 0), 1)))
    unit = 10.0 ** (digits - 1 - size)
    return like(x, np.rint(values * unit) / unit)


def pnorm(q: Vector, mean: float = 0, sd: float = 1, lower_tail: bool = True) -> Vector:
    """R's ``pnorm``."""
    z = (_numbers(q) - mean) / sd
    return like(q, special.ndtr(z if lower_tail else -z))


def pchisq(q: Vector, df: Vector, *, lower_tail: bool = True) -> Vector:
    """R's ``pchisq``."""
    function = special.chdtr if lower_tail else special.chdtrc
    return like(q, function(_numbers(df).to_numpy(), _numbers(q).clip(lower=0)))


def ppois(q: Vector, lambda_: Vector, lower_tail: bool = True) -> Vector:
    """R's ``ppois``."""
    counts, means = np.broadcast_arrays(np.floor(_numbers(q) + 1e-7), _numbers(lambda_))
    found = (special.pdtr if lower_tail else special.pdtrc)(np.maximum(counts, 0), means)
    found = np.where((counts < 0) & ~np.isnan(found), float(not lower_tail), found)
    longer = lambda_ if is_scalar(q) else q
    return like(longer, pd.Series(found, vector(longer).index))


def ntile(x: Vector, n: int) -> pd.Series:
    """dplyr's ``ntile``: `n` groups by rank, of which the first may have one value more."""
    ranks = pd.Series(sort_values(x, by_code=True), vector(x).index).rank(method="first") - 1
    size, extra = divmod(int(ranks.count()), int(n))
    in_larger = extra * (size + 1)
    later = extra + (ranks - in_larger) // max(size, 1)
    return (ranks // (size + 1)).where(ranks < in_larger, later) + 1


def ave(x: Vector, *groups: Vector, fun: Callable[..., Vector] | None = None) -> pd.Series:
    """R's ``ave``, by default of the mean. A value whose group is missing stays as it is."""
    values = _numbers(x)
    keys = pd.DataFrame({k: sort_values(group) for k, group in enumerate(groups)})
    found = values.to_numpy(copy=True)
    for places in keys.groupby(list(keys)).indices.values():
        if keys.iloc[places[0]].notna().all():
            part = values.iloc[places]
            found[places] = _numbers(part.mean(skipna=False) if fun is None else fun(part))
    return pd.Series(found, values.index)


def union(x: Vector, y: Vector) -> pd.Series:
    """R's ``union``, for vectors."""
    return unique(c(x, y))


def qnorm(p: Vector, mean: float = 0, sd: float = 1, lower_tail: bool = True) -> Vector:
    """R's ``qnorm``."""
    z = special.ndtri(_numbers(p))
    return like(p, mean + sd * (z if lower_tail else -z))
