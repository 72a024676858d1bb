"""Input checks, id alignment, distances, threads, errors and warnings."""

from arealstats.core.errors import ArealstatsError, ArealstatsWarning, InputError, SizeError

__all__ = ["ArealstatsError", "ArealstatsWarning", "InputError", "SizeError"]
