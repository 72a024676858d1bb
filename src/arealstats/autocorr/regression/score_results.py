"""The results of the score tests."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import pandas as pd

from arealstats.autocorr.adjust import adjust_pvalues
from arealstats.autocorr.results import omission, p_text
from arealstats.core.errors import listing
from arealstats.core.results import Result
from arealstats.core.types import Adjustment

FORMER_NAMES = {"LMerr": "RSerr", "LMlag": "RSlag", "RLMerr": "adjRSerr", "RLMlag": "adjRSlag"}


@dataclass(frozen=True, repr=False)
class ScoreTest(Result):
    """One score test.

    Attributes
    ----------
    name : str
        Its name in R.
    statistic : float
        The chi-square value.
    df : int
        Its degrees of freedom; also readable by R's name, ``parameter``.
    pvalue : float
        The chance of a larger value under the null.
    """

    name: str
    statistic: float
    df: int
    pvalue: float

    @property
    def parameter(self) -> int:
        """The degrees of freedom."""
        return self.df

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        return pd.DataFrame([vars(self)]).set_index("name")

    def __str__(self) -> str:
        return f"{self.name} = {self.statistic:.5g}, df = {self.df}, {p_text(self.pvalue)}"


@dataclass(frozen=True, repr=False)
class ScoreTests(Result):
    """Score tests of one regression. Index it by a test's name, or by position.

    Attributes
    ----------
    tests : tuple of ScoreTest
        In the order in which they were asked for.
    method : str
        The name of the family of tests.
    omitted : tuple
        The ids left out for missing values.
    """

    tests: tuple[ScoreTest, ...]
    method: str
    omitted: tuple[Hashable, ...] = ()

    def __len__(self) -> int:
        return len(self.tests)

    def __iter__(self) -> Iterator[ScoreTest]:
        return iter(self.tests)

    def __contains__(self, name: str) -> bool:
        return any(test.name == FORMER_NAMES.get(name, name) for test in self.tests)

    def __getitem__(self, key: int | str) -> ScoreTest:
        if not isinstance(key, str):
            return self.tests[key]
        by_name = {test.name: test for test in self.tests}
        if key not in self:
            raise KeyError(f"{key} was not run, only {listing(list(by_name))}; pass test='all'")
        return by_name[FORMER_NAMES.get(key, key)]

    def to_frame(self) -> pd.DataFrame:
        """Return one row per test."""
        return pd.concat([test.to_frame() for test in self.tests])

    def summary(self, *, p_adjust_method: Adjustment = "none") -> pd.DataFrame:
        """Tabulate the tests, as R's ``summary`` does.

        Parameters
        ----------
        p_adjust_method : str
            The adjustment for their number, as in `hotspot`.

        Returns
        -------
        DataFrame
            ``statistic``, ``df`` and ``pvalue``, by name.
        """
        table = self.to_frame()
        return table.assign(pvalue=adjust_pvalues(table["pvalue"].to_numpy(), p_adjust_method))

    def __str__(self) -> str:
        return f"\n\t{self.method}\n\n{omission(self.omitted)}" + "\n".join(map(str, self.tests))
