"""The text of the parameters and results that all packages share."""

from arealstats.core.interface.docstrings import Glossary

documented = Glossary(
    """
row_names : sequence or Series, optional
    The areas' ids, in place of those of the input.
seed : int, RStream, numpy Generator or None
    An int gives the draws of R after ``set.seed(seed)``. An `RStream` does the same, and carries on
    from call to call. A Generator, or None, uses a faster, parallel stream.
alternative : {"greater", "less", "two.sided"}
    The alternative hypothesis. "greater" is positive autocorrelation: neighbours are alike.
listw : Weights, or a libpysal W or Graph
    The weights, as from `nb2listw`. Their ids label the result.
zero_policy : bool, optional
    Allow areas without neighbours. By default the weights' own policy, if any, and otherwise no.
nb : Neighbours
    The neighbour list. Of `Weights`, the list inside is used.
cases : array or Series
    The number of cases in each area.
pop : array or Series
    The population at risk in each area.
""",
    """
Neighbours
    Each area's neighbours: ``nb[i]`` holds their sorted positions.
Weights
    A weight for each link; ``sparse`` gives them as a matrix.
""",
)
