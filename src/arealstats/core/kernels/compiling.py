"""Saying that numba is compiling, and noting that this machine has done so before."""

import sys
from contextlib import suppress
from pathlib import Path

from numba.core import event

from arealstats.core.progress import is_watched

NOTICE = "arealstats is compiling for this job, which takes some seconds; later runs will not"


class _Notice(event.Listener):
    def __init__(self, mark: Path | None) -> None:
        self.mark, self.begun = mark, False

    def on_start(self, happening: event.Event) -> None:
        ours = happening.data["dispatcher"].py_func.__module__.startswith("arealstats.")
        if not ours or self.begun:
            return
        self.begun = True
        if is_watched():
            print(NOTICE, file=sys.stderr, flush=True)
        if self.mark is not None:
            with suppress(OSError):
                self.mark.touch()

    def on_end(self, happening: event.Event) -> None:
        pass


def watch(cache: str | None) -> bool:
    """Have the first compilation say so, if someone is there, and leave a mark in the cache.

    Returns whether an earlier process left one, which shows that the cache lasts.
    """
    mark = None if cache is None else Path(cache, "arealstats-has-compiled")
    event.register("numba:compile", _Notice(mark))
    return mark is not None and mark.exists()
