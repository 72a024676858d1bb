"""Each result's interactive page."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from arealstats.autocorr import CategoricalIndicators
from arealstats.core import checks
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.core.page import Page
from arealstats.core.results import Result, ResultFrame, ids_of_map, restored
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Coordinates, Labels
from arealstats.interactive.board import (
    AreaColumn,
    Board,
    ColumnKind,
    Lags,
    Layer,
    name_texts,
    naming_columns,
)
from arealstats.interactive.markup import board_html, document
from arealstats.io.output.attaching import fit_by_area, refuse_impacts
from arealstats.neighbours import Components, Neighbours
from arealstats.plot import canvas, result_themes, themes
from arealstats.plot.funnel import Funnel
from arealstats.plot.maps import shapes_of_scan
from arealstats.plot.parameters import documented
from arealstats.regression import SpatialModel
from arealstats.scan import ScanResult
from arealstats.weights import Weights
from arealstats.zoning import Zoning

RISK_COLUMN = "cluster's relative risk"
_MOST_ON_HOVER = 8  # a tooltip leaves out the columns of numbers that come after so many
_LOCAL_TEST_OPTIONS = ("prname", "cutoff", "p_adjust")
_CATEGORY_OPTIONS = (*_LOCAL_TEST_OPTIONS, "type", "control")


def _columns(table: pd.DataFrame) -> list[AreaColumn]:
    columns = []
    for position, (label, values) in enumerate(table.items()):
        name, hover = str(label), position < _MOST_ON_HOVER
        if values.dtype.kind in "iuf":
            kind: ColumnKind = "count" if name in ("cases", "population") else "number"
            kind = "p" if name.startswith(("pvalue", "pmap")) else kind
            columns.append(AreaColumn(name, values.to_numpy(float, na_value=np.nan), kind, hover))
        else:
            columns.append(AreaColumn(name, values.to_numpy(object), "text"))
    return columns


def scan_board(scan: ScanResult, areas: Coordinates | None) -> Board:
    """Make the board of a scan's clusters, by default on its own map."""
    shapes = shapes_of_scan(scan, areas)
    clusters = scan.to_frame().filter(
        ["start", "end", "cases", "expected", "rr_adjusted", "pvalue"]
    )
    clusters = clusters.rename(columns={"rr_adjusted": "relative risk"})
    clusters = clusters.astype(dict.fromkeys(clusters.filter(["start", "end"]), str))
    if scan.clusters:  # a scan of values has no expected cases, and no risk
        clusters = clusters.dropna(axis=1, how="all")
    table = clusters.rename_axis("number").reset_index().set_axis(clusters.index)
    columns = _columns(table.reindex(scan.labels.to_numpy()))
    columns = [replace(column, label=f"cluster's {column.label}") for column in columns]
    return Board(shapes, columns, [Layer("Clusters", themes.clusters(scan))], longlat=scan.longlat)


def _rates_board(result: ResultFrame, shapes: GeoSeries, per: float) -> Board:
    (cases, people), unit = result_themes.counts_of(result), f"per {per:,.15g}"
    kinds = {"estmm": "smoothed rate", "est": "smoothed rate", "raw": "rate"}
    kinds = {name: kind for name, kind in kinds.items() if name in result}
    layers = [
        Layer(kind.capitalize(), result_themes.rates(result, name, f"{kind} {unit}", per))
        for name, kind in kinds.items()
    ]
    if result_themes.has_tails(result):
        layers.insert(0, Layer("Probability", result_themes.probabilities(result)))
    table = result.assign(**{name: per * result[name] for name in kinds})
    table = table.rename(columns={name: f"{kind} {unit}" for name, kind in kinds.items()})
    columns = [AreaColumn("cases", cases, "count"), AreaColumn("population", people, "count")]
    rated = people > 0
    funnel = Funnel(cases[rated], people[rated], per, "population", f"rate {unit}")
    return Board(shapes, columns + _columns(table), layers, funnel=funnel, in_funnel=rated)


def _table_board(
    result: ResultFrame, shapes: GeoSeries, per: float, options: Mapping[str, Any]
) -> Board:
    if result_themes.has_counts(result):
        return _rates_board(result, shapes, per)
    column, layers, spots = result_themes.main_column(result), [], None
    if result_themes.is_tested(result):
        if result_themes.is_labelled(result):
            spots = result_themes.lisa(result, **options)
            layers.append(Layer("Hot and cold spots", spots))
        shared = {name: value for name, value in options.items() if name != "cutoff"}
        layers.append(Layer("Significance", result_themes.significance(result, **shared)))
    elif result_themes.has_tails(result):
        layers.append(Layer("Probability", result_themes.probabilities(result)))
    table, lags = pd.DataFrame(result), None
    everything = result.to_frame().rename(columns={"wx": "lag"})
    if "lag" in everything and "x" in everything:
        x, lag = (everything[name].to_numpy(float) for name in ("x", "lag"))
        lags = Lags(x, lag, "x", spots)
        table = everything[["x", "lag", *table.columns.difference(["x", "wx"], sort=False)]]
        layers.append(Layer("Values", themes.graded(x, "x")))
    if not result_themes.has_tails(result):
        layers.append(Layer("Statistic", themes.graded(result[column].to_numpy(float), column)))
    return Board(shapes, _columns(table), layers, lags)


def _check_options(result: Result | pd.DataFrame, options: Mapping[str, object]) -> None:
    """Refuse the options that the result has no use for."""
    is_local_test = isinstance(result, ResultFrame) and result_themes.is_tested(result)
    for name in options:
        checks.choice(
            "an option", name, _LOCAL_TEST_OPTIONS if is_local_test else _CATEGORY_OPTIONS
        )
    if options and not (is_local_test or isinstance(result, CategoricalIndicators)):
        raise InputError(f"{' and '.join(options)} can be given only for a local test")


def _board(
    result: Result | pd.DataFrame, areas: Coordinates | None, per: float, options: Mapping[str, Any]
) -> Board:
    refuse_impacts(result, "use their plot()")
    if isinstance(result, ScanResult):
        return scan_board(result, areas)
    if isinstance(result, ResultFrame):
        return _table_board(result, canvas.shapes_of(areas, result), per, options)
    if isinstance(result, Neighbours | Weights):
        nb = result.neighbours if isinstance(result, Weights) else result
        table = pd.DataFrame({"neighbours": nb.counts}, nb.ids)
        layer = Layer("Neighbours", themes.graded(nb.counts.astype(float), "number of neighbours"))
    elif isinstance(result, SpatialModel):
        table = fit_by_area(result)
        layer = Layer("Residuals", result_themes.residuals(result))
    elif isinstance(result, Zoning | Components):
        table = result.to_frame()
        layer = Layer("Groups", themes.groups(table.iloc[:, 0]))
    elif isinstance(result, CategoricalIndicators):
        table = result.to_frame()
        layer = Layer("Clusters", result_themes.categories(result, **options))
    else:
        raise InputError(
            f"a {type(result).__name__} has no values by area to put on a map; use its plot()"
        )
    return Board(canvas.shapes_of(areas, table), _columns(table), [layer])


@documented
def explore_result(
    result: Result | pd.DataFrame,
    areas: Coordinates | None = None,
    *,
    names: Labels | str | None = None,
    per: float = 1000,
    **options: object,
) -> Page:
    """Show a result on a map that zooms, with a table; this is what ``result.explore()`` calls.

    A local Moran test also gets its scatterplot, and rates their funnel plot. Areas selected in
    one view light up in the others.

    Parameters
    ----------
    result : result
        A local test, a table of rates, a scan, a model, a zoning, or neighbours or weights.
    areas : GeoDataFrame, GeoSeries or array, optional
        The map, or the areas' coordinates. A scan knows its own.
    names : array, Series or str, optional
        The areas' names, or the column of `areas` that holds them.
    **options : keywords
        For a local test: ``prname``, ``cutoff`` and ``p_adjust``, as in `plot_lisa`.

    Returns
    -------
    Page
        It shows itself in a notebook, and ``save`` writes it as a file.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> page = ar.eb_est(nc.SID74, nc.BIR74).explore(nc, names="NAME")
    >>> page.save(tmp_path / "rates.html")
    """
    result = restored(result)
    _check_options(result, options)
    board = _board(result, areas, checks.number("per", per, above=0), options)
    names = column_if_named("names", names, areas)
    ids = board.shapes.index
    whole = ids_of_map(names, result) if isinstance(result, pd.DataFrame) else ids
    texts = name_texts(names, whole, result.merged if isinstance(result, ScanResult) else None)
    texts = texts[whole.get_indexer(ids)]  # a test may have omitted areas
    board = replace(board, columns=[*naming_columns(texts, ids), *board.columns])
    return Page(document(board.layers[0].name, [board_html(board)], board))
