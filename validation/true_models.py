"""``python -m validation.true_models [--write]``: how the models' tests do when the model is true.

Each row is a test at the 5% level of something that is true, so it should reject one time in
twenty. spatialreg's figures are worked out as the cross-check verifies that spatialreg has them.
"""

import numpy as np
import pandas as pd
from scipy.stats import binom, chi2

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.crosscheck.differences.models import with_rs_error_of_lambda
from arealstats.regression.diagnostics import hausman_statistic

from .regions import markdown, publish

AREAS, DATA_SETS, STRENGTH = 150, 1000, 0.6
FORMULA = "y ~ a + b"


def _misses_lambda(fit: ar.SpatialModel) -> bool:
    lambda_ = fit.to_frame().loc["lambda"]
    return bool(abs(lambda_["estimate"] - STRENGTH) > 1.96 * lambda_["std_error"])


def main() -> None:
    """Simulate error models and lag models on one map, and publish the shares of rejections."""
    generator = np.random.default_rng(1)
    listw = ar.nb2listw(ar.tri2nb(generator.random((AREAS, 2))))
    spread = np.linalg.inv(np.eye(AREAS) - STRENGTH * listw.sparse.toarray())
    rows = []
    for _ in range(DATA_SETS):
        frame = pd.DataFrame(generator.normal(size=(AREAS, 2)), columns=["a", "b"])
        errors = generator.normal(size=AREAS)
        lag = ar.lagsarlm(FORMULA, frame.assign(y=spread @ (1 + frame.a + errors)), listw)
        total = ar.impacts(lag, r=999, seed=generator).loc["a"]
        frame["y"] = 1 + frame.a + spread @ errors
        error, moments = ar.errorsarlm(FORMULA, frame, listw), ar.gm_errorsar(FORMULA, frame, listw)
        in_r = abs(hausman_statistic(error, transposed=False))
        rows.append(
            {
                "`hausman_test` of `errorsarlm`": ar.hausman_test(error).pvalue < 0.05,
                "The same, as in spatialreg": chi2.sf(in_r, 3) < 0.05,
                "The true lambda, by `errorsarlm`": _misses_lambda(error),
                "The true lambda, by `gm_errorsar`": _misses_lambda(moments),
                "The same, with spatialreg's standard error": _misses_lambda(
                    with_rs_error_of_lambda(moments)
                ),
                "The true total impact, by the limits of `impacts`": not (
                    total["total_low"] < 1 / (1 - STRENGTH) < total["total_high"]
                ),
            }
        )
    shares = [(name, f"{share:.3f}") for name, share in pd.DataFrame(rows).mean().items()]
    low, high = np.array(binom.interval(0.998, DATA_SETS, 0.05)) / DATA_SETS
    band = f"With {DATA_SETS:,} data sets, chance allows {low:.3f} to {high:.3f}."
    publish("models.md", "true models", f"{band}\n\n{markdown(['Test', 'Rejected'], shares)}")


if __name__ == "__main__":
    with silenced():
        main()
