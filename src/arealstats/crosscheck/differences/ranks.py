"""The known differences in the ranks of permutation tests."""

import numpy as np

import arealstats as ar
from arealstats.autocorr.conditional.ties import (
    COLUMNS,
    TieCounts,
    folded_pvalue,
    rank_pvalue,
    ties_of,
)
from arealstats.autocorr.global_tests.permutation import pvalue_of_rank
from arealstats.core.types import Bools
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy

_LOCAL_TESTS = ("localmoran_perm", "localmoran_bv", "local_g_perm", "local_c_perm")
# The fields that hold the statistic, its simulations and its p-value.
_OF_QUADRATIC_FORMS = {
    "tango_test": ("tstat", "tstat_sim", "pvalue_sim"),
    "morancr_test": ("test_statistic", "tsim", "pvalue"),
}
_ROUNDING = 1e-12  # two numbers that differ by this share of their size count as equal


def _is_among_ties(
    ties: TieCounts, area: int, mirrored: bool, by_rank: float, folded: float
) -> bool:
    """Tell whether some rounding of an area's ties gives both of these p-values."""
    nsim, fewest, most = ties.nsim[area], ties.fewest_below[area], ties.most_below[area]
    if np.isnan(fewest):
        return False
    if mirrored:
        fewest, most = nsim - most, nsim - fewest
    counts = np.arange(fewest, most + 1)
    for below in counts[np.isclose(folded_pvalue(counts, nsim), folded, _ROUNDING, 0)]:
        ranks = np.arange(below, below + (most - below) // 2 + 1) + 1  # equal ones count half
        if np.isclose(rank_pvalue(ranks, nsim, ties.alternative), by_rank, _ROUNDING, 0).any():
            return True
    return False


def ranks_lie_among_ties(found: Discrepancy, mirrored: Bools | None = None) -> bool:
    """Our p-values are those of our counts, and R's are those of another rounding of the ties.

    In the areas that are `mirrored`, R ranks the statistic with its sign reversed.
    """
    ties = ties_of(found.result)
    if ties is None or not found.has(found.ours, **ties.pvalues()):
        return False
    mirrored = np.zeros(len(ties.nsim), bool) if mirrored is None else mirrored
    disputed = found.differs("pvalue_sim") | found.differs("pvalue_folded")
    by_rank, folded = (found.theirs[column] for column in COLUMNS)
    # Where G is 0/0, every replicate ties here. R ranks its NaN last, and has no folded p-value.
    is_undefined = np.isnan(found.theirs.get("statistic", 0.0)) & (ties.equal == ties.nsim)
    is_last = np.isclose(by_rank, rank_pvalue(ties.most_below + 1, ties.nsim, ties.alternative))
    disputed &= ~(is_undefined & is_last & np.isnan(folded))
    return all(
        _is_among_ties(ties, area, mirrored[area], by_rank[area], folded[area])
        for area in np.flatnonzero(disputed | (mirrored & ~np.isnan(ties.below))).tolist()
    )


def _every_replicate_ties(found: Discrepancy) -> bool:
    """The p-values differ only in areas whose replicates all equal the observed value."""
    if not ranks_lie_among_ties(found) or (ties := ties_of(found.result)) is None:
        return False
    disputed = found.differs("pvalue_sim") | found.differs("pvalue_folded")
    return bool((ties.equal == ties.nsim)[disputed].all())


def _global_rank_lies_among_ties(found: Discrepancy) -> bool:
    """Each side's rank and p-value follow from its own simulations, and only simulations that
    equal the statistic but for rounding have changed sides."""
    if not isinstance(found.result, ar.MonteCarloTest):
        return False
    gaps = [side["simulations"] - side["statistic"] for side in (found.ours, found.theirs)]
    moved = np.sign(gaps[0]) != np.sign(gaps[1])
    size = np.abs(found.ours["simulations"]).max()
    if any((np.abs(gap[moved]) > _ROUNDING * size).any() for gap in gaps):
        return False
    small_is_greater = found.function == "geary_mc"
    for side, gap in zip((found.ours, found.theirs), gaps, strict=True):
        rank = (gap < 0).sum() + (gap == 0).sum() / 2 + 1
        pvalue = pvalue_of_rank(rank, len(gap), found.result.alternative, small_is_greater)
        if not found.has(side, rank=rank, pvalue=pvalue):
            return False
    return True


def _counts_some_of_the_ties(found: Discrepancy) -> bool:
    """We count every simulation that ties with the statistic as reaching it, and R counts some."""
    statistic, simulated, pvalue = _OF_QUADRATIC_FORMS[found.function]
    orientations = {"greater": np.positive, "less": np.negative, "two.sided": np.abs}
    oriented = orientations[found.inputs.get("alternative", "greater")]
    gaps = oriented(found.ours[simulated]) - oriented(found.ours[statistic])
    margin = _ROUNDING * np.abs(found.ours[statistic])
    counts = np.arange((gaps > margin).sum(), (gaps >= -margin).sum() + 1)
    pvalues = (counts + 1) / (len(gaps) + 1)
    return bool(found.ours[pvalue] == pvalues[-1] and (found.theirs[pvalue] == pvalues).any())


def _drew_on_cores(found: Discrepancy) -> bool:
    """R without the option gives our answer, and the script's p-values are within six standard
    errors of ours."""
    if found.script is None or not found.script.on_cores:
        return False
    nsim = found.result.nsim if hasattr(found.result, "nsim") else found.result.parameters["nsim"]
    for name in found.failed & {"pvalue_sim", "pvalue_folded"}:
        ours, theirs = found.ours[name], found.theirs[name]
        # A two-sided p-value is twice a share of the replicates, and varies as 2p - p², over nsim.
        mean = (ours + theirs) / 2
        allowed = 6 * np.sqrt(2 * mean * (2 - mean) / nsim)
        if (np.isnan(ours) != np.isnan(theirs)).any() or (np.abs(ours - theirs) > allowed).any():
            return False
    return found.agrees_afresh()


IN_RANKS = (
    Difference(
        "every replicate ties",
        "where every replicate ties, the folded p-value is 1 here, and R's is the least possible "
        "or made of rounding",
        _LOCAL_TESTS,
        COLUMNS,
        _every_replicate_ties,
    ),
    Difference(
        "ties among replicates",
        "replicates tie with the observed value, and R's rank is another among those ties; it "
        "depends on how R's BLAS rounds",
        _LOCAL_TESTS,
        COLUMNS,
        ranks_lie_among_ties,
        varies=True,
    ),
    Difference(
        "ties among simulations",
        "simulations tie with the statistic, and R's rank is another among those ties; it depends "
        "on how R's processor rounds",
        ("*_mc",),
        ("rank", "pvalue"),
        _global_rank_lies_among_ties,
        varies=True,
    ),
    Difference(
        "ties in a quadratic form",
        "simulations tie with the statistic, and all count here; how many do in R depends on how "
        "its BLAS rounds",
        tuple(_OF_QUADRATIC_FORMS),
        ("pvalue", "pvalue_sim"),
        _counts_some_of_the_ties,
        varies=True,
    ),
    Difference(
        "draws on several cores",
        "after set.coresOption, R's draws depend on the number of cores; without it, R gives this "
        "answer",
        (*_LOCAL_TESTS, "local_joincount_uni", "licd_multi"),
        (
            *("expectation", "variance", "z", "pvalue*", "skewness", "kurtosis", "quadrant_z"),
            *("*_sim", "*_uni", "sim_rank", "p_sim_*", "*larger*"),
        ),
        _drew_on_cores,
    ),
)
