"""Input checks, id alignment, distances, threads, errors and warnings."""

from arealstats.core.errors import (
    AlignmentWarning,
    ArealstatsError,
    ArealstatsWarning,
    ArgumentError,
    InputError,
    SizeError,
)

__all__ = [
    "AlignmentWarning",
    "ArealstatsError",
    "ArealstatsWarning",
    "ArgumentError",
    "InputError",
    "SizeError",
]
