"""Putting generated tables into the docs."""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from arealstats.core.files import write_text

DOCS = Path(__file__).parent.parent / "docs"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Make a table."""
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def publish(page: str, name: str, text: str) -> None:
    """Print `text`; with ``--write`` on the command line, put it between the page's markers too."""
    print(text, flush=True)
    if "--write" in sys.argv:
        path, opening, closing = DOCS / page, f"<!-- {name} -->", f"<!-- /{name} -->"
        old = path.read_text(encoding="utf-8")
        new, found = re.subn(
            f"{opening}.*{closing}", lambda _: f"{opening}\n{text}\n{closing}", old, flags=re.DOTALL
        )
        if not found:
            sys.exit(f"{path} has no {opening} marker")
        write_text(path, new)


def published_rows(page: str, name: str) -> dict[str, list[tuple[str, ...]]]:
    """Return the rows of a table in the docs, by first cell; an empty one continues the last."""
    text = (DOCS / page).read_text(encoding="utf-8").split(f"<!-- {name} -->")[1].split("<!--")[0]
    rows: dict[str, list[tuple[str, ...]]] = {}
    key = ""
    for line in [line for line in text.splitlines() if line.startswith("|")][2:]:
        cells = tuple(cell.strip() for cell in line[1:-1].split("|"))
        rows.setdefault(key := cells[0] or key, []).append(cells)
    return rows
