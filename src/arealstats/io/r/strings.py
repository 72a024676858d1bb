"""The text that R's ``as.character`` makes of numbers.

R saves such text as the numbers themselves, to be written out when the file is read.
"""

import math

import numpy as np

from arealstats.core.types import Array
from arealstats.io.r.streams import is_na


def _double_text(number: float, scipen: int) -> str:
    """Write up to 15 digits, with an exponent only if that saves more than `scipen` characters.

    >>> _double_text(100000.0, 0), _double_text(100001.0, 0), _double_text(100000.0, 1)
    ('1e+05', '100001', '100000')
    """
    if math.isnan(number):
        return "NaN"
    if math.isinf(number):
        return "Inf" if number > 0 else "-Inf"
    number = number or 0.0  # R shows no sign on a negative zero
    mantissa, _, exponent = f"{number:.14e}".partition("e")
    mantissa = mantissa.rstrip("0")
    decimals = len(mantissa.partition(".")[2]) - int(exponent)
    fixed = f"{number:.{max(decimals, 0)}f}"
    scientific = f"{mantissa.rstrip('.')}e{exponent}"
    return fixed if len(fixed) <= len(scientific) + scipen else scientific


def as_character(numbers: Array, scipen: int, *, integers: bool) -> Array:
    """Write numbers as R does, with None for NA."""
    if integers:
        texts = [None if math.isnan(n) else str(int(n)) for n in numbers.tolist()]
        return np.array(texts, object)
    found = np.array([_double_text(n, scipen) for n in numbers.tolist()], object)
    found[is_na(numbers)] = None
    return found
