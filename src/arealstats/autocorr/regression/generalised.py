"""What the tests of residuals need of a generalised linear model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from arealstats.core.errors import InputError
from arealstats.core.types import Floats, Rows, Values

if TYPE_CHECKING:
    from statsmodels.genmod.generalized_linear_model import GLMResults


@dataclass(frozen=True, eq=False)
class GlmFit:
    """A fitted generalised linear model, by its parts (R: a ``glm`` object).

    `lm_morantest`, `localmoran_sad`, `localmoran_exact` and the "RSerr" of `lm_rstests` take it as
    their `model`, as they take a fitted statsmodels GLM. The numbers are R's, whose expectation
    and variance of Moran's I are those of a linear regression with the GLM's covariance matrix put
    in. They can be far off where the working weights are not near the prior weights, so the tests
    of Moran's I warn.

    Parameters
    ----------
    residuals : array or Series
        The residuals to test. R takes the deviance residuals.
    design : array or DataFrame
        The design matrix, with its own intercept column.
    working_weights : array or Series
        The weights of the fit's last iteration, prior weights included (R: ``fit$weights``). For a
        Poisson model they are the fitted counts.
    prior_weights : array or Series, optional
        The case weights, such as a binomial model's numbers of trials. By default all are 1.

    Examples
    --------
    >>> fit = ar.GlmFit([-1.1, -0.5, 0.0, 0.5, 0.9], np.ones((5, 1)), [4, 4, 4, 4, 4])
    >>> round(ar.lm_morantest(fit, ar.nb2listw(ar.cell2nb(1, 5))).estimate, 4)
    0.5952
    """

    residuals: Values
    design: Rows
    working_weights: Values
    prior_weights: Values | None = None


class NotForGlmError(InputError):
    """A test or an option has no meaning for a generalised linear model."""


def parts_of_glm(fit: GLMResults) -> tuple[Floats, Floats, Floats]:
    """Return the deviance residuals, working weights and prior weights of a statsmodels GLM."""
    model = fit.model
    if not hasattr(fit, "resid_deviance"):
        raise InputError("a penalised GLM has no deviance residuals to test; use its fit()")
    # R has one kind of prior weights. Of these three, the residuals lack only the frequencies.
    prior = model.freq_weights * model.var_weights * model.n_trials
    residuals = np.sqrt(model.freq_weights) * np.asarray(fit.resid_deviance)
    return residuals, prior * model.family.weights(np.asarray(fit.mu)), prior
