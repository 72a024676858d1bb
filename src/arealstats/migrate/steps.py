"""Repeating each of a script's calls in Python."""

from __future__ import annotations

import inspect
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.autocorr.regression.generalised import NotForGlmError
from arealstats.core.errors import ArealstatsError, InputError
from arealstats.core.progress import progress
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.errors import NotComparableError
from arealstats.crosscheck.exports import function_for, others_with
from arealstats.crosscheck.report import Answer
from arealstats.migrate.arguments import Translation
from arealstats.migrate.objects import Objects
from arealstats.migrate.other_packages import OTHER_PACKAGES
from arealstats.migrate.values import Code, UnportableError, Variable
from arealstats.migrate.watching import VIEWS, Note
from arealstats.random.twister import seed_of

Status = Literal[
    "equal", "known difference", "mismatch", "error", "no counterpart", "not checked", "not needed"
]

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
    passed_over: list[Variable] = field(default_factory=list)  # results for which it got R's
    trial: Trial | None = None
    result: Variable | None = None
    answer: Answer | None = None  # R's, as far as a port can be held to it

    @property
    def is_compared(self) -> bool:
        """Whether any field of the answer, other than the areas' ids, is held to R's."""
        if self.answer is None:
            return False
        return bool(set(self.answer.fields) - {*self.answer.lacking, "ids"})

    @property
    def is_left_out(self) -> bool:
        """Whether the call computed something that the user may rely on, and was not compared."""
        return not (self.is_compared or self.internal or self.status == "not needed")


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
    objects.passed_over = step.passed_over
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


def _has_nothing_to_test(step: Step) -> bool:
    """Tell whether a test was of a constant or of under 3 areas, where R gives NaN or rounding."""
    values = [code.value for _, code in step.arguments]
    sizes = [len(value) for value in values if isinstance(value, ar.Weights)]
    if not sizes:
        return False
    vectors = [v for v in values if isinstance(v, list | np.ndarray) and np.shape(v) == (sizes[0],)]
    return sizes[0] < 3 or any(pd.Series(vector).nunique() == 1 for vector in vectors)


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
    except InputError as error:
        step.detail = str(error)
        if _has_nothing_to_test(step):
            step.status, step.detail = "not checked", f"there is nothing to test: {error}"
    except ArealstatsError as error:
        step.detail = str(error)
    except Exception as error:  # one call's failure must not cost the report on the others
        step.detail = f"{type(error).__name__}: {error}"
    return step


def repeat(notes: list[Note], scratch: Path) -> list[Step]:
    """Make each call in Python, on the results of the earlier ones."""
    objects, streams, steps = Objects(scratch), _Streams(), []
    with progress("calls", len(notes)) as advance:
        for note in notes:
            steps.append(_repeat(note, objects, streams))
            advance(1)
    return steps
