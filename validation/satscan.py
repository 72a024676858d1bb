"""``python -m validation.satscan [--write]``: invented studies, run by SaTScan and by us.

``--write`` records SaTScan's clusters, which the tests replay.
"""

import datetime
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import arealstats as ar
from arealstats.core.errors import silenced
from benchmarks.programs import satscan_program, write_study

RECORD = Path(__file__).with_name("satscan.json")
STUDIES, COMPARED = 120, 3


def _calendar(pick: Any, unit: int) -> list[str]:
    """Return every day of a study, or its generic times."""
    if unit == 4:
        return list(map(str, range(pick(-3, 1), pick(22, 29))))
    first = datetime.date(2010, 1 if unit == 1 else pick(1, 4), 1 if unit < 3 else pick(1, 12))
    after = {1: datetime.date(2020, 1, 1), 2: datetime.date(2012, pick(3, 8), 1)}
    days = (after.get(unit, first + datetime.timedelta(pick(44, 56))) - first).days
    return [f"{first + datetime.timedelta(k):%Y/%m/%d}" for k in range(days)]


def invent(seed: int, folder: Path) -> None:
    """Write a study with a random choice of model, analysis and settings."""
    draw = random.Random(seed).random

    def pick(*choices: Any) -> Any:
        return choices[int(draw() * len(choices))]

    model, unit, n = (0, 0, 0, 1, 2, 2, 3, 4, 5, 7)[seed % 10], pick(1, 2, 3, 3, 4), pick(8, 15)
    analysis = pick(3, 4) if model == 2 else pick(1, 2, 3, 3, 4, 6)
    days, strata = _calendar(pick, unit), pick([""], [1, 2]) if model in (0, 2) else [""]
    censuses = [2, 12] if unit == 4 else pick([2010], [2009, 2015], ["2010/4/20", "2011/2"])

    def more() -> Any:
        if model in (4, 5):
            return f"{9 * draw() ** 2 + 0.1:.2f} {pick(0, 0, 1) if model == 4 else ''}"
        return pick(1, 2, 3) if model in (3, 7) else pick(*strata)

    def people(count: int, tail: Any) -> list[str]:
        return [f"L{int(n * draw())} {pick(1, 1, 2)} {pick(*days)} {tail()}" for _ in range(count)]

    sizes = ((k, census, stratum) for k in range(n) for census in censuses for stratum in strata)
    for ending, lines in {
        "geo": [f"L{k} {30 + 4 * draw():.3f} {4 * draw() - 80:.3f}" for k in range(n)],
        "cas": people(250, more),
        "ctl": people(400, str),
        "pop": [f"L{k} {census} {800 + int(400 * draw())} {own}" for k, census, own in sizes],
    }.items():
        (folder / f"s.{ending}").write_text("\n".join(lines) + "\n")
    length, longlat = pick(1, 1, 2), pick(0, 1)
    trend = pick(*{0: (0, 0, 2, 3, 4), 1: (0, 4)}.get(model, (0,))) * (analysis > 1)
    trend *= trend < 4 or analysis in (3, 4)
    weekly = (unit, length) == (3, 1) and model in (0, 2) and analysis > 1 and trend < 4
    write_study(
        folder,
        AnalysisType=analysis,
        ModelType=model,
        ScanAreas=pick(1, 1, 2, 3),
        CoordinatesType=longlat,
        PrecisionCaseTimes=4 if unit == 4 else 3,
        StartDate=days[0],
        EndDate=days[-1],
        TimeAggregationUnits=unit,
        TimeAggregationLength=length,
        MaxSpatialSizeInPopulationAtRisk=pick(50, 30),
        UseDistanceFromCenterOption=pick("n", "n", "y"),
        MaxSpatialSizeInDistanceFromCenter=150 if longlat else 1.5,
        MinimumTemporalClusterSize=pick(1, 1, 2),
        **pick({}, {"MaxTemporalSizeInterpretation": 1, "MaxTemporalSize": 4}),
        MinimumCasesInHighRateClusters=pick(2, 5),
        TimeTrendAdjustmentType=trend,
        TimeTrendPercentage=pick(5, -8),
        AdjustForWeeklyTrends="y" if weekly and pick(0, 1) else "n",
        CriteriaForReportingSecondaryClusters=pick(0, 0, 0, 1, 2, 3, 4, 5),
        MonteCarloReps=9,
    )


def satscan_clusters(folder: Path) -> list[dict[str, Any]]:
    """Run SaTScan, and read its first clusters."""
    subprocess.run([satscan_program(), "s.prm"], cwd=folder, check=True, capture_output=True)
    clusters = []
    for text in re.split(r"\d+\.Location IDs included\.*:", (folder / "out.txt").read_text())[1:]:
        ids = re.split(r"\n\s*(?:Overlap|Coordinates|Time frame|Span)", text)[0]
        fields = dict(re.findall(r"\n +(\w[\w ]+)\.+: (.+)", text)[::-1])
        statistic = fields.get("Log likelihood ratio") or fields["Test statistic"]
        clusters.append(
            {
                "ids": " ".join(sorted(ids.replace(",", " ").split())),
                "time": fields.get("Time frame"),
                "statistic": float(statistic),
            }
        )
    return clusters[:COMPARED]


def difference(folder: Path, theirs: list[Mapping[str, Any]]) -> str:
    """Say how our clusters differ. Between cylinders of equal scores, either may be reported."""

    def written(when: Any) -> str:
        return str(when) if isinstance(when, int) else f"{when.year}/{when.month}/{when.day}"

    with silenced():
        ours = ar.run_satscan(folder / "s.prm", nsim=0).clusters
    for own, other in zip(ours, theirs, strict=False):
        if abs(own.test_statistic - other["statistic"]) > 2e-6:
            return f"{own} against {other}"
        time = None if own.start is None else f"{written(own.start)} to {written(own.end)}"
        if (" ".join(sorted(map(str, own.ids))), time) != (other["ids"], other["time"]):
            return "tie"
    return "too few clusters" * (len(ours) < len(theirs))


def main() -> None:
    """Print the studies that differ, and fail if one does by more than a tie."""
    recorded, differing = [], {}
    for seed in range(STUDIES):
        with tempfile.TemporaryDirectory() as name:
            invent(seed, Path(name))
            recorded.append(satscan_clusters(Path(name)))
            differing[seed] = difference(Path(name), recorded[-1])
            version = re.findall(r"SaTScan v(\S+)", Path(name, "out.txt").read_text())[0]
    differing = {seed: how for seed, how in differing.items() if how}
    print(f"{STUDIES - len(differing)} of {STUDIES} agree; {differing}")
    if "--write" in sys.argv:
        studies = ",\n".join(map(json.dumps, recorded))
        RECORD.write_text(f'{{"version": 1, "satscan": "{version}", "studies": [\n{studies}\n]}}\n')
    sys.exit(any(how != "tie" for how in differing.values()))


if __name__ == "__main__":
    main()
