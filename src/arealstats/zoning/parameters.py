"""The text of the parameters and results that the functions for zoning share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.core.interface.parameters import documented as core

documented = Glossary(
    """
data : DataFrame or array
    The areas' attributes, a row each.
method : str
    The dissimilarity: "euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski" or
    "mahalanobis".
p : float
    The power of the Minkowski distance.
cov : array, optional
    The attributes' covariance matrix, for the Mahalanobis distance.
inverted : bool
    `cov` is already the inverse.
""",
    base=core,
)
