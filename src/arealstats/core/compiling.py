"""Saying that numba is compiling, so that the wait is not taken for a hang."""

import sys
from typing import Any

from numba.core import event

from arealstats.core.progress import is_watched

NOTICE = "arealstats is compiling for this job, which takes some seconds; later runs will not"


class _Notice(event.Listener):
    said = False

    def on_start(self, happening: Any) -> None:
        ours = happening.data["dispatcher"].py_func.__module__.startswith("arealstats.")
        if ours and not self.said and is_watched():
            self.said = True
            print(NOTICE, file=sys.stderr, flush=True)

    def on_end(self, happening: Any) -> None:
        pass


def announce() -> None:
    """Have the first compilation in this process say so, in a terminal or a notebook."""
    event.register("numba:compile", _Notice())
