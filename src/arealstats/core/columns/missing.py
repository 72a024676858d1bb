"""Numbers that agencies and programs write in place of a missing value."""

import re

import numpy as np
import pandas as pd

from arealstats.core.errors import listing, name_areas, warn
from arealstats.core.types import Floats

# -9, -99.9, -666666666 and their kin; 9999 and 99999.9; the least 16-bit and 32-bit integers.
_CODE = re.compile(r"-9+(\.9+)?|-([1-8])\2{2,}|-9{2,}[78]|9{4,}(\.9+)?|-3276[78]|-214748364[78]")
_FEWEST_OTHERS = 3


def _is_code(value: float) -> bool:
    return bool(_CODE.fullmatch(f"{value:.15g}")) or 3.4e38 <= abs(value) < 3.41e38  # float32's end


def warn_of_missing_codes(name: str, values: Floats, ids: pd.Index) -> None:
    """Warn of extreme values that look like such codes and stand well apart from the rest."""
    if not (_is_code(np.fmin.reduce(values)) or _is_code(np.fmax.reduce(values))):
        return
    distinct, codes = np.unique(values[~np.isnan(values)]).tolist(), []
    for end, sign in ((0, -1), (-1, 1)):
        while distinct and sign * distinct[end] > 0 and _is_code(distinct[end]):
            codes.append(distinct.pop(end))
    if np.isin(values, distinct).sum() < _FEWEST_OTHERS:
        return
    codes = [
        code for code in codes if not 10 * min(distinct[0], 0) <= code <= 10 * abs(distinct[-1])
    ]
    if codes:
        warn(
            f"{name} is {listing(f'{code:.15g}' for code in codes)} in "
            f"{name_areas(ids, np.isin(values, codes))}, which looks like a code for a missing "
            "value but is used as a number; if it is one, replace it with NaN or an empty cell"
        )
