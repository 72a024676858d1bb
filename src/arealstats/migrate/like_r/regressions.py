"""What R's ``coef`` and ``summary`` give for a linear regression."""

from __future__ import annotations

import pandas as pd

from arealstats.regression.model import SpatialModel
from arealstats.regression.printing import r_squared

_COLUMNS = ["Estimate", "Std. Error", "t value", "Pr(>|t|)"]


def coef(fit: SpatialModel) -> pd.Series:
    """R's ``coef`` of an ``lm``, in which a collinear column keeps its place, as NaN."""
    return fit.coefficients.reindex(list(fit.specification.all_names))


class LmSummary(str):
    """R's ``summary`` of an ``lm``: the text that it prints, with the fields that scripts take.

    In `coefficients`, a collinear column has no row.
    """

    coefficients: pd.DataFrame
    sigma: float
    r_squared: float
    adj_r_squared: float

    def __new__(cls, fit: SpatialModel) -> LmSummary:
        summary = super().__new__(cls, fit.summary())
        table = fit.to_frame().to_numpy()
        summary.coefficients = pd.DataFrame(table, fit.coefficients.index, _COLUMNS)
        summary.sigma = fit.sigma2**0.5
        summary.r_squared, summary.adj_r_squared = r_squared(fit), r_squared(fit, adjusted=True)
        return summary
