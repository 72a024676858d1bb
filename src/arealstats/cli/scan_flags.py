"""How a scan method declares its own flags, and how their values become arguments."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arealstats.cli.source import Source
from arealstats.core.errors import InputError

Arguments = dict[str, Any]


class Column(str):
    """The kind of a flag that names a numeric column."""


class NumberOrColumn(str):
    """The kind of a flag that gives a whole number, or names a numeric column."""


@dataclass(frozen=True)
class Flag:
    """A flag, named like the library's argument unless the method's `prepare` takes it."""

    name: str
    kind: Any
    help: str

    def column(self, value: Any) -> str | None:
        """Return the column that a value of this flag names, if it names one."""
        names_one = self.kind is Column or (self.kind is NumberOrColumn and not value.isdigit())
        return value if names_one else None

    def argument(self, value: Any, areas: Any) -> Any:
        """Return what a value of this flag stands for."""
        if self.column(value):
            return areas[value]
        return int(value) if self.kind is NumberOrColumn else value


@dataclass(frozen=True)
class Method:
    """A value of ``--method``: the library's function, and what only it needs.

    `prepare` may change the arguments in place, given the source and the areas.
    """

    function: str
    flags: tuple[Flag, ...] = ()
    prepare: Callable[[Arguments, Source, Any], None] | None = None
    reads_suppressed: bool = False  # cells such as "<5" among the cases


def read_ids(file: Path, areas: Any, columns: int, id_columns: list[int]) -> Any:
    """Read a table with so many columns, and turn those that hold ids into positions."""
    from arealstats.io.breakdowns.total_rows import without_totals
    from arealstats.io.formats.opening import open_table
    from arealstats.io.study.pairing import matched_rows

    table = without_totals(open_table(file))
    if len(table.names) != columns:
        raise InputError(f"{file} must have {columns} columns; it has {len(table.names)}")
    frame = table.frame(table.names[2:])
    for position in id_columns:
        codes, distinct = table.columns[position].factorised()
        found, named = matched_rows(distinct, areas.index.astype(str))[codes], distinct[codes]
        if (found < 0).any():
            raise InputError(
                f"{table.place(int((found < 0).argmax()))}: no area has the id "
                f"{named[found < 0][0]!r}"
            )
        frame[frame.columns[position]] = found
    return frame
