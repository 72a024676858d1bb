"""The standard analysis of counts on a map, and its HTML report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from arealstats import __version__
from arealstats.autocorr import geary_test, hotspot, localmoran_perm, moran_mc, moran_test
from arealstats.autocorr.hotspots import enough_draws
from arealstats.core.checks import Default
from arealstats.core.coords import is_on_the_globe
from arealstats.core.errors import listing
from arealstats.core.ids import aligned
from arealstats.core.results import ResultFrame
from arealstats.plot import canvas, charts, maps, page
from arealstats.rates import eb_est, ebi_moran_mc
from arealstats.rates.inputs import read_rates
from arealstats.scan import ScanResult, scan_test
from arealstats.weights import Weights
from arealstats.weights.operations import as_weights

NSIM = Default(999)


@dataclass(frozen=True)
class Analysis:
    """Every result that the report shows."""

    shapes: Any
    cases: pd.Series
    pop: pd.Series
    listw: Weights
    smoothed: ResultFrame
    tests: dict[str, Any]
    lisa: ResultFrame
    local_draws: dict[str, int]
    spots: pd.Series  # after control of the false discovery rate
    scan: ScanResult

    @property
    def rate(self) -> pd.Series:
        """Cases over population."""
        return self.cases / self.pop

    def test_table(self) -> pd.DataFrame:
        """Return a row per global test."""
        rows = [
            (
                name,
                getattr(test, "estimate", test.statistic),
                test.statistic if hasattr(test, "estimate") else np.nan,
                test.pvalue,
            )
            for name, test in self.tests.items()
        ]
        return pd.DataFrame(rows, columns=["test", "index", "z", "p-value"])


def analyse(
    areas: Any, cases: Any, pop: Any, listw: Any, *, nsim: int, seed: Any, **scan_options: Any
) -> Analysis:
    """Run the standard analysis. An int seed starts each test afresh, as `code_for` shows.

    With `NSIM`, the local test draws as many as control of the false discovery rate needs.
    """
    listw = as_weights(listw)
    shapes = canvas.shapes_for(areas, listw.ids)
    counts, people = (pd.Series(values, listw.ids) for values in read_rates(cases, pop, listw.ids))
    rate = counts / people
    tests = {
        "Moran's I": moran_test(rate, listw),
        "Moran's I, by permutation": moran_mc(rate, listw, nsim, seed=seed),
        "Geary's C": geary_test(rate, listw),
        "Empirical Bayes index, by permutation": ebi_moran_mc(
            counts, people, listw, nsim, seed=seed
        ),
    }
    local: dict[str, Any] = enough_draws(listw, 0.05, "fdr") if nsim is NSIM else {"nsim": nsim}
    lisa = localmoran_perm(rate, listw, seed=seed, **local)
    spots = hotspot(lisa, "pvalue_sim", cutoff=0.05)
    scan = scan_test(shapes, counts, people, nsim=nsim, seed=seed, **scan_options)
    return Analysis(
        shapes, counts, people, listw, eb_est(counts, people), tests, lisa, local, spots, scan
    )


def code_for(
    a: Analysis, nsim: int, seed: Any, scan_options: dict[str, Any], coords: str = "areas"
) -> str:
    """Return the calls that `analyse` makes, given `areas`, `cases`, `pop` and `lw`."""
    draws = f"nsim={nsim}, seed={seed!r}"
    local = "".join(f"{name}={count}, " for name, count in a.local_draws.items())
    options = "".join(f", {name}={value!r}" for name, value in scan_options.items())
    return (
        f"rate = cases / pop\nsmoothed = ar.eb_est(cases, pop)\nprint(ar.moran_test(rate, lw))\n"
        f"print(ar.moran_mc(rate, lw, {draws}))\nprint(ar.geary_test(rate, lw))\n"
        f"print(ar.ebi_moran_mc(cases, pop, lw, {draws}))\nlisa = ar.localmoran_perm(rate, lw, "
        f"{local}seed={seed!r})\n"
        f"print(ar.scan_test({coords}, cases, pop, {draws}{options}))"
    )


def _findings(a: Analysis, per: float, name_of: pd.Series) -> list[str]:
    moran, best = a.tests["Moran's I, by permutation"], a.scan.clusters[0]
    significant = sum(cluster.pvalue <= a.scan.alpha for cluster in a.scan.clusters)
    spots, kept = (a.lisa["pvalue_sim"] < 0.05).sum(), a.spots.notna().sum()
    return [
        f"{len(a.pop):,} areas hold {a.cases.sum():,.10g} cases among {a.pop.sum():,.10g} people: "
        f"{per * a.cases.sum() / a.pop.sum():.3g} per {per:,.0f}.",
        f"Moran's I of the rates is {moran.statistic:.3f} (p = {moran.pvalue:.3g} against positive "
        "autocorrelation).",
        f"Areas with a local Moran p-value below 0.05: {spots}, or {kept} after control of the "
        "false discovery rate.",
        f"Scan clusters with p ≤ {a.scan.alpha:g}: {significant}. The most likely has "
        f"{best.cases:,.10g} cases where "
        f"{best.expected:,.1f} were expected (p = {best.pvalue:.3g}), in "
        f"{listing(name_of[best.ids], 5)}.",
    ]


def render(
    a: Analysis,
    title: str,
    names: Any,
    settings: dict[str, Any],
    code: str,
    command: str = "",
    notes: Sequence[str] = (),
) -> str:
    """Lay an analysis out as one page."""
    per = 10.0 ** max(2, np.ceil(-np.log10(a.cases.sum() / a.pop.sum())))
    unit, size = f"per {per:,.0f}", canvas.map_size(a.shapes)
    name_of = pd.Series(
        a.listw.ids.to_flat_index() if names is None else np.asarray(names), a.listw.ids
    )
    columns = {
        "nregions": "areas",
        "cases": "cases",
        "expected": "expected",
        "rr": "relative risk",
        "loglikrat": "log likelihood ratio",
        "pvalue": "p-value",
    }
    clusters = a.scan.to_frame()[list(columns)].rename(columns=columns).reset_index()
    clusters["members"] = [listing(name_of[cluster.ids], 100) for cluster in a.scan.clusters]
    parts = [
        page.bullets(_findings(a, per, name_of)),
        *([page.element("h2", "Warnings"), page.bullets(notes)] if notes else []),
        page.element("h2", "Rates"),
        page.row(
            page.figure(
                lambda ax: maps.plot_choropleth(a.shapes, per * a.rate, label=unit, ax=ax),
                "Rate map: raw rates, in quintiles.",
                size,
            ),
            page.figure(
                lambda ax: maps.plot_choropleth(
                    a.shapes, per * a.smoothed["estmm"], label=unit, ax=ax
                ),
                "Empirical Bayes rates, which pull small areas towards the overall rate.",
                size,
            ),
        ),
        page.row(
            page.figure(
                lambda ax: charts.plot_funnel(a.cases, a.pop, per=per, ax=ax),
                "Funnel plot: rates in small populations swing widely by chance alone.",
            ),
            page.figure(
                lambda ax: charts.plot_smoothing(a.smoothed, per=per, ax=ax),
                "Raw against smoothed rates.",
            ),
        ),
        page.element("h2", "Global tests"),
        page.element("p", "Do neighbouring areas have similar rates? Each p-value is one-sided."),
        page.table(a.test_table()),
        page.row(
            page.figure(
                lambda ax: charts.moran_plot(per * a.rate, a.listw, label=f"rate {unit}", ax=ax),
                "Moran scatterplot: each area's rate against its neighbours'.",
            ),
            page.figure(
                lambda ax: charts.plot_null(a.tests["Moran's I, by permutation"], ax=ax),
                "Moran's I against its values for shuffled rates.",
            ),
        ),
        page.element("h2", "Local clusters (LISA)"),
        page.row(
            page.figure(
                lambda ax: canvas.outline(
                    maps.plot_lisa(a.lisa, a.shapes, prname="pvalue_sim", ax=ax),
                    a.shapes[a.spots.notna().to_numpy()],
                ),
                "LISA map: local Moran's I, by two-sided permutation. About one area in twenty is "
                "coloured by chance; those outlined remain after control of the false discovery "
                "rate.",
                size,
            ),
            page.figure(
                lambda ax: maps.plot_significance(a.lisa, a.shapes, prname="pvalue_sim", ax=ax),
                "The same areas' p-values.",
                size,
            ),
        ),
        page.element("h2", "Scan clusters"),
        page.row(
            page.figure(
                lambda ax: maps.plot_clusters(a.scan, ax=ax),
                "Circular scan: the p-values allow for every zone tried. RR is the relative risk.",
                size,
            ),
            page.figure(
                lambda ax: charts.plot_null(a.scan, ax=ax),
                "The clusters against the best zone of each simulated map.",
            ),
        ),
        page.table(clusters),
        page.element("h2", "Settings"),
        page.table(
            pd.DataFrame(
                [(k, str(v)) for k, v in {**settings, "arealstats": __version__}.items()],
                columns=["setting", "value"],
            )
        ),
        page.element("h2", "Code to reproduce this"),
        *(page.element("pre", text) for text in (command, code) if text),
    ]
    return page.document(title, parts)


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
