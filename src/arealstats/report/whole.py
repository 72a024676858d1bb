"""From a map and its counts to the page, in one call."""

from __future__ import annotations

from dataclasses import replace

from arealstats.core.account import Account, account
from arealstats.core.errors import InputError
from arealstats.core.geometry.coords import is_on_the_globe
from arealstats.core.interface.parameters import documented
from arealstats.core.types import Coordinates, Labels, Values
from arealstats.report.analysis import NSIM, analyse, code_for
from arealstats.report.duration import check_duration
from arealstats.report.layout import render
from arealstats.report.notes import Notes
from arealstats.report.study import Study, read_study
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import WeightsLike


def _account(areas: Coordinates, study: Study) -> Account:
    """Add up the study's data, and keep the notes of the reader that made the map's frame."""
    counts, read = study.counts, getattr(areas, "attrs", {}).get("read", {})
    totals = account(
        len(study.ids),
        None if counts is None else counts.cases.sum(),
        None if counts is None or counts.pop is None else counts.pop.sum(),
    )
    return replace(totals, notes=read.get("notes", []), rules=read.get("rules", []))


@documented
def html_report(
    areas: Coordinates,
    cases: Values | None = None,
    pop: Values | None = None,
    listw: WeightsLike | None = None,
    *,
    ex: Values | None = None,
    var: Values | None = None,
    per: float | None = None,
    title: str = "Areal analysis",
    names: Labels | None = None,
    nsim: int = NSIM,
    seed: int = 1,
    **scan_options: object,
) -> str:
    """Run the standard analysis and return it as one self-contained HTML page.

    This is what ``arealstats report`` writes. The scan follows a geographic CRS. Areas with a
    missing value or with no people are left out, with a warning. A scan that would take over an
    hour is refused at once, unless ``ubpop`` is given.

    Parameters
    ----------
    areas : array, DataFrame or GeoSeries
        The map, or the areas' coordinates.
    ex : array or Series, optional
        The expected cases in each area. Standardised ratios then take the place of rates, in every
        figure and test, and `pop` may be left out.
    var : array or Series, optional
        A plain variable, in place of `cases` and `pop`. It gets no smoothing, funnel or scan.
    per : float, optional
        Give rates per this many people; by default a power of ten that suits them.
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
    if listw is None:
        raise InputError("listw must be given, as from nb2listw(poly2nb(areas))")
    if var is None and is_on_the_globe(areas):
        scan_options.setdefault("longlat", True)
    notes = Notes()
    with notes:
        weights = as_weights(listw)
        data = {"cases": cases, "pop": pop, "ex": ex, "var": var}
        study = read_study(areas, weights.ids, names=names, per=per, **data)
    check_duration(study, nsim, scan_options)
    with notes:
        analysis = analyse(study, weights, nsim=nsim, seed=seed, **scan_options)
    return render(
        analysis,
        _account(areas, study),
        title,
        {"seed": seed},
        [code_for(analysis, nsim, seed, scan_options)],
        notes,
    )
