"""``python -m validation.satscan [--write]``: invented studies, run by SaTScan and by us.

``--write`` records every figure that SaTScan reports for each study and for its first clusters,
and the tests replay them. The record is a JSON object:

========  =========================================================================================
version   Of this format. 1 had only each cluster's ``ids``, ``time`` and ``statistic``.
satscan   The version of SaTScan.
studies   For each seed, a list of its clusters. `satscan_output` names their figures.
totals    For each seed, SaTScan's summary of the data, and the replicates that it ran.
========  =========================================================================================
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks.programs import satscan_program
from validation import satscan_output
from validation.satscan_differences import UNEXPLAINED, differences
from validation.satscan_output import Figures
from validation.satscan_studies import STUDIES, invent

RECORD = Path(__file__).with_name("satscan.json")
FORMAT_VERSION = 2
CLUSTERS = 3  # the most that are recorded for a study
REPLICATES = 999


def read_record() -> tuple[list[list[Figures]], list[Figures]]:
    """Return the recorded clusters and totals of each study."""
    record = json.loads(RECORD.read_text())
    if record["version"] != FORMAT_VERSION:
        raise ValueError(f"{RECORD} has format {record['version']}, and not {FORMAT_VERSION}")
    return record["studies"], record["totals"]


def write_record(version: str, studies: list[list[Figures]], totals: list[Figures]) -> None:
    """Write the record, with a line for each study so that changes can be read."""

    def lines(items: Iterable[object]) -> str:
        return "[\n" + ",\n".join(map(json.dumps, items)) + "\n]"

    RECORD.write_text(
        f'{{"version": {FORMAT_VERSION}, "satscan": "{version}", "studies": {lines(studies)}, '
        f'"totals": {lines(totals)}}}\n'
    )


def main() -> None:
    """Print each difference with its cause, and fail if one has no known cause."""
    studies, totals, unexplained = [], [], 0
    for seed in range(STUDIES):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            invent(seed, folder, MonteCarloReps=REPLICATES, **satscan_output.OUTPUT_SETTINGS)
            subprocess.run(
                [satscan_program(), "s.prm"], cwd=folder, check=True, capture_output=True
            )
            version = satscan_output.read_version(folder)
            studies.append(satscan_output.read_clusters(folder, CLUSTERS))
            totals.append(satscan_output.read_totals(folder))
            for difference in differences(folder, studies[-1], totals[-1], CLUSTERS):
                print(f"study {seed}: {difference}")
                unexplained += difference.cause == UNEXPLAINED
    print(f"{STUDIES} studies; {unexplained} differences without a known cause")
    if "--write" in sys.argv:
        write_record(version, studies, totals)
    sys.exit(1 if unexplained else 0)


if __name__ == "__main__":
    main()
