"""The frame of every report's page, and the sections that the pages share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from arealstats.core.account import Account
from arealstats.core.version import __version__
from arealstats.interactive.board import Board
from arealstats.interactive.markup import board_html
from arealstats.report import page
from arealstats.report.findings import Finding
from arealstats.report.page import Html, element
from arealstats.report.provenance import Provenance, listed_settings
from arealstats.report.scan_methods import has_places
from arealstats.report.scan_wording import CLUSTER_LAYER, NamedScan, cluster_table, sets_table


@dataclass(frozen=True, eq=False, kw_only=True)
class Contents:
    """What a page shows of its result, in the order of the page."""

    read: Account | None
    overview: str
    findings: Sequence[Finding]
    assumptions: Sequence[Finding]
    warnings: Sequence[str] = ()
    sections: Sequence[Html]  # the maps, figures and tables
    settings: Mapping[str, object]
    code: str | None = None
    board: Board | None  # the board that is among the sections
    layers: Sequence[str]  # the keys of the board's layers


def _areas_of(finding: Finding, layers: Sequence[str]) -> Html:
    """Name a finding's areas, with a button to show them if the page has a map."""
    rows = finding.rows.tolist()
    if not rows:
        return Html()
    listed = page.folded(rows, finding.describe)
    if finding.layer not in layers:
        return listed
    return Html(listed + page.show_button(rows, layers.index(finding.layer)))


def _findings_list(findings: Sequence[Finding], layers: Sequence[str]) -> Html:
    items = [
        element(
            "li",
            element("b", finding.lead),
            f" {finding.text} ",
            _areas_of(finding, layers),
            class_=finding.side,
        )
        for finding in findings
    ]
    return element("ul", *items, class_="findings")


def _what_was_read(read: Account) -> Html:
    """Give the account in a line, with its notes folded away."""
    parts = [element("b", "Read:"), f" {read}. "]
    if read.notes:
        parts.append(element("details", element("summary", "How"), page.bullets(read.notes)))
    return element("div", *parts, class_="read")


def section(heading: str, *parts: Html) -> list[Html]:
    """Put a heading over some parts. Without any parts there is no section."""
    return [element("h2", heading), *parts] if parts else []


def map_section(heading: str, board: Board, still_figures: Sequence[Html]) -> list[Html]:
    """Show the interactive board on a screen, and still figures in its place on paper."""
    on_screen = element("div", Html(board_html(board)), class_="for-screen")
    return section(heading, on_screen, page.row(*still_figures, for_print=True))


def cluster_section(named: NamedScan, layers: Sequence[str]) -> list[Html]:
    """List all of a scan's clusters, each with its areas."""
    if not named.scan.clusters:
        return []
    table = cluster_table(named.scan)
    if has_places(named.scan):
        members = [
            _areas_of(Finding("", "", rows, named.names.__getitem__, CLUSTER_LAYER), layers)
            for rows in named.members
        ]
        table["members"] = pd.Series(members, dtype=object)  # which keeps them from being escaped
    parts = section("Scan clusters", page.table(table))
    if not (by_set := sets_table(named.scan)).empty:
        parts += section("Each data set in the clusters", page.table(by_set))
    return parts


def lay_out(title: str, contents: Contents, provenance: Provenance) -> str:
    """Make the whole page."""
    read = provenance.read or contents.read
    warnings = list(dict.fromkeys([*provenance.warnings, *contents.warnings]))
    settings = {**listed_settings(provenance), **contents.settings, "arealstats": __version__}
    listed = pd.DataFrame({"setting": list(settings), "value": map(str, settings.values())})
    code = [element("pre", text) for text in (provenance.command, contents.code) if text]
    parts = [
        *([] if read is None else [_what_was_read(read)]),
        element("p", contents.overview),
        *section("What was found", _findings_list(contents.findings, contents.layers)),
        *section("What was assumed", _findings_list(contents.assumptions, contents.layers)),
        *(section("Warnings", page.bullets(warnings)) if warnings else []),
        *contents.sections,
        *section("Settings", page.table(listed)),
        *section("Code to reproduce this", *code),
    ]
    return page.document(title, parts, contents.board)
