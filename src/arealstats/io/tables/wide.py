"""From a table with a column for each date to one with a row for each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from arealstats.core.account import announce, note
from arealstats.core.dates.labels import read_label
from arealstats.core.errors import InputError, listing
from arealstats.core.memory import require_memory
from arealstats.io.breakdowns.label_meanings import is_total_label
from arealstats.io.tables.cells import Cells, fold
from arealstats.io.tables.row_comparison import is_date
from arealstats.io.tables.table import Table

# Where a word such as "cases_" may end and a date begin, or the reverse.
_BOUNDARY = re.compile(r"(?<=[\W_])(?=[^\W_])|(?<=[^\W\d_])(?=\d)")
_SUFFIX = re.compile(r"(?<=\d)[\W_]*[^\W\d_]\D*$")
# After one of these words a bare number is a period, as in "week 1".
_PERIOD = re.compile(r"(?:.*[\W_])?(?:day|w|wk|week|se|semana|semaine|kw|month|period|t)[\W_]*")


class _DatedColumns(NamedTuple):
    """A series of columns whose headings are dates, with the same words beside each."""

    prefix: str
    suffix: str
    dates: dict[int, str]  # by the column's position

    @property
    def words(self) -> str:
        """What the headings say besides their dates, folded."""
        return "_".join(re.findall(r"[^\W_]+", fold(f"{self.prefix} {self.suffix}")))

    def is_named(self, name: str) -> bool:
        """Tell whether those words are a column name, with or without a word for the period."""
        period = r"(?:_(?:in|day|week|month|quarter|year|period))?"
        own = "_".join(re.findall(r"[^\W_]+", fold(name)))
        return bool(re.fullmatch(re.escape(own) + period, self.words))


def _readings(heading: str) -> Iterator[tuple[str, str, str]]:
    """Yield each way to take a heading as a prefix, a date and a suffix."""
    ends = {len(heading), *(match.start() for match in _SUFFIX.finditer(heading))}
    for start in (0, *(match.start() for match in _BOUNDARY.finditer(heading))):
        prefix = heading[:start]
        if re.search(r"\d[-/.]$", prefix):  # the middle of a date
            continue
        for end in sorted(ends):
            date = heading[start:end]
            if is_date(date) or (date.isdecimal() and _PERIOD.fullmatch(prefix.casefold())):
                yield prefix, date, heading[end:]


def _rank(series: _DatedColumns) -> tuple[int, int]:
    """Prefer the reading with the most columns, and then the one with the longest dates.

    The exception is a word before a year, which is read as a prefix: "deces_2020" could otherwise
    be taken for December 2020.
    """
    beside = len(series.prefix + series.suffix)
    of_years = all(re.fullmatch(r"\d{4}", date) for date in series.dates.values())
    return len(series.dates), beside if of_years and len(series.words) > 3 else -beside


def _with_full_years(names: Sequence[str]) -> list[str]:
    """Rewrite the World Bank's "2020 [YR2020]" as 2020, and a spreadsheet's "Jan-24" as "Jan 2024".

    A heading such as "January 24" could be a day, so the headings are rewritten only if they run
    month by month. `read_label`, which sees one label at a time, cannot know that.
    """
    plain = [re.sub(r"^(\d{4}) \[YR\1\]$", r"\1", name) for name in names]
    months, rewritten = [], list(plain)
    for position, name in enumerate(plain):
        match = re.fullmatch(r"([^\W\d_]{3,})\W+(\d\d)", name)
        label = read_label(f"1 {match[1]} {match[2]}") if match else None
        if match and label:
            months.append(12 * label.year + label.part)
            rewritten[position] = f"{match[1]} {label.year}"
    return rewritten if set(np.diff(months)) in ({1}, {-1}) else plain


def _all_series(names: Sequence[str], ignored: set[int]) -> list[_DatedColumns]:
    """Find every set of at least two dated columns, the largest first."""
    found: dict[tuple[str, str], _DatedColumns] = {}
    for position, heading in enumerate(names):
        for prefix, date, suffix in () if position in ignored else _readings(heading):
            series = found.setdefault(
                (fold(prefix), fold(suffix)), _DatedColumns(prefix, suffix, {})
            )
            series.dates[position] = date
    chosen, taken = [], set[int]()
    for series in sorted(found.values(), key=_rank, reverse=True):
        dates = {k: date for k, date in series.dates.items() if k not in taken}
        if len(dates) > 1:
            chosen.append(series._replace(dates=dates))
            taken |= set(dates)
    return chosen


def _series_of_counts(table: Table, choices: list[_DatedColumns], counts: str) -> _DatedColumns:
    """Return the series that is named like the counts, or else the only one."""
    named = [series for series in choices if series.is_named(counts)] or choices
    if len(named) > 1:
        firsts = (repr(table.names[min(series.dates)]) for series in named)
        raise InputError(
            f"{table.source} has several sets of columns for dates, which start with "
            f"{listing(firsts)}; call the counts by the word that the headings of one set share"
        )
    return named[0]


def _positions(table: Table, series: _DatedColumns, dates: list[str]) -> list[int]:
    """Return a series' column for each date."""
    repeated = [date for date, times in Counter(series.dates.values()).items() if times > 1]
    if repeated:
        raise InputError(f"{table.source} has more than one column for {listing(repeated)}")
    own = {date: position for position, date in series.dates.items()}
    if lacking := [date for date in dates if date not in own]:
        raise InputError(
            f"{table.source} has no column like {table.names[min(series.dates)]!r} for "
            f"{listing(lacking)}"
        )
    return [own[date] for date in dates]


def _stacked(columns: list[Cells]) -> Cells:
    text = pa.concat_arrays([cells.text for cells in columns])
    if all(cells.stored is None for cells in columns):
        return Cells(text)
    stored = [np.full(len(c), np.nan) if c.stored is None else c.stored for c in columns]
    return Cells(text, np.concatenate(stored))


def _record_melting(table: Table, series: _DatedColumns, counts: str, unasked: list[int]) -> None:
    """Say which columns were read as dates, and warn of any beside them that may be dates too."""
    first, last = min(series.dates), max(series.dates)
    expected = len(series.words) < 2 or series.is_named(counts) or _PERIOD.fullmatch(series.words)
    record = note if expected else announce
    record(
        "a column per date",
        f"{table.source}: the {len(series.dates):,} columns from {table.names[first]!r} to "
        f"{table.names[last]!r} were read as {counts!r} on those dates",
    )
    near = [table.names[k] for k in unasked if first - 1 <= k <= last + 1]
    if strays := [repr(name) for name in near if re.search(r"\d\d", name)]:
        announce(
            "columns not dated",
            f"{table.source}: the cells under {listing(strays)} were not counted, since such a "
            "heading is not written like the dates beside it",
        )


def melted(table: Table, date: str, counts: str, wanted: Sequence[str] = ()) -> Table | None:
    """Give each dated cell a row; return None unless at least two headings are dates.

    The new columns are called `date` and `counts`. Undated columns are repeated, and each row keeps
    its line. Of several sets, such as cases_2020... and deaths_2020..., the one named like `counts`
    is taken. `wanted` names the other columns in use. They are never taken for dates or totals, and
    one that names a set, as "pop" does pop_2020..., is melted beside the counts.
    """
    others = [name for name in wanted if fold(name) not in (fold(date), fold(counts))]
    asked = {table.find(name) for name in others if table.has(name)}
    every = _all_series(_with_full_years(table.names), asked)
    beside = {n: s for s in every for n in others if not table.has(n) and s.is_named(n)}
    choices = [series for series in every if series not in beside.values()]
    if not choices:
        return None
    series = _series_of_counts(table, choices, counts)
    dated = {position for one in every for position in one.dates}
    undated = [k for k in range(len(table.names)) if k not in dated]
    totals = [k for k in undated if k not in asked and is_total_label(table.names[k])]
    kept = [k for k in undated if k not in totals]
    for name in (date, counts):
        if table.has(name) and table.find(name) in kept:
            raise InputError(
                f"{table.source} has a column {name!r} besides its columns for dates, such as "
                f"{table.names[min(series.dates)]!r}; to read those, use a name that no column has"
            )
    dates = list(series.dates.values())
    figures = {
        name: _stacked([table.columns[k] for k in _positions(table, own, dates)])
        for name, own in {counts: series, **beside}.items()
    }
    _record_melting(table, series, counts, [k for k in kept if k not in asked])
    if totals:
        names = listing(repr(table.names[k]) for k in totals)
        note("total column skipped", f"{table.source}: the column {names} was left out")
    repeated = sum(table.columns[k].text.nbytes for k in kept) * len(dates)
    require_memory(repeated, f"reading {table.source} by date", "remove columns that are not used")
    rows = np.tile(np.arange(len(table)), len(dates))
    labels = Cells.of_values(dates).text.take(np.repeat(np.arange(len(dates)), len(table)))
    return replace(
        table,
        names=[*(table.names[k] for k in kept), date, *figures],
        columns=[*(table.columns[k].take(rows) for k in kept), Cells(labels), *figures.values()],
        lines=table.lines[rows],
    )
