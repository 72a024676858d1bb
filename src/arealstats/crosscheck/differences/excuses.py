"""The one list of known differences, for the catalogue, `compare`, the plugin and ``migrate``.

An entry works out for itself what both sides must have answered. So it excuses neither a wrong
answer of ours, nor an answer of R's that differs in some other way.
"""

from arealstats.core.errors import ArealstatsError, silenced
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy
from arealstats.crosscheck.differences.links import IN_LINKS
from arealstats.crosscheck.differences.local import IN_AREAS
from arealstats.crosscheck.differences.models import IN_MODELS
from arealstats.crosscheck.differences.ranks import IN_RANKS
from arealstats.crosscheck.differences.scans import IN_SCANS
from arealstats.crosscheck.errors import NotComparableError

DIFFERENCES = {
    entry.name: entry for entry in (*IN_LINKS, *IN_RANKS, *IN_AREAS, *IN_SCANS, *IN_MODELS)
}


def _holds(entry: Difference, found: Discrepancy) -> bool:
    """Tell whether an entry explains a discrepancy."""
    try:
        with silenced():
            return entry.holds(found)
    except NotComparableError:
        raise
    except (ArealstatsError, ValueError, LookupError):
        return False  # an answer can be so wrong that it has another length, or names no area


def excuses_for(found: Discrepancy) -> dict[str, Difference]:
    """Find the known difference of each field in dispute. If any field has none, return none."""
    candidates = [(entry, entry.could_excuse(found)) for entry in DIFFERENCES.values()]
    if found.failed - set().union(*(names for _, names in candidates)):
        return {}
    excuses: dict[str, Difference] = {}
    for entry, names in candidates:
        if names - excuses.keys() and _holds(entry, found):
            excuses = dict.fromkeys(names, entry) | excuses
    return excuses if excuses.keys() == found.failed else {}
