"""The one table of tolerances."""

from typing import NamedTuple

import numpy as np

from arealstats.core.types import Floats


class Tolerance(NamedTuple):
    """Two numbers agree if they differ by at most the sum of these allowances."""

    relative: float  # of the larger of the two
    of_field: float = 0.0  # of the field's largest value
    absolute: float = 0.0
    underflow: float = 0.0  # two numbers that are both below this agree
    of_logarithm: bool = False  # `relative` applies to the logarithms, where those are above 1

    def allowance(self, ours: Floats, theirs: Floats) -> Floats:
        """Return the greatest allowed difference for each pair of finite values."""
        size = np.maximum(np.abs(ours), np.abs(theirs))
        relative = np.full(size.shape, self.relative)
        if self.of_logarithm:
            relative *= np.maximum(np.abs(np.log(size, out=np.ones(size.shape), where=size > 0)), 1)
        allowed = relative * size + self.of_field * size.max(initial=0) + self.absolute
        return np.where(size < self.underflow, 2 * self.underflow, allowed)


# A tail below the smallest normal double, 2.2e-308, has few digits. R 4.2 gives 0 for a normal tail
# below 1.003 times that, and a two-sided p-value is twice a tail.
_UNDERFLOW = 2.01 * float(np.finfo(float).smallest_normal)

TOLERANCES = {
    # Text, counts, ranks, draws and Monte Carlo p-values.
    "exact": Tolerance(0),
    # Any field not listed below.
    "relative": Tolerance(1e-9, underflow=_UNDERFLOW),
    # Sums of terms of both signs, which can cancel to nothing but rounding.
    "cancelling": Tolerance(1e-9, of_field=1e-13),
    # The same for values without units, where a lone value has no field to measure against.
    "standardised": Tolerance(1e-9, of_field=1e-13, absolute=1e-12),
    # A far Gumbel tail is exp(-z), which multiplies the relative error of the score z by z itself.
    "exponential": Tolerance(1e-9, underflow=_UNDERFLOW, of_logarithm=True),
    # R forms these as 1 minus the other tail, which is good to the last bit of 1.
    "complement": Tolerance(1e-9, absolute=1e-15),
    # The tails of the exact Moran tests. R takes them as 1/2 less an integral that oscillates.
    "quadrature": Tolerance(0, absolute=1e-9),
    # What follows from a model's spatial parameters. R's search for them stops near 1e-8.
    "searched": Tolerance(1e-6),
    "searched, tail": Tolerance(1e-6, absolute=1e-15, of_logarithm=True),
    # The same for values without units, and for values of both signs.
    "searched, standardised": Tolerance(1e-6, absolute=1e-6),
    "searched, cancelling": Tolerance(1e-6, of_field=1e-6),
}

# Inputs this close to those of a record are the same inputs, rounded by another machine.
SAME_INPUT = Tolerance(1e-11, of_field=5e-14)

_FIELDS = {
    "exact": """rank pvalue_sim pvalue_folded sim_rank p_sim_pysal_ge p_sim_pysal_gt largereq larger
        olargereq olarger draws from to i j nc comp_id groups n n1 n2 n3 nn type power df
        pbinom_like_BW_sim pbinom_unlike_BW_sim pbinom_unlike_BW_alt_sim pval_jcm_obs_BB_sim
        pval_jcm_obs_BW_sim pval_jcm_obs_WW_sim pvalue_uni np k nedges nsim max_nsim gstari
        high strata crosstab""",
    "cancelling": """value expectation variance x_bar_i ei a sa sa_sim tsim gini_stats point_x
        point_y wx line_lengths eigenvalues matrix lengths scatter_x scatter_lag aggregated
        series inside_outside traces""",
    "standardised": """statistic estimate z z_analytic z_value simulations skewness kurtosis
        loglikrat test_statistic tstat_chisq delta I L localL dfb_1_ dfb_x dffit cook_d z_normal
        omega sad_u sad_r_squared z_weighted pvalue_weighted jcm_chi_obs chi_BW_i chi_K_i
        alphamu alphalambda gammamu gammalambda mubar fine coarse change changed_fine
        changed_coarse changed_change""",
    "exponential": "pvalue_gumbel recurrence_interval_gumbel",
    "complement": "pmap pvalue_chisq pvalue_normal",
    "quadrature": "lower_tail pvalue_exact",
    "searched": """model_coefficients std_errors spatial_errors variances sigma2 sse gm_sigma2
        loglik model_aic bic direct_se indirect_se total_se""",
    "searched, tail": """term_pvalues chisq_pvalue lr_chisq_pvalue wald_chisq_pvalue
        residual_chisq_pvalue direct_pvalue indirect_pvalue total_pvalue""",
    "searched, standardised": """spatial_parameters correlations ratios nagelkerke chisq
        chisq_estimates lr_chisq lr_chisq_estimates wald_chisq wald_chisq_estimates
        residual_chisq""",
    "searched, cancelling": """model_residuals model_fitted predicted trend signal direct indirect
        total direct_low indirect_low total_low direct_high indirect_high total_high drawn_impacts
        impacts_by_order complex_eigenvalues""",
}
_KINDS = {name: kind for kind, names in _FIELDS.items() for name in names.split()}


def kind_of(name: str, monte_carlo: bool) -> str:
    """Return the row of `TOLERANCES` for a numeric field."""
    return "exact" if name == "pvalue" and monte_carlo else _KINDS.get(name, "relative")
