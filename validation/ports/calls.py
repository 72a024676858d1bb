"""Running a port, and holding each call that it makes to R's answer.

``python -m validation.ports.calls PORT FOLDER ANSWERS RESULT`` writes RESULT, a JSON object. It has
an entry for each answer whose call the port made: "" if the two agree, and else the difference.

``check_port`` cannot serve here. It ends at the first difference or stop, and a measurement must
also judge the calls that came before a stop.
"""

import json
import runpy
import sys
from contextlib import suppress
from pathlib import Path

from arealstats.crosscheck.recording.records import read_records
from arealstats.crosscheck.report import Report
from arealstats.migrate.port_checking import by_turn, watching_calls


def function_of(answer_name: str) -> str:
    """Return the function of an answer whose name is like "moran_test 2, from R line 14"."""
    return answer_name.split()[0]


def _difference(report: Report) -> str:
    """Describe the first field that differs. A verified known difference is none."""
    if report.passed:
        return ""
    return next((str(row) for row in report.rows if not row.passed), report.status)


def main() -> None:
    """Run the port to its end, its stop or its failure."""
    port, folder, answers, result = sys.argv[1:]
    records = read_records(Path(answers))
    sys.argv = [port, folder]
    # How the port ends is taken from its plain run.
    with watching_calls(set(map(function_of, records))) as trials, suppress(Exception, SystemExit):
        runpy.run_path(port, run_name="__main__")
    made = by_turn(trials)
    differences = {
        name: _difference(made[call].against(record.answer))
        for name, record in records.items()
        if (call := name.partition(",")[0]) in made
    }
    Path(result).write_text(json.dumps(differences), encoding="utf-8")


if __name__ == "__main__":
    main()
