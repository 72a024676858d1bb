"""The text of the parameters that the analyses of a study share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.io.parameters import documented as for_files

documented = Glossary(
    """
study : Study
    The data, from `read_study`.
scan : ScanResult
    The study's scan, from `scan_study`.
neighbours : NeighbourRule, optional
    How to find each area's neighbours, where they are needed. By default, polygons that touch.
weights : WeightRule, optional
    How to weigh the links. By default each area's weights add up to 1.
alternative : str, optional
    "greater", "less" or "two.sided". By default each test has its own, as in R.
na_action : str, optional
    "fail", or "omit" to leave out the areas with missing values.
seed : int, RStream or Generator, optional
    Where the draws come from. An int gives those of R's ``set.seed``, afresh for each test.
""",
    base=for_files,
)
