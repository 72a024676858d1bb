"""Collecting the warnings of an analysis for its page."""

import warnings
from typing import Self

from arealstats.core.errors import ArealstatsWarning, warn


class WarningLog(list[str]):
    """A list of the distinct warnings that this package gives in ``with`` blocks over it.

    Each warning is still shown, when its block ends. Give the list to a report as
    ``Provenance(warnings=log)``, so that the page's readers see what its author saw.

    Examples
    --------
    >>> with ar.WarningLog() as log:
    ...     scan = ar.temporal_scan_test([3, 4, 2, 5, 4, 3], seed=1)
    >>> log
    ['no significant clusters; returning the most likely cluster']
    """

    def __enter__(self) -> Self:
        self._catching = warnings.catch_warnings(record=True)
        self._caught = self._catching.__enter__()
        warnings.simplefilter("always", ArealstatsWarning)
        return self

    def __exit__(self, *_: object) -> None:
        self._catching.__exit__(None, None, None)
        for warning in self._caught:
            if not issubclass(warning.category, ArealstatsWarning):
                warnings.warn(warning.message, stacklevel=2)
            elif str(warning.message) not in self:
                self.append(str(warning.message))
                warn(self[-1], warning.category)
