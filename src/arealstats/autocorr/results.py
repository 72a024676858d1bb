"""Results of the global tests, printed as R prints them."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Generic, TypeVar, overload

import numpy as np
import pandas as pd

from arealstats.core.errors import AlignmentWarning, listing, warn
from arealstats.core.kernels.elementary import each
from arealstats.core.results import Result
from arealstats.core.types import Floats


def p_text(pvalue: float) -> str:
    """Write a p-value as R does."""
    return "p-value < 2.2e-16" if pvalue < 2.2e-16 else f"p-value = {pvalue:.4g}"


def omission(omitted: tuple[Hashable, ...]) -> str:
    """Write the line that names the areas left out, if any were."""
    return f"omitted: {listing(omitted)}\n" if omitted else ""


@dataclass(frozen=True, repr=False)
class AnalyticTest(Result):
    """A test that compares an index with its moments under the null.

    Attributes
    ----------
    statistic : float
        The standard deviate.
    pvalue : float
        The chance of so extreme a deviate under the null.
    estimate, expectation, variance : float
        The index itself, and its moments.
    alternative : str
        The alternative hypothesis.
    method, label : str
        The names of the test and of its index.
    omitted : tuple
        The ids left out for missing values.
    """

    statistic: float
    pvalue: float
    estimate: float
    expectation: float
    variance: float
    alternative: str
    method: str
    label: str
    omitted: tuple[Hashable, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        names = ("statistic", "pvalue", "estimate", "expectation", "variance", "alternative")
        return pd.DataFrame([{name: getattr(self, name) for name in names}], index=[self.label])

    def __str__(self) -> str:
        width = max(len(self.label), 17)
        names = " ".join(f"{name:>{width}}" for name in (self.label, "Expectation", "Variance"))
        moments = (self.estimate, self.expectation, self.variance)
        return (
            f"\n\t{self.method}\n\n{omission(self.omitted)}"
            f"{self.label} standard deviate = {self.statistic:.5g}, {p_text(self.pvalue)}\n"
            f"alternative hypothesis: {self.alternative}\nsample estimates:\n{names}\n"
            + " ".join(f"{value:>{width}.9g}" for value in moments)
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class SmallSampleTest(AnalyticTest):
    """A test of Moran's I by its own distribution; ``statistic`` is the deviate with its p-value.

    Attributes
    ----------
    df : int
        The degrees of freedom of the residuals.
    eigenvalues : ndarray
        Those that give the distribution, from the largest down (R's ``tau`` or ``gamma``).
    skewness, kurtosis, minimum, maximum : float
        The shape and the range of the index. With ``omega``, these and its moments are NaN.
    omega, sad_r, sad_u : float
        The saddlepoint, and the two terms of its formula; NaN in an exact test.
    """

    df: int
    eigenvalues: Floats = field(compare=False)
    skewness: float
    kurtosis: float
    minimum: float
    maximum: float
    omega: float = np.nan
    sad_r: float = np.nan
    sad_u: float = np.nan


@dataclass(frozen=True, eq=False, repr=False)
class MonteCarloTest(Result):
    """A test that ranks an index among its values for shuffled data.

    Attributes
    ----------
    statistic : float
        The index.
    pvalue : float
        From the rank, so never below 1 / (nsim + 1).
    rank : float
        The index's rank among itself and the simulations; ties share their mean rank.
    simulations : ndarray
        The `nsim` simulated values, without the observed one.
    alternative : str
        The alternative hypothesis.
    method : str
        The name of the test.
    omitted : tuple
        The ids left out for missing values.
    """

    statistic: float
    pvalue: float
    rank: float
    simulations: Floats
    alternative: str
    method: str
    omitted: tuple[Hashable, ...] = ()

    @property
    def nsim(self) -> int:
        """The number of simulations."""
        return len(self.simulations)

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        names = ("statistic", "pvalue", "rank", "nsim", "alternative")
        return pd.DataFrame([{name: getattr(self, name) for name in names}])

    def __str__(self) -> str:
        return (
            f"\n\t{self.method}\n\n{omission(self.omitted)}"
            f"number of simulations + 1: {self.nsim + 1}\n\n"
            f"statistic = {self.statistic:.5g}, observed rank = {self.rank:.10g}, "
            f"p-value = {self.pvalue:.4g}\nalternative hypothesis: {self.alternative}"
        )


T = TypeVar("T", AnalyticTest, MonteCarloTest)


@dataclass(frozen=True, eq=False, repr=False)
class JoinCountTests(Result, Generic[T]):
    """One test per category. Index it by position, or by a category's name as text.

    Attributes
    ----------
    levels : tuple
        The categories.
    tests : tuple of AnalyticTest or MonteCarloTest
        Their tests, in the same order.
    """

    levels: tuple[Hashable, ...]
    tests: tuple[T, ...] = field()

    def __len__(self) -> int:
        return len(self.tests)

    def __iter__(self) -> Iterator[T]:
        return iter(self.tests)

    def __getitem__(self, key: int | str) -> T:
        if isinstance(key, str):
            return dict(zip(map(str, self.levels), self.tests, strict=True))[key]
        numbered = [level for level in self.levels if not isinstance(level, str | bool)]
        if key in numbered and self.levels.index(key) != key:
            category = str(self.levels[self.levels.index(key)])
            advice = f"use .tests[{key}] for a position, and [{category!r}] for the category"
            if not -len(self) <= key < len(self):
                raise IndexError(f"there is no test at position {key}; {advice}")
            warn(
                f"[{key}] is ambiguous, and was read as a position, which gives category "
                f"{self.levels[key]}; {advice}",
                AlignmentWarning,
            )
        return self.tests[key]

    def to_frame(self) -> pd.DataFrame:
        """Return one row per category."""
        table = pd.concat([test.to_frame() for test in self.tests])
        return table.set_axis(pd.Index(self.levels, name="level"))

    def __str__(self) -> str:
        return "\n".join(str(test) for test in self.tests)


@overload
def normal_pvalue(z: float, alternative: str) -> float: ...
@overload
def normal_pvalue(z: Floats, alternative: str) -> Floats: ...
def normal_pvalue(z: float | Floats, alternative: str) -> float | Floats:
    """Return the normal tail beyond `z`; NaN stays NaN."""
    sides, beyond = 1, z if alternative == "greater" else -z
    if alternative == "two.sided":
        sides, beyond = 2, np.abs(z)
    # math has this function, and importing scipy's would take longer than a small job does.
    return sides / 2 * each(math.erfc, beyond * math.sqrt(0.5))[()]
