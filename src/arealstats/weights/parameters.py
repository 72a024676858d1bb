"""The text of the parameters and results that the functions for weights share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.neighbours.parameters import documented as neighbours

documented = Glossary(
    """
glist : list of sequences, optional
    A raw weight for each link, shaped like the result of `nbdists`; by default 1.
style : {"W", "B", "C", "U", "S", "minmax", "column", "eigen"}
    W: each row sums to 1. B: the raw weights. C: all sum to n. U: all sum to 1. S: variance
    stabilising (Tiefelsdorf, Griffith and Boots 1999). minmax: divided by the lesser of the largest
    row and column sums (Kelejian and Prucha 2010). Beyond R, "column": each column sums to 1, and
    "eigen": divided by the largest eigenvalue.
x : Weights, or a libpysal W or Graph
    The weights.
adjacency_matrix : Neighbours, array, sparse matrix or DataFrame
    The links, which must be symmetric.
regional_weights : array or Series
    Each area's size, such as its population. They are scaled to add up to 1.
adjust_n : bool
    Leave areas without neighbours out of n.
""",
    """
AdjustedWeights
    The dense weights, for `spatialdelta`.
""",
    base=neighbours,
)
