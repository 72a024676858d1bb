"""Checking a test's calls live where R exists, and against its records where it does not."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from arealstats.crosscheck.comparison import Trial, require_match
from arealstats.crosscheck.errors import NotComparableError, RUnavailableError
from arealstats.crosscheck.recording.fingerprint import Fingerprint
from arealstats.crosscheck.recording.records import Record, read_records, write_records
from arealstats.crosscheck.report import Report


class StaleRecordError(AssertionError):
    """The inputs differ from those that R answered, and R is not here to answer afresh."""


def _advice_on_rounding(record: Record | None, trial: Trial) -> str:
    """Say what to do if a record may be stale only because it has no fingerprint."""
    if record is None or record.fingerprint or not trial.against(record.answer).passed:
        return ""
    return (
        ". R's answer still agrees, and this record has only a hash of its inputs, so the change "
        "may be no more than this machine's rounding. If so, run pytest "
        "--arealstats-upgrade-records on a machine where the test passes, and commit the records"
    )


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
    upgrade : bool
        Add a fingerprint to each record that has only a key, if that key is the call's.
    """

    path: Path
    require_r: bool = False
    replay_only: bool = False
    sources: list[str] = field(default_factory=list)
    upgrade: bool = False

    def __call__(
        self, function: Callable[..., object], /, *args: object, **kwargs: object
    ) -> Report:
        """Like `assert_matches_r`, but record R's answer, or replay it."""
        __tracebackhide__ = True
        trial, records = Trial.of(function, args, kwargs), read_records(self.path)
        name = f"{len(self.sources) + 1} {trial.name}"
        record = records.get(name)
        replay = trial.against(record.answer) if record and record.is_for(trial) else None
        if self.upgrade and record and record.fingerprint is None and record.has_key_of(trial):
            records[name] = record._replace(fingerprint=Fingerprint.of(trial.question))
            write_records(self.path, records)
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
            if replay is None:
                raise StaleRecordError(
                    f"the record of {trial.name} in {self.path} is stale: the inputs have changed "
                    f"since R answered ({error}). Run this test where R is installed"
                    + _advice_on_rounding(record, trial)
                ) from None
            self.sources.append("replayed")
            return require_match(replay)
        self.sources.append("live")
        # A record that still holds is left alone, so that its last digits do not churn.
        # One that held only because its answer agreed is replaced, and so gains a fingerprint.
        is_in_doubt = record and record.fingerprint is None and not record.has_key_of(trial)
        if replay is None or not replay.passed or is_in_doubt:
            write_records(self.path, {**records, name: Record.of(trial, answer)})
        return require_match(trial.against(answer))
