"""The known differences in the clusters of smerc's scans."""

from collections.abc import Callable
from functools import cache, partial

from arealstats.crosscheck.counterparts import counterpart_of
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy
from arealstats.crosscheck.differences.plain_scan import FUNCTIONS, UNUSED_FIELDS, PlainScan, Slip

_OF_THE_ORDER = ("order", "w", "centroid", "r")
_OF_THE_ZONE = (
    *_OF_THE_ORDER, "locids", "cluster_ids", "labels", "cases", "population", "expected", "smr",
    "rr", "rr_adjusted", "high", "series", "max_dist", "loglikrat", "test_statistic",
    "pvalue_gumbel",
)  # fmt: skip
_OF_THE_CLUSTERS = (*_OF_THE_ZONE, *UNUSED_FIELDS, "pvalue", "simulations")


def _judge_of_rs_answer(found: Discrepancy) -> Callable[[Slip], bool] | None:
    """Return a test of whether a plain scan that makes some slips gives R's answer.

    Return None if the answer is not smerc's, or if the plain scan shows that ours is wrong.
    """
    if counterpart_of(found.function, found.arguments).package != "smerc":
        return None
    scan = PlainScan(found)
    if not scan.gives(found.ours, Slip.NONE, in_order=True):
        return None
    return cache(partial(scan.gives, found.theirs))


def _comes_of(slip: Slip, found: Discrepancy) -> bool:
    """R's answer is that of a scan with all smerc's slips, and this slip is enough to give that
    answer, or is needed for it."""
    is_rs_answer = found.once(_judge_of_rs_answer)
    if is_rs_answer is None or is_rs_answer(Slip.NONE):
        return False
    return is_rs_answer(Slip.ALL) and (is_rs_answer(slip) or not is_rs_answer(Slip.ALL & ~slip))


def _is_right_too(found: Discrepancy) -> bool:
    """Both answers are those of a scan that makes no slip."""
    is_rs_answer = found.once(_judge_of_rs_answer)
    return is_rs_answer is not None and is_rs_answer(Slip.NONE)


def _orders_the_same_zones_otherwise(found: Discrepancy) -> bool:
    """The script called smerc's ``flex_test``, which finds the same clusters as ``flex.test`` but
    lists their areas in another order."""
    is_other_form = found.script is not None and found.script.r_name == "flex_test"
    return is_other_form and "locids" not in found.failed and _is_right_too(found)


def _takes_other_zones_of_equal_score(found: Discrepancy) -> bool:
    """The clusters are other zones, and each is among the best that were left."""
    return "locids" in found.failed and _is_right_too(found)


IN_SCANS = (
    Difference(
        "nothing significant",
        "no cluster is significant, and smerc then gives its first zone with the least p-value, "
        "not the most likely",
        FUNCTIONS,
        _OF_THE_ZONE,
        partial(_comes_of, Slip.FIRST_ZONE),
    ),
    Difference(
        "0 log 0",
        "smerc takes 0·log 0 as NaN, and so misses a zone that holds every case, or only cases",
        FUNCTIONS,
        _OF_THE_CLUSTERS,
        partial(_comes_of, Slip.ZERO_LOG),
    ),
    Difference(
        "unscaled ex",
        "smerc rescales ex twice in Poisson replicates, and so has other p-values",
        ("scan_test",),
        _OF_THE_CLUSTERS,
        partial(_comes_of, Slip.RESCALING),
    ),
    Difference(
        "order of a flexible zone",
        "the clusters are the same, but smerc's flex_test orders their areas unlike its flex.test",
        ("flex_test",),
        _OF_THE_ORDER,
        _orders_the_same_zones_otherwise,
    ),
    Difference(
        "equal scores",
        "zones have the same score but for rounding, so either may come first",
        FUNCTIONS,
        _OF_THE_ZONE,
        _takes_other_zones_of_equal_score,
    ),
)
