"""Input checks, id alignment, distances, threads, errors and warnings."""

from arealstats.core import sources  # noqa: F401 (it must see the files before others are loaded)
from arealstats.core.account import Account
from arealstats.core.errors import (
    AlignmentWarning,
    ArealstatsError,
    ArealstatsWarning,
    ArgumentError,
    InputError,
    SizeError,
    TieWarning,
)

__all__ = [
    "Account",
    "AlignmentWarning",
    "ArealstatsError",
    "ArealstatsWarning",
    "ArgumentError",
    "InputError",
    "SizeError",
    "TieWarning",
]
