"""Replicates that equal an area's observed value but for rounding, and what they leave open.

With counts, many replicates add up to the observed value exactly on paper. In floating point each
falls a last bit below it, on it or above it, by the order in which its terms were added. R leaves
that order to its BLAS. So the area's rank is known only to lie within the run of those replicates.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.errors import TieWarning, name_areas, warn
from arealstats.core.results import ResultFrame, origin_of
from arealstats.core.types import Bools, Floats, Ints

COLUMNS = ("pvalue_sim", "pvalue_folded")  # the p-values that come from ranks
USUAL_CUT = 0.05
_has_own_cut: ContextVar[bool] = ContextVar("has_own_cut", default=False)


def rank_pvalue(rank: Floats, nsim: Ints | int, alternative: str) -> Floats:
    """Apply spdep's table of ranks, in which "greater" is small for a low rank."""
    lower, upper = rank / (nsim + 1), (nsim + 2 - rank) / (nsim + 1)
    return {"greater": lower, "less": upper, "two.sided": 2 * np.minimum(lower, upper)}[alternative]


def folded_pvalue(count: Floats, nsim: Ints | int) -> Floats:
    """Return the smaller tail's p-value for a split of the replicates, as PySAL does."""
    return (np.minimum(count, nsim - count) + 1) / (nsim + 1)


@dataclass(frozen=True, eq=False)
class TieCounts:
    """Where each area stands among its replicates; NaN for an area that was not simulated.

    Attributes
    ----------
    below, equal : ndarray
        The replicates below and at the observed value, as they were rounded here.
    fewest_below, most_below : ndarray
        The replicates that are below it however they are rounded; and those plus the ties.
    """

    nsim: Ints
    alternative: str
    below: Floats
    equal: Floats
    fewest_below: Floats
    most_below: Floats

    def pvalues(self) -> dict[str, Floats]:
        """Return the columns ``pvalue_sim`` and ``pvalue_folded``."""
        rank = np.floor(self.below + self.equal / 2 + 1)
        every_one_ties = self.equal == self.nsim
        return {
            "pvalue_sim": rank_pvalue(rank, self.nsim, self.alternative),
            "pvalue_folded": np.where(every_one_ties, 1.0, folded_pvalue(self.below, self.nsim)),
        }

    def bounds(self, column: str) -> tuple[Floats, Floats]:
        """Return the least and the greatest value that rounding could give a column of p-values."""
        middle = np.clip(self.nsim // 2, self.fewest_below, self.most_below)
        counts = np.array([self.fewest_below, middle, self.most_below])
        if column == "pvalue_folded":
            pvalues = folded_pvalue(counts, self.nsim)
        else:
            pvalues = rank_pvalue(counts + 1, self.nsim, self.alternative)
        # An area whose statistic no draw can change is not significant, however that is rounded.
        is_fixed = self.equal == self.nsim
        own = self.pvalues()[column]
        return np.where(is_fixed, own, pvalues.min(0)), np.where(is_fixed, own, pvalues.max(0))


def ties_of(result: pd.DataFrame) -> TieCounts | None:
    """Return the ties of each row of a local permutation test, or of a copy or a part of one."""
    origin = origin_of(result)
    if origin is None or origin.ties is None:
        return None
    counts = origin.ties.reindex(result.index)
    columns = {name: counts[name].to_numpy() for name in counts}
    return TieCounts(alternative=origin.ties.attrs["alternative"], **columns)


def warn_of_ties(ids: pd.Index, in_doubt: dict[str, Bools], cut: str) -> None:
    """Name the areas whose significance, in each column, hangs on how their ties were rounded."""
    moves = [
        f"{name_areas(ids, areas)} across {cut} in {column}"
        for column, areas in in_doubt.items()
        if areas.any()
    ]
    if moves:
        warn(
            f"ties could move {', and '.join(moves)}. Some replicates equal the observed value, as "
            "is usual with counts, so rounding decides the rank, and R's can differ. Treat such an "
            "area as borderline",
            TieWarning,
        )


@contextmanager
def before_hotspot() -> Iterator[None]:
    """Do not warn of ties at p = 0.05, since `hotspot` follows and warns of those at its cut."""
    token = _has_own_cut.set(True)
    try:
        yield
    finally:
        _has_own_cut.reset(token)


def with_ties(result: ResultFrame, ids: pd.Index, ties: TieCounts) -> ResultFrame:
    """Keep the ties of the areas `ids` with a result, and warn if any reach across p = 0.05."""
    origin = origin_of(result)
    assert origin is not None
    counts = {name: value for name, value in vars(ties).items() if name != "alternative"}
    origin.ties = pd.DataFrame(counts, ids)
    origin.ties.attrs["alternative"] = ties.alternative
    if _has_own_cut.get():
        return result
    in_doubt = {}
    for column in COLUMNS:
        least, greatest = ties.bounds(column)
        in_doubt[column] = (least <= USUAL_CUT) & (greatest >= USUAL_CUT) & (least < greatest)
    warn_of_ties(ids, in_doubt, f"p = {USUAL_CUT}")
    return result
