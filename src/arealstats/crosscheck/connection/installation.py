"""Finding the user's R."""

import os
import re
import shutil
from pathlib import Path

from arealstats.crosscheck.errors import RUnavailableError


def version_numbers(version: str) -> tuple[int, ...]:
    """Turn a version such as "1.4-2" into numbers that sort."""
    return tuple(map(int, re.findall(r"\d+", version)))


def _in_program_files() -> str | None:
    """Find the newest R where its Windows installer puts it, since that leaves the PATH alone."""
    folder = os.environ.get("PROGRAMFILES")
    found = list(Path(folder).glob("R/R-*/bin/Rscript.exe")) if folder else []
    found.sort(key=lambda program: version_numbers(program.parents[1].name))
    return str(found[-1]) if found else None


def environment_for(program: str) -> dict[str, str]:
    """Return the environment in which to run an Rscript.

    Unless its conda environment is activated, sf does not find PROJ's database. It then drops every
    CRS with only a warning, and measures degrees as if they were planar.
    """
    settings = dict(os.environ)
    parents = Path(program).resolve().parents
    conda = next((folder for folder in parents if (folder / "conda-meta").is_dir()), None)
    if conda is not None and not settings.keys() & {"PROJ_DATA", "PROJ_LIB"}:
        for place in ("share/proj", "Library/share/proj"):  # the second is for Windows
            if (conda / place).is_dir():
                settings["PROJ_DATA"] = str(conda / place)
    return settings


def rscript_on_path() -> str:
    """Return the Rscript that the user would run a script with."""
    program = shutil.which("Rscript") or _in_program_files()
    if program is None:
        raise RUnavailableError("Rscript is not on the PATH; install R")
    return program


def find_rscript() -> str:
    """Return the Rscript of the R that rpy2 would choose: that of R_HOME, or else of the PATH."""
    home = os.environ.get("R_HOME")
    if not home:
        return rscript_on_path()
    program = shutil.which("Rscript", path=str(Path(home) / "bin"))
    if program is None:
        raise RUnavailableError(f"R_HOME is {home!r}, where no R runs; correct or unset it")
    return program
