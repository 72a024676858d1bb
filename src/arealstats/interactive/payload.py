"""A board's data, as the JSON that the page's script reads."""

import base64
import json
import zlib

import numpy as np
import pandas as pd

from arealstats.core.types import Array, Bools
from arealstats.core.wording import LEAST_P
from arealstats.interactive.board import AreaColumn, Board
from arealstats.interactive.figures import figures_of
from arealstats.interactive.outlines import outlines_of
from arealstats.plot.canvas import DOT

MOST_OUTLINES = 10_000  # with more areas than this in view, the map draws each as a dot


def _packed(values: Array, kind: str = "int32") -> dict[str, str]:
    """Compress an array, as little-endian numbers of the numpy type `kind`."""
    raw = np.ascontiguousarray(values, np.dtype(kind).newbyteorder("<")).tobytes()
    return {"packed": kind, "bytes": base64.b64encode(zlib.compress(raw, 3)).decode()}


def _column(column: AreaColumn) -> dict[str, object]:
    described: dict[str, object] = {"label": column.label, "kind": column.kind}
    if column.kind != "text":
        values = np.asarray(column.values, float)
        if column.kind == "p":  # one that has underflowed is saved as a bound, not as 0
            values = np.maximum(values, 1e-300)
        return described | {"values": _packed(values, "float64")}
    codes, texts = pd.factorize(column.values)
    return described | {"codes": _packed(codes), "texts": [str(text) for text in texts]}


def payload_of(board: Board) -> str:
    """Return JSON in which no text can end the script element that holds it."""
    palette: dict[str, int] = {}

    def shades(colours: Array) -> dict[str, str]:
        codes, distinct = pd.factorize(colours)
        places = np.array([palette.setdefault(colour, len(palette)) for colour in distinct])
        return _packed(places[codes], "uint8")

    def chart(present: Bools, x: Array, y: Array, colours: Array) -> dict[str, object]:
        order = np.argsort(colours != DOT, kind="stable")  # those that stand out go on top
        places = {"x": _packed(x[order], "float64"), "y": _packed(y[order], "float64")}
        rows = np.flatnonzero(present)[order]
        return {**places, "row": _packed(rows), "shade": shades(colours[order])}

    charts, lags, funnel = {}, board.lags, board.funnel
    if lags is not None:
        points = (values[lags.present] for values in (lags.x, lags.lag, lags.colours))
        charts["moran"] = chart(lags.present, *points)
    if funnel is not None and board.in_funnel is not None:
        charts["funnel"] = chart(board.in_funnel, funnel.sizes, funnel.rates, funnel.theme.colours)
    layers = [shades(layer.theme.colours) for layer in board.layers]
    outlines = outlines_of(board.shapes, board.longlat)
    figures, roots = figures_of(board, list(palette))
    labels = [column.label for column in board.columns]
    data = {
        "columns": [_column(column) for column in board.columns],
        "first": labels.index(board.sort_by) if board.sort_by in labels else None,
        "leastP": LEAST_P,
        "layers": layers,
        "charts": charts,
        "map": {
            "x": _packed(outlines.centres[:, 0]),
            "y": _packed(outlines.centres[:, 1]),
            "steps": _packed(np.diff(outlines.vertices, axis=0, prepend=0)),  # these pack smaller
            "parts": _packed(outlines.parts_per_area),
            "rings": _packed(outlines.rings_per_part),
            "vertices": _packed(outlines.vertices_per_ring),
            "mostOutlines": MOST_OUTLINES,
        },
        "figures": figures,
        "roots": roots,
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
