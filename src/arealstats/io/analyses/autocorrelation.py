"""The global and the local tests of a study's variable, or of its rate."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import pandas as pd

from arealstats import autocorr
from arealstats.autocorr.conditional.ties import before_hotspot
from arealstats.autocorr.local_tests.hotspots import enough_draws, telling_quadrants
from arealstats.autocorr.results import AnalyticTest, JoinCountTests, MonteCarloTest
from arealstats.core import checks
from arealstats.core.checks import as_names
from arealstats.core.results import ResultFrame
from arealstats.core.types import Adjustment, Alternative, NaAction
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.calls import with_options_it_takes
from arealstats.io.analyses.linking import NeighbourRule, WeightRule, study_weights
from arealstats.io.analyses.parameters import documented
from arealstats.io.study.options import require
from arealstats.io.study.study import Study, area_column, refuse_suppressed, with_names
from arealstats.random.stream import Seed
from arealstats.rates import ebi_moran_mc

GlobalName: TypeAlias = Literal["moran", "geary", "g", "ebi", "joincount"]
GlobalTest: TypeAlias = Callable[..., AnalyticTest | MonteCarloTest | JoinCountTests]
LocalTest: TypeAlias = Callable[..., ResultFrame]

# Each test's analytic form, and its permutation form.
_GLOBAL: dict[str, tuple[GlobalTest | None, GlobalTest | None]] = {
    "moran": (autocorr.moran_test, autocorr.moran_mc),
    "geary": (autocorr.geary_test, autocorr.geary_mc),
    "g": (autocorr.global_g_test, None),
    "ebi": (None, ebi_moran_mc),
    "joincount": (autocorr.joincount_test, autocorr.joincount_mc),
}
_LOCAL: dict[str, tuple[LocalTest | None, LocalTest]] = {
    "moran": (autocorr.localmoran, autocorr.localmoran_perm),
    "g": (autocorr.local_g, autocorr.local_g_perm),
    "gstar": (autocorr.local_g, autocorr.local_g_perm),
    "geary": (None, autocorr.local_c_perm),
}
_DEFAULT_NSIM = 999


@dataclass(frozen=True, eq=False, repr=False)
class GlobalTests:
    """Several tests of a whole map.

    Attributes
    ----------
    tests : dict
        Each result, under the name of its function. A join count has one for each level.
    """

    tests: dict[str, AnalyticTest | MonteCarloTest]

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each test."""
        rows = pd.concat([result.to_frame() for result in self.tests.values()])
        return rows.set_axis(pd.Index(self.tests, name="test"))

    def __repr__(self) -> str:
        return "\n".join(map(str, self.tests.values()))


def _data_for(test: str, study: Study) -> Sequence[pd.Series]:
    if test == "ebi":
        refuse_suppressed(study, study.cases)
        return study.counts()
    if test == "joincount":
        require({"var": study.var})
    return [study.variable()]


@documented
def autocorr_study(
    study: Study,
    test: GlobalName | Sequence[GlobalName] = ("moran", "geary"),
    *,
    var: str | None = None,
    neighbours: NeighbourRule | None = None,
    weights: WeightRule | None = None,
    nsim: int = _DEFAULT_NSIM,
    alternative: Alternative | None = None,
    na_action: NaAction | None = None,
    seed: Seed = None,
) -> GlobalTests:
    """Test a study's variable, or else its rate, for autocorrelation: ``arealstats autocorr``.

    Parameters
    ----------
    test : str or list of str
        Any of "moran", "geary", "g" (Getis and Ord), "ebi" (the empirical Bayes index of counts)
        and "joincount".
    var : str, optional
        A column of the areas to test in place of the study's own, such as one of categories.
    nsim : int
        The permutations. With 0, a test that has an analytic form gives that alone.

    Returns
    -------
    GlobalTests
        The analytic and the permutation form of each test.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("sids2"), cases="sid74", pop="bir74")
    >>> round(ar.autocorr_study(study, "moran", nsim=0).tests["moran_test"].estimate, 4)
    0.2309
    """
    check_study(study)
    names = [checks.choice("test", name, list(_GLOBAL)) for name in as_names(test)]
    if var is not None:
        study = replace(study, var=str(area_column(study, "var", var).name))
    listw = study_weights(study, neighbours, weights)
    results: dict[str, AnalyticTest | MonteCarloTest] = {}
    for name in dict.fromkeys(names):
        analytic, permuted = _GLOBAL[name]
        if analytic is not None and not nsim:
            permuted = None
        data = _data_for(name, study)
        for function in filter(None, (analytic, permuted)):
            found = with_options_it_takes(
                function,
                *data,
                listw,
                nsim=nsim,
                seed=seed,
                alternative=alternative,
                na_action=na_action,
            )
            if isinstance(found, JoinCountTests):
                for level, result in zip(found.levels, found, strict=True):
                    results[f"{function.__name__} {level}"] = result
            else:
                results[function.__name__] = found
    return GlobalTests(results)


@dataclass(frozen=True, eq=False, repr=False)
class LocalTests:
    """A local test of each area, and the hot and cold spots that it finds.

    Attributes
    ----------
    table : DataFrame
        The test's columns for each area, with ``hotspot``, and any ``name`` and ``rate``.
    values : Series
        What was tested, under a name that describes it.
    counts : dict
        How many areas have each label of ``hotspot``.
    method : str
        The function that made the test.
    draws : dict
        Its ``nsim``, and any ``max_nsim``. An analytic test has neither.
    pvalue_column : str
        The column of `table` by which the areas were labelled.
    cutoff : float
        The level below which an adjusted p-value gives a label.
    p_adjust : str
        The adjustment for the number of areas.
    """

    table: pd.DataFrame
    values: pd.Series
    counts: dict[str, int]
    method: str
    draws: dict[str, int]
    pvalue_column: str
    cutoff: float
    p_adjust: str

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each area."""
        return self.table

    def spots(self) -> pd.DataFrame:
        """Return the labelled areas, with the most significant of each kind first."""
        value = str(self.values.name)
        spots = self.table.assign(**{value: self.values})[self.table["hotspot"].notna()]
        spots = spots.sort_values(
            ["hotspot", self.pvalue_column, "z"], key=_largest_z_first, kind="stable"
        )
        columns = ["name", "hotspot", value, "statistic", "z", self.pvalue_column]
        return spots.filter(dict.fromkeys(columns))

    def __repr__(self) -> str:
        found = ", ".join(f"{count} {label}" for label, count in self.counts.items()) or "none"
        call = ", ".join([self.method, *(f"{name}={n}" for name, n in self.draws.items())])
        return (
            f"{call}: areas with {self.pvalue_column} below {self.cutoff:g} after adjustment by "
            f"{self.p_adjust}: {found}"
        )


def _largest_z_first(column: pd.Series) -> pd.Series:
    return -column.abs() if column.name == "z" else column


@documented
def lisa_study(
    study: Study,
    test: Literal["moran", "g", "gstar", "geary"] = "moran",
    *,
    neighbours: NeighbourRule | None = None,
    weights: WeightRule | None = None,
    nsim: int | None = None,
    alternative: Alternative | None = None,
    cutoff: float = 0.05,
    p_adjust: Adjustment = "fdr",
    na_action: NaAction | None = None,
    seed: Seed = None,
) -> LocalTests:
    """Test each of a study's areas, and label hot and cold spots: ``arealstats lisa``.

    Parameters
    ----------
    test : {"moran", "g", "gstar", "geary"}
        The local statistic.
    nsim : int, optional
        The permutations; by default enough for the adjustment. With 0, the analytic test.
    cutoff : float
        Label the areas whose adjusted p-value is below this.
    p_adjust : str
        The adjustment for the number of areas, as in `hotspot`.

    Returns
    -------
    LocalTests
        The test and the label of each area.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("columbus"), var="crime")
    >>> ar.lisa_study(study, nsim=0).method
    'localmoran'
    """
    check_study(study)
    analytic, permuted = _LOCAL[checks.choice("test", test, list(_LOCAL))]
    function = analytic if analytic is not None and nsim == 0 else permuted
    listw = study_weights(study, neighbours, weights, star=test == "gstar")
    # A one-sided pvalue_sim measures the opposite tail, as in R, so it is used only when two-sided.
    by_rank = function is permuted and alternative not in ("greater", "less")
    column: Literal["pvalue", "pvalue_sim"] = "pvalue_sim" if by_rank else "pvalue"
    draws = {"nsim": _DEFAULT_NSIM if nsim is None else nsim}
    if by_rank and nsim is None:
        draws = enough_draws(listw, checks.number("cutoff", cutoff, low=0, high=1), p_adjust)
    values = study.variable()
    with before_hotspot():
        result = with_options_it_takes(
            function,
            values,
            listw,
            seed=seed,
            alternative=alternative,
            na_action="exclude" if na_action == "omit" else na_action,  # every area keeps its row
            **draws,
        )
    labels = telling_quadrants(result)
    spots = autocorr.hotspot(result, column, cutoff=cutoff, quadrant_type=labels, p_adjust=p_adjust)
    if labels == "z":
        result["quadrant"] = result.extras["quadrant_z"]
    table = with_names(result.assign(hotspot=spots.astype(object)), study)
    if study.var is None:
        table["rate"] = values
    return LocalTests(
        table=table,
        values=values.rename(study.var or study.rate_label),
        counts=spots.value_counts(sort=False).to_dict(),
        method=function.__name__,
        draws={name: result.parameters[name] for name in draws if name in result.parameters},
        pvalue_column=column,
        cutoff=cutoff,
        p_adjust=p_adjust,
    )
