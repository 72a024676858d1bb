"""Self-contained HTML pages. All text passes through `escape` here, and nowhere else."""

import base64
import io
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import pandas as pd

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; margin: 0 auto;
  padding: 1rem; max-width: 66rem; overflow-wrap: anywhere }
h1 { font-size: 1.7rem; line-height: 1.2 }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #ccc }
.row { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: flex-end }
figure { flex: 1 1 22rem; margin: 0; max-width: 46rem } img { width: 100%; height: auto }
figcaption { font-size: .875rem; color: #555; min-height: 3em }
.scroll { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .7rem; border-bottom: 1px solid #ddd; text-align: left;
  vertical-align: top; overflow-wrap: normal }
th { border-bottom-color: #888 }
.number { text-align: right; white-space: nowrap }
.long { min-width: 18rem; white-space: pre-wrap }
pre { background: #f5f5f5; padding: .8rem; overflow-x: auto; font-size: .85rem;
  overflow-wrap: normal }
"""


def element(tag: str, text: Any) -> str:
    """Wrap text in an element."""
    return f"<{tag}>{escape(str(text))}</{tag}>"


def bullets(items: Iterable[Any]) -> str:
    """Make a list."""
    return "<ul>" + "".join(element("li", item) for item in items) + "</ul>"


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        text = "" if value != value else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
        return f'<td class="number">{text}</td>'
    return f"<td{' class=long' * (len(str(value)) > 60)}>{escape(str(value))}</td>"


def table(frame: pd.DataFrame) -> str:
    """Make a table, without its index, that scrolls on a narrow screen."""
    head = "".join(
        f"<th{' class=number' * pd.api.types.is_numeric_dtype(frame[name])}>"
        f"{escape(str(name))}</th>"
        for name in frame
    )
    body = "".join(
        f"<tr>{''.join(map(_cell, row))}</tr>\n"
        for row in frame.astype(object).itertuples(index=False)
    )
    return (
        f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>'
        "</div>"
    )


def figure(draw: Callable[[Any], Any], caption: str, size: tuple[float, float] = (5.6, 3.9)) -> str:
    """Draw on new axes, without pyplot or a display, and embed the picture."""
    from matplotlib.figure import Figure

    picture, buffer = Figure(size, layout="constrained"), io.BytesIO()
    draw(picture.subplots())
    picture.savefig(buffer, format="png", dpi=150, bbox_inches="tight", metadata={"Software": None})
    source = "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
    return (
        f'<figure><img src="{source}" alt="{escape(caption)}">'
        f"{element('figcaption', caption)}</figure>"
    )


def row(*figures: str) -> str:
    """Set figures side by side where there is room."""
    return f'<div class="row">{"".join(figures)}</div>'


def document(title: str, parts: Iterable[str]) -> str:
    """Make a whole page from parts that the functions above made."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{element('title', title)}<style>{_STYLE}</style></head>\n<body>{element('h1', title)}\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )
