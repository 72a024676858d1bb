"""The page for any scan."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Coordinates, Labels
from arealstats.interactive.board import name_texts, naming_columns
from arealstats.interactive.results import RISK_COLUMN, scan_board
from arealstats.io.analyses.scan_tables import check_same_areas
from arealstats.io.study.study import Study
from arealstats.plot import canvas, themes
from arealstats.plot.maps import plot_clusters, shapes_of_scan
from arealstats.plot.timeline import plot_timeline
from arealstats.report import layout, page, scan_methods
from arealstats.report.page import Html
from arealstats.report.parameters import documented
from arealstats.report.provenance import Provenance, as_provenance
from arealstats.report.scan_wording import CLUSTER_LAYER, NamedScan, cluster_findings, notable_count
from arealstats.scan import ScanResult

_MOST_DESCRIBED = 6  # further clusters are only in the table
_FIGURE_SIZE = (5.6, 3.0)


def _over_time(scan: ScanResult, position: int, shapes: GeoSeries | None) -> Html:
    """Draw one cluster by itself, since a more likely one may cover its areas at another time."""
    figures, number = [], position + 1
    if shapes is not None:
        colours = np.full(len(shapes), canvas.BLANK, object)
        colours[scan.clusters[position].locids] = themes.cluster_colour(scan, position)
        draw = partial(canvas.draw_map, shapes=shapes, colours=list(colours))
        figures.append(page.figure(draw, f"Where cluster {number} is.", _FIGURE_SIZE))
    caption = f"Observed and expected, for cluster {number}, before, during and after it."
    cluster = scan.clusters[position]
    if cluster.sets and np.isnan(cluster.expected):
        caption += f" They are of {max(cluster.sets, key=lambda own: own.loglikrat).name}."
    elif cluster.sets:
        caption += f" They are of {' and '.join(own.name for own in cluster.sets if own.counted)}."
    figures.append(
        page.figure(lambda ax: plot_timeline(scan, number, ax=ax), caption, _FIGURE_SIZE)
    )
    return page.row(*figures)


def _contents(named: NamedScan, shapes: GeoSeries | None) -> layout.Contents:
    scan, sections, board, layers = named.scan, [], None, []
    if scan.is_timed:
        described = range(min(notable_count(scan), _MOST_DESCRIBED))
        sections += layout.section("Over time", *(_over_time(scan, k, shapes) for k in described))
    if shapes is not None:
        board, layers = scan_board(scan, shapes), [CLUSTER_LAYER]
        columns = [*naming_columns(named.names, scan.labels.index), *board.columns]
        board = replace(board, columns=columns, sort_by=RISK_COLUMN)
        still = page.figure(lambda ax: plot_clusters(scan, shapes, ax=ax), "The clusters.")
        sections += layout.map_section("Map and areas", board, [still])
    return layout.Contents(
        read=scan.read,
        overview=scan_methods.overview(scan),
        findings=cluster_findings(named, _MOST_DESCRIBED),
        assumptions=[
            scan_methods.null_hypothesis(scan),
            scan_methods.independence(scan),
            scan_methods.search(scan),
        ],
        sections=[*sections, *layout.cluster_section(named, layers)],
        settings=scan.rel_param,
        board=board,
        layers=layers,
    )


@documented
def scan_report(
    scan: ScanResult,
    areas: Coordinates | Study | None = None,
    *,
    names: Labels | str | None = None,
    title: str | None = None,
    provenance: Provenance | None = None,
) -> str:
    """Return any scan's result as one self-contained HTML page.

    The page says in words what was found, and which model and which kind of zone were assumed.
    It has a map, a table of the clusters and, for a scan in time, each cluster's cases over time.

    Parameters
    ----------
    scan : ScanResult
        The result of any scan test, or of a SaTScan study.
    areas : GeoDataFrame, GeoSeries, array or Study, optional
        The map; by default the scan's own map or coordinates. A scan that has neither gets a page
        without a map. A `Study` gives its map and its names. A purely temporal scan has no areas,
        and uses neither this nor `names`.
    title : str, optional
        The page's heading; by default it names the method.

    Returns
    -------
    str
        The page.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> scan = ar.flex_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), k=6, nsim=99, seed=1)
    >>> page = ar.scan_report(scan, nc, names="NAME")
    >>> "Clusters are sought as connected zones of any shape." in page
    True
    """
    if not isinstance(scan, ScanResult):
        raise InputError(f"scan must be the result of a scan test; got {type(scan).__name__}")
    provenance = as_provenance(provenance)
    if not scan_methods.has_places(scan):
        areas = names = None
    if isinstance(areas, Study):
        check_same_areas(scan, areas)
        names = areas.names if names is None else column_if_named("names", names, areas.areas)
        areas = areas.geometry
    texts = name_texts(column_if_named("names", names, areas), scan.labels.index, scan.merged)
    named = NamedScan(scan, texts, [cluster.locids for cluster in scan.clusters])
    shapes = None if areas is None and not scan.has_coordinates else shapes_of_scan(scan, areas)
    title = title or f"Clusters found by the {scan_methods.scan_name(scan)}"
    return layout.lay_out(title, _contents(named, shapes), provenance)
