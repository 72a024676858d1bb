"""R's random stream, and the one place where `seed` becomes draws."""

from arealstats.random.stream import RStream

__all__ = ["RStream"]
