"""Threads for kernels that release the GIL.

Work is cut into short tasks and the calling thread only waits, so Ctrl-C is seen at once. Unlike
numba's own thread pools, this is safe after a fork and when several threads call it at a time.
"""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def thread_count() -> int:
    """Return the threads to use: ``numba.set_num_threads``, ``NUMBA_NUM_THREADS`` or all cores."""
    numba = sys.modules.get("numba")  # another thread may be halfway through importing it
    if not (numba and hasattr(numba, "threading_layer") and hasattr(numba, "get_num_threads")):
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        setting = os.environ.get("NUMBA_NUM_THREADS", "")
        return max(1, int(setting) if setting.isdigit() else cores or 1)
    try:
        numba.threading_layer()
    except ValueError:  # numba's pool has not started, so nobody has called set_num_threads
        return int(numba.config.NUMBA_NUM_THREADS)
    return int(numba.get_num_threads())


def thread_map(function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
    """Yield ``function(task)`` for each task, in order.

    `tasks` is consumed lazily in the calling thread, so a generator may draw from a sequential
    random stream while the threads work on its earlier items.
    """
    threads = thread_count()
    remaining = iter(tasks)
    first = list(islice(remaining, 2))
    if threads == 1 or len(first) < 2:
        yield from map(function, chain(first, remaining))
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix="arealstats")
    pending: deque[Future[R]] = deque()
    try:
        for task in chain(first, remaining):
            pending.append(pool.submit(function, task))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def spans(total: int, size: int) -> list[tuple[int, int]]:
    """Cut ``range(total)`` into (start, stop) pairs of at most `size`.

    >>> spans(5, 2)
    [(0, 2), (2, 4), (4, 5)]
    """
    size = max(1, size)
    return [(start, min(start + size, total)) for start in range(0, total, size)]
