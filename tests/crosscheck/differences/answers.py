"""Making right and wrong answers, and asking the known differences about them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.differences.discrepancy import Script
from arealstats.crosscheck.differences.excuses import DIFFERENCES
from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.crosscheck.recording.records import read_records
from arealstats.crosscheck.report import Answer
from tests.crosscheck.differences import known_calls

RECORDS = read_records(known_calls.RECORDS)
KNOWN = "known difference"
# No calculation can say what R has here: noise, other draws, or what follows from other draws.
NOT_PREDICTABLE = {
    "variance of rounding": "variance z pvalue skewness kurtosis",
    "draws on several cores": "expectation variance z pvalue skewness kurtosis",
    "earlier difference": "value",
}


def trial_of(function, *args, **options):
    return Case(function, "", args, options).trial()


@cache
def recorded(start):
    """Return Python's and R's answers to the first recorded call whose name starts so."""
    case = next(case for case in known_calls.ALL if case.name.startswith(start))
    trial = case.trial()
    assert RECORDS[case.name].is_for(trial)
    return trial, RECORDS[case.name].answer


def recorded_cases(entries):
    """Run a test on each recorded call that shows one of these differences."""
    names = {entry.name for entry in entries}
    cases = [case for case in known_calls.CASES if case.known in names]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


def answer_like(trial, **values):
    """Make an answer of R's that has these values, and is Python's in all other fields."""
    return with_theirs(Answer(trial.fields.values, "", {}), **values)


def script_whose_r_gives(answer, r_name="", *, on_cores=False, has_unlike_argument=False):
    """Describe a script whose R, when it is asked afresh, gives `answer`."""
    return Script(r_name, on_cores, has_unlike_argument, lambda: answer)


def is_refused(trial, answer, script=None):
    return trial.against(answer, script).status == "mismatch"


def with_ours(trial, **values):
    changed = trial.fields.values | Fields().add(**values).values
    return replace(trial, fields=replace(trial.fields, values=changed))


def with_theirs(answer, **values):
    return replace(answer, fields=answer.fields | Fields().add(**values).values)


def wrong(values, other):
    """Spoil the first item in which a field differs from the other side's, or else its first."""
    values = values.copy()
    pairs = zip(values, other, strict=False)
    place = next((k for k, (a, b) in enumerate(pairs) if a != b and (a == a or b == b)), 0)
    if values.dtype.kind == "O":
        values[place] = "3 1" if values[place] != "3 1" else "1"
    else:
        values[place] = 1.7 * np.nan_to_num(values[place], posinf=0, neginf=0) + 0.9137
    return values


def check(name, trial, answer, script=None):
    """The answers pass as this difference, and not once any field that it excuses is spoilt."""
    report = trial.against(answer, script)
    fields = [row.field for row in report.rows if row.known_difference == name]
    assert (report.status, report.passed, bool(fields)) == (KNOWN, True, True), report
    assert DIFFERENCES[name].reason in str(report)
    for field in fields:
        ours, theirs = trial.fields.values[field], answer.fields[field]
        spoilt = with_ours(trial, **{field: wrong(ours, theirs)})
        assert spoilt.against(answer, script).status == "mismatch", f"our {field}"
        if field not in NOT_PREDICTABLE.get(name, "").split():
            other = with_theirs(answer, **{field: wrong(theirs, ours)})
            assert trial.against(other, script).status == "mismatch", f"R's {field}"
    for row in report.rows:
        if row.passed and row.size:
            ours = trial.fields.values[row.field]
            spoilt = with_ours(trial, **{row.field: wrong(ours, ours)})
            assert spoilt.against(answer, script).status == "mismatch", f"our {row.field}"
