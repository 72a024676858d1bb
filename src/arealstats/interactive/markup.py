"""A board as HTML, and the page that holds one."""

from collections.abc import Iterable
from html import escape
from importlib.resources import files

from arealstats.interactive.board import Board, Layer

_SCRIPTS = ("cells", "selection", "map", "table", "start")
# The browser itself refuses any request, whatever a script might try. Bokeh needs eval.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data:; font-src data:"
)
_CHARTS = {
    "moran": "Moran scatterplot: each area against its neighbours. At the upper right, both are "
    "high. Drag across dots to find them on the map.",
    "funnel": "Funnel plot: chance alone keeps 95% of areas in the darker band, and 99.8% in the "
    "paler. Small areas swing widely.",
}


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _legend(layer: Layer, number: int) -> str:
    present = set(layer.theme.labels)
    keys = "".join(
        f'<li><i style="background: {colour}"></i>{escape(name)}</li>'
        for name, colour in layer.theme.palette.items()
        if name in present
    )
    hidden = " hidden" if number > 0 else ""  # the first layer is the one shown at the start
    return (
        f'<figcaption data-legend="{number}"{hidden}>'
        f'<b>{escape(layer.theme.title)}</b><ul class="legend">{keys}</ul>'
        f"{escape(layer.caption)}</figcaption>"
    )


def board_html(board: Board) -> str:
    """Return the elements that the scripts fill."""
    choices = "".join(
        f'<button data-layer="{k}" aria-pressed="{str(k == 0).lower()}">'
        f"{escape(layer.name)}</button>"
        for k, layer in enumerate(board.layers)
    )
    legends = "".join(_legend(layer, k) for k, layer in enumerate(board.layers))
    charts = "".join(
        f'<figure><div id="{name}" class="chart"></div><figcaption>{caption}</figcaption></figure>'
        for (name, caption), chart in zip(_CHARTS.items(), (board.lags, board.funnel), strict=True)
        if chart is not None
    )
    return f"""<section id="board" aria-busy="true">
<div class="controls" role="group" aria-label="What the map shows">{choices}</div>
<div class="panes"><figure><div id="map"></div><p id="dotted" hidden>Each area is a dot until
you zoom in.</p>{legends}</figure>{f'<div class="charts">{charts}</div>' if charts else ""}</div>
<div class="controls"><input id="search" type="search" placeholder="Search the areas"
aria-label="Search the areas"><button id="select-found">Select those found</button>
<button id="zoom">Zoom to selection</button><button id="clear">Clear selection</button>
<button id="save">Save as CSV</button><span id="status" role="status">Loading…</span></div>
<div class="scroll"><table id="areas"><thead></thead><tbody></tbody></table></div>
<div class="controls"><button id="previous">Previous</button><button id="next">Next</button>
<span id="range"></span></div>
</section>"""


def _scripts(board: Board) -> str:
    from bokeh.resources import Resources  # only now, since Bokeh is slow to import

    from arealstats.interactive.payload import payload_of

    library = Resources("inline", components=["bokeh"]).js_raw[0]
    own = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    return (
        f'<script id="data" type="application/json">{payload_of(board)}</script>\n'
        f'<script>{library}</script>\n<script type="module">{own}</script>'
    )


def document(title: str, parts: Iterable[str], board: Board | None, style: str = "") -> str:
    """Make a whole page from parts in HTML, among them the `board_html` of any `board`."""
    body = "\n".join(parts)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>{escape(title)}</title><style>{_asset("board.css")}{style}</style></head>
<body>{body}
{"" if board is None else _scripts(board)}
</body></html>
"""
