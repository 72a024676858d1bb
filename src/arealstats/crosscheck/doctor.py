"""Finding R, rpy2, spdep and smerc, and saying how to mend what is wrong."""

import os
import platform
import re
import shlex
import shutil
import subprocess
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from arealstats.crosscheck import session

REFERENCE = {"spdep": "1.4", "smerc": "1.8.4"}
MATCHED = "R 3.6 to 4.6 on x86-64"
_UNINSTALL = "run: pip uninstall -y rpy2 rpy2-rinterface rpy2-robjects; then "
OK, OLD, BROKEN, MISSING = "ok", "old", "broken", "missing"


class Finding(NamedTuple):
    """One component's state."""

    name: str
    status: str
    version: str = ""
    advice: str = ""


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)))


def rpy2_for(r_version: str) -> list[str]:
    """Return the requirements that suit a version of R.

    rpy2 3.6.7 needs R 4.5, and R 4.6 needs rpy2 3.6.7. The part that calls R is a package of its
    own, of which rpy2 3.6.6 would take the newest.
    """
    version = _numbers(r_version)
    if version < (4, 5):
        return ["rpy2==3.6.6", "rpy2-rinterface==3.6.5"]
    return ["rpy2>=3.5.17"] if version < (4, 6) else ["rpy2>=3.6.7", "rpy2-rinterface>=3.6.6"]


def _r(version: str) -> Finding:
    if _numbers(version) < (3, 6):
        return Finding("R", OLD, version, f"seeded results are those of {MATCHED}; upgrade R")
    advice = f"seeded results are those of {MATCHED}"
    if _numbers(version) >= (4, 7) or platform.machine().lower() not in ("x86_64", "amd64"):
        advice += (
            "; this R draws multinomial counts differently, so seeded scans are not comparable"
        )
    return Finding("R", OK, version, advice)


def _ask_r(code: str) -> str | None:
    home = os.environ.get("R_HOME")
    program = shutil.which("Rscript", path=str(Path(home) / "bin") if home else None)
    try:
        done = subprocess.run(
            [program or "", "-e", code], capture_output=True, text=True, timeout=120, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.strip().split("\n")[-1]


def _package(name: str) -> Finding:
    version = _ask_r(
        f'invisible(loadNamespace("{name}")); cat(packageDescription("{name}")$Version)'
    )
    install = f'in R, run install.packages("{name}")'
    if not version:
        return Finding(
            name, MISSING, advice=f"{install}; until then its cases can only be replayed"
        )
    if _numbers(version) < _numbers(REFERENCE[name]):
        return Finding(
            name,
            OLD,
            version,
            f"the reference is {REFERENCE[name]}, so some calls are not comparable; {install}",
        )
    return Finding(name, OK, version)


def _bridge(r_version: str | None) -> Finding:
    install = "install R first"
    if r_version:
        install = f"run: pip install {shlex.join(rpy2_for(r_version))}"
        install += " (rpy2==3.5.17 alone works too)" * (_numbers(r_version) < (4, 5))
    try:
        version = metadata.version("rpy2")
    except metadata.PackageNotFoundError:
        return Finding("rpy2", MISSING, advice=install)
    try:
        session.call("has_package", "base")
    except session.RUnavailableError as error:
        cause = str(error).removesuffix("; run `arealstats doctor`")
        return Finding(
            "rpy2",
            BROKEN,
            version,
            f"{cause}; {_UNINSTALL * bool(r_version)}{install}",
        )
    return Finding("rpy2", OK, version)


def diagnose() -> list[Finding]:
    """Examine each part of the bridge to R."""
    r_version = _ask_r("cat(as.character(getRversion()))")
    if not r_version:
        home = os.environ.get("R_HOME")
        advice = (
            f"R_HOME is {home!r}, where no R runs; correct or unset it"
            if home
            else (
                "install R (Debian and Ubuntu: apt-get install r-base-dev), and put it on the PATH"
            )
        )
        packages = [Finding(name, MISSING, advice="install R first") for name in REFERENCE]
        return [Finding("R", MISSING, advice=advice), _bridge(None), *packages]
    return [_r(r_version), _bridge(r_version), *map(_package, REFERENCE)]
