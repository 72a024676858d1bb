"""Elementary functions that round alike in a kernel and on an array in its plain form.

numpy's own may use other routines than the C library's, which differ in the last bit.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Floats, Real


def each(function: Callable[[float], float], values: Real) -> Floats:
    """Apply a function of `math` to every value."""
    flat = np.ravel(values).tolist()
    return np.fromiter(map(function, flat), float, len(flat)).reshape(np.shape(values))


@inline
def square(x: Real) -> Real:
    """Return x²."""
    return x * x


@kernel
def sin(x: Real) -> Real:
    """Return the sine."""
    return math.sin(x)


@kernel
def cos(x: Real) -> Real:
    """Return the cosine."""
    return math.cos(x)


@kernel
def asin(x: Real) -> Real:
    """Return the arc sine."""
    return math.asin(x)


@kernel
def atan(x: Real) -> Real:
    """Return the arc tangent."""
    return math.atan(x)


for _kernel, _function in ((sin, math.sin), (cos, math.cos), (asin, math.asin), (atan, math.atan)):
    _kernel.plainly(lambda x: 1e-7 * np.size(x))(partial(each, _function))
