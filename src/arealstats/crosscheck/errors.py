"""The ways in which asking R can fail."""

from arealstats.core.errors import ArealstatsError


class RError(ArealstatsError):
    """R raised an error."""


class RUnavailableError(ArealstatsError):
    """R or an R package is missing, or will not load, so nothing could be compared."""


class NotComparableError(ArealstatsError):
    """The installed R package differs from the reference version in this call."""
