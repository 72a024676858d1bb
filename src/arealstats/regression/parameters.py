"""The text of the parameters and results that the models share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.weights.parameters import documented as weights

documented = Glossary(
    """
formula : str
    R's formula, as it is written there: ``"log(y) ~ a + I(b^2) + factor(c)"``.
data : DataFrame
    The formula's columns, with a row for each area. It is matched to the areas by its index.
na_action : {"fail", "omit", "exclude"}, optional
    Refuse missing values, or leave their areas out and apply the weights' style afresh. "exclude"
    keeps those areas as NaN in the residuals. If it is None they are left out, as in R, with a
    warning.
weights : array, Series or str, optional
    Case weights, in inverse proportion to each area's variance, such as its population. Text is a
    column's name, or an R expression of the columns.
durbin : bool, str or list of str, optional
    Add the spatial lags of all the regressors, or of the terms in a formula such as ``"~ a + b"``.
method : str
    One of R's ways to find the determinant. It changes nothing: the algebra is chosen to suit the
    weights, and the determinant is always exact.
interval : pair of floats, optional
    The bounds of the search; by default all the values that the weights allow. Two equal numbers
    hold the parameter at that value.
model : SpatialModel
    A fitted model.
newdata : DataFrame, optional
    The regressors of the areas to predict. Its index says which areas they are: those of the fit,
    with other values, or new ones. By default the fit's own data.
pred_type : str
    The predictor; see `predict`.
all_data : bool
    With "TC" for new areas, predict the fit's own areas too.
legacy_mixed : bool
    Take the lagged regressors of new areas from the new areas alone.
""",
    """
SpatialModel
    The estimates, with their errors and tests. ``summary()`` prints as R's does.
ModelTest
    The chi-square ``statistic``, its ``df`` and its ``pvalue``.
""",
    base=weights,
)
