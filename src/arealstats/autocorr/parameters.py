"""The text of the parameters and results that the tests of autocorrelation share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.weights.parameters import documented as weights

documented = Glossary(
    """
x : array or Series
    The value in each area. A Series is matched to the areas by id.
y : array or Series
    The second variable.
var : array or Series
    The value in each area.
fx : array, Series or Categorical
    Each area's category. The categories are a Categorical's own, or else sorted.
nsim : int
    The number of permutations.
n : float, optional
    The number of areas; by default those with neighbours, as in the tests.
s0 : float, optional
    The sum of the weights; by default `szero` of them.
naok : bool
    Skip the terms that missing values touch.
model : str, fitted model, array or Series
    R's formula, which its frame then follows; a fit of `lm`, `lm_slx` or statsmodels, whose dropped
    rows are left out; or the response.
resfun : {"weighted.residuals", "residuals", "rstandard", "rstudent"} or callable
    Which residuals give the index; a function is called on the fit. As in R, its distribution is
    always taken to be that for the weighted residuals.
omega : array or DataFrame, optional
    The covariance matrix of the errors, to test against a spatial process in place of independence.
use_tp : bool
    Cut the integral short at Imhof's bound, as R can. It is slower here, and less accurate.
trunc_err : float
    With `use_tp`, the error that the bound aims at.
zero_treat : float
    With `use_tp`, the least size at which an eigenvalue enters the bound.
select : mask, ids as text, or positions, optional
    The areas to test; by default all. This place may also hold `nb`, a formula's frame or, after a
    response, the design matrix.
randomisation : bool
    Take the variance under randomisation; False takes it under normality.
na_action : {"fail", "omit", "exclude"}
    Refuse missing values, or leave their areas out. In a local test "omit" drops those rows and
    "exclude" keeps them as NaN. `moran_test` and `localmoran` also take "pass", which skips the
    terms that missing values touch.
mlvar : bool
    Divide the variance of `x` by n; False divides by n - 1, as GeoDa and esda do.
adjust_x : bool
    Leave areas without neighbours out of the mean and variance of `x`.
no_repeat_in_row : bool
    Draw an area's neighbours without replacement.
iseed : int, optional
    Reseed R's stream first, as ``set.seed(iseed)`` would; an `RStream` carries on from there.
max_nsim : int, optional
    Draw the areas with the smallest p-values again, with ten times as many each round, up to this
    many. It resolves the small p-values that adjustment on a large map needs. A round that would
    take over 2·10⁹ draws is left out. R has no such option.
""",
    """
AnalyticTest
    The index is ``estimate``, and ``statistic`` its standard deviate, as in R.
SmallSampleTest
    The index is ``estimate``, and ``statistic`` the normal deviate that has its p-value.
MonteCarloTest
    The index is ``statistic``, and ``rank`` its place among the simulations.
MoranIndex
    The index and the kurtosis.
GearyIndex
    The index and the kurtosis.
LeeIndex
    The global and the local index.
ScoreTests
    The tests by name, each with a ``statistic``, its ``df`` and a ``pvalue``.
JoinCountTests
    One test per category, by position or by the category's name as text.
ResultFrame
    A DataFrame by id: ``statistic``; its ``expectation``, ``variance``, ``z`` and ``pvalue`` from
    the simulations; ``pvalue_sim`` (by rank); ``pvalue_folded`` (the smaller tail, as in PySAL);
    and ``quadrant``. As in spdep, a one-sided ``pvalue_sim`` measures the opposite tail to
    ``pvalue``. Its ``extras`` hold R's further columns and attributes.
""",
    base=weights,
)
