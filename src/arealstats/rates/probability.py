"""Probability maps: how surprising each count is under one overall rate."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.ids import ids_of, renamed, warn_if_shifted
from arealstats.core.errors import InputError
from arealstats.core.results import ResultFrame
from arealstats.core.types import Floats, Labels, Values
from arealstats.rates.inputs import read_rates
from arealstats.rates.parameters import documented

Tail: TypeAlias = Literal["less", "greater"]


def _read(
    n: Values, x: Values, row_names: Labels | None
) -> tuple[pd.Index, Floats, Floats, Floats]:
    """Return the ids, the cases, the populations, and the cases expected at the overall rate."""
    ids = ids_of("n", n, x)
    cases, pop = read_rates(n, x, ids, allow_empty=True)
    labels = renamed(ids, row_names)
    warn_if_shifted(n, labels)
    return labels, cases, pop, pop * (cases.sum() / pop.sum())


def _tails(cases: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """Return P(X ≤ cases) and P(X ≥ cases); fractions are rounded down, as in R."""
    from scipy.special import pdtr, pdtrc

    whole = np.floor(cases + 1e-7)
    return pdtr(whole, expected), np.where(
        whole < 1, 1.0, pdtrc(np.maximum(whole - 1, 0), expected)
    )


@documented
def probmap(
    n: Values,
    x: Values,
    *,
    row_names: Labels | None = None,
    alternative: Tail = "less",
) -> ResultFrame:
    """Give each area's Poisson probability of so few cases, or of so many (R: ``probmap``).

    Bailey and Gatrell (1995).

    Parameters
    ----------
    alternative : {"less", "greater"}
        "less" is the probability of so few cases, and "greater" of so many.

    Returns
    -------
    DataFrame
        ``raw``, ``expCount``, ``relRisk`` (100 is the overall rate) and ``pmap``.

    Examples
    --------
    >>> ar.probmap([0, 4], [100, 100]).pmap.round(4).tolist()
    [0.1353, 0.9473]
    """
    checks.choice("alternative", alternative, Tail)
    ids, cases, pop, expected = _read(n, x, row_names)
    with np.errstate(invalid="ignore"):
        columns = {"raw": cases / pop, "expCount": expected, "relRisk": 100 * (cases / expected)}
    lower, upper = _tails(cases, expected)
    columns["pmap"] = lower if alternative == "less" else upper
    return ResultFrame.build("probmap", ids, columns, {"population": pop})


def _truncated_upper_tail(cases: Floats, expected: Floats, tol: float) -> Floats:
    """Add up the Poisson terms from each count upwards, until one is no larger than `tol`."""
    from scipy.special import gammaln, xlogy

    total, count, unfinished = np.zeros(len(cases)), cases.copy(), np.arange(len(cases))
    while len(unfinished):
        term = np.exp(
            xlogy(count[unfinished], expected[unfinished])
            - expected[unfinished]
            - gammaln(count[unfinished] + 1)
        )
        total[unfinished] += term
        count[unfinished] += 1
        unfinished = unfinished[term > tol]
    return total


@documented
def choynowski(
    n: Values,
    x: Values,
    *,
    row_names: Labels | None = None,
    tol: float = 2.0**-26,
    legacy: bool = False,
) -> ResultFrame:
    """Give each area's Poisson tail on the side where it lies (R: ``choynowski``).

    Choynowski (1959).

    Parameters
    ----------
    tol : float
        With `legacy`, the size of the last term that is summed.
    legacy : bool
        Sum the upper tail term by term, as older spdep does.

    Returns
    -------
    DataFrame
        ``pmap``, and ``type``: True where there are fewer cases than expected.

    Examples
    --------
    >>> ar.choynowski([0, 4], [100, 100]).pmap.round(4).tolist()
    [0.1353, 0.1429]
    """
    ids, cases, pop, expected = _read(n, x, row_names)
    tol = checks.number("tol", tol, above=0)
    if cases.sum() > pop.sum():
        raise InputError("there are more cases than people in all; are n and x swapped?")
    fewer = cases < expected
    lower, upper = _tails(cases, expected)
    if checks.flag("legacy", legacy):
        upper[~fewer] = _truncated_upper_tail(cases[~fewer], expected[~fewer], tol)
    columns = {"pmap": np.where(fewer, lower, upper), "type": fewer}
    return ResultFrame.build("choynowski", ids, columns, {"population": pop})
