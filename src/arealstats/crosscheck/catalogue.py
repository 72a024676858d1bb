"""Loading and running the catalogue of cases in ``validation/``."""

import importlib.util
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from arealstats.core.errors import ArealstatsError, silenced
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.records import Record, read_records
from arealstats.crosscheck.report import Report
from arealstats.crosscheck.resources import folder
from arealstats.crosscheck.session import NotComparableError, RError, RUnavailableError

LIVE, REPLAYED, KNOWN, NOT_RUN, FAILED = (
    "live",
    "replayed",
    "known difference",
    "not run",
    "mismatch",
)
STATUSES = (LIVE, REPLAYED, KNOWN, NOT_RUN, FAILED)
_PACKAGE = "arealstats_validation"


@dataclass(frozen=True, eq=False)
class Case:
    """A call to check.

    `known` explains why R's answer differs, in just the fields `differs`. Those must then equal R's
    answer to `twin`, if there is one: a call with the same right answer, which R does give.
    """

    function: Callable[..., Any]
    label: str
    args: tuple[Any, ...]
    options: dict[str, Any] = field(default_factory=dict)
    known: str = ""
    differs: str = ""  # names, with spaces between
    twin: "Case | None" = None

    @property
    def name(self) -> str:
        """The function, the data and the options; an option that holds data shows only its name."""
        shown = [
            key if not isinstance(v, str | int | float) else f"{key}={v}"
            for key, v in self.options.items()
        ]
        return f"{self.function.__name__}[{', '.join([self.label, *shown])}]"

    def trial(self) -> Trial:
        """Run the Python side. A method of an `RStream` runs on a copy, so a case can repeat."""
        function, stream = self.function, getattr(self.function, "__self__", None)
        if stream is not None:
            function = getattr(stream.from_state(stream.state), function.__name__)
        with silenced():
            return Trial.of(function, self.args, self.options)


def cases(
    function: Callable[..., Any],
    label: str,
    args: Iterable[Any],
    *variants: dict[str, Any],
    **common: Any,
) -> list[Case]:
    """Make a case for each set of options in `variants`, or one if there are none."""
    return [Case(function, label, tuple(args), common | options) for options in variants or ({},)]


def known_difference(case: Case, reason: str, differs: str, **twin_options: Any) -> list[Case]:
    """Mark a case as one that R gets wrong; `twin_options` make a call that R gets right."""
    twin = replace(case, options=case.options | twin_options)
    return [replace(case, known=reason, differs=differs, twin=twin), twin]


def validation_module(name: str) -> Any:
    """Import a module of ``validation/``, wherever that folder is."""
    if _PACKAGE not in sys.modules:
        spec = importlib.util.spec_from_file_location(
            _PACKAGE, folder("validation") / "__init__.py"
        )
        assert spec is not None
        sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
    return import_module(f"{_PACKAGE}.{name}")


@cache
def catalogue() -> dict[str, list[Case]]:
    """Return the cases by group; each group has a module of cases and a file of records."""
    groups = sorted(path.stem for path in (folder("validation") / "cases").glob("[a-z]*.py"))
    with silenced():
        return {group: list(validation_module(f"cases.{group}").CASES) for group in groups}


def records_path(group: str) -> Path:
    """Return where a group's answers are kept."""
    return folder("validation") / "records" / f"{group}.json"


@cache
def records_of(group: str) -> dict[str, Record]:
    """Return a group's recorded answers, which must have every field that is compared today."""
    return read_records(records_path(group), may_be_older=False)


@dataclass(frozen=True)
class Outcome:
    """How one case fared; `status` is one of `STATUSES`."""

    name: str
    function: str
    package: str
    status: str
    detail: str = ""
    error: float = np.nan
    versions: dict[str, str] = field(default_factory=dict)
    lacked_r: bool = False  # R or its package was missing, or was not asked


def _as_expected(case: Case, report: Report) -> bool:
    if not case.known:
        return report.passed
    return {row.field for row in report.rows if not row.passed} == set(case.differs.split())


def _verdict(case: Case, trial: Trial, report: Report, source: str, note: str = "") -> Outcome:
    status, detail = (source, report.reason or note) if report.passed else (FAILED, str(report))
    if case.known and report.passed:
        status, detail = FAILED, "R now agrees, so this is no known difference"
    elif case.known and _as_expected(case, report):
        status, detail = KNOWN, case.known
    return Outcome(
        case.name, trial.name, trial.package, status, detail, report.largest_error, report.versions
    )


def run_case(case: Case, records: dict[str, Record] | None, *, live: bool = True) -> Outcome:
    """Check a case against its record, if `records` are kept, and against R if R can run it."""
    name = case.function.__name__
    try:
        trial = case.trial()
    except ArealstatsError as error:
        return Outcome(
            case.name,
            name,
            "",
            NOT_RUN if isinstance(error, NotComparableError) else FAILED,
            str(error),
        )
    replay, note, lacked_r = None, "R was not asked", not live
    if records is not None:
        record = records.get(case.name)
        if record is None or not record.is_for(trial):
            problem = (
                "there is no record"
                if record is None
                else "the record is stale: the inputs have changed"
            )
            return Outcome(case.name, name, trial.package, FAILED, problem)
        replay = trial.against(record.answer)
        rows = trial.against(records[case.twin.name].answer).rows if case.twin else []
        wrong = [str(row) for row in rows if row.field in case.differs.split() and not row.passed]
        if wrong:
            return Outcome(case.name, name, trial.package, FAILED, "\n".join(wrong))
    if live and (replay is None or _as_expected(case, replay)):
        try:
            return _verdict(case, trial, trial.against(trial.ask_r()), LIVE)
        except (NotComparableError, RUnavailableError) as error:
            note, lacked_r = str(error), isinstance(error, RUnavailableError)
        except RError as error:
            return Outcome(case.name, name, trial.package, FAILED, str(error))
    if replay is None:
        return Outcome(case.name, name, trial.package, NOT_RUN, note, lacked_r=lacked_r)
    return replace(_verdict(case, trial, replay, REPLAYED, note), lacked_r=lacked_r)


def run_catalogue(*, live: bool = True, match: str = "") -> Iterator[Outcome]:
    """Run the cases whose names hold `match`."""
    for group, members in catalogue().items():
        yield from (
            run_case(case, records_of(group), live=live) for case in members if match in case.name
        )
