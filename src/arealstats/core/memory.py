"""Refusing, at once, a job that cannot fit in memory."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from arealstats.core.errors import SizeError

_ASSUMED = 16 * 2**30  # where the system does not say
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@cache
def total_memory() -> int:
    """Return the bytes of memory that this machine or container has."""
    try:
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        total = _ASSUMED
    for path in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            total = min(total, int(Path(path).read_text()))
    return total


def require_memory(nbytes: float, what: str, remedy: str) -> None:
    """Raise `SizeError` if `what` needs more than 80% of the memory; `remedy` says what to do."""
    if nbytes > 0.8 * total_memory():
        raise SizeError(
            f"{what} would need about {nbytes / 2**30:,.1f} GB of memory, and this machine has "
            f"{total_memory() / 2**30:,.1f} GB; {remedy}"
        )


def require_links(links: float, remedy: str) -> None:
    """Refuse more links than fit in memory along with their weights, about 64 bytes each."""
    require_memory(64.0 * links, f"about {links:,.0f} links", remedy)
