"""The results of this package's functions, in the forms that R gives them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from arealstats.autocorr import AnalyticTest, local_c_perm
from arealstats.core.errors import silenced
from arealstats.core.results import ResultFrame, origin_of
from arealstats.core.types import Rows, Values
from arealstats.migrate.like_r.vectors import Vector, place, vector
from arealstats.neighbours.structure import Neighbours
from arealstats.random import RStream
from arealstats.weights.structure import WeightsLike

_SIGNS = {"two.sided": "!=", "greater": ">", "less": "<"}
# The symbol in the names of a local test's columns.
_SYMBOLS = {
    "localmoran": "Ii",
    "localmoran_perm": "Ii",
    "localmoran_bv": "Ibvi",
    "local_g": "Gi",
    "local_g_perm": "Gi",
    "local_c": "Ci",
    "local_c_perm": "Ci",
}
_QUADRANTS = ("Low-Low", "High-Low", "Low-High", "High-High")
_CLUSTERS_OF_C = ("High-High", "Low-Low", "Other Positive", "Negative")
_CLUSTERS_OF_SEVERAL = ("Positive", "Negative", "Undefined")  # local C of several variables
# For these tests R returns one vector.
_VECTORS = {
    "local_g": "z",
    "local_g_perm": "z_analytic",
    "local_c": "statistic",
    "local_c_perm": "statistic",
}


def has_r_layout(value: object) -> bool:
    """Tell whether a value is the result of a local test whose columns have other names in R."""
    return isinstance(value, ResultFrame) and origin_of(value) in _SYMBOLS and "statistic" in value


def _all_columns(result: ResultFrame) -> pd.DataFrame:
    table = pd.concat([pd.DataFrame(result), pd.DataFrame(result.extras)], axis=1)
    table.attrs = {}
    return table


def _names(result: ResultFrame, alternative: str) -> dict[str, str]:
    symbol = _SYMBOLS[str(origin_of(result))]
    pvalue = f"Pr(z {_SIGNS[alternative]} E({symbol}))"
    names = {
        symbol: "statistic",
        f"E.{symbol}": "expectation",
        f"Var.{symbol}": "variance",
        f"Z.{symbol}": "z",
        pvalue: "pvalue",
        f"{pvalue} Sim": "pvalue_sim",
        "Pr(folded) Sim": "pvalue_folded",
        "Skewness": "skewness",
        "Kurtosis": "kurtosis",
    }
    known = _all_columns(result) if symbol != "Ibvi" else result
    return {name: ours for name, ours in names.items() if ours in known}


def r_columns(result: ResultFrame, alternative: str) -> dict[str, str]:
    """Give our name for each column of the matrix that R returns for a local test."""
    return {} if origin_of(result) in _VECTORS else _names(result, alternative)


def internals(result: ResultFrame, alternative: str = "two.sided") -> pd.DataFrame:
    """Return a local test's numbers with R's names for the columns, and in R's order."""
    names = _names(result, alternative)
    return _all_columns(result)[list(names.values())].set_axis(list(names), axis=1)


def as_in_r(result: ResultFrame, alternative: str = "two.sided") -> pd.DataFrame | pd.Series:
    """Return a local test as R has it: a matrix, or for ``localG`` and ``localC`` a vector."""
    if (only := _VECTORS.get(str(origin_of(result)))) is not None:
        return _all_columns(result)[only]
    return internals(result, alternative)


def _factor(labels: pd.Series, levels: tuple[str, ...]) -> pd.Series:
    return labels.astype(object).astype(pd.CategoricalDtype(levels))


def quadrants(result: ResultFrame) -> pd.DataFrame:
    """R's ``attr(result, "quadr")``: each area's quadrant by the mean, the median and as PySAL."""
    table = _all_columns(result)
    columns = {"mean": "quadrant", "median": "quadrant_median", "pysal": "quadrant_pysal"}
    return pd.DataFrame({name: _factor(table[ours], _QUADRANTS) for name, ours in columns.items()})


def clusters(result: ResultFrame) -> pd.Series:
    """R's ``attr(result, "cluster")``, for ``localG`` and ``localC``."""
    labels = result["quadrant"]
    if _SYMBOLS[str(origin_of(result))] == "Gi":
        return _factor(labels, ("Low", "High"))
    is_of_one_variable = labels.dropna().isin(_CLUSTERS_OF_C).all()
    return _factor(labels, _CLUSTERS_OF_C if is_of_one_variable else _CLUSTERS_OF_SEVERAL)


def moments(test: AnalyticTest) -> pd.Series:
    """R's ``test$estimate``: the statistic's value, its expectation and its variance."""
    return pd.Series(
        [test.estimate, test.expectation, test.variance], [test.label, "Expectation", "Variance"]
    )


def neighbours_of(nb: Neighbours, i: int) -> pd.Series:
    """R's ``nb[[i]]``: positions from 1, or a single 0 for an area with no neighbours."""
    row = nb[place(i)] if nb.order is None else nb.to_lists()[place(i)]
    return pd.Series(row.astype(np.int64) + 1 if len(row) else [0])


def with_neighbours(nb: Neighbours, i: int, value: Vector) -> Neighbours:
    """Return the neighbours that ``nb[[i]] <- value`` leaves."""
    lists, given = nb.to_lists(), vector(value).to_numpy(np.int64)
    lists[place(i)] = given[:0] if given.tolist() == [0] else given - 1
    return Neighbours.from_lists(lists, ids=nb.ids, keep_order=True)


def after_local_c_perm(
    x: Values | Rows,
    listw: WeightsLike,
    *,
    nsim: int = 499,
    zero_policy: bool | None = None,
    no_repeat_in_row: bool = False,
    seed: RStream,
) -> RStream:
    """Move a stream past the simulation that R's ``localC_perm`` of a list runs and discards."""
    with silenced():
        local_c_perm(
            x,
            listw,
            nsim=nsim,
            zero_policy=zero_policy,
            no_repeat_in_row=no_repeat_in_row,
            seed=seed,
        )
    return seed
