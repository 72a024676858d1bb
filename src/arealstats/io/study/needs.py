"""What is wanted of one table."""

from collections.abc import Sequence
from dataclasses import dataclass

from arealstats.core.columns.populations import Repeats


@dataclass(frozen=True)
class TableNeeds:
    """What is wanted of one table. `cases` and `pop` are among the `counts` that it holds."""

    id: str
    numeric: Sequence[str] = ()
    counts: Sequence[str] = ()
    variables: Sequence[str] = ()  # numbers or text, which this table need not have
    fixed: Sequence[str] = ()  # numbers that are not to be added up: coordinates
    cases: str | None = None
    pop: str | None = None
    strata: Sequence[str] = ()
    sum: bool = False
    count: bool = False
    keep_id: bool = False  # the id column stays among the areas' columns
    apart: Sequence[str] = ()  # columns, such as a date, for which the rows will be read one by one
    covariates: Sequence[str] = ()  # those of `apart` that are strata
    by_row: bool = False  # the study is read row by row, even if this table has none of `apart`
    repeats: Repeats | None = None
    listed: Sequence[str] = ()  # columns of which `where` named every value that is to be kept
    ex: str | None = None  # the one of `numeric` that holds expected counts
    id_flag: str = "data_id"  # the argument that names `id`, if the table is joined to a map

    @property
    def given(self) -> list[str]:
        """The named columns that come from this table, and from no other."""
        return [*self.figures, *self.fixed, *filter(None, [self.cases])]

    @property
    def figures(self) -> list[str]:
        """The columns that add up, with the population last."""
        return sorted({*self.numeric, *self.counts}, key=lambda name: (name == self.pop, name))
