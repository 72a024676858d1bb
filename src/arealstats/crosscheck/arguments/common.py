"""What the encoders of a call's arguments share."""

from typing import Any

from arealstats.core.geometry.coords import Points
from arealstats.core.geometry.distances import SATSCAN_SPHERE
from arealstats.crosscheck.errors import NotComparableError

Arguments = dict[str, Any]


def refuse_satscan_sphere(points: Points, longlat: bool | None) -> None:
    """Refuse degrees from SaTScan's files, which are measured as no R function measures them."""
    if longlat and points.earth == SATSCAN_SPHERE:
        raise NotComparableError("R has no scan that measures on SaTScan's sphere")
