"""Laying the standard analysis out as a page."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from arealstats.core.account import Account
from arealstats.core.version import __version__
from arealstats.core.wording import p_value
from arealstats.interactive.board import Board, Layer
from arealstats.interactive.markup import board_html
from arealstats.plot import canvas, charts, maps
from arealstats.plot.moran_scatter import lag_scatter
from arealstats.report import page, summary
from arealstats.report.analysis import MORAN, Analysis, Rates
from arealstats.report.page import Html, element
from arealstats.report.views import views_of

_MOST_SHAPES = 20_000  # on paper, more than these are no larger than dots, and far slower to draw


def findings_list(found: Sequence[summary.Finding], layers: Sequence[str]) -> Html:
    """List findings, each with its areas."""
    items = []
    for finding in found:
        parts = [element("b", finding.lead), f" {finding.text} "]
        if len(finding.rows):
            rows = finding.rows.tolist()
            parts.append(page.folded(rows, finding.describe))
            parts.append(page.show_button(rows, layers.index(finding.layer)))
        items.append(element("li", *parts, class_=finding.side))
    return element("ul", *items, class_="findings")


def what_was_read(read: Account) -> Html:
    """Give the account in a line, with its notes folded away."""
    parts = [element("b", "Read:"), f" {read}. "]
    if read.notes:
        parts.append(element("details", element("summary", "How"), page.bullets(read.notes)))
    return element("div", *parts, class_="read")


def _cluster_table(a: Analysis, rates: Rates, layer: int) -> Html:
    table = []
    for number, cluster in enumerate(rates.scan.clusters, start=1):
        risk = cluster.rr_adjusted
        rows = summary.members(a.study, cluster, risk < 1).tolist()
        members = page.folded(rows, a.study.names.__getitem__) + page.show_button(rows, layer)
        table.append(
            {
                "cluster": number,
                "areas": len(rows),
                "cases": cluster.cases,
                "expected": cluster.expected,
                "relative risk": risk,
                "log likelihood ratio": cluster.loglikrat,
                "p-value": p_value(cluster.pvalue),
                "members": Html(members),
            }
        )
    return page.table(pd.DataFrame(table, dtype=object))


def _still_figures(a: Analysis, board: Board, layers: Mapping[str, Layer]) -> list[Html]:
    """Draw for paper what the board shows on a screen."""
    study, lags, shapes = a.study, board.lags, a.study.shapes
    assert lags is not None
    if len(shapes) > _MOST_SHAPES:
        shapes = canvas.shapes_for(canvas.centres(shapes))

    def draw(key: str, ax: Any) -> None:
        layers[key].theme.draw(ax, shapes)
        if key == "clusters" and a.rates is not None:
            maps.number_clusters(ax, a.rates.scan, shapes[study.scanned])

    figures = [
        page.figure(partial(draw, key), f"{layer.name}. {layer.caption}", canvas.map_size(shapes))
        for key, layer in layers.items()
    ]
    figures.append(
        page.figure(
            lambda ax: lag_scatter(lags.x, lags.lag, study.label, ax, lags.colours[lags.present]),
            f"Moran scatterplot: each area's {study.noun} against its neighbours'.",
        )
    )
    if a.rates is not None:
        caption = f"Funnel plot: {study.noun}s in small areas swing widely by chance alone."
        figures.append(page.figure(a.rates.funnel.draw, caption))
    return figures


def _details(a: Analysis, layers: Sequence[str]) -> list[Html]:
    study, rates = a.study, a.rates
    figures = [
        page.figure(
            lambda ax: charts.plot_null(a.tests[MORAN], ax=ax),
            f"Moran's I against its values for shuffled {study.noun}s.",
        )
    ]
    parts = []
    if rates is not None:

        def smoothing(ax: Any) -> None:
            charts.plot_smoothing(rates.smoothed, per=study.scale, ax=ax)
            ax.set(xlabel=study.label, ylabel=f"smoothed {study.label}")
            ax.get_legend().get_texts()[-1].set_text(f"areas, sized by {rates.funnel.xlabel}")

        figures += [
            page.figure(
                lambda ax: charts.plot_null(rates.scan, ax=ax),
                "The clusters against the best circle of each simulated map.",
            ),
            page.figure(smoothing, f"Raw against smoothed {study.noun}s."),
        ]
        if rates.scan.clusters:
            parts += [
                element("h2", "Scan clusters"),
                _cluster_table(a, rates, layers.index("clusters")),
            ]
    return [
        *parts,
        element("h2", "Global tests"),
        element(
            "p", f"Do neighbouring areas have similar {study.noun}s? Each p-value is one-sided."
        ),
        page.table(a.test_table()),
        element("h2", "Diagnostics"),
        page.row(*figures),
    ]


def render(
    a: Analysis,
    read: Account,
    title: str,
    settings: Mapping[str, Any],
    code: Sequence[str],
    notes: Sequence[str] = (),
) -> str:
    """Lay an analysis out as one page. `code` holds the ways to reproduce it."""
    board, layers = views_of(a)
    keys, scan = list(layers), {} if a.rates is None else a.rates.scan.rel_param
    listed = {**settings, "weights style": a.listw.style, **scan, "arealstats": __version__}
    parts = [
        what_was_read(read),
        element("p", summary.overview(a)),
        element("h2", "What was found"),
        findings_list(summary.findings(a, layers["spots"].theme), keys),
        element("h2", "What was assumed"),
        findings_list(summary.assumptions(a, settings), keys),
        *([element("h2", "Warnings"), page.bullets(notes)] if notes else []),
        element("h2", "Maps and areas"),
        element("div", Html(board_html(board)), class_="for-screen"),
        page.row(*_still_figures(a, board, layers), for_print=True),
        *_details(a, keys),
        element("h2", "Settings"),
        page.table(pd.DataFrame({"setting": list(listed), "value": map(str, listed.values())})),
        element("h2", "Code to reproduce this"),
        *(element("pre", text) for text in code),
    ]
    return page.document(title, parts, board)
