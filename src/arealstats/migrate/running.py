"""A whole migration: run the script, repeat its calls, and write the port."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from arealstats.core.errors import InputError
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.migrate.judging import judge
from arealstats.migrate.naming import name_variables, statement
from arealstats.migrate.port import check_folder, write_port
from arealstats.migrate.result import MigratedCall, Migration, ToDo
from arealstats.migrate.steps import Step, repeat
from arealstats.migrate.translation.translator import translate_script
from arealstats.migrate.watching import Run, watch


def _row_of(step: Step) -> MigratedCall:
    return MigratedCall(
        function=step.note.listed,
        package=step.note.package,
        version=step.note.version,
        line=step.note.line,
        status=step.status,
        python=statement(step),
        detail=step.detail,
        internal=step.internal,
        warnings=step.warnings,
        compared=step.is_compared,
        lines_taken_from_r=sorted({result.line for result in step.taken_from_r}),
        result=None if step.result is None else step.result.value,
    )


def _as_words(arguments: Sequence[File]) -> list[str]:
    if isinstance(arguments, str) or not (
        isinstance(arguments, Sequence) and all(isinstance(a, str | os.PathLike) for a in arguments)
    ):
        raise InputError(
            f"arguments must be a list of strings or paths, such as ['map.shp', '2021']; "
            f"got {arguments!r}"
        )
    return [os.fspath(argument) for argument in arguments]


def _watch_quietly(script: Path, words: list[str], scratch: Path) -> tuple[Run, str]:
    """Run a script, and return what it printed too."""
    with tempfile.TemporaryFile() as log:
        run = watch(script, words, scratch, log)
        log.seek(0)
        return run, log.read().decode(errors="replace")


def run_script(
    script: File,
    arguments: Sequence[File] = (),
    *,
    port: File | None = None,
    capture: bool = False,
) -> Migration:
    """Run an R script, repeat its calls to spdep, smerc and spatialreg, and compare the answers.

    This is what ``arealstats migrate`` does. The script runs in Rscript, in the current folder, and
    can do all that you can, so give it only a script that you trust.

    Parameters
    ----------
    script : path
        The R script.
    arguments : list of str or paths
        What the script gets from ``commandArgs(TRUE)``.
    port : path, optional
        A new or empty folder, in which to write the script as ``port.py``, with copies of its
        inputs, R's answers, and ``test_port.py``.
    capture : bool
        Keep what the script prints in the result. Otherwise it goes to standard error.

    Returns
    -------
    Migration
        ``calls`` has a row for each call, and ``succeeded`` is the verdict. A script that fails
        raises nothing: its calls until then are compared, and ``error`` has R's message. ``port``
        is the path of the program, and ``printed`` the captured output. ``to_do`` lists what
        the port leaves to be done by hand, and ``accommodations`` what the script needed to run.

    Raises
    ------
    InputError
        If the script does not exist, or the folder `port` holds anything.
    RUnavailableError
        If Rscript is not on the PATH.
    RError
        If the script's calls could not be recorded.

    Examples
    --------
    >>> migration = ar.migrate.run_script("analysis.R", port="port")  # doctest: +SKIP
    >>> migration.succeeded  # doctest: +SKIP
    True
    >>> migration.to_frame()[["line", "status", "python"]]  # doctest: +SKIP
       line status                           python
    0     2  equal            nb = ar.cell2nb(3, 3)
    1     3  equal  lw = ar.nb2listw(nb, style="B")
    """
    path, words = as_path(script), _as_words(arguments)
    folder = None if port is None else as_path(port)
    if folder is not None:
        check_folder(folder)
    with tempfile.TemporaryDirectory(prefix="arealstats-") as name:
        scratch = Path(name)
        if capture:
            run, printed = _watch_quietly(path, words, scratch)
        else:
            run, printed = watch(path, words, scratch), None
        steps = repeat(run.notes, scratch)
        judge(steps, scratch)
        name_variables(steps)
        calls = [_row_of(step) for step in steps]
        migration = Migration(calls, run.error, None, printed, accommodations=run.accommodations)
        try:
            translation = translate_script(run, steps, scratch)
        except Exception as error:  # the verdicts on the calls hold without a translation
            text = f"no port could be made ({type(error).__name__}: {error})"
            return replace(migration, to_do=[ToDo(0, "note", text)])
        if folder is None:
            return replace(migration, to_do=translation.program().to_do)
        to_do = write_port(folder, path.name, translation, migration)
    return replace(migration, port=folder / "port.py", to_do=to_do)
