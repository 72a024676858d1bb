"""The peers that are programs: SaTScan, if it is on the PATH, and smerc on all cores."""

import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import numpy as np

from arealstats.core.parallel import thread_count
from arealstats.core.types import Array
from arealstats.io.satscan import setting_table as prm
from arealstats.scan import ScanResult

Answer: TypeAlias = tuple[float, float]  # the seconds, and the first cluster's statistic
# The call to time, a check of its answer against ours, and the seconds that its answer gives.
Peer: TypeAlias = tuple[
    Callable[[], Answer], Callable[[Answer, ScanResult], bool], Callable[[Answer], float]
]

# By section, since SaTScan seeks each setting in its own. With these values it uses all cores,
# never stops early, and makes no Gini clusters and no further files: the job that we do too.
_SETTINGS: dict[str, dict[str, object]] = {
    "Input": {
        "CaseFile": "s.cas",
        "PopulationFile": "s.pop",
        "CoordinatesFile": "s.geo",
        "CoordinatesType": 0,
        "ControlFile": "s.ctl",
        "PrecisionCaseTimes": 0,
        "StartDate": "2020/1/1",
        "EndDate": "2020/12/31",
    },
    "Analysis": {
        "AnalysisType": 1,
        "ModelType": 0,
        "ScanAreas": 1,
        "TimeAggregationUnits": 0,
        "TimeAggregationLength": 1,
    },
    "Output": {
        "ResultsFile": "out.txt",
        "MostLikelyClusterEachCentroidASCII": "n",
        "MostLikelyClusterCaseInfoEachCentroidASCII": "n",
        "SaveSimLLRsASCII": "n",
    },
    "Spatial Window": {
        "MaxSpatialSizeInPopulationAtRisk": 50,
        "UseDistanceFromCenterOption": "n",
        "MaxSpatialSizeInDistanceFromCenter": 1,
    },
    "Cluster Restrictions": {"MinimumCasesInHighRateClusters": 2},
    "Space and Time Adjustments": {
        "TimeTrendAdjustmentType": 0,
        "TimeTrendPercentage": 0,
        "AdjustForWeeklyTrends": "n",
    },
    "Temporal Window": {
        "MinimumTemporalClusterSize": 1,
        "MaxTemporalSizeInterpretation": 0,
        "MaxTemporalSize": 50,
        "IncludeClusters": 0,
    },
    "Inference": {"PValueReportType": 1, "MonteCarloReps": 999},
    "Miscellaneous Analysis": {"ProspectiveFrequencyType": 0, "ProspectiveFrequency": 1},
    "Spatial Output": {
        "ReportHierarchicalClusters": "y",
        "CriteriaForReportingSecondaryClusters": 0,
        "ReportGiniClusters": "n",
    },
    "Other Output": {"PrintAsciiColumnHeaders": "n"},
    "Run Options": {"NumberParallelProcesses": 0, "LogRunToHistoryFile": "n"},
    "System": {"Version": "10.3.1"},
}
_SMERC = """
d <- read.csv("d.csv"); pbapply::pboptions(type = "none")
xy <- cbind(d$x, d$y); library(smerc)
took <- system.time(s <- scan.test(xy, d$cases, d$pop, nsim = {nsim}, cl = {cores}))
cat(took[["elapsed"]], format(s$clusters[[1]]$loglikrat, digits = 15))
"""


def satscan_program() -> str:
    """Find SaTScan's batch program, under any of the names that it is shipped with."""
    names = ("satscan", "SaTScan", "SaTScanBatch64", "SaTScanBatch")
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        raise FileNotFoundError("SaTScan is not on the PATH")
    return found


def _section_of(name: str) -> str:
    """Return the section in which SaTScan seeks a setting."""
    sections = {row.name: row.section for row in prm.SUPPORTED}
    sections |= {name: section for section, names in _SETTINGS.items() for name in names}
    return "Multiple Data Sets" if prm.FILE_OF_DATA_SET.fullmatch(name) else sections[name]


def write_study(folder: Path, **changes: object) -> None:
    """Write the parameter file ``s.prm``."""
    sections = {section: dict(settings) for section, settings in _SETTINGS.items()}
    for name, value in changes.items():
        sections.setdefault(_section_of(name), {})[name] = value
    lines = []
    for section, settings in sections.items():
        lines += [f"[{section}]", *(f"{name}={value}" for name, value in settings.items())]
    (folder / "s.prm").write_text("\n".join(lines) + "\n")


def run_satscan(folder: Path) -> Answer:
    """Run the study in a folder; return the seconds, and the first cluster's statistic."""
    started = time.perf_counter()
    subprocess.run([satscan_program(), "s.prm"], cwd=folder, check=True, capture_output=True)
    seconds, text = time.perf_counter() - started, (folder / "out.txt").read_text()
    return seconds, float(re.findall(r"(?:Log likelihood ratio|Test statistic)\.+: (\S+)", text)[0])


def _agrees(answer: Answer, ours: ScanResult) -> bool:
    return abs(answer[1] - ours.clusters[0].loglikrat) < 1e-6


def satscan(xy: Array, cases: Array, pop: Array, nsim: int, seed: int) -> Peer:
    """Write a purely spatial Poisson study for SaTScan to run."""
    satscan_program()
    holder = tempfile.TemporaryDirectory()
    ids, folder = np.arange(len(xy)), Path(holder.name)
    np.savetxt(folder / "s.geo", np.column_stack([ids, xy]), "%.17g")
    np.savetxt(folder / "s.cas", np.column_stack([ids, cases]), "%d")
    np.savetxt(folder / "s.pop", np.column_stack([ids, np.full(len(ids), 2020), pop]), "%d")
    write_study(folder, MonteCarloReps=nsim)
    return lambda: run_satscan(Path(holder.name)), _agrees, lambda answer: answer[0]


def smerc_in_parallel(xy: Array, cases: Array, pop: Array, nsim: int, seed: int) -> Peer:
    """Like `satscan`. With workers, smerc's draws are no longer those of the seed."""
    if subprocess.run(
        ["Rscript", "-e", "library(smerc)"], capture_output=True, check=False
    ).returncode:
        raise ImportError("smerc")
    holder, script = tempfile.TemporaryDirectory(), _SMERC.format(nsim=nsim, cores=thread_count())
    table = np.column_stack([xy, cases, pop])
    np.savetxt(Path(holder.name, "d.csv"), table, "%.17g", ",", header="x,y,cases,pop", comments="")

    def run() -> Answer:
        done = subprocess.run(
            ["Rscript", "-e", script], cwd=holder.name, check=True, capture_output=True
        )
        seconds, statistic = map(float, done.stdout.split())
        return seconds, statistic

    return run, _agrees, lambda answer: answer[0]
