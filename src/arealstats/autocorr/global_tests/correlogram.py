"""Autocorrelation at increasing orders of neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.autocorr.adjust import adjust_pvalues
from arealstats.autocorr.global_tests.geary import geary_test
from arealstats.autocorr.global_tests.moran import moran_test
from arealstats.autocorr.inputs import require_variation
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import normal_pvalue
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.errors import InputError
from arealstats.core.results import Result
from arealstats.core.types import Adjustment, Floats, Ints, Style, Values
from arealstats.neighbours.sets import nblag
from arealstats.neighbours.structure import NeighboursLike, as_neighbours
from arealstats.weights.styles import nb2listw

IndexName: TypeAlias = Literal["corr", "I", "C"]
METHODS = {"corr": "Spatial autocorrelation", "I": "Moran's I", "C": "Geary's C"}


@dataclass(frozen=True, eq=False, repr=False)
class Correlogram(Result):
    """An index for each lag, from lag 1.

    Attributes
    ----------
    estimate, expectation, variance : ndarray
        The moments are NaN for the method "corr".
    n : ndarray
        How many areas have neighbours at each lag.
    method : str
        Which index: "corr", "I" or "C".
    """

    estimate: Floats
    expectation: Floats
    variance: Floats
    n: Ints
    method: str

    def to_frame(self, *, p_adj_method: Adjustment = "none") -> pd.DataFrame:
        """Return a row per lag, with two-sided p-values adjusted as in `hotspot`.

        Parameters
        ----------
        p_adj_method : str
            The adjustment for testing many lags.

        Returns
        -------
        DataFrame
            ``n`` and ``estimate``; for I and C also ``expectation``, ``variance``, ``z`` and
            ``pvalue``.
        """
        table = pd.DataFrame({"n": self.n, "estimate": self.estimate})
        if self.method != "corr":
            z = (self.estimate - self.expectation) / np.sqrt(
                np.where(self.variance > 0, self.variance, np.nan)
            )
            pvalue = adjust_pvalues(normal_pvalue(z, "two.sided"), p_adj_method)
            table = table.assign(
                expectation=self.expectation, variance=self.variance, z=z, pvalue=pvalue
            )
        return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="lag"))

    def __str__(self) -> str:
        return f"Spatial correlogram\nmethod: {METHODS[self.method]}\n{self.to_frame().to_string()}"


@documented
def sp_correlogram(
    neighbours: NeighboursLike,
    var: Values,
    *,
    order: int = 1,
    method: IndexName = "corr",
    style: Style = "W",
    randomisation: bool = True,
    zero_policy: bool | None = None,
) -> Correlogram:
    """Measure autocorrelation at lags 1 to `order` (R: ``sp.correlogram``; Cliff and Ord 1981).

    Parameters
    ----------
    order : int
        The greatest lag.
    method : {"corr", "I", "C"}
        The correlation with the spatial lag, Moran's I or Geary's C.

    Returns
    -------
    Correlogram
        An index for each lag.

    Examples
    --------
    >>> ar.sp_correlogram(ar.cell2nb(1, 8), range(8), order=2, method="I").estimate.round(3)
    array([0.833, 0.429])
    """
    nb = as_neighbours(neighbours, "neighbours")
    checks.choice("method", method, IndexName)
    checks.flag("randomisation", randomisation)
    x = as_vector("var", var, nb.ids)
    require_variation("var", x)
    rows, counts = [], []
    for number, lag in enumerate(nblag(nb, checks.integer("order", order, low=1)), start=1):
        counts.append(int((~lag.islands).sum()))
        if counts[-1] < 3:
            raise InputError(f"fewer than 3 areas have neighbours at lag {number}; lower order")
        if not zero_policy:
            lag.refuse_islands(f"at lag {number} there are no neighbours for {{areas}}")
        weights = nb2listw(lag, style=style, zero_policy=zero_policy)
        if method == "corr":
            rows.append((np.corrcoef(x, weights.sparse @ x)[0, 1], np.nan, np.nan))
        else:
            run = moran_test if method == "I" else geary_test
            test = run(x, weights, randomisation=randomisation)
            rows.append((test.estimate, test.expectation, test.variance))
    estimate, expectation, variance = np.array(rows).T
    return Correlogram(estimate, expectation, variance, np.array(counts), method)
