"""The known differences in the clusters of smerc's scans."""

from functools import partial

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


def _where_ours_is_right(found: Discrepancy) -> PlainScan | None:
    """Return the plain scan of a call that smerc answered, if it gives our answer."""
    if counterpart_of(found.function, found.arguments).package != "smerc":
        return None
    scan = PlainScan(found)
    return scan if scan.gives(found.ours, Slip.NONE, in_order=True) else None


def _comes_of(slip: Slip, found: Discrepancy) -> bool:
    """R's answer is that of a scan with smerc's slips, and this one is enough or is needed."""
    scan = _where_ours_is_right(found)
    if scan is None or scan.gives(found.theirs, Slip.NONE):
        return False
    return scan.gives(found.theirs, Slip.ALL) and (
        scan.gives(found.theirs, slip) or not scan.gives(found.theirs, Slip.ALL & ~slip)
    )


def _is_right_too(found: Discrepancy) -> bool:
    """R's answer is as right as ours."""
    scan = _where_ours_is_right(found)
    return scan is not None and scan.gives(found.theirs, Slip.NONE)


def _orders_the_same_zones_otherwise(found: Discrepancy) -> bool:
    """The script called the function that has the other order, and its figures follow from that."""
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
