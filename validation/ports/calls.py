"""Running a port, and holding each call that it makes to R's answer.

``python -m validation.ports.calls PORT FOLDER ANSWERS RESULT`` writes RESULT, a JSON object. It has
an entry for each answer whose call the port made: "" if the two agree, and else the difference.

``check_port`` cannot serve here. It ends at the first difference or stop, and a measurement must
also judge the calls that came before a stop.
"""

import json
import runpy
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import arealstats as ar
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.recording.records import read_records


def function_of(answer_name: str) -> str:
    """Return the function of an answer whose name is like "moran_test 2, from R line 14"."""
    return answer_name.split()[0]


class Comparer:
    """Stands between a port and the functions of arealstats, and notes how each call fares."""

    def __init__(self, answers: Path) -> None:
        self.records = read_records(answers)
        self.names = {name.partition(",")[0]: name for name in self.records}
        self.counts: Counter[str] = Counter()
        self.differences: dict[str, str] = {}
        self.is_inside_a_call = False

    def _judge(self, trial: Trial) -> None:
        self.counts[trial.name] += 1
        if name := self.names.get(f"{trial.name} {self.counts[trial.name]}"):
            report = trial.against(self.records[name].answer)
            failed = next((str(row) for row in report.rows if not row.passed), report.status)
            self.differences[name] = "" if report.passed else failed

    def comparing(self, function: Callable[..., object]) -> Callable[..., object]:
        """Wrap a function. The calls that it makes to other functions are not the port's."""

        def call(*arguments: object, **options: object) -> object:
            if self.is_inside_a_call:
                return function(*arguments, **options)
            self.is_inside_a_call = True
            try:
                trial = Trial.of(function, arguments, options)
                self._judge(trial)
            finally:
                self.is_inside_a_call = False
            return trial.result

        return call


def main() -> None:
    """Run the port to its end, its stop or its failure."""
    port, folder, answers, result = sys.argv[1:]
    comparer = Comparer(Path(answers))
    answered = set(map(function_of, comparer.records))
    for name in ar.__all__:  # type: ignore[attr-defined]
        if getattr(getattr(ar, name), "__name__", "") in answered:
            setattr(ar, name, comparer.comparing(getattr(ar, name)))
    sys.argv = [port, folder]
    with suppress(Exception, SystemExit):  # how the port ends is taken from its plain run
        runpy.run_path(port, run_name="__main__")
    Path(result).write_text(json.dumps(comparer.differences), encoding="utf-8")


if __name__ == "__main__":
    main()
