"""Checking a test's calls live where R exists, and against its records where it does not."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from arealstats.crosscheck.comparison import Trial, require_match
from arealstats.crosscheck.records import Record, read_records, write_records
from arealstats.crosscheck.report import Report
from arealstats.crosscheck.session import NotComparableError, RUnavailableError


class StaleRecordError(AssertionError):
    """The inputs differ from those that R answered, and R is not here to answer afresh."""


@dataclass
class Recorder:
    """The calls of one test, kept in the file `path`.

    Attributes
    ----------
    require_r : bool
        Raise instead of replaying when R cannot answer.
    replay_only : bool
        Never ask R.
    sources : list of str
        "live" or "replayed", for each call compared so far.
    """

    path: Path
    require_r: bool = False
    replay_only: bool = False
    sources: list[str] = field(default_factory=list)

    def __call__(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Report:
        """Like `assert_matches_r`, but record R's answer, or replay it."""
        __tracebackhide__ = True
        trial, records = Trial.of(function, args, kwargs), read_records(self.path)
        name = f"{len(self.sources) + 1} {trial.name}"
        try:
            if self.replay_only:
                raise RUnavailableError("R was not asked")
            answer = trial.ask_r()
        except (RUnavailableError, NotComparableError) as error:
            if self.require_r or not records:
                raise type(error)(
                    f"{error}"
                    + ("" if self.require_r else f", and there is no record at {self.path}")
                ) from None
            if name not in records or records[name].key != trial.key:
                raise StaleRecordError(
                    f"the record of {trial.name} in {self.path} is stale: the inputs have changed "
                    f"since R answered ({error}). Run this test where R is installed"
                ) from None
            self.sources.append("replayed")
            return require_match(trial.against(records[name].answer))
        self.sources.append("live")
        # A record that still holds is left alone, so that its last digits do not churn.
        if (
            name not in records
            or records[name].key != trial.key
            or not trial.against(records[name].answer).passed
        ):
            write_records(self.path, {**records, name: Record(trial.key, answer)})
        return require_match(trial.against(answer))
