"""What R's ``coef`` and ``summary`` give for a linear regression."""

from __future__ import annotations

import pandas as pd

from arealstats.regression.model import SpatialModel
from arealstats.regression.printing import r_squared

_COLUMNS = ["Estimate", "Std. Error", "t value", "Pr(>|t|)"]


def coef(fit: SpatialModel) -> pd.Series:
    """R's ``coef`` of an ``lm``, in which a collinear column keeps its place, as NaN."""
    return fit.coefficients.reindex(list(fit.specification.all_names))


def lm_summary(fit: SpatialModel) -> dict[str, pd.DataFrame | float]:
    """The fields of R's ``summary`` of an ``lm``. A collinear column has no row of coefficients."""
    return {
        "coefficients": pd.DataFrame(fit.to_frame().to_numpy(), fit.coefficients.index, _COLUMNS),
        "sigma": fit.sigma2**0.5,
        "r.squared": r_squared(fit),
        "adj.r.squared": r_squared(fit, adjusted=True),
    }
