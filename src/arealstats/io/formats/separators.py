"""Finding a text's separator, and telling its comments from its header."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, listing, spelt
from arealstats.io.formats.grid import WHITESPACE
from arealstats.io.tables.cells import fold
from arealstats.io.tables.composed import parts_of
from arealstats.io.tables.header import TOP_ROWS, headings
from arealstats.io.tables.row_comparison import Row, compare_with_below, is_date, is_word

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", WHITESPACE: "spaces"}
_SPELLINGS = {"\\t": "\t", "tab": "\t", "space": WHITESPACE}
_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')
_COMMENT = "# "
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 2_000_000  # ample to outnumber any title


def split_lines(lines: Iterator[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line and cells. The last row is empty, unless a quote is left open."""
    if separator == WHITESPACE:
        rows = ([a.replace('""', '"') or b for a, b in _WORD.findall(line)] for line in lines)
        yield from enumerate(chain(rows, [[]]), start=1)
        return
    ended = (line + "\n" for line in chain(lines, [""]))
    reader, start = csv.reader(ended, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:  # a cell has grown past the reader's limit
        yield start, ["..."]


def _sample(text: str) -> dict[int, str]:
    """Return the first lines that are not blank, by their numbers."""
    lines = text[:_SAMPLE_CHARACTERS].split("\n", 10 * _SAMPLE_LINES)[: 10 * _SAMPLE_LINES]
    filled = [(number, line) for number, line in enumerate(lines, start=1) if line.strip()]
    return dict(filled[:_SAMPLE_LINES])


def _rows(lines: Sequence[str], separator: str) -> list[list[str]]:
    rows = ([cell.strip() for cell in cells] for _, cells in split_lines(iter(lines), separator))
    return [cells for cells in rows if any(cells)]


class _Fit(NamedTuple):
    """How well a separator splits a text. Fits are compared field by field."""

    regular: bool = False  # whether a header and most lines after it have one width
    share: float = 0.0  # the share of all lines that have that width
    from_the_top: bool = False  # whether the first line has it


def _fit(lines: Sequence[str], separator: str) -> _Fit:
    rows = _rows(lines, separator)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if not widths:
        return _Fit()
    width, count = widths.most_common(1)[0]
    wide = [cells for cells in rows if len(cells) >= max(width - 1, 2)]
    start = next((k for k, cells in enumerate(wide) if any(cells[1:])), 0)  # past any title
    first, own = wide[start], compare_with_below(wide[start], wide[start + 1 :])
    named = 2 * sum(is_word(cell) or is_date(cell) for cell in first) >= len(first)
    headed = own.is_heading or (named and not own.is_data)
    # If the first line splits like the rest, no line is left to be another separator's header.
    from_the_top = len(rows[0]) == width and (separator != WHITESPACE or own.is_data)
    before_footer = max(k for k, cells in enumerate(rows) if len(cells) == width) + 1
    share = count / (before_footer if count > 2 and separator != WHITESPACE else len(rows))
    # Names hold spaces, so spaces separate only if nothing else does.
    penalty = 1 if separator == WHITESPACE else 0
    overall = round(count / len(rows), 1) - penalty
    return _Fit((headed or from_the_top) and share > 0.5, overall, from_the_top)


def _names_found(row: Row, wanted: Sequence[str]) -> int:
    """Count the wanted columns that a row would give as a header."""
    own = headings(row) if len(row) > 1 else set(map(fold, row))
    return sum(fold(name) in own or own >= set(map(fold, parts_of(name))) for name in wanted)


def separator_of(
    file: object, text: str, given: str | None, wanted: Sequence[str], header: int | None
) -> str:
    """Return the `given` separator if it splits this text, and otherwise the one that does."""
    given = _SPELLINGS.get(given, given) if given else given
    if given is not None and len(given) != 1:
        raise InputError(f"{spelt('sep')} must be one character, 'tab' or 'space'; got {given!r}")
    numbered = _sample(text)
    lines = list(numbered.values())
    plain = [line for line in lines if not line.startswith(_COMMENT)]
    samples = [plain] if plain == lines else [plain, lines]  # the header may start like a comment
    fits = {
        separator: max(_fit(sample, separator) for sample in samples)
        for separator in (*_SEPARATORS, *filter(None, [given]))
    }
    top = [numbered.get(header or 0, ""), *lines[:TOP_ROWS]] if wanted else []
    names = {
        separator: max((_names_found(row, wanted) for row in _rows(top, separator)), default=0)
        for separator in fits
    }
    throughout = any(fits[s].regular and fits[s].from_the_top for s in fits if s != WHITESPACE)
    found = max(
        (s for s in _SEPARATORS if s != WHITESPACE or not throughout),
        key=lambda s: (names[s] > 0 and (fits[s].regular or bool(header)), fits[s]),
    )
    if given is None or given == found:
        if given is None and found == WHITESPACE:
            note("split at spaces", f"{file} was split at spaces; change that with {spelt('sep')}")
        return found
    splits_nothing = not (names[given] or fits[given].regular or fits[given].share > 0)
    fits_better = splits_nothing and found != WHITESPACE  # a single column may hold spaces
    if not (fits[found].regular and (names[found] > names[given] or fits_better)):
        return given
    note(
        "separator overruled",
        f"{spelt('sep', given)} does not split {file}, so it was split at {_SEPARATORS[found]}",
    )
    return found


def _header_among(
    comments: dict[int, list[str]], rows: list[list[str]], wanted: Sequence[str]
) -> int | None:
    """Return the line of the comment that is the header of some rows, if any is."""
    if not comments:
        return None
    line = max(comments, key=lambda line: (_names_found(comments[line], wanted), line))
    own = compare_with_below(rows[0], rows[1:])
    better_named = _names_found(comments[line], wanted) > _names_found(rows[0], wanted)
    return line if own.is_data or (better_named and not own.is_heading) else None


def without_comments(
    file: object, text: str, separator: str, wanted: Sequence[str], header: int | None
) -> str:
    """Blank the lines that start with "# ", unless one is the header, as "# of cases,id" may be."""
    if not (text.startswith(_COMMENT) or f"\n{_COMMENT}" in text):
        return text
    lines = text.split("\n")
    comments = {k: line for k, line in enumerate(lines, start=1) if line.startswith(_COMMENT)}
    if separator == WHITESPACE:  # where the sign would be a cell of its own
        comments = {k: line.removeprefix(_COMMENT) for k, line in comments.items()}
    split = {k: row for k, line in comments.items() for row in _rows([line], separator)}
    rows = {
        k: row
        for k, line in _sample(text).items()
        if k not in comments
        for row in _rows([line], separator)
    }
    width = max(Counter(map(len, rows.values())).most_common(1), default=(0, 0))[0]
    rows = {k: row for k, row in rows.items() if len(row) == width}
    split = {k: row for k, row in split.items() if len(row) == width}
    first, table = min(rows, default=0), list(rows.values())
    above = {k: row for k, row in split.items() if k < first}
    kept = header if header in split else _header_among(above, table, wanted)
    for k, line in comments.items():
        lines[k - 1] = line if k == kept else ""
    if skipped := [k for k in comments if k != kept]:
        like_rows = any(
            compare_with_below(row, table).is_data for k, row in split.items() if k != kept
        )
        record = announce if like_rows else note
        record(
            "comment lines skipped",
            f"{file}: lines that start with '# ' were left out as comments: {listing(skipped)}",
        )
    return "\n".join(lines)
