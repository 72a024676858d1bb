"""R's random stream, and the one place where `seed` becomes draws."""

from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.random.stream import RStream

__all__ = ["RStream"]

on_demand(__name__)
