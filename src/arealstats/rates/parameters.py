"""The text of the parameters and results that the functions for rates share."""

from arealstats.autocorr.parameters import documented as autocorr
from arealstats.core.interface.docstrings import Glossary

documented = Glossary(
    """
n : array or Series
    The number of cases in each area.
x : array or Series
    The population at risk in each area.
""",
    base=autocorr,
)
