"""Finding R, rpy2, spdep and smerc, trying a comparison, and saying how to mend what is wrong."""

import json
import platform
import shlex
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from importlib import metadata

import pandas as pd

import arealstats as ar
from arealstats.core.errors import ArealstatsError, silenced
from arealstats.core.results import Result
from arealstats.crosscheck.comparison import compare
from arealstats.crosscheck.connection import rscript, session
from arealstats.crosscheck.connection.installation import version_numbers
from arealstats.crosscheck.connection.messages import value_of
from arealstats.crosscheck.errors import RError, RUnavailableError
from arealstats.crosscheck.report import Report

REFERENCE = {"spdep": "1.4", "smerc": "1.8.4"}
MATCHED = "R 3.6 to 4.6 on x86-64"
OK, OLD, BROKEN, MISSING, UNUSED = "ok", "old", "broken", "missing", "unused"
COMPARISON = "comparison"
JSON_VERSION = 1


@dataclass(frozen=True)
class Finding:
    """The state of one part of the bridge to R.

    Attributes
    ----------
    name : str
        "R", "rpy2", "spdep", "smerc", or "comparison" for the trial of them together.
    status : {"ok", "old", "broken", "missing", "unused"}
        A package is "ok" only if a comparison with it has agreed.
    version : str
        The version that is installed, if any.
    advice : str
        How to mend it, or what else a user should know.
    """

    name: str
    status: str
    version: str = ""
    advice: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(Result):
    """Whether this machine can compare with R. It prints as ``arealstats doctor`` does.

    It is true only if a comparison with spdep agreed.

    Attributes
    ----------
    findings : list of Finding
        One for each part.
    way : {"rpy2", "Rscript"} or None
        The way to R by which that comparison agreed, or None if it did not.
    """

    findings: list[Finding]
    way: session.Way | None

    def __bool__(self) -> bool:
        return self.way is not None

    def __str__(self) -> str:
        return "\n".join(
            f"{part.name:<12}{part.status:<9}{part.version:<9}{part.advice}".rstrip()
            for part in self.findings
        )

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each finding."""
        return pd.DataFrame(map(vars, self.findings)).set_index("name")

    def to_json(self) -> str:
        """Return the document that ``arealstats doctor --json`` prints."""
        return json.dumps({"version": JSON_VERSION, **asdict(self)}, indent=1)


def rpy2_for(r_version: str) -> list[str]:
    """Return the requirements that suit a version of R.

    rpy2 3.6.7 needs R 4.5, and R 4.6 needs rpy2 3.6.7. The part that calls R is a package of its
    own, of which rpy2 3.6.6 would take the newest.
    """
    version = version_numbers(r_version)
    if version < (4, 5):
        return ["rpy2==3.6.6", "rpy2-rinterface==3.6.5"]
    return ["rpy2>=3.5.17"] if version < (4, 6) else ["rpy2>=3.6.7", "rpy2-rinterface>=3.6.6"]


def _r(version: str) -> Finding:
    if version_numbers(version) < (3, 6):
        return Finding("R", OLD, version, f"seeded results are those of {MATCHED}; upgrade R")
    advice = f"seeded results are those of {MATCHED}"
    if version_numbers(version) >= (4, 7) or platform.machine().lower() not in ("x86_64", "amd64"):
        advice += (
            "; this R draws multinomial counts differently, so seeded scans are not comparable"
        )
    return Finding("R", OK, version, advice)


def _package(name: str) -> Finding:
    """Examine a package in an R of its own, where Python's libraries cannot be to blame."""
    try:
        state = value_of(rscript.ask("package_state", name))
    except RError as error:
        return Finding(name, BROKEN, advice=f"as it was loaded, {error}")
    install = f'in R, run install.packages("{name}")'
    if "version" not in state:
        return Finding(
            name, MISSING, advice=f"{install}; until then its cases can only be replayed"
        )
    version = state["version"][0]
    if "obstacle" in state:
        return Finding(name, BROKEN, version, state["obstacle"][0])
    if version_numbers(version) < version_numbers(REFERENCE[name]):
        advice = f"the reference is {REFERENCE[name]}, so some calls are not comparable; {install}"
        return Finding(name, OLD, version, advice)
    return Finding(name, OK, version)


def _rpy2(r_version: str | None) -> Finding:
    install = f"pip install {shlex.join(rpy2_for(r_version))}" if r_version else ""
    try:
        version = metadata.version("rpy2")
    except metadata.PackageNotFoundError:
        advice = f"only to_r, from_r and %%R need it; for those, run: {install}"
        return Finding("rpy2", MISSING, advice=advice if r_version else "it is optional")
    if r_version is None:
        return Finding("rpy2", UNUSED, version, "install R first")
    if session.chosen_way() == "Rscript":
        return Finding("rpy2", UNUSED, version, f"{session.SETTING} chooses Rscript")
    if obstacle := session.obstacle_to_rpy2():
        advice = (
            f"inside Python, {obstacle}. Rscript serves without it. To have rpy2 too, install it "
            "where R came from, as in the same conda environment, or run: pip uninstall -y rpy2 "
            f"rpy2-rinterface rpy2-robjects; {install}"
        )
        return Finding("rpy2", BROKEN, version, advice)
    return Finding("rpy2", OK, version)


def _try_spdep() -> list[Report]:
    """Compare calls that need sf's libraries and R's random stream."""
    counties = ar.load_example("sids2").set_crs(4267, allow_override=True)
    listw = ar.nb2listw(ar.poly2nb(counties))
    return [
        compare(ar.poly2nb, counties),
        compare(ar.moran_mc, counties.SID74 / counties.BIR74, listw, nsim=99, seed=1),
    ]


def _try_smerc() -> list[Report]:
    places = [[0, 0], [1, 0], [3, 0], [7, 0], [15, 0]]
    return [compare(ar.scan_test, places, [19, 12, 3, 2, 4], [100] * 5, nsim=0)]


def _tried(attempt: Callable[[], list[Report]]) -> tuple[bool, str]:
    """Tell whether some comparisons all agree, and say what came of them."""
    try:
        with silenced():
            reports = attempt()
    except ArealstatsError as error:
        return False, str(error)
    if failed := [report for report in reports if not report.passed]:
        return False, " ".join(str(failed[0]).split())
    names = " and ".join(report.function for report in reports)
    return True, f"{names} gave R's answers, through {session.way()}"


def diagnose() -> Diagnosis:
    """Find R, rpy2, spdep and smerc, make a real comparison, and say how to mend what is wrong.

    This is what ``arealstats doctor`` does.

    Returns
    -------
    Diagnosis
        ``findings`` has one for each part, and ``way`` says how R was reached, if that worked.

    Examples
    --------
    >>> ar.crosscheck.diagnose().to_frame().index.tolist()
    ['R', 'rpy2', 'spdep', 'smerc', 'comparison']
    """
    session.chosen_way()  # which refuses a setting that names no way
    try:
        r_version = value_of(rscript.ask("r_version"))[0]
    except RUnavailableError as error:
        packages = [Finding(name, MISSING, advice="install R first") for name in REFERENCE]
        nothing = Finding(COMPARISON, BROKEN, advice="without R, records can only be replayed")
        return Diagnosis(
            [Finding("R", MISSING, advice=str(error)), _rpy2(None), *packages, nothing], None
        )
    spdep, smerc = _package("spdep"), _package("smerc")
    agreed, outcome = _tried(_try_spdep)
    if not agreed and spdep.status in (OK, OLD):
        spdep = replace(spdep, status=BROKEN, advice="it loads, but the comparison below fails")
    if smerc.status in (OK, OLD):
        smerc_agreed, smerc_outcome = _tried(_try_smerc)
        if not smerc_agreed:
            smerc = replace(smerc, status=BROKEN, advice=smerc_outcome)
    comparison = Finding(COMPARISON, OK if agreed else BROKEN, advice=outcome)
    findings = [_r(r_version), _rpy2(r_version), spdep, smerc, comparison]
    return Diagnosis(findings, session.way() if agreed else None)
