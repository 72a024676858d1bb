"""The local Geary's C, for one variable or several (Anselin 1995, 2019)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.autocorr.conditional.engine import design_for, simulate
from arealstats.autocorr.conditional.ties import with_ties
from arealstats.autocorr.global_tests.geary import gap_sums
from arealstats.autocorr.inputs import Sample, read_sample
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_matrix
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.arithmetic import r_scale, r_sums
from arealstats.core.results import ResultFrame
from arealstats.core.types import Alternative, Floats, Rows, Values
from arealstats.random.stream import Seed, resolve
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import WeightsLike


def read_variables(x: object, listw: object, zero_policy: bool | None) -> Sample:
    """Read one variable, a column per variable, or a list of variables."""
    ids = as_weights(listw).ids
    items = x if isinstance(x, list | tuple) else ()
    several = len(items) > 0 and all(np.ndim(item) == 1 for item in items)
    # A list with an item per area holds the rows of a table, unless its items are labelled.
    if several and (len(items) != len(ids) or isinstance(as_pandas(items[0]), pd.Series)):
        columns = list(items)
    else:
        columns = list(as_matrix("x", x, ids).T)
    names = ["x"] if len(columns) == 1 else [f"variable {k} of x" for k in range(len(columns))]
    variables = dict(zip(names, columns, strict=True))
    sample = read_sample(listw, zero_policy, None, may_pass=False, **variables)
    return replace(sample, given=items[0] if several else x)


def _statistic(sample: Sample) -> Floats:
    nb, parts = sample.weights.neighbours, []
    for z in map(r_scale, sample.variables):
        if nb.islands.any():
            parts.append(gap_sums(z, sample.weights))
        else:  # here R adds in extended precision, which decides ties with the replicates
            terms = sample.weights.values * (z[nb.origins] - z[nb.indices]) ** 2
            parts.append(r_sums(terms, nb.indptr))
    return r_sums(np.ravel(parts, "F"), np.arange(len(nb) + 1) * len(parts)) / len(parts)


@documented
def local_c(
    x: Values | Rows, listw: WeightsLike, *, zero_policy: bool | None = None
) -> ResultFrame:
    """Measure how much each area differs from its neighbours (R: ``localC``).

    Parameters
    ----------
    x : array, Series or DataFrame
        One variable, a column per variable, or a list of variables. Each is standardised.

    Returns
    -------
    DataFrame
        ``statistic``, by id. ``expectation``, ``variance``, ``z`` and ``pvalue`` are empty;
        `local_c_perm` fills them in.

    Examples
    --------
    >>> ar.local_c([1, 2, 3], ar.nb2listw(ar.cell2nb(1, 3))).statistic.tolist()
    [1.0, 1.0, 1.0]
    """
    sample = read_variables(x, listw, zero_policy)
    unknown = dict.fromkeys(("expectation", "variance", "z", "pvalue"), np.nan)
    return sample.frame("local_c", {"statistic": _statistic(sample), **unknown}, {})


@documented
def local_c_perm(
    x: Values | Rows,
    listw: WeightsLike,
    *,
    nsim: int = 499,
    alternative: Alternative = "two.sided",
    zero_policy: bool | None = None,
    no_repeat_in_row: bool = False,
    iseed: int | None = None,
    seed: Seed = None,
    max_nsim: int | None = None,
) -> ResultFrame:
    """Test `local_c` by conditional permutation (R: ``localC_perm``).

    ``quadrant`` is R's cluster: "High-High", "Low-Low", "Other Positive" or "Negative", and for
    several variables "Positive" or "Negative". ``extras["quadrant_z"]`` is "Negative" exactly where
    z says that an area is unlike its neighbours.

    Parameters
    ----------
    x : array, Series or DataFrame
        One variable, a column per variable, or a list of variables. Each is standardised.
    alternative : {"greater", "less", "two.sided"}
        The alternative hypothesis. "less" is that an area is like its neighbours.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 4))
    >>> ar.local_c_perm([1, 2, 8, 9], lw, nsim=99, seed=1).quadrant.tolist()
    ['Low-Low', 'Low-Low', 'High-High', 'High-High']
    """
    alternative = checks.alternative(alternative)
    sample = read_variables(x, listw, zero_policy)
    count, observed = len(sample.variables), _statistic(sample)
    values = np.array([r_scale(r_scale(v)) for v in sample.variables])  # twice, as R rounds
    design = design_for(
        sample.weights, values, nsim, no_repeat_in_row, over=count, squared_gap=True
    )
    summary = simulate(design, observed, resolve(seed, iseed), max_nsim=max_nsim)
    columns = summary.columns(alternative)
    if count > 1:
        mean = columns["expectation"]
        kind = np.select([observed <= mean, observed > mean], ["Positive", "Negative"], "Undefined")
    else:
        z = r_scale(sample.x, scale=False)
        high, high_lag = z > 0, sample.weights.sparse @ z > 0
        names = ["High-High", "Negative", "Other Positive"]
        kind = np.select([high & high_lag, high, high_lag], names, "Low-Low")
    alike = np.where(kind == "Negative", "Other Positive", kind)
    by_sign = np.select([columns["z"] > 0, columns["z"] <= 0], ["Negative", alike], np.array(None))
    result = sample.frame(
        "local_c_perm",
        {**columns, "quadrant": kind.astype(object)},
        {**summary.shape(), "quadrant_z": by_sign},
        **summary.resolution(),
    )
    return with_ties(result, sample.weights.ids, summary.ties(alternative))
