"""Pairing a table's ids with a map's, where the two write them differently."""

from collections.abc import Iterator
from itertools import accumulate, product, takewhile

import numpy as np
import pandas as pd

from arealstats.core.errors import warn
from arealstats.core.types import Ints

_CODE = r"[\w.]*\d\w*"
_WITH_NAMES = {
    "the code before the name": rf"^\W?({_CODE})(?:\W*\s|[-:|_](?=[^\W\d]))",
    "the code after the name": rf"\s[(\[]?({_CODE})[)\]]?$",
}


def matched_rows(areas: pd.Index, rows: pd.Index) -> Ints:
    """Return each area's row, or -1. Leading zeros are ignored if that confuses no two ids."""
    found = rows.get_indexer(areas)
    if (found < 0).any():
        bare = [ids.str.replace(r"^0+(\d+)$", r"\1", regex=True) for ids in (areas, rows)]
        if bare[0].is_unique and bare[1].is_unique:
            return np.asarray(bare[1].get_indexer(bare[0]))
    return np.asarray(found)


def _codes(ids: pd.Index) -> Iterator[tuple[str, pd.Index]]:
    """Yield the codes that some ids may hold, with what was done to get them."""
    yield "", ids
    for rule, pattern in _WITH_NAMES.items():
        codes = ids.str.extract(pattern, expand=False)
        if codes.notna().mean() > 0.5:
            yield f"taking {rule}", codes.where(codes.notna(), ids)
    middle = ids.sort_values()[len(ids) // 10 : len(ids) - len(ids) // 10]  # strays apart
    prefixes = accumulate(middle[0]) if len(ids) > 1 else ()
    for prefix in takewhile(middle[-1].startswith, prefixes):
        yield f"dropping the prefix {prefix!r}", ids.str.removeprefix(prefix)
    if not ids.equals(ids.str.casefold()):
        yield "ignoring case", ids.str.casefold()


def _readings(ids: pd.Index) -> Iterator[tuple[list[str], pd.Index]]:
    for rule, codes in _codes(ids):
        if codes.is_unique:
            yield [rule] * bool(rule), codes
            stems = codes.str.replace(r"^(\d{4,})-?\d$", r"\1", regex=True)
            if "prefix" not in rule and stems.is_unique and not stems.equals(codes):
                yield [*[rule] * bool(rule), "dropping the check digit"], stems


def paired(areas: pd.Index, rows: pd.Index, sources: tuple[str, str] | None = None) -> Ints:
    """Return each area's row, or -1. If no id matches, try simple rules, and say which was used.

    A rule must pair most rows or most areas, and no other rule may pair as many in another way.
    """
    found = matched_rows(areas, rows)
    if (found >= 0).any():
        return found
    tried = []
    for (ours, left), (theirs, right) in product(_readings(areas), list(_readings(rows))):
        # Cutting into the ids of both sides would make any two lists alike.
        if not all(any("prefix" in r or "check" in r for r in rules) for rules in (ours, theirs)):
            tried.append((matched_rows(left, right), ours, theirs))
    tried.sort(key=lambda t: (-np.count_nonzero(t[0] >= 0), len(t[1] + t[2])))
    best, ours, theirs = tried[0]
    count = np.count_nonzero(best >= 0)
    rivals = (t[0] for t in tried if np.count_nonzero(t[0] >= 0) == count)
    if 2 * count <= min(len(areas), len(rows)) or any((other != best).any() for other in rivals):
        return found
    if sources is not None:
        example = int(np.argmax(best >= 0))
        steps = [
            f"{' and '.join(rules)} in {source}"
            for rules, source in zip((theirs, ours), sources[::-1], strict=True)
            if rules
        ]
        warn(
            f"no id matches as it stands, so they were paired by {', and '.join(steps)}: "
            f"{rows[best[example]]!r} is area {areas[example]}"
        )
    return best
