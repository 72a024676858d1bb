"""Finding the branches that R's data never reached, whose translation nothing has checked.

While a script is translated, each branch starts with a call that notes its number. In the port,
that line gives way to a comment if the branch was never taken, and otherwise goes.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from arealstats.migrate.result import ToDo

PROBE = "_note_branch"
_PROBE_LINE = re.compile(rf"( *){PROBE}\((\d+)\)")
# A branch that has only such lines computes nothing.
_PLAIN = ("#", "continue", "break", "raise ", "return None")


def with_probe(lines: list[str], line: int, branches: list[int]) -> list[str]:
    """Start a branch with a probe, and add its `line` in the script to the list of `branches`."""
    if all(text.startswith(_PLAIN) for text in lines):
        return lines
    branches.append(line)
    return [f"{PROBE}({len(branches) - 1})", *lines]


def without_probes(
    lines: list[str], branches: list[int], taken: Collection[int]
) -> tuple[list[str], list[ToDo]]:
    """Take the probes out of a port, and mark and list the branches that were not `taken`."""
    kept, to_do = [], []
    for text in lines:
        if (probe := _PROBE_LINE.fullmatch(text)) is None:
            kept.append(text)
        elif (number := int(probe[2])) not in taken:
            kept.append(f"{probe[1]}# R did not take this branch, so its translation is unchecked.")
            remark = "R did not take a branch, so its translation is unchecked"
            to_do.append(ToDo(branches[number], "note", remark))
    return kept, to_do
