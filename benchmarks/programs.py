"""The peers that are programs: SaTScan, if it is on the PATH, and smerc on all cores."""

import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from arealstats.core.parallel import thread_count

# All cores, no early stopping, no Gini clusters and no further files: the job that we do too.
_SETTINGS = {
    "Input": "CaseFile=s.cas PopulationFile=s.pop CoordinatesFile=s.geo CoordinatesType=0 "
    "ControlFile=s.ctl PrecisionCaseTimes=0 StartDate=2020/1/1 EndDate=2020/12/31",
    "Analysis": "AnalysisType=1 ModelType=0 ScanAreas=1 "
    "TimeAggregationUnits=0 TimeAggregationLength=1",
    "Output": "ResultsFile=out.txt",
    "Spatial Window": "MaxSpatialSizeInPopulationAtRisk=50 UseDistanceFromCenterOption=n "
    "MaxSpatialSizeInDistanceFromCenter=1",
    "Cluster Restrictions": "MinimumCasesInHighRateClusters=2",
    "Space and Time Adjustments": "TimeTrendAdjustmentType=0 TimeTrendPercentage=0 "
    "AdjustForWeeklyTrends=n",
    "Temporal Window": "MinimumTemporalClusterSize=1 MaxTemporalSizeInterpretation=0 "
    "MaxTemporalSize=50",
    "Inference": "PValueReportType=1 MonteCarloReps=999",
    "Spatial Output": "ReportHierarchicalClusters=y CriteriaForReportingSecondaryClusters=0 "
    "ReportGiniClusters=n",
    "Run Options": "NumberParallelProcesses=0 LogRunToHistoryFile=n",
    "System": "Version=10.3.1",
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


def write_study(folder: Path, **changes: object) -> None:
    """Write the parameter file ``s.prm``."""
    lines = []
    for section, settings in _SETTINGS.items():
        pairs = (setting.split("=") for setting in settings.split())
        lines += [f"[{section}]", *(f"{key}={changes.get(key, value)}" for key, value in pairs)]
    (folder / "s.prm").write_text("\n".join(lines) + "\n")


def run_satscan(folder: Path) -> tuple[float, float]:
    """Run the study in a folder; return the seconds, and the first cluster's statistic."""
    started = time.perf_counter()
    subprocess.run([satscan_program(), "s.prm"], cwd=folder, check=True, capture_output=True)
    seconds, text = time.perf_counter() - started, (folder / "out.txt").read_text()
    return seconds, float(re.findall(r"(?:Log likelihood ratio|Test statistic)\.+: (\S+)", text)[0])


def _agrees(answer: tuple[float, float], ours: Any) -> bool:
    return abs(answer[1] - ours.clusters[0].loglikrat) < 1e-6


def satscan(xy: Any, cases: Any, pop: Any, nsim: int, seed: int) -> tuple[Any, ...]:
    """Return the call to time, a check of its answer, and its clock."""
    satscan_program()
    holder = tempfile.TemporaryDirectory()
    ids, folder = np.arange(len(xy)), Path(holder.name)
    np.savetxt(folder / "s.geo", np.column_stack([ids, xy]), "%.17g")
    np.savetxt(folder / "s.cas", np.column_stack([ids, cases]), "%d")
    np.savetxt(folder / "s.pop", np.column_stack([ids, 2020 + 0 * ids, pop]), "%d")
    write_study(folder, MonteCarloReps=nsim)
    return lambda: run_satscan(Path(holder.name)), _agrees, lambda answer: answer[0]


def smerc_in_parallel(xy: Any, cases: Any, pop: Any, nsim: int, seed: int) -> tuple[Any, ...]:
    """Like `satscan`. With workers, smerc's draws are no longer those of the seed."""
    if subprocess.run(
        ["Rscript", "-e", "library(smerc)"], capture_output=True, check=False
    ).returncode:
        raise ImportError("smerc")
    holder, script = tempfile.TemporaryDirectory(), _SMERC.format(nsim=nsim, cores=thread_count())
    table = np.column_stack([xy, cases, pop])
    np.savetxt(Path(holder.name, "d.csv"), table, "%.17g", ",", header="x,y,cases,pop", comments="")

    def run() -> list[float]:
        done = subprocess.run(
            ["Rscript", "-e", script], cwd=holder.name, check=True, capture_output=True
        )
        return list(map(float, done.stdout.split()))

    return run, _agrees, lambda answer: answer[0]
