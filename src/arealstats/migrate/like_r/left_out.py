"""What a port holds in place of a value that it does not compute, such as a figure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn

from arealstats.core.errors import ArealstatsError


@dataclass(frozen=True, repr=False)
class LeftOut:
    """The value of a line of the script that is not translated.

    It may be passed on and kept in a list. Any use of it as data ends the port.
    """

    line: int

    def __repr__(self) -> str:
        return f"<left out: R line {self.line}>"

    def _refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise ArealstatsError(
            f"port.py stops at R line {self.line}: that line is left out, and its value is needed"
        )

    __array__ = __bool__ = __float__ = __getitem__ = __index__ = __iter__ = __len__ = _refuse
