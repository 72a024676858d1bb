"""Checking a port against the answers that R gave to the script."""

from __future__ import annotations

import runpy
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.crosscheck.comparison import MismatchError, Trial
from arealstats.crosscheck.recording.records import read_records
from arealstats.crosscheck.report import Report


@contextmanager
def watching_calls(functions: Collection[str]) -> Iterator[list[Trial]]:
    """Keep the calls that a program itself makes to the named functions, in their order."""
    trials: list[Trial] = []
    is_inside_a_call = False  # the calls that one function makes to another are not the program's

    def watched(function: Callable[..., object]) -> Callable[..., object]:
        @wraps(function)
        def call(*args: object, **options: object) -> object:
            nonlocal is_inside_a_call
            if is_inside_a_call:
                return function(*args, **options)
            is_inside_a_call = True
            try:
                trial = Trial.of(function, args, options)
            finally:
                is_inside_a_call = False
            trials.append(trial)
            return trial.result

        return call

    public = {name: getattr(ar, name) for name in dir(ar)}
    originals = {name: f for name, f in public.items() if getattr(f, "__name__", "") in functions}
    vars(ar).update({name: watched(function) for name, function in originals.items()})
    try:
        yield trials
    finally:
        vars(ar).update(originals)


def by_turn(trials: Iterable[Trial]) -> dict[str, Trial]:
    """Name each call by its function and its turn, as in "moran_test 2"."""
    named, counts = {}, Counter[str]()
    for trial in trials:
        counts[trial.name] += 1
        named[f"{trial.name} {counts[trial.name]}"] = trial
    return named


def _calls_of(port: File, functions: Collection[str], folder: File | None) -> dict[str, Trial]:
    """Run a port, and name each of its calls by its function and its turn."""
    own_words, sys.argv = sys.argv, [str(port), *([] if folder is None else [str(folder)])]
    try:
        with watching_calls(functions) as trials:
            runpy.run_path(str(port), run_name="__main__")
    finally:
        sys.argv = own_words
    return by_turn(trials)


def check_port(port: File, answers: File, *, folder: File | None = None) -> list[Report]:
    """Run a port, and compare its calls with R's recorded answers. It needs no R.

    The second call to ``ar.moran_test`` is compared with R's second, and so on, wherever it
    stands and however its data were made. So the port may be rewritten freely, if those calls keep
    their order.

    Parameters
    ----------
    port : path
        The program, as ``arealstats migrate -o`` wrote it or as edited since.
    answers : path
        The file of R's answers that was written with it.
    folder : path, optional
        Run the port on the input files in this folder, and not on its own copies.

    Returns
    -------
    list of Report
        One for each of R's answers.

    Raises
    ------
    AssertionError
        If a call is missing, or there is no answer to compare. It is a ``MismatchError`` if an
        answer differs.

    Examples
    --------
    >>> reports = ar.migrate.check_port("port/port.py", "port/r_answers.json")  # doctest: +SKIP
    """
    __tracebackhide__ = True
    if not as_path(answers).is_file():
        raise InputError(f"cannot read {answers}: there is no such file")
    records = read_records(as_path(answers))
    if not records:
        raise AssertionError(
            f"nothing was compared: {answers} holds no answer of R's, since no call of the script "
            "could be checked"
        )
    trials, reports = _calls_of(port, {name.split()[0] for name in records}, folder), []
    names = {name.partition(",")[0]: name for name in records}
    if missing := [name for call, name in names.items() if call not in trials]:
        raise AssertionError(f"{port} no longer makes the call {missing[0]}")
    for name, trial in ((names[call], trial) for call, trial in trials.items() if call in names):
        reports.append(trial.against(records[name].answer))
        if not reports[-1].passed:
            error = MismatchError(reports[-1])
            error.add_note(f"This is the call {name}.")
            raise error
    return reports
