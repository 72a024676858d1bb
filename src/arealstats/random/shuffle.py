"""From raw index draws to samples without replacement."""

import numpy as np

from arealstats.core.kernels.jit import kernel, runs_as_python
from arealstats.core.types import Ints


@runs_as_python(lambda picks, n: 1e-6 * len(picks) + 1e-7 * n)
@kernel
def to_permutation(picks: Ints, n: int) -> None:
    """Turn picks from shrinking ranges into distinct items of 0..n-1, in place.

    Each pick takes an item from a pool, and the pool's last item fills the gap.
    """
    pool = np.empty(n, np.int32)
    for k in range(n):
        pool[k] = k
    for k in range(len(picks)):
        at = np.uint32(picks[k])
        picks[k] = pool[at]
        pool[at] = pool[np.uint32(n - 1 - k)]


@kernel
def to_distinct(picks: Ints, n: int) -> None:
    """Do what `to_permutation` does for a few picks from a large pool, without building it.

    The item now at a place is found by following the earlier moves backwards.
    """
    for k in range(len(picks) - 1, 0, -1):
        item = picks[k]
        for earlier in range(k - 1, -1, -1):
            if picks[earlier] == item:
                item = n - 1 - earlier
        picks[k] = item
