"""Repeating each of a script's calls in Python."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.autocorr.regression.generalised import NotForGlmError
from arealstats.core.errors import ArealstatsError, InputError
from arealstats.core.formulas.spelling import UnsupportedFormulaError
from arealstats.core.progress import progress
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.errors import NotComparableError
from arealstats.crosscheck.exports import others_with, repeating_function
from arealstats.crosscheck.report import Answer
from arealstats.migrate.adjustments import Draft, seed_of_call
from arealstats.migrate.arguments import Translation
from arealstats.migrate.expressions import Code, UnportableError, Variable
from arealstats.migrate.objects import Objects
from arealstats.migrate.other_packages import OTHER_PACKAGES
from arealstats.migrate.result import Status
from arealstats.migrate.watching import VIEWS, Note
from arealstats.random.twister import seed_of

# Optional arguments that a port passes by name, though they may be passed by position.
_PASSED_BY_NAME = ("nsim", "k", "glist", "ini")
# What a port calls a result to which the script gave no name.
_DEFAULT_NAMES: dict[type, str] = {
    ar.Neighbours: "nb",
    ar.Weights: "listw",
    ar.NearestNeighbours: "knn",
    ar.PointGraph: "graph",
    ar.SpatialModel: "fit",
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
    taken_from_r: list[Variable] = field(default_factory=list)  # it got R's in place of these
    trial: Trial | None = None
    result: Variable | None = None
    answer: Answer | None = None  # the answer of R's that the port's test compares with

    @property
    def is_compared(self) -> bool:
        """Whether any field of the answer, other than the areas' ids, is compared with R's."""
        if self.answer is None:
            return False
        return bool(set(self.answer.fields) - {*self.answer.lacking, "ids"})


class _Streams:
    """Keeps one stream in step with R's, and starts another where other R code drew or reseeded."""

    def __init__(self) -> None:
        self.current: Code | None = None

    def at(self, note: Note) -> Code:
        """Return the stream that is in the state that R's had when a call began."""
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
            if seed is None:  # no call of set.seed leaves this state, so the port loads it
                words = Variable(
                    stream.random_seed(), None, "random_seed", note.line, r_code=".Random.seed"
                )
                source = Code.of(words).then("ar.RStream.from_random_seed({})", None)
            else:
                source = Code(None, f"ar.RStream({seed})")
            self.current = Code.of(Variable(stream, None, "stream", note.line, source=source))
        return self.current


def placed(
    function: Callable[..., object], codes: dict[str, Code]
) -> list[tuple[str | None, Code]]:
    """Pass the data by position as far as none is left out, and all else by name."""
    places: list[tuple[str | None, Code]] = []
    by_position = True
    for name, parameter in inspect.signature(function).parameters.items():
        is_option = parameter.kind is parameter.KEYWORD_ONLY or name in _PASSED_BY_NAME
        by_position = by_position and name in codes and not is_option
        if name in codes:
            places.append((None if by_position else name, codes[name]))
    return places


def _run(step: Step, objects: Objects, streams: _Streams) -> None:
    note, function = step.note, getattr(ar, step.function)
    if problem := note.text("problem"):
        raise ArealstatsError(f"its arguments could not be kept: {problem}")
    objects.taken_from_r = step.taken_from_r
    codes = Translation(note, function, objects).arguments()
    if "random_seed" in note.raw.items:
        codes["seed"] = seed_of_call(Draft(note, function, objects, codes), streams.at(note))
    step.arguments = placed(function, codes)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ar.ArealstatsWarning)
        step.trial = Trial.of(function, (), {name: code.value for name, code in codes.items()})
    step.warnings = [str(w.message) for w in caught if issubclass(w.category, ar.ArealstatsWarning)]
    value = step.trial.result
    step.result = Variable(
        value, note.target, _DEFAULT_NAMES.get(type(value), step.function), note.line
    )
    objects.add_result(note, step.result)


def _has_nothing_to_test(step: Step) -> bool:
    """Tell whether a test was of a constant or of under 3 areas, where R gives NaN or rounding."""
    values = [code.value for _, code in step.arguments]
    sizes = [len(value) for value in values if isinstance(value, ar.Weights)]
    if not sizes:
        return False
    vectors = [v for v in values if isinstance(v, list | np.ndarray) and np.shape(v) == (sizes[0],)]
    return sizes[0] < 3 or any(pd.Series(vector).nunique() == 1 for vector in vectors)


def _not_repeated(note: Note) -> Step:
    """Say what takes the place of a call that no function here repeats."""
    group = others_with(note.package, note.listed)
    if group is None:
        return Step(note, "no counterpart", f"it is not in the reference version of {note.package}")
    advice = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", group.instead)  # keeps only the text of links
    if group.kind in ("figure", "printing", "option"):
        return Step(note, "not needed", advice)
    return Step(note, "no counterpart", advice, internal=group.kind == "internal")


def _repeat(note: Note, objects: Objects, streams: _Streams) -> Step:
    if note.package in OTHER_PACKAGES:
        detail = f"it is from {note.package}, and only spdep, smerc and spatialreg are compared"
        return Step(note, "not checked", detail)
    if (
        note.name in VIEWS
        and note.arguments
        and (viewed := next(iter(note.arguments.values())).object) in objects.results
    ):
        objects.results[note.parts[""]] = objects.results[viewed]
    name = repeating_function(note.package, note.listed)
    if name is None:
        return _not_repeated(note)
    step = Step(note, function=name)
    try:
        _run(step, objects, streams)
    except (UnportableError, NotComparableError, NotForGlmError, UnsupportedFormulaError) as error:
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
