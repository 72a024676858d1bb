"""Sending blocks of work to a Dask client or an executor, with the job itself sent once."""

import os
import pickle
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from typing import TypeGuard, TypeVar

from arealstats.core.errors import ArealstatsError, InputError
from arealstats.core.stand_ins import Client
from arealstats.core.types import Workers

Job = TypeVar("Job")  # what all the blocks share
Block = TypeVar("Block")
Answer = TypeVar("Answer")

# A worker keeps the last few jobs that it was sent, so that later blocks need only name them.
_jobs: dict[str, object] = {}
_JOBS_KEPT = 2


def _is_dask(cl: object) -> TypeGuard[Client]:
    return hasattr(cl, "scheduler_info") and hasattr(cl, "submit")


def worker_count(cl: Workers) -> int:
    """Check `cl` and return how many blocks it can work on at once."""
    if _is_dask(cl):
        if getattr(cl, "status", "running") != "running":
            raise InputError(f"cl is a Dask client that is {cl.status}; start another")
        return max(1, sum(cl.nthreads().values()))
    if not isinstance(cl, Executor):
        raise InputError(
            "cl must be a dask.distributed.Client or a concurrent.futures.Executor; got "
            f"{cl!r}. Without it, all the cores of this machine are used"
        )
    return int(getattr(cl, "_max_workers", None) or os.cpu_count() or 1)


def _work_from_memory(
    work: Callable[..., Answer], name: str, packed: bytes | None, block: object
) -> Answer | None:
    """Work on a block in a worker. None says that the worker lacks the job, and must be sent it."""
    job = _jobs.get(name) if packed is None else pickle.loads(packed)
    if job is None:
        return None
    _jobs[name] = job
    for old in list(_jobs)[:-_JOBS_KEPT]:
        _jobs.pop(old, None)
    return work(job, block)


def _submitter(
    cl: Workers, work: Callable[[Job, Block], Answer], job: Job
) -> Callable[[Block, bool], Future[Answer | None]]:
    """Return a function that submits a block, with or without the job."""
    if isinstance(cl, ThreadPoolExecutor):
        return lambda block, _: cl.submit(work, job, block)
    try:
        packed = pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"with cl, every argument must be picklable, as a lambda is not: {error}"
        ) from None
    if _is_dask(cl):
        # As a task rather than scattered data, the job outlives any worker that holds it.
        held = cl.submit(pickle.loads, packed, pure=False)
        return lambda block, _: cl.submit(
            _work_on_packed, work, held, pickle.dumps(block), pure=False
        )
    name = uuid.uuid4().hex
    return lambda block, send: cl.submit(
        _work_from_memory, work, name, packed if send else None, block
    )


def _work_on_packed(work: Callable[[Job, Block], Answer], job: Job, block: bytes) -> Answer:
    """Work on a block that was pickled, since Dask would rewrite its nested lists and tuples."""
    return work(job, pickle.loads(block))


def remote_map(
    cl: Workers, work: Callable[[Job, Block], Answer], job: Job, blocks: Iterable[Block]
) -> Iterator[Answer]:
    """Yield ``work(job, block)``, which must not be None, for each block in order."""
    workers, submit = worker_count(cl), _submitter(cl, work, job)
    pending: deque[tuple[Block, Future[Answer | None]]] = deque()

    def finish() -> Answer:
        result = pending[0][1].result()
        block, _ = pending.popleft()
        if result is None:
            result = submit(block, True).result()
        assert result is not None
        return result

    try:
        for number, block in enumerate(blocks):
            pending.append((block, submit(block, number < workers)))
            if len(pending) >= 2 * workers:
                yield finish()
        while pending:
            yield finish()
    except BrokenExecutor as error:
        raise ArealstatsError(
            f"a worker died and this executor cannot replace it: {error}"
        ) from error
    except RuntimeError as error:
        if "after shutdown" not in str(error):
            raise
        raise InputError("cl is an executor that has been shut down; start another") from None
    finally:
        for _, future in pending:
            future.cancel()
