"""What was done differently from a plain run, so that a script could start on this machine."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["stood in", "passed over", "read as"]


@dataclass(frozen=True)
class Accommodation:
    """One thing in a script that was replaced, passed over, or read in a certain way.

    Attributes
    ----------
    kind : str
        "stood in", "passed over" or "read as".
    line : int
        The first line of the first statement that needed it, or 0 if it concerns the whole file.
    subject : str
        What it concerns, such as "rgdal::readOGR" or "setwd".
    detail : str
        What was done, and why.
    """

    kind: Kind
    line: int
    subject: str
    detail: str

    def __str__(self) -> str:
        return f"{self.line or '':>4}  {self.kind:<16}  {self.subject}: {self.detail}"
