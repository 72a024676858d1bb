"""What the encoders of a call's arguments share."""

from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from arealstats.core.geometry.coords import Points
from arealstats.core.geometry.distances import SATSCAN_SPHERE
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.errors import NotComparableError

Arguments: TypeAlias = dict[str, object]  # of a Python call, by the names of its parameters


@dataclass(frozen=True)
class Context:
    """What an encoder knows of a call besides its arguments.

    `ids` are those of the areas, and empty if the call has none. `result` is Python's answer.
    """

    ids: pd.Index
    result: object


@dataclass(frozen=True)
class AsUsual:
    """An argument that an encoder hands back, to be encoded as it is for any other function."""

    value: object


def as_usual(**arguments: object) -> Encoded:
    """Hand back those of some arguments that were given."""
    return {name: AsUsual(value) for name, value in arguments.items() if value is not None}


def refuse_satscan_sphere(points: Points, longlat: bool | None) -> None:
    """Refuse degrees from SaTScan's files, which are measured as no R function measures them."""
    if longlat and points.earth == SATSCAN_SPHERE:
        raise NotComparableError("R has no scan that measures on SaTScan's sphere")
