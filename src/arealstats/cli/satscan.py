"""The options for SaTScan's files."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.source import Source
from arealstats.cli.timing import TIME
from arealstats.core.errors import InputError


def _satscan(text: str, *names: str) -> Any:
    return o.option(
        text, *names, panel="SaTScan files (give the .prm file, or else the .cas file, as FILE)"
    )


@dataclass(frozen=True)
class SatScan:
    """The files that go with a SaTScan case file."""

    geo: Annotated[
        Path | None, _satscan("The coordinates; by default the .geo file of the same name.")
    ] = None
    pop_file: Annotated[
        Path | None, _satscan("The populations (Poisson); by default the .pop file.")
    ] = None
    ctl: Annotated[Path | None, _satscan("The controls (Bernoulli); by default the .ctl file.")] = (
        None
    )
    start: Annotated[
        str | None, o.option("The first year or date of the study period.", panel=TIME)
    ] = None
    end: Annotated[
        str | None, o.option("The last year or date of the study period.", panel=TIME)
    ] = None

    def applies(self, source: Source) -> bool:
        """Tell whether the input is SaTScan's."""
        return source.file.suffix.lower() == ".cas" or any(asdict(self).values())

    def read(self, source: Source) -> tuple[Source, Any, list[Path]]:
        """Return the columns to use, the areas and the files."""
        from arealstats.io.satscan.case_files import satscan_files

        for_tables = ("data", "where", "sum", "count", "strata", "missing_zero", "pop_data", "ex")
        if unused := [o.spelt(name) for name in (*for_tables, "name") if getattr(source, name)]:
            raise InputError(f"{' and '.join(unused)} cannot be used with SaTScan's files")
        files = satscan_files(source.file, self.geo, self.pop_file or source.pop, self.ctl)
        areas = ar.read_satscan(
            **files,
            longlat=source.longlat,
            start=self.start,
            end=self.end,
            encoding=source.encoding,
        )
        return (
            replace(source, id="id", x="x", y="y", cases="cases", pop="at_risk"),
            areas,
            list(files.values()),
        )
