"""The text of the parameters that the reports share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.core.interface.parameters import documented as core

documented = Glossary(
    """
areas : array, DataFrame or GeoDataFrame
    The map, or the areas' coordinates. Any of the data may be given as the name of its column.
cases : array, Series or str, optional
    The number of cases in each area.
pop : array, Series or str, optional
    The population at risk in each area.
ex : array, Series or str, optional
    The expected cases in each area. Standardised ratios then take the place of rates, in every
    figure and test, and `pop` may be left out.
at_risk : array, Series or str, optional
    The population adjusted for covariates, as `read_satscan` gives it. It must be in proportion
    to `ex`, and it limits the size of the scan's zones in place of `pop`.
stratified : bool
    Whether `ex` comes from the map's own rates in strata such as age, as from `expected_counts`.
    The scan's ``rr`` then allows for the strata, as its ``rr_adjusted`` always does.
var : array, Series or str, optional
    A plain variable, in place of `cases` and `pop`. It gets no smoothing, funnel or scan.
per : float, optional
    Give rates per this many people; by default a power of ten that suits them.
title : str
    The page's heading.
names : array, Series or str, optional
    The areas' names, or the column of `areas` that holds them, to show in place of their ids.
nsim : int
    The replicates in each test. Unless it is given, the local test draws as many as control of
    the false discovery rate needs.
seed : int
    Each test draws as R does after ``set.seed(seed)``.
provenance : Provenance, optional
    Where the data came from, and any warnings, for the page to state.
**scan_options : keywords
    Passed to `scan_test`.
""",
    base=core,
)
