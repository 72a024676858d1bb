"""Which of the files is to give each column that was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from arealstats.core import checks
from arealstats.core.checks import as_names
from arealstats.core.columns.populations import Repeats
from arealstats.core.errors import InputError, spelt
from arealstats.io.study.assembly import POSITION, InputTable
from arealstats.io.study.joining import GapPolicy
from arealstats.io.study.needs import TableNeeds
from arealstats.io.study.pairing import composed_id, paired, possible_ids
from arealstats.io.tables.cells import fold
from arealstats.io.tables.selection import Condition
from arealstats.io.tables.table import EVERY_COLUMN, Table
from arealstats.io.tables.wide import melted

_FIRST, _DATA, _PEOPLE = range(3)  # the places of the three files in a list of them


def pop_column(cases: str | None, pop: str | None) -> str | None:
    """Return the name for a second table's populations, whose own may be that of the cases."""
    return "population" if cases and pop and fold(cases) == fold(pop) else pop


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `read_study` that name columns, and say how rows make areas."""

    id: str | None = None
    data_id: str | None = None
    pop_id: str | None = None
    numeric: Sequence[str] = ()
    counts: Sequence[str] = ()
    variables: Sequence[str] = ()
    cases: str | None = None
    pop: str | None = None
    ex: str | None = None
    x: str | None = None
    y: str | None = None
    strata: Sequence[str] = ()  # these are added up, and give expected counts
    sum: bool = False
    count: bool = False
    repeats: Repeats | None = None
    # With any of these columns, such as a date or a value, an area's rows are kept one by one.
    apart: Sequence[str] = ()
    covariates: Sequence[str] = ()  # those of `apart` that are strata
    date: str | None = None  # the one of `apart` that dates the cases
    pop_date: str | None = None  # and the one that dates the populations, if it is another

    def with_defaults(self, policy: GapPolicy) -> Self:
        """Check the request, and name the column of cases where the other arguments imply it."""
        checks.flag("sum", self.sum)
        checks.flag("count", self.count)
        checks.flag("missing_zero", policy.missing_zero)
        counts, numeric, cases = as_names(self.counts), as_names(self.numeric), self.cases
        if self.ex is not None and self.ex not in numeric:
            numeric.append(self.ex)
        if cases is None and self.count:
            cases = "cases"
        elif cases is None and policy.missing_zero and len(counts) == 1:
            cases = counts[0]
        request = replace(
            self, counts=counts, numeric=numeric, cases=cases, strata=as_names(self.strata)
        )
        request._check()
        if policy.missing_zero and cases is None:
            raise InputError(
                f"{spelt('missing_zero', True)} needs to know which column holds the cases; name "
                f"it with {spelt('cases')}"
            )
        return request

    def _check(self) -> None:
        if self.repeats is not None:
            checks.choice("repeats", self.repeats, ("once", "add"))
        if (self.x is None) != (self.y is None):
            raise InputError(f"{spelt('x')} and {spelt('y')} go together")
        if self.strata and not (self.cases and self.pop):
            raise InputError(f"{spelt('strata')} needs {spelt('cases')} and {spelt('pop')}")
        if self.sum and not (self.numeric or self.counts or self.cases or self.pop):
            raise InputError(
                f"{spelt('sum', True)} needs the columns to add up, such as {spelt('cases')}"
            )

    @property
    def columns(self) -> list[str]:
        """Every name, by which a file's header can be found."""
        single = (self.id, self.data_id, self.pop_id, self.cases, self.pop, self.x, self.y)
        variables = [name for name in self.variables if name != EVERY_COLUMN]
        several = (*self.numeric, *self.counts, *variables, *self.strata, *self.apart)
        return [*filter(None, single), *several]

    def _key(self, table: Table, own: Table, flag: str, *names: str | None) -> str:
        """Return the id column of a table that is to be joined."""
        if self.id is None:
            raise InputError(
                f"to join {table.source} to the map, name the id column with {spelt('id')}"
            )
        tried = [name for name in (*names, self.id) if name]
        key = names[0] or next(filter(table.has, tried), self.id)
        if not table.has(key):
            areas = own[self.id].factorised()[1]
            ids = (self.id, self.data_id, self.pop_id)
            taken = [name for name in self.columns if name not in ids]
            columns = possible_ids(table, taken)[:10]
            scores = {
                name: (paired(areas, cells.factorised()[1]) >= 0).mean() for name, cells in columns
            }
            best = max(scores, key=scores.__getitem__, default="")
            likely = best if scores.get(best, 0) > 0.3 else composed_id(table, areas, taken)
            table.find(key, f". Name its id column with {spelt(flag, likely)}")
        return key

    def made_long(self, cases: Table, people: Table | None) -> tuple[Self, Table, Table | None]:
        """Give each dated cell a row, in the tables that have a column for each date."""
        if self.date is None:
            return self, cases, people
        request = self
        if not cases.has(self.date):
            # A second table's column of people may be called 2021, like one of these dates.
            wanted = [name for name in self.columns if people is None or name != self.pop]
            long = melted(cases, self.date, str(self.cases), wanted)
            if long is None:
                cases.find(self.date, f". Name its column of dates with {spelt('date')}")
            else:
                request, cases = replace(self, count=False), long
        if people is not None and self.pop is not None and not people.has(self.pop):
            people = melted(people, self.pop_date or self.date, self.pop, self.columns) or people
        return request, cases, people

    def parts(
        self,
        own: Table,
        rows: Table | None,
        people: Table | None,
        where: Sequence[Condition],
        *,
        by_place: bool,
    ) -> list[InputTable]:
        """Return the map and the tables, each with what is wanted of it.

        `by_place` says that the cases are points, which find their areas by position.
        """
        if people is not None and self.pop is None:
            raise InputError(f"name the column of people in {people.source} with {spelt('pop')}")
        grouped = self.sum or self.strata or self.count
        if self.id is None and grouped and not (by_place or self.apart):
            raise InputError(f"name the column that tells each row's area with {spelt('id')}")
        keys = {_FIRST: self.id or POSITION}
        if rows is not None:
            keys[_DATA] = POSITION if by_place else self._key(rows, own, "data_id", self.data_id)
        pop = self.pop
        if people is not None:
            keys[_PEOPLE] = self._key(people, own, "pop_id", self.pop_id, self.data_id)
            if (pop := pop_column(self.cases, self.pop)) != self.pop:
                at, names = people.find(str(self.pop)), people.names
                people = replace(people, names=[*names[:at], str(pop), *names[at + 1 :]])
        tables = {k: table for k, table in enumerate((own, rows, people)) if table is not None}
        main = _DATA if rows is not None else _FIRST

        def home(name: str) -> int:
            """Return the file that is to give a column."""
            if name == pop and people is not None:
                return _PEOPLE
            # A line list describes cases and not areas, so it is tried last.
            order = (_FIRST, _PEOPLE, _DATA) if self.count else (_DATA, _FIRST, _PEOPLE)
            return next((k for k in order if k in tables and tables[k].has(name)), main)

        cases_in = main if self.count or not self.cases else home(self.cases)
        named = (*self.counts, self.cases, pop)
        read = [name for name in named if name and not (self.count and name == self.cases)]
        places = [] if by_place else list(filter(None, (self.x, self.y)))
        numeric = [name for name in self.numeric if name not in (*places, self.cases, pop)]
        parts = []
        for k, table in tables.items():
            counts = [name for name in dict.fromkeys(read) if home(name) == k]
            needs = TableNeeds(
                keys[k],
                numeric=[name for name in numeric if home(name) == k],
                counts=counts,
                variables=self.variables,
                fixed=[name for name in places if home(name) == k],
                cases=self.cases if k == cases_in else None,
                pop=pop if pop in counts else None,
                sum=self.sum and (k == main or bool(counts)),
                count=self.count and k == cases_in,
                keep_id=k != _FIRST and keys[k] != POSITION and fold(keys[k]) != fold(self.id),
                by_row=bool(self.apart),
                repeats=self.repeats,
                listed=[c.column for c in where if c.wanted and table.has(c.column)],
                ex=self.ex if self.ex in numeric and home(self.ex) == k else None,
                id_flag="pop_id" if k == _PEOPLE else "data_id",
            )
            if needs.cases or needs.pop:
                needs = replace(
                    needs,
                    strata=self.strata,
                    apart=[*filter(table.has, self.apart)],
                    covariates=[*filter(table.has, self.covariates)],
                )
            parts.append(InputTable(table, needs))
        return parts
