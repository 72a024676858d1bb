"""Repeating each of a script's calls in Python, and holding it against the answer that R gave."""

from __future__ import annotations

import inspect
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

import arealstats as ar
from arealstats.autocorr.generalised import NotForGlmError
from arealstats.core.errors import ArealstatsError
from arealstats.core.progress import progress
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.exports import function_for, others_with
from arealstats.crosscheck.report import Answer, Row
from arealstats.crosscheck.session import NotComparableError
from arealstats.migrate.arguments import Translation
from arealstats.migrate.differences import Discrepancy, reason_for, reason_for_error
from arealstats.migrate.objects import Objects
from arealstats.migrate.other_packages import OTHER_PACKAGES
from arealstats.migrate.values import Code, KnownDifferenceError, UnportableError, Variable
from arealstats.migrate.watching import VIEWS, Note, flattened
from arealstats.random.twister import seed_of

Status = Literal[
    "equal", "known difference", "mismatch", "error", "no counterpart", "not checked", "not needed"
]

_FORMER = {"lm_rstests": ("lm.LMtests",)}  # which the adapter may ask for instead
_UNNAMED = {
    ar.Neighbours: "nb",
    ar.Weights: "listw",
    ar.NearestNeighbours: "knn",
    ar.PointGraph: "graph",
}


@dataclass
class Step:
    """A call of the script's, and how it fared here."""

    note: Note
    status: Status = "error"
    detail: str = ""
    internal: bool = False  # the function is one of the package's helpers
    function: str = ""
    arguments: list[tuple[str | None, Code]] = field(default_factory=list)  # by name or by position
    warnings: list[str] = field(default_factory=list)
    trial: Trial | None = None
    result: Variable | None = None
    answer: Answer | None = None  # R's, without the fields that are known to differ

    @property
    def is_compared(self) -> bool:
        """Whether any field of the answer, other than the areas' ids, is held to R's."""
        if self.answer is None:
            return False
        return bool(set(self.answer.fields) - {*self.answer.lacking, "ids"})


class _Streams:
    """Keeps one stream in step with R's, and starts another where other R code drew or reseeded."""

    def __init__(self) -> None:
        self.current: Variable | None = None

    def at(self, note: Note) -> Code:
        state = note.raw.items["random_seed"].data
        try:
            stream = ar.RStream.from_random_seed(state)
        except ar.InputError:
            raise UnportableError(
                "the script has changed RNGkind; only R's default is followed"
            ) from None
        if self.current is None or not np.array_equal(
            self.current.value.random_seed(), stream.random_seed()
        ):
            seed = seed_of(stream.state)
            words = Variable(stream.random_seed(), None, "random_seed", note.line, ".Random.seed")
            source = Code.of(words).then("ar.RStream.from_random_seed({})", None)
            source = source if seed is None else Code(None, f"ar.RStream({seed})")
            self.current = Variable(stream, None, "stream", note.line, source=source)
        return Code.of(self.current)


def _placed(function: Any, codes: dict[str, Code]) -> list[tuple[str | None, Code]]:
    """Pass the data by position as far as none is left out, and all else by name."""
    placed: list[tuple[str | None, Code]] = []
    unbroken = True
    for name, parameter in inspect.signature(function).parameters.items():
        is_option = parameter.kind is parameter.KEYWORD_ONLY or name in (
            "nsim",
            "k",
            "glist",
            "ini",
        )
        unbroken = unbroken and name in codes and not is_option
        placed += [(None if unbroken else name, codes[name])] if name in codes else []
    return placed


def _run(step: Step, objects: Objects, streams: _Streams) -> None:
    note, function = step.note, getattr(ar, step.function)
    if problem := note.text("problem"):
        raise ArealstatsError(f"its arguments could not be kept: {problem}")
    codes = Translation(note, function, objects).arguments()
    if "random_seed" in note.raw.items:
        codes["seed"] = streams.at(note)
    step.arguments = _placed(function, codes)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ar.ArealstatsWarning)
        step.trial = Trial.of(function, (), {name: code.value for name, code in codes.items()})
    step.warnings = [str(w.message) for w in caught if issubclass(w.category, ar.ArealstatsWarning)]
    value = step.trial.result
    step.result = Variable(value, note.target, _UNNAMED.get(type(value), step.function), note.line)
    objects.given(note, step.result)


def _repeat(note: Note, objects: Objects, streams: _Streams) -> Step:
    if note.package in OTHER_PACKAGES:
        detail = f"it is from {note.package}, and only calls to spdep and smerc are repeated"
        return Step(note, "not checked", detail)
    group, name = others_with(note.package, note.listed), function_for(note.package, note.listed)
    if (
        note.name in VIEWS
        and note.arguments
        and (viewed := next(iter(note.arguments.values())).object) in objects.results
    ):
        objects.results[note.parts[""]] = objects.results[viewed]
    if group is not None and group.kind != "alias":
        needless = group.kind in ("figure", "printing", "option")
        advice = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", group.instead)
        return Step(
            note, "not needed" if needless else "no counterpart", advice, group.kind == "internal"
        )
    if name is None:
        return Step(note, "no counterpart", f"it is not in the reference version of {note.package}")
    step = Step(note, function=name)
    try:
        _run(step, objects, streams)
    except (UnportableError, NotComparableError, NotForGlmError) as error:
        step.status, step.detail = "no counterpart", str(error)
    except KnownDifferenceError as error:
        step.status, step.detail = "known difference", str(error)
    except Exception as error:  # one call's failure must not cost the report on the others
        said = (
            str(error) if isinstance(error, ArealstatsError) else f"{type(error).__name__}: {error}"
        )
        reason = reason_for_error(name, said)
        step.status, step.detail = ("known difference", reason) if reason else ("error", said)
    return step


def _explanation(
    step: Step, answer: Answer, failed: list[Row], unlike: dict[Variable, int]
) -> str | None:
    """Say why two answers differ, if that is known. `unlike` has the results that already did."""
    assert step.trial is not None
    for _, code in step.arguments:
        for variable in code.variables():
            if variable in unlike and not isinstance(
                code.value, ar.Neighbours | ar.Weights | np.ndarray
            ):
                return f"it follows from the difference on line {unlike[variable]}"
    names = inspect.signature(getattr(ar, step.function)).parameters
    given = {
        key or name: code.value for (key, code), name in zip(step.arguments, names, strict=False)
    }
    said, cores = " ".join(step.warnings), step.note.settings.get("cores", False)
    return reason_for(
        Discrepancy(
            step.trial.name, step.note.name, given, step.trial.result, answer, failed, said, cores
        )
    )


def _judge(step: Step, reply: dict[str, Any], unlike: dict[Variable, int]) -> None:
    assert step.trial is not None
    excuses = list(reply["reasons"])
    if "value" not in reply:
        said = next(str(reply[key][0]) for key in reply if key != "reasons")
        reason = next(iter(excuses), None)
        step.status = "known difference" if reason else "error"
        step.detail = reason or f"R's answer could not be read: {said}"
        return
    answer = Answer.of_reply(reply["value"])
    failed = [row for row in step.trial.against(answer).rows if not row.passed]
    reason = (
        (_explanation(step, answer, failed, unlike) or next(iter(excuses), None))
        if failed
        else None
    )
    step.status = "known difference" if reason else "mismatch" if failed else "equal"
    step.detail = reason or "; ".join(map(str, failed[:3]))
    lacking = (*answer.lacking, *(row.field for row in failed if reason))
    step.answer = Answer(answer.fields, "", answer.versions, lacking)


def repeat(notes: list[Note], scratch: Path) -> list[Step]:
    """Make each call in Python, on the results of the earlier ones, and compare it with R's."""
    objects, streams, steps = Objects(scratch), _Streams(), []
    with progress("calls", len(notes)) as advance:
        for note in notes:
            steps.append(_repeat(note, objects, streams))
            advance(1)
    tried = [(step, step.trial) for step in steps if step.trial is not None]
    jobs = [
        {
            "name": trial.name,
            "inputs": trial.inputs,
            "names": np.array(
                [step.note.listed, COUNTERPARTS[trial.name].r_name, *_FORMER.get(trial.name, ())]
            ),
            "answer": str(scratch / str(step.note.text("answer"))),
        }
        for step, trial in tried
    ]
    unlike: dict[Variable, int] = {}
    for (step, _), reply in zip(tried, flattened(jobs, scratch), strict=True):
        _judge(step, reply, unlike)
        if step.status == "known difference" and step.result:
            unlike[step.result] = step.note.line
    return steps
