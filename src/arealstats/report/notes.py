"""Collecting the warnings of an analysis for its page."""

import warnings

from arealstats.core.errors import ArealstatsWarning, warn


class Notes(list[str]):
    """The distinct warnings of every ``with`` block over it. Each block passes its own on."""

    def __enter__(self) -> None:
        self._catching = warnings.catch_warnings(record=True)
        self._caught = self._catching.__enter__()
        warnings.simplefilter("always", ArealstatsWarning)

    def __exit__(self, *_: object) -> None:
        self._catching.__exit__(None, None, None)
        for warning in self._caught:
            if not issubclass(warning.category, ArealstatsWarning):
                warnings.warn(warning.message, stacklevel=2)
            elif str(warning.message) not in self:
                self.append(str(warning.message))
                warn(self[-1], warning.category)
