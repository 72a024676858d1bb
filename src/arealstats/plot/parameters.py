"""The text of the parameters and results that the figures share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.core.interface.parameters import documented as core

documented = Glossary(
    """
areas : GeoDataFrame, GeoSeries or array of shape (n, 2)
    The map, or the areas' coordinates.
ax : matplotlib Axes, optional
    Draw on these, instead of in a new figure.
per : float
    Give rates per this many people.
result : DataFrame
    The result of a local test.
prname : {"pvalue", "pvalue_sim", "pvalue_folded"}
    The column of p-values.
p_adjust : {"none", "fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni"}
    The adjustment for many tests.
""",
    """
Axes
    The matplotlib axes that were drawn on.
""",
    base=core,
)
