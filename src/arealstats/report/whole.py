"""From a map and its counts to the page, in one call."""

from typing import Any

import pandas as pd

from arealstats.core.coords import is_on_the_globe
from arealstats.core.ids import aligned
from arealstats.report.analysis import NSIM, analyse, code_for
from arealstats.report.layout import render
from arealstats.weights import Weights


def html_report(
    areas: Any,
    cases: Any,
    pop: Any,
    listw: Weights,
    *,
    title: str = "Areal analysis",
    names: Any = None,
    nsim: int = NSIM,
    seed: int = 1,
    **scan_options: Any,
) -> str:
    """Run the standard analysis and return it as one self-contained HTML page.

    `names` label the areas in place of their ids, and `scan_options` go to `scan_test`. This is
    what ``arealstats report`` writes. The scan follows a geographic CRS, and unless `nsim` is
    given, the local test draws as many as control of the false discovery rate needs.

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
