"""Input checks, id alignment, distances, threads, errors and warnings."""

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
from arealstats.core.kernels import sources  # noqa: F401 (it must see the files before others are loaded)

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
