"""The page for the standard analysis."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Coordinates, Labels, Values
from arealstats.interactive.board import Board, Layer
from arealstats.plot import canvas, charts, maps
from arealstats.plot.moran_scatter import lag_scatter
from arealstats.report import analysis_wording, layout, page
from arealstats.report.analysis import MORAN, NSIM, StandardAnalysis, standard_analysis
from arealstats.report.analysis_board import board_of
from arealstats.report.analysis_code import code_for
from arealstats.report.page import Html, element
from arealstats.report.parameters import documented
from arealstats.report.provenance import Provenance, as_provenance
from arealstats.report.scan_wording import CLUSTER_LAYER
from arealstats.weights.structure import WeightsLike

_MOST_SHAPES = 20_000  # on paper, more than these are no larger than dots, and far slower to draw


def _still_figures(
    analysis: StandardAnalysis, board: Board, layers: Mapping[str, Layer]
) -> list[Html]:
    """Draw for paper what the board shows on a screen."""
    data, lags, shapes = analysis.data, board.lags, analysis.data.shapes
    assert lags is not None
    if len(shapes) > _MOST_SHAPES:
        shapes = canvas.shapes_for(canvas.centres(shapes))

    def draw(key: str, ax: Axes) -> None:
        layers[key].theme.draw(ax, shapes)
        if key == CLUSTER_LAYER and analysis.scan is not None:
            maps.number_clusters(ax, analysis.scan, shapes[data.scanned])

    figures = [
        page.figure(partial(draw, key), f"{layer.name}. {layer.caption}", canvas.map_size(shapes))
        for key, layer in layers.items()
    ]
    figures.append(
        page.figure(
            lambda ax: lag_scatter(lags.x, lags.lag, data.label, ax, lags.colours[lags.present]),
            f"Moran scatterplot: each area's {data.noun} against its neighbours'.",
        )
    )
    if board.funnel is not None:
        caption = f"Funnel plot: {data.noun}s in small areas swing widely by chance alone."
        figures.append(page.figure(board.funnel.draw, caption))
    return figures


def _diagnostics(analysis: StandardAnalysis) -> Html:
    data, scan, smoothed = analysis.data, analysis.scan, analysis.smoothed
    moran = page.figure(
        lambda ax: charts.plot_null(analysis.tests[MORAN], ax=ax),
        f"Moran's I against its values for shuffled {data.noun}s.",
    )
    if scan is None or smoothed is None:
        return page.row(moran)

    def smoothing(ax: Axes) -> None:
        charts.plot_smoothing(smoothed, per=data.scale, ax=ax)
        ax.set(xlabel=data.label, ylabel=f"smoothed {data.label}")
        if legend := ax.get_legend():
            legend.get_texts()[-1].set_text(f"areas, sized by {data.funnel.xlabel}")

    return page.row(
        moran,
        page.figure(
            lambda ax: charts.plot_null(scan, ax=ax),
            "The clusters against the best circle of each simulated map.",
        ),
        page.figure(smoothing, f"Raw against smoothed {data.noun}s."),
    )


def _contents(analysis: StandardAnalysis, provenance: Provenance) -> layout.Contents:
    data, scan = analysis.data, analysis.scan
    board, layers = board_of(analysis)
    sections = layout.map_section("Maps and areas", board, _still_figures(analysis, board, layers))
    if scan is not None:
        sections += layout.cluster_section(analysis_wording.named_scan(data, scan), list(layers))
    question = f"Do neighbouring areas have similar {data.noun}s? Each p-value is one-sided."
    sections += layout.section(
        "Global tests", element("p", question), page.table(analysis.to_frame())
    )
    sections += layout.section("Diagnostics", _diagnostics(analysis))
    code = code_for(data, analysis.options, provenance.coords)
    return layout.Contents(
        read=analysis.read,
        overview=analysis_wording.overview(data),
        findings=analysis_wording.findings(analysis, layers["spots"].theme),
        assumptions=analysis_wording.assumptions(analysis, provenance),
        warnings=analysis.warnings,
        sections=sections,
        settings={
            "seed": analysis.options.seed,
            "weights style": analysis.listw.style,
            **({} if scan is None else scan.rel_param),
        },
        code=f"{provenance.setup}\n{code}" if provenance.setup else code,
        board=board,
        layers=list(layers),
    )


@documented
def analysis_report(
    analysis: StandardAnalysis,
    *,
    title: str = "Areal analysis",
    provenance: Provenance | None = None,
) -> str:
    """Return a standard analysis as one self-contained HTML page.

    Parameters
    ----------
    analysis : StandardAnalysis
        The result of `standard_analysis`.

    Returns
    -------
    str
        The page.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> found = ar.standard_analysis(city, var="CRIME", listw=ar.nb2listw(ar.poly2nb(city)))
    >>> page = ar.analysis_report(found, provenance=ar.Provenance(neighbours="areas that touch"))
    >>> "Neighbours are areas that touch." in page
    True
    """
    if not isinstance(analysis, StandardAnalysis):
        raise InputError(
            f"analysis must be the result of standard_analysis; got {type(analysis).__name__}"
        )
    provenance = as_provenance(provenance)
    return layout.lay_out(title, _contents(analysis, provenance), provenance)


@documented
def html_report(
    areas: Coordinates,
    cases: Values | str | None = None,
    pop: Values | str | None = None,
    listw: WeightsLike | None = None,
    *,
    ex: Values | str | None = None,
    at_risk: Values | str | None = None,
    stratified: bool = False,
    var: Values | str | None = None,
    per: float | None = None,
    title: str = "Areal analysis",
    names: Labels | str | None = None,
    nsim: int = NSIM,
    seed: int = 1,
    **scan_options: object,
) -> str:
    """Run the standard analysis and return it as one self-contained HTML page.

    This is `standard_analysis` and then `analysis_report`, and is what ``arealstats report``
    writes. For a scan that has already been run, use `scan_report`.

    Returns
    -------
    str
        The page.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> listw = ar.nb2listw(ar.poly2nb(nc))
    >>> ar.html_report(nc, "SID74", "BIR74", listw, names="NAME", nsim=99)[:15]
    '<!DOCTYPE html>'
    """
    analysis = standard_analysis(
        areas,
        cases,
        pop,
        listw,
        ex=ex,
        at_risk=at_risk,
        stratified=stratified,
        var=var,
        per=per,
        names=names,
        nsim=nsim,
        seed=seed,
        **scan_options,
    )
    return analysis_report(analysis, title=title)
