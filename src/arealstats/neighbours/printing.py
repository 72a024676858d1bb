"""The printed form of a neighbour list, laid out as R prints it."""

from textwrap import fill

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core.errors import listing
from arealstats.core.types import Ints
from arealstats.core.wording import plural

_MOST_NAMED = 100


class Text(str):
    """A string that shows itself unquoted at the prompt."""

    def __repr__(self) -> str:
        return str(self)


def _counted(count: int, noun: str) -> str:
    """Write a count with its noun as R does, without a separator of thousands."""
    return f"{count} {plural(count, noun)}"


def overview(adjacency: sparse.csr_array, ids: pd.Index, symmetric: bool) -> str:
    """Describe the size, islands, components and symmetry of a neighbour list."""
    from scipy.sparse.csgraph import connected_components

    n, links = len(ids), adjacency.nnz
    lines = [
        "Neighbour list object:",
        f"Number of regions: {n}",
        f"Number of nonzero links: {links}",
        f"Percentage nonzero weights: {100 * links / n**2:.7g}",
        f"Average number of links: {links / n:.7g}",
    ]
    islands = ids[np.diff(adjacency.indptr) == 0]
    if len(islands):
        lines += [f"{_counted(len(islands), 'region')} with no links:"]
        lines += [fill(listing(islands, _MOST_NAMED), 72)]
    components = connected_components(adjacency, directed=False, return_labels=False)
    if components > 1:
        lines.append(f"{components} disjoint connected subgraphs")
    if not symmetric:
        lines.append("Non-symmetric neighbours list")
    return "\n".join(lines)


def distribution(counts: Ints, ids: pd.Index) -> str:
    """Tabulate the numbers of links and name the least and the most connected areas."""
    table = np.unique(counts, return_counts=True)
    width = len(str(np.max(table)))
    lines = ["Link number distribution:", ""]
    lines += [" ".join(f"{value:>{width}}" for value in row) for row in table]
    linked = counts[counts > 0]
    extremes = {"least": linked.min(), "most": linked.max()} if len(linked) else {}
    for word, links in extremes.items():
        areas = [str(area) for area in ids[counts == links]]
        shown = " ".join(areas[:_MOST_NAMED]) + (" ..." if len(areas) > _MOST_NAMED else "")
        lines += [f"{_counted(len(areas), f'{word} connected region')}:"]
        lines += [f"{shown} with {_counted(links, 'link')}"]
    return "\n".join(lines)
