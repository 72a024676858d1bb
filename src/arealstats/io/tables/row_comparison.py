"""Whether a row holds the same kinds of things as the rows below it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from arealstats.core.dates.labels import read_label
from arealstats.io.tables.numbers import is_range, is_value

Row = Sequence[str]
ROWS_BELOW = 20  # enough to show what a column holds, past a second header or a few odd cells
_COMPARED_COLUMNS = 60  # a table with more only repeats their kinds
_SHORTEST_SERIES = 3  # any two numbers rise or fall in equal steps
_YEARS = range(1800, 2200)  # a number outside these is not taken for a year
# No place is called by one of these words alone.
_HEADING_OF_IDS = re.compile(
    r"(?i)name|id|code|area|region|county|district|state|country|province|municipality|town|city|"
    r"place|location|zone|nom|nome|nombre|naam|c[oó]digo|munic[ií]pio|provincia|commune|gemeinde"
)


def is_word(cell: str) -> bool:
    """Tell whether a cell has a letter."""
    return bool(re.search(r"[^\W\d_]", cell))


def is_date(cell: str) -> bool:
    """Tell whether a cell could name a year or a part of one, as 2021, 202351 and 1/22/20 do."""
    label = read_label(cell)
    if label is None:
        return False
    if label.kind == "number" and len(cell) == 6:
        return label.year // 100 in _YEARS and 1 <= label.year % 100 <= 53
    return label.year in _YEARS


def _kind(cell: str) -> Literal["number", "date", "code", "word"] | None:
    """Say what a cell holds; None if it is empty, or like "n" may be a name or a missing value."""
    if is_value(cell):
        return "number" if re.search(r"\d", cell) or not is_word(cell) else None
    if re.search(r"\d", cell):
        return "date" if is_date(cell) else "code"
    return "word" if cell else None


def _orderliness(cells: Row) -> int:
    """Grade some numbers as headings: 2 for 2020, 2021 or 1, 2, 3; 1 for other years or bands."""
    if len(set(cells)) == 1 < len(cells):
        return 0
    are_dates = all(map(is_date, cells))
    if all(cell.isdecimal() for cell in cells):
        steps = {int(b) - int(a) for a, b in pairwise(cells)}
        is_series = len(cells) >= _SHORTEST_SERIES and len(steps) == 1 and min(steps) > 0
        if is_series or (are_dates and steps == {1}):
            return 2
    are_bands = sum(map(is_range, set(cells))) >= _SHORTEST_SERIES
    return 1 if are_dates or are_bands else 0


def _heads_names(cell: str, names: Row) -> bool:
    """Tell whether a word heads a column of names, as "Name" or "parish" does over "Ada"."""
    if _HEADING_OF_IDS.fullmatch(cell) and cell not in names:
        return True
    return cell.islower() and all(name[:1].isupper() for name in names)


class RowComparison(NamedTuple):
    """How a row compares with the rows below it, as counts of columns."""

    like: int = 0  # numbers over numbers, and dates over dates
    words: int = 0  # words over numbers, dates or codes
    classes: int = 0  # numbers that are more like years or bands of age than those below them

    @property
    def unlike(self) -> int:
        """The columns in which the row differs from those below."""
        return self.words + self.classes

    @property
    def is_data(self) -> bool:
        """Whether all the evidence says that the row holds data."""
        return self.like > 0 and self.unlike == 0

    @property
    def is_heading(self) -> bool:
        """Whether all the evidence says that the row names columns."""
        return self.unlike > 0 and self.like == 0


def compare_with_below(row: Row, below: Sequence[Row]) -> RowComparison:
    """Compare a row with those below it. A column of words is no evidence, whatever heads it."""
    below = below[:ROWS_BELOW]
    below = [cells for cells in below if sum(map(bool, cells)) > 1] or below
    dates, words, numbers = 0, 0, []
    for k, cell in enumerate(row[:_COMPARED_COLUMNS]):
        own = _kind(cell)
        kinds = Counter(filter(None, (_kind(cells[k]) for cells in below if k < len(cells))))
        usual = next((kind for kind, count in kinds.items() if 2 * count > kinds.total()), "word")
        if own is None or usual == "word":
            continue
        if own == usual == "number":
            numbers.append(k)
        elif own == usual == "date":
            dates += 1
        elif own == "word" or usual == "number":
            words += 1
    if numbers and (grade := _orderliness([row[k] for k in numbers])):
        others = [[cells[k] for k in numbers] for cells in below if numbers[-1] < len(cells)]
        if 2 * sum(_orderliness(cells) >= grade for cells in others) <= len(others):
            return RowComparison(like=dates, words=words, classes=len(numbers))
    if (dates or numbers) and _heads_names(row[0], [cells[0] for cells in below]):
        words += 1
    return RowComparison(like=dates + len(numbers), words=words)
