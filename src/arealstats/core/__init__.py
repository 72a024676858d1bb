"""Input checks, id alignment, distances, threads, errors and warnings."""

from arealstats.core.account import Account
from arealstats.core.errors import (
    AlignmentWarning,
    ArealstatsError,
    ArealstatsWarning,
    ArgumentError,
    InputError,
    SizeError,
)

__all__ = [
    "Account",
    "AlignmentWarning",
    "ArealstatsError",
    "ArealstatsWarning",
    "ArgumentError",
    "InputError",
    "SizeError",
]
