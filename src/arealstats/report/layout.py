"""Laying the standard analysis out as a page."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core.errors import listing
from arealstats.core.version import __version__
from arealstats.plot import canvas, charts, maps
from arealstats.plot.moran_scatter import moran_plot
from arealstats.report import page
from arealstats.report.analysis import Analysis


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
                lambda ax: moran_plot(
                    per * a.rate, a.listw, labels=False, label=f"rate {unit}", ax=ax
                ),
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
