"""The elements of the report's page. Each escapes the text that it is given."""

import base64
import io
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.resources import files
from numbers import Real

import pandas as pd

from arealstats.core.stand_ins import Axes
from arealstats.core.wording import number
from arealstats.interactive import markup
from arealstats.interactive.board import Board

_UNFOLDED, _MOST_NAMED = 6, 300
# The columns whose text is a figure or a date, and so is aligned as a number and never broken.
_FIGURES_AS_TEXT = ("p-value", "Gumbel p-value", "its recurrence interval", "start", "end")


class Html(str):
    """Text that the functions here have made, and that is not escaped again."""


def element(tag: str, *contents: object, **attributes: object) -> Html:
    """Wrap text and other elements. In an attribute's name, _ stands for - and may end it."""
    inside = "".join(item if isinstance(item, Html) else escape(str(item)) for item in contents)
    named = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for name, value in attributes.items()
        if value != ""
    )
    return Html(f"<{tag}{named}>{inside}</{tag}>")


def bullets(items: Iterable[object]) -> Html:
    """Make a list."""
    return element("ul", *(element("li", item) for item in items))


def folded(rows: Sequence[int], describe: Callable[[int], str]) -> Html:
    """List areas; all but the first few of many are folded away."""
    texts = [describe(row) for row in rows[:_MOST_NAMED]]
    if len(rows) <= _UNFOLDED + 2:
        return element("span", f"{', '.join(texts)}.")
    rest = ", ".join(texts[_UNFOLDED:])
    if len(rows) > len(texts):
        rest += f", and {len(rows) - len(texts):,} that are in the table of areas"
    summary = element("summary", f"and {len(rows) - _UNFOLDED:,} more")
    first = element("span", ", ".join(texts[:_UNFOLDED]))
    return Html(f"{first} {element('details', summary, f'{rest}.')}")


def show_button(rows: Sequence[int], layer: int) -> Html:
    """Make a button that selects areas, and shows them in one of the map's layers."""
    listed = f"[{','.join(map(str, rows))}]"
    return element("button", "Show on map", class_="show", data_layer=layer, data_rows=listed)


def table(frame: pd.DataFrame) -> Html:
    """Make a table, without its index, that scrolls on a narrow screen."""

    def style(name: object, cells: pd.Series) -> str:
        if name in _FIGURES_AS_TEXT or all(isinstance(cell, Real) for cell in cells):
            return "number"
        return "long" if any(len(str(cell)) > 60 for cell in cells) else ""

    styles = [style(name, cells) for name, cells in frame.items()]

    def line(tag: str, cells: Iterable[object]) -> Html:
        texts = (number(float(cell), 4) if isinstance(cell, Real) else cell for cell in cells)
        pairs = zip(texts, styles, strict=True)
        return element("tr", *(element(tag, text, class_=style) for text, style in pairs))

    body = element("tbody", *(line("td", row) for row in frame.itertuples(index=False)))
    whole = element("table", element("thead", line("th", frame)), body)
    return element("div", whole, class_="scroll")


def figure(
    draw: Callable[[Axes], object], caption: str, size: tuple[float, float] = (5.6, 3.9)
) -> Html:
    """Draw on new axes, without pyplot or a display, and embed the picture."""
    from matplotlib.figure import Figure

    picture, buffer = Figure(size, layout="constrained"), io.BytesIO()
    draw(picture.subplots())
    picture.savefig(buffer, format="png", dpi=150, bbox_inches="tight", metadata={"Software": None})
    source = "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
    image = Html(f'<img src="{source}" alt="{escape(caption)}">')
    return element("figure", image, element("figcaption", caption))


def row(*figures: Html, for_print: bool = False) -> Html:
    """Set figures side by side where there is room; `for_print` keeps them off the screen."""
    return element("div", *figures, class_="row for-print" if for_print else "row")


def document(title: str, parts: Iterable[Html], board: Board | None = None) -> str:
    """Make a whole page from parts that the functions above made, and the board among them."""
    style = (files(__package__) / "assets" / "report.css").read_text(encoding="utf-8")
    return markup.document(title, [element("h1", title), *parts], board, style)
