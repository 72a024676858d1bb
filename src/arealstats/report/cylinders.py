"""The page for a scan in time, or for a SaTScan study."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core.version import __version__
from arealstats.core.wording import counted, number, p_is, p_value
from arealstats.interactive.board import naming_columns
from arealstats.interactive.markup import board_html
from arealstats.interactive.results import scan_board
from arealstats.plot import canvas, themes
from arealstats.plot.maps import plot_clusters
from arealstats.plot.timeline import lasting, plot_timeline
from arealstats.report import page
from arealstats.report.layout import findings_list, what_was_read
from arealstats.report.page import Html, element
from arealstats.report.summary import Finding, evidence
from arealstats.scan.result import CylinderCluster, CylinderScan, shares_text

_MOST_TOLD = 6
_LONGEST_WAIT = 10**12  # a longer recurrence interval is not written out
_NULLS = {
    "poisson": "Cases arise independently, in proportion to the population.",
    "bernoulli": "Every person has the same chance of being a case.",
    "permutation": "Where a case is says nothing about when it is. A place whose population or "
    "reporting grows faster than the others' can therefore give a false cluster.",
    "exponential": "Survival, and follow-up, are alike everywhere.",
}


def _size(c: CylinderCluster) -> str:
    if isinstance(c.inside, dict) and isinstance(c.outside, dict):
        return f"Its shares are {shares_text(c.inside)}; elsewhere, {shares_text(c.outside)}."
    if np.isnan(c.expected):
        inside, outside = (number(v, 4) for v in np.array([c.inside, c.outside]))
        return f"The mean of its {counted(c.cases, 'value')} is {inside}, and elsewhere {outside}."
    return (
        f"It has {counted(c.cases, 'case')} where {number(c.expected, 4)} were expected, or "
        f"{number(c.smr)} times as many."
    )


def _how_often(c: CylinderCluster, interval: float) -> str:
    unit = "period" if isinstance(c.start, int) else "day"
    if interval > _LONGEST_WAIT:
        return f"less than once in {counted(_LONGEST_WAIT, unit)}"
    return f"about once in {counted(round(interval), unit)}"


def _finding(scan: CylinderScan, position: int, names: Sequence[str]) -> Finding:
    c, placed = scan.clusters[position], scan.coords is not None
    side = "high" if c.high else "low"
    extent = [counted(len(c.locids), "area")] * placed + [lasting(c)] * scan.is_timed
    lead, text = f"Cluster {position + 1}: {', '.join(extent)}.", _size(c)
    if not c.pvalue <= scan.alpha:
        lead, side = "No cluster stands out from chance.", ""
        text = f"The likeliest is {', '.join(extent)}. {text}"
    text += f" Allowing for the search, {p_is(c.pvalue)}, which is {evidence(c.pvalue)}."
    if c.recurrence_interval > 0:
        text += f" Chance alone would give such a signal {_how_often(c, c.recurrence_interval)}."
        if c.pvalue_gumbel >= 0 and c.pvalue_gumbel != c.pvalue:
            text += (
                " A Gumbel law fitted to the replicates, which reaches below their least p-value, "
                f"gives p = {c.pvalue_gumbel:.2g}, or "
                f"{_how_often(c, c.recurrence_interval_gumbel)}."
            )
    if not placed:
        return Finding(lead, text, side=side)
    return Finding(lead, f"{text} It covers", c.locids, names.__getitem__, "clusters", side)


def _table(scan: CylinderScan) -> Html:
    names = {
        "cluster": "cluster",
        "nregions": "areas",
        **{name: name for name in ("start", "end", "cases", "expected")},
        "smr": "observed / expected",
        "test_statistic": "statistic",
        "pvalue": "p-value",
        "recurrence_interval": "recurrence interval",
        "pvalue_gumbel": "Gumbel p-value",
        "recurrence_interval_gumbel": "its recurrence interval",
    }
    frame = scan.to_frame().reset_index()
    table = frame.filter(names).dropna(axis=1, how="all")
    table = table.assign(pvalue=frame["pvalue"].map(p_value))
    if "recurrence_interval" not in table:
        table = table.drop(columns="pvalue_gumbel", errors="ignore")
    for name in table.filter(like="gumbel"):
        table[name] = table[name].map("{:.3g}".format)
    table = table.astype(dict.fromkeys(table.filter(["start", "end"]), str))
    return page.table(
        table.drop(columns=["nregions"] * (scan.coords is None)).rename(columns=names)
    )


def _figures(scan: CylinderScan, position: int, shapes: Any) -> Html:
    """Draw one cluster by itself, since a more likely one may cover its areas at another time."""
    figures = []
    if shapes is not None:
        colours = np.full(len(shapes), canvas.BLANK, object)
        colours[scan.clusters[position].locids] = themes.cluster_colour(scan, position)
        draw = partial(canvas.draw_map, shapes=shapes, colours=list(colours))
        figures.append(page.figure(draw, f"Where cluster {position + 1} is.", (5.6, 3.0)))
    caption = f"Observed and expected, for cluster {position + 1}, before, during and after it."
    figures.append(
        page.figure(lambda ax: plot_timeline(scan, position + 1, ax=ax), caption, (5.6, 3.0))
    )
    return page.row(*figures)


def render(
    scan: CylinderScan,
    shapes: Any,
    names: Sequence[str],
    title: str,
    command: str,
    notes: Sequence[str],
) -> str:
    """Lay a scan out as one page. `shapes` is None if it has no places."""
    total = max(sum(c.pvalue <= scan.alpha for c in scan.clusters), min(len(scan.clusters), 1))
    told, board = range(min(total, _MOST_TOLD)), None
    findings = [_finding(scan, position, names) for position in told]
    if total > len(told):
        findings.append(Finding(f"{counted(total - len(told), 'more cluster')}.", "See the table."))
    null = _NULLS.get(str(scan.rel_param["type"]), "Every individual's value is drawn alike.")
    if adjusted := [
        f"{key}: {value}" for key, value in scan.rel_param.items() if "adjusted" in key
    ]:
        null += f" The expected cases are {'; '.join(adjusted).replace(': True', '')}."
    parts = [
        *([] if scan.read is None else [what_was_read(scan.read)]),
        element("p", f"A {scan.method} of {counted(scan.total_cases, 'case')}."),
        element("h2", "What was found"),
        findings_list(findings or [Finding("No cluster was found.", "")], ["clusters"]),
        element("h2", "What was assumed"),
        element("p", f"{null} The p-values measure departures from that, and do not give a cause."),
        *([element("h2", "Warnings"), page.bullets(notes)] if notes else []),
    ]
    if scan.is_timed and total:
        parts += [element("h2", "Over time"), *(_figures(scan, k, shapes) for k in told)]
    if shapes is not None:
        board = scan_board(scan, shapes)
        naming = naming_columns(np.array(names, object), scan.labels.index)
        board = replace(board, columns=[*naming, *board.columns])
        board = replace(
            board, sort_by=next((c.label for c in board.columns if "risk" in c.label), None)
        )
        still = page.figure(lambda ax: plot_clusters(scan, shapes, ax=ax), "The clusters.")
        parts += [
            element("h2", "Map and areas"),
            element("div", Html(board_html(board)), class_="for-screen"),
            page.row(still, for_print=True),
        ]
    listed = {**scan.rel_param, "arealstats": __version__}
    parts += [
        *([element("h2", "All clusters"), _table(scan)] if total else []),
        element("h2", "Settings"),
        page.table(pd.DataFrame({"setting": list(listed), "value": map(str, listed.values())})),
        element("h2", "Code to reproduce this"),
        element("pre", command),
    ]
    return page.document(title, parts, board)
