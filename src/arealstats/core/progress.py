"""A progress bar that appears only when a run turns out to be long."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS, LONG_SECONDS = 2.0, 30.0
_nested: ContextVar[bool] = ContextVar("inside_progress", default=False)
_announcing: ContextVar[bool] = ContextVar("announcing", default=False)


@contextmanager
def estimates_announced() -> Iterator[None]:
    """Where no bar is shown, as in a log, have a run of minutes say once how long it will take."""
    token = _announcing.set("AREALSTATS_PROGRESS" not in os.environ)
    try:
        yield
    finally:
        _announcing.reset(token)


def is_watched() -> bool:
    """Tell whether someone is there to see progress."""
    setting = os.environ.get("AREALSTATS_PROGRESS")
    if setting is not None:
        return setting != "0"
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that records work done, out of `total`.

    The bar goes to standard error, in a terminal or a notebook. ``AREALSTATS_PROGRESS=1`` or ``0``
    forces it on or off. A run inside another run shows no bar of its own.
    """
    wanted = is_watched() and not _nested.get()
    announce = _announcing.get() and not wanted and not _nested.get()
    token = _nested.set(True)
    started = drawn = time.monotonic()
    done = 0.0
    shown: str | None = None

    def advance(amount: float) -> None:
        nonlocal announce, done, drawn, shown
        done += amount
        now = time.monotonic()
        if now - started < QUIET_SECONDS:
            return
        share = min(done / total, 1.0) if total else 1.0
        left = (now - started) * (1 - share) / max(share, 1e-9)
        if announce and left > LONG_SECONDS and now - started > LONG_SECONDS / 3:
            print(
                f"{label}: {share:.0%} done, about {left:.0f} s left", file=sys.stderr, flush=True
            )
            announce = False
        if wanted and (shown is None or now - drawn > 0.2):
            shown = f"{label} [{'#' * int(24 * share):<24}] {share:4.0%}, {left:.0f} s left "
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)
            drawn = now

    try:
        yield advance
    finally:
        _nested.reset(token)
        if shown is not None:
            print("\r" + " " * (len(shown) + 4) + "\r", end="", file=sys.stderr, flush=True)
