"""Finding the R adapters and the catalogue: inside an installed package, or beside a checkout."""

from pathlib import Path

from arealstats.core.errors import ArealstatsError


def folder(name: str) -> Path:
    """Return the folder "r_reference" or "validation"."""
    here = Path(__file__).resolve()
    for parent in (here.parent, *here.parents[3:4]):
        if (parent / name).is_dir():
            return parent / name
    raise ArealstatsError(f"this install lacks its {name} folder; reinstall arealstats")


def r_sources() -> list[Path]:
    """Return the R files in the order in which they load."""
    files = sorted(folder("r_reference").rglob("*.R"))
    return sorted(files, key=lambda path: path.name != "harness.R")
