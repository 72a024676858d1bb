"""Porting one script, running the port on changed files, and classing what it does."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict

import pandas as pd

import arealstats as ar
from arealstats.crosscheck.exports import repeating_function
from arealstats.crosscheck.recording.records import Record, read_records

from .calls import function_of
from .changing import write_changed_copy
from .sources import Source

Verdict: TypeAlias = Literal["right", "incomplete", "stopped", "failed", "wrong", "not measured"]

SECONDS_ALLOWED = 900
_STOP = re.compile(r"stops at R line \d+.*")
_FIGURE = re.compile(r"-?\d+(?:\.\d+)?")
_PACKAGES = ("spdep", "smerc", "sfdep")  # a right port makes every call to these
_NOT_STATISTICS = (
    "arealstats.neighbours",
    "arealstats.weights",
    "arealstats.io",
    "arealstats.plot",
)


class _ReportedCall(TypedDict):
    function: str
    line: int
    status: str
    package: str
    internal: bool


class _Report(TypedDict):
    """The part of ``arealstats migrate --json`` that is read here."""

    calls: list[_ReportedCall]
    error: str | None


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How the port of one script fared on the changed files.

    Attributes
    ----------
    verdict, detail : str
        One of the classes that docs/ports.md defines, and the reason for it.
    statistics : int
        The statistics that R computed on the changed files, and that have a counterpart.
    changed, equal : int
        Those for which R's answer is not the old one, and those that the port gave as R did.
    other_calls : list of str
        The functions of other spatial packages that the script called and the port does not.
    r_error : str
        R's error, if the script does not run to its end on the changed files.
    """

    verdict: Verdict
    detail: str = ""
    statistics: int = 0
    changed: int = 0
    equal: int = 0
    other_calls: list[str] = field(default_factory=list)
    r_error: str = ""


def _python(
    words: Sequence[str | Path], folder: Path, **settings: str
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=SECONDS_ALLOWED,
    )


def _last_line(text: str) -> str:
    return (text.strip().splitlines() or [""])[-1]


def _migrate(source: Source, files: Path, run: Path) -> None:
    """Port the script from a copy of `files`, into the folder `run`.

    R always starts from the same seed, so that a script that sets none has one right answer.
    """
    shutil.rmtree(run, ignore_errors=True)
    copy, profile = shutil.copytree(files, run / "files"), run / "seed.Rprofile"
    profile.write_text("set.seed(1)\n")
    script = os.path.relpath(copy / source.script, copy / source.start)
    words = ["-m", "arealstats", "migrate", script, "-o", str(run / "port"), "--json"]
    done = _python(words, copy / source.start, R_PROFILE_USER=str(profile))
    (run / "log.txt").write_text(done.stderr, encoding="utf-8")
    report = done.stdout or json.dumps({"calls": [], "error": _last_line(done.stderr)})
    (run / "report.json").write_text(report, encoding="utf-8")


def prepare(source: Source, work: Path, *, reuse: bool = False) -> None:
    """Write the port in `work`/old, the changed files, and R's run on those in `work`/fresh.

    With `reuse`, the changed files and R's run on them are kept from an earlier call.
    """
    _migrate(source, source.folder, work / "old")
    if not (reuse and (work / "fresh" / "printed.txt").exists()):
        shutil.rmtree(work / "changed", ignore_errors=True)
        write_changed_copy(source, work / "changed")
        _migrate(source, work / "changed", work / "fresh")
        # This second port prints R's figures: its values were checked against R's, or are R's.
        printed = _python([work / "fresh" / "port" / "port.py"], work).stdout
        (work / "fresh" / "printed.txt").write_text(printed, encoding="utf-8")


def _is_statistic(answer_name: str) -> bool:
    """Tell a test, a rate or a model from neighbours, weights, and what only serves a plot."""
    name = function_of(answer_name)
    return name != "color_clusters" and not getattr(ar, name).__module__.startswith(_NOT_STATISTICS)


def _has_same_figures(old: Record | None, new: Record) -> bool:
    if old is None or old.answer.fields.keys() != new.answer.fields.keys():
        return False
    return all(
        pd.Series(values).equals(pd.Series(old.answer.fields[name]))
        for name, values in new.answer.fields.items()
    )


def _figures_not_in(printed: str, expected: str) -> list[str]:
    """List the printed lines whose numbers are not those of any expected line."""
    known = {(), *(tuple(_FIGURE.findall(line)) for line in expected.splitlines())}
    return [line for line in printed.splitlines() if tuple(_FIGURE.findall(line)) not in known]


def _unported(report: _Report) -> list[_ReportedCall]:
    """List the calls that computed something in R, and that the port does not make."""
    statuses = ("error", "no counterpart", "not checked")
    return [call for call in report["calls"] if call["status"] in statuses and not call["internal"]]


def _unanswered(report: _Report, statistics: list[str]) -> list[str]:
    """List the statistics that R computed and that have no answer, since the port left them out."""
    answered = Counter((function_of(name), int(name.split()[-1])) for name in statistics)
    names = []
    for call in report["calls"]:
        name = repeating_function(call["package"], call["function"])
        if call["status"] in ("equal", "known difference", "mismatch") and name:
            place = (getattr(ar, name).__name__, call["line"])
            answered[place] -= 1
            if _is_statistic(name) and answered[place] < 0:
                names.append(f"{call['function']}, from R line {call['line']}")
    return names


def _verdict(
    done: subprocess.CompletedProcess[str], wrong: list[str], absent: list[str]
) -> tuple[Verdict, str]:
    """Class a port's run. A wrong figure counts even if the port stops after it."""
    if wrong:
        return "wrong", wrong[0]
    if done.returncode:
        stop = _STOP.search(done.stderr)
        return ("stopped", stop[0]) if stop else ("failed", _last_line(done.stderr))
    if absent:
        return "incomplete", f"the port lacks {absent[0]}"
    return "right", ""


def judge(source: Source, work: Path) -> Outcome:
    """Run the port that `prepare` wrote on the changed files, and compare it with R's run."""
    old, fresh = work / "old" / "port", work / "fresh" / "port"
    report: _Report = json.loads((work / "fresh" / "report.json").read_text(encoding="utf-8"))
    r_error = report["error"] or ""
    old_answers, answers = (read_records(port / "r_answers.json") for port in (old, fresh))
    statistics = [name for name in answers if _is_statistic(name)]
    changed = [n for n in statistics if not _has_same_figures(old_answers.get(n), answers[n])]
    if not (changed and any(map(_is_statistic, old_answers))):
        reason = "the changed files change no statistic"
        if not (statistics and any(map(_is_statistic, old_answers))):
            reason = "R reaches no statistic"
        return Outcome(verdict="not measured", detail=reason, r_error=r_error)

    folder, result = work / "changed" / source.start, work / "differences.json"
    done = _python([old / "port.py", folder], work)
    (work / "printed.txt").write_text(done.stdout + done.stderr, encoding="utf-8")
    paths = (old / "port.py", folder, fresh / "r_answers.json", result)
    _python(["-m", "validation.ports.calls", *paths], Path(__file__).parents[2]).check_returncode()
    differences: dict[str, str] = json.loads(result.read_text(encoding="utf-8"))
    wrong = [f"{name}: {difference}" for name, difference in differences.items() if difference]
    expected = (work / "fresh" / "printed.txt").read_text(encoding="utf-8")
    wrong += [f"it prints {line.strip()!r}" for line in _figures_not_in(done.stdout, expected)]

    unported = _unported(report)
    others = [c for c in unported if c["package"] not in _PACKAGES and c["status"] != "error"]
    unanswered = _unanswered(report, statistics)
    absent = [name for name in statistics if name not in differences] + unanswered
    absent += [f"{c['function']}, from R line {c['line']}" for c in unported if c not in others]
    verdict, detail = _verdict(done, wrong, absent)
    return Outcome(
        verdict=verdict,
        detail=detail,
        statistics=len(statistics) + len(unanswered),
        changed=len(changed),
        equal=sum(differences.get(name) == "" for name in statistics),
        other_calls=list(dict.fromkeys(call["function"] for call in others)),
        r_error=r_error,
    )
