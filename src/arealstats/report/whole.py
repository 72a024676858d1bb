"""From a map and its counts to the page, in one call."""

from __future__ import annotations

import pandas as pd

from arealstats.core.coords import is_on_the_globe
from arealstats.core.ids import aligned
from arealstats.core.parameters import documented
from arealstats.core.types import Coordinates, Labels, Values
from arealstats.report.analysis import NSIM, analyse, code_for
from arealstats.report.layout import render
from arealstats.weights.structure import WeightsLike


@documented
def html_report(
    areas: Coordinates,
    cases: Values,
    pop: Values,
    listw: WeightsLike,
    *,
    title: str = "Areal analysis",
    names: Labels | None = None,
    nsim: int = NSIM,
    seed: int = 1,
    **scan_options: object,
) -> str:
    """Run the standard analysis and return it as one self-contained HTML page.

    This is what ``arealstats report`` writes. The scan follows a geographic CRS.

    Parameters
    ----------
    areas : array, DataFrame or GeoSeries
        The map, or the areas' coordinates.
    title : str
        The page's heading.
    names : array or Series, optional
        The areas' names, to show in place of their ids.
    nsim : int
        The replicates in each test. Unless it is given, the local test draws as many as control of
        the false discovery rate needs.
    seed : int
        Each test draws as R does after ``set.seed(seed)``.
    **scan_options : keywords
        Passed to `scan_test`.

    Returns
    -------
    str
        The page.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.html_report(nc, nc.SID74, nc.BIR74, ar.nb2listw(ar.poly2nb(nc)), nsim=99)[:15]
    '<!DOCTYPE html>'
    """
    if is_on_the_globe(areas):
        scan_options.setdefault("longlat", True)
    analysis = analyse(areas, cases, pop, listw, nsim=nsim, seed=seed, **scan_options)
    ids = analysis.listw.ids
    if isinstance(names, pd.Series):
        names = names.loc[ids] if len(names) > len(ids) else aligned("names", names, ids)
    settings = {"weights style": analysis.listw.style, "seed": seed, **analysis.scan.rel_param}
    return render(analysis, title, names, settings, code_for(analysis, nsim, seed, scan_options))
