"""Loading and running the catalogue of cases in ``validation/``."""

import importlib.util
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from arealstats.core.errors import ArealstatsError, silenced
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.differences.excuses import DIFFERENCES
from arealstats.crosscheck.errors import NotComparableError, RError, RUnavailableError
from arealstats.crosscheck.recording.records import Record, read_records
from arealstats.crosscheck.report import KNOWN, MISMATCH, NOT_RUN, Report
from arealstats.crosscheck.resources import folder

LIVE, REPLAYED, FAILED = "live", "replayed", MISMATCH
STATUSES = (LIVE, REPLAYED, KNOWN, NOT_RUN, FAILED)
_PACKAGE = "arealstats_validation"


@dataclass(frozen=True, eq=False)
class Case:
    """A call to check against R.

    Attributes
    ----------
    function : callable
        A function of this package, such as `moran_test`.
    label : str
        What the case's name calls the data.
    args, options
        The function's positional and keyword arguments.
    known : str
        In the catalogue, the known difference that the case is there to show, if any.
    """

    function: Callable[..., object]
    label: str
    args: tuple[object, ...]
    options: dict[str, object] = field(default_factory=dict)
    known: str = ""

    @property
    def name(self) -> str:
        """The function, the data and the options; an option that holds data shows only its name."""
        shown = [
            key if not isinstance(v, str | int | float) else f"{key}={v}"
            for key, v in self.options.items()
        ]
        return f"{self.function.__name__}[{', '.join([self.label, *shown])}]"

    def trial(self) -> Trial:
        """Return Python's answer. A method of an `RStream` runs on a copy, so a case can repeat."""
        function, stream = self.function, getattr(self.function, "__self__", None)
        if stream is not None:
            function = getattr(stream.from_state(stream.state), function.__name__)
        with silenced():
            return Trial.of(function, self.args, self.options)


def cases(
    function: Callable[..., object],
    label: str,
    args: Iterable[object],
    *variants: Mapping[str, object],
    **common: object,
) -> list[Case]:
    """Make a case for each set of options in `variants`, or one if there are none."""
    return [
        Case(function, label, tuple(args), {**common, **options}) for options in variants or ({},)
    ]


def known_difference(case: Case, name: str, **twin_options: object) -> list[Case]:
    """Mark a case as one that R gets wrong; `twin_options` make a call that R gets right."""
    return [replace(case, known=name), replace(case, options=case.options | twin_options)]


def validation_module(name: str) -> ModuleType:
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
    """How one case fared.

    Attributes
    ----------
    name, function : str
        The names of the case and of its function.
    package : str
        The R package that answers it, or "plain R".
    status : {"live", "replayed", "known difference", "not run", "mismatch"}
        The first two mean that it agreed with a running R, or with R's recorded answer.
    detail : str
        Why it was not run, or how the answers differ.
    error : float
        The largest relative difference in any field.
    versions : dict
        Of the R and the packages that answered.
    lacked_r : bool
        Whether R or the package was missing, or was not asked.
    required : bool
        Whether it was not run, though R and its packages were required.
    """

    name: str
    function: str
    package: str
    status: str
    detail: str = ""
    error: float = np.nan
    versions: dict[str, str] = field(default_factory=dict)
    lacked_r: bool = False
    required: bool = False


def _unlisted_differences(case: Case, report: Report) -> str:
    """Say how a case of the catalogue shows other known differences than it is there to show."""
    found = {row.known_difference for row in report.rows} - {""}
    if case.known and case.known not in found:
        return f"it no longer shows the known difference {case.known!r}"
    if any(name != case.known and not DIFFERENCES[name].varies for name in found):
        return f"it has no known difference listed, and yet:\n{report}"
    return ""


def _verdict(case: Case, trial: Trial, report: Report, source: str, *, listed: bool) -> Outcome:
    """Judge a report. A `listed` case, of the catalogue, may differ only as it is listed to."""
    if not report.passed:
        status, detail = FAILED, str(report)
    elif listed and (problem := _unlisted_differences(case, report)):
        status, detail = FAILED, problem
    else:
        status, detail = (KNOWN if report.status == KNOWN else source), report.reason
    return Outcome(
        case.name, trial.name, trial.package, status, detail, report.largest_error, report.versions
    )


def _replay(case: Case, trial: Trial, record: Record | None) -> Outcome:
    if record is None:
        return Outcome(case.name, trial.name, trial.package, FAILED, "there is no record")
    if not record.is_for(trial):
        problem = "the record is stale: the inputs have changed"
        return Outcome(case.name, trial.name, trial.package, FAILED, problem)
    return _verdict(case, trial, trial.against(record.answer), REPLAYED, listed=True)


def run_case(case: Case, records: dict[str, Record] | None, *, live: bool = True) -> Outcome:
    """Check a case against its record, if `records` are kept, and against R if R can run it."""
    try:
        trial = case.trial()
    except ArealstatsError as error:
        status = NOT_RUN if isinstance(error, NotComparableError) else FAILED
        return Outcome(case.name, case.function.__name__, "", status, str(error))
    outcome = Outcome(case.name, trial.name, trial.package, NOT_RUN)
    if records is not None:
        outcome = _replay(case, trial, records.get(case.name))
        if outcome.status == FAILED:
            return outcome
    try:
        if not live:
            raise RUnavailableError("R was not asked")
        return _verdict(case, trial, trial.against(trial.ask_r()), LIVE, listed=records is not None)
    except (NotComparableError, RUnavailableError) as error:
        detail = "; ".join(filter(None, [outcome.detail, str(error)]))
        return replace(outcome, detail=detail, lacked_r=isinstance(error, RUnavailableError))
    except RError as error:
        return Outcome(case.name, trial.name, trial.package, FAILED, str(error))


def without_replay(outcome: Outcome, *, required: bool) -> Outcome:
    """Count a case that lacked R or a package as not run, whatever its record says."""
    if not outcome.lacked_r:
        return outcome
    return replace(outcome, status=NOT_RUN, error=np.nan, versions={}, required=required)


def missing_package(name: str) -> Outcome:
    """Fail a run for a package that the user required, whether or not any case needs it."""
    detail = f"the R package {name} was required, and R cannot load it"
    return Outcome(
        f"library({name})", "library", name, NOT_RUN, detail, lacked_r=True, required=True
    )
