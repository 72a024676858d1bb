"""A board's Bokeh figures. Their data sources start empty, and the page's script fills them."""

from collections.abc import Callable, Sequence

import numpy as np
from bokeh import models
from bokeh.document import Document
from bokeh.plotting import figure
from bokeh.transform import linear_cmap

from arealstats.core.types import Floats
from arealstats.interactive.board import Board, Lags
from arealstats.plot import canvas
from arealstats.plot.funnel import BANDS, Funnel
from arealstats.plot.moran_scatter import fitted_line

_CHOSEN = {"line_color": "black", "line_width": 1.5, "line_alpha": 1.0, "fill_alpha": 1.0}
_OTHERS = {"fill_alpha": 0.25, "line_alpha": 0.25}


def _padded(values: Floats) -> tuple[float, float]:
    margin = 0.06 * (np.ptp(values) or abs(values[0]) or 1.0)
    return float(values.min() - margin), float(values.max() + margin)


class _Figures:
    def __init__(self, board: Board, palette: Sequence[str]) -> None:
        self.board = board
        self.fill = linear_cmap("shade", list(palette), -0.5, len(palette) - 0.5)
        self.dot = float(np.clip(200 / np.sqrt(len(board.shapes)), 2.5, 8))

    def _plot(self, name: str, drag: str, **options: object) -> figure:
        tools = {
            "pan": models.PanTool(),
            "box": models.BoxSelectTool(),
            "lasso": models.LassoSelectTool(continuous=False),
            "wheel": models.WheelZoomTool(zoom_on_axis=False),
            "in": models.ZoomInTool(factor=0.4),
            "out": models.ZoomOutTool(factor=0.4),
            "tap": models.TapTool(visible=False),
            "reset": models.ResetTool(),
        }
        plot = figure(
            name=name,
            tools=list(tools.values()),
            active_drag=tools[drag],
            active_scroll=tools["wheel"] if drag == "pan" else None,
            toolbar_location="above",
            sizing_mode="stretch_both",
            lod_threshold=10_000,
            outline_line_color="#DDDDDD",
            **options,
        )
        plot.toolbar.logo, plot.grid.visible = None, False
        return plot

    def _marks(
        self, draw: Callable[..., models.GlyphRenderer], name: str, *fields: str, **style: object
    ) -> models.GlyphRenderer:
        """Add a glyph for each area."""
        empty = models.ColumnDataSource({key: [] for key in (*fields, "row", "shade")})
        marks = draw(*fields, source=empty, name=name, fill_color=self.fill, **style)
        marks.selection_glyph = marks.glyph.clone(**_CHOSEN)
        marks.nonselection_glyph = marks.glyph.clone(**_OTHERS)
        return marks

    def _hover(self, plot: figure, *marks: models.GlyphRenderer) -> figure:
        """Add tooltips. A line names its column by number, so no user's text is in a template."""
        rows = [(c.label, f"@row{{{k}}}") for k, c in enumerate(self.board.columns) if c.hover]
        cell = models.CustomJSHover(code="return arealstats.cell(Number(format), value)")
        plot.add_tools(
            models.HoverTool(
                renderers=list(marks),
                tooltips=rows,
                formatters={"@row": cell},
                point_policy="follow_mouse",
                attachment="vertical",
                limit=1,
                visible=False,
            )
        )
        for tool in (models.BoxSelectTool, models.LassoSelectTool, models.TapTool):
            plot.select_one(tool).renderers = list(marks)
        return plot

    def _chart(self, name: str, xlabel: str, ylabel: str, **options: object) -> figure:
        plot = self._plot(name, "box", **options)
        for axis, label in ((plot.xaxis, xlabel), (plot.yaxis, ylabel)):
            axis.axis_label = models.PlainText(label)  # or dollar signs would fetch MathJax
            axis.axis_label_text_font_style, axis.minor_tick_line_color = "normal", None
            axis.formatter = models.CustomJSTickFormatter(code="return arealstats.number(tick, 6)")
        return plot

    def _dots(self, plot: figure) -> figure:
        name, style = f"{plot.name} dots", {"size": self.dot, "line_color": None, "fill_alpha": 0.8}
        return self._hover(plot, self._marks(plot.scatter, name, "x", "y", **style))

    def map(self) -> figure:
        plot = self._plot(
            "map", "pan", x_range=(0, 1), y_range=(0, 1), x_axis_type=None, y_axis_type=None
        )
        few = len(self.board.shapes) <= 1000
        edge = {"line_color": "#777777", "line_width": 0.6 if few else 0.25}
        shapes = self._marks(plot.multi_polygons, "map shapes", "xs", "ys", **edge)
        edge = edge if few else {"line_color": None}
        dots = self._marks(plot.scatter, "map dots", "x", "y", size=1.4 * self.dot, **edge)
        return self._hover(plot, shapes, dots)

    def moran(self, lags: Lags) -> figure:
        x, lag = lags.x[lags.present], lags.lag[lags.present]
        plot = self._chart(
            "moran",
            lags.label,
            "neighbours (spatial lag)",
            x_range=_padded(x),
            y_range=_padded(lag),
        )
        style = {"line_color": canvas.MISSING, "line_dash": "dashed"}
        plot.add_layout(models.Span(location=float(x.mean()), dimension="height", **style))
        plot.add_layout(models.Span(location=float(lag.mean()), dimension="width", **style))
        self._dots(plot)
        if np.ptp(x) > 0:
            plot.line(*fitted_line(x, lag)[1:], color=canvas.INK, line_width=1.5)
        return plot

    def funnel(self, funnel: Funnel) -> figure:
        grid = funnel.grid
        ranges = {"x_range": (grid[0], grid[-1]), "y_range": (-0.03 * funnel.top, 0.8 * funnel.top)}
        plot = self._chart("funnel", funnel.xlabel, funnel.ylabel, x_axis_type="log", **ranges)
        for tail, _, shade in BANDS:
            plot.varea(grid, funnel.limit(tail, grid), funnel.limit(1 - tail, grid), color=shade)
        plot.add_layout(models.Span(location=funnel.overall, line_color=canvas.INK))
        return self._dots(plot)


def figures_of(board: Board, palette: Sequence[str]) -> tuple[object, dict[str, str]]:
    """Return the figures as a Bokeh document in JSON, and each one's id by its name."""
    make, document = _Figures(board, palette), Document()
    document.add_root(make.map())
    if board.lags is not None:
        document.add_root(make.moran(board.lags))
    if board.funnel is not None:
        document.add_root(make.funnel(board.funnel))
    return document.to_json(deferred=False), {root.name: root.id for root in document.roots}
