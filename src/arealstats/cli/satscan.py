"""The command that stands in for SaTScan's batch program."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import typer

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.outputs import say_read
from arealstats.core.errors import InputError, listing

# The parser passes on the words that it does not know, since any setting may be a flag.
CONTEXT = {"ignore_unknown_options": True}
_SETTING = re.compile(r"--([A-Z][\w-]*)(?:=(.*))?", re.DOTALL)
_FILE_FLAGS = ("-f", "--parameter-file")
_VERSION_FLAGS = ("-n", "--override-version")  # a setting has the same name in every version
_CHECK_FLAGS = ("-c", "--verify-parameters")


@dataclass
class _Request:
    """What the words of SaTScan's own command line ask for."""

    files: list[str] = field(default_factory=list)
    overrides: dict[str, str] = field(default_factory=dict)
    only_checks: bool = False
    wants_version: bool = False


def _request_of(words: Sequence[str]) -> _Request:
    request, remaining = _Request(), iter(words)

    def value_of(flag: str) -> str:
        value = next(remaining, None)
        if value is None or value.startswith("--"):
            raise InputError(f"{flag} needs a value")
        return value

    for word in remaining:
        flag, equals, value = word.partition("=")
        if setting := _SETTING.fullmatch(word):
            if setting[1].casefold() in map(str.casefold, request.overrides):
                raise InputError(f"{flag} is given twice")
            request.overrides[setting[1]] = (value if equals else value_of(flag)).strip()
        elif flag in _FILE_FLAGS:
            request.files.append(value if equals else value_of(flag))
        elif flag in _VERSION_FLAGS:
            if not equals:
                value_of(flag)
        elif word in _CHECK_FLAGS:
            request.only_checks = True
        elif word in ("-v", "--version"):
            request.wants_version = True
        elif word.startswith("-"):
            raise InputError(f"the option {flag} is not supported; --help lists those that are")
        else:
            request.files.append(word)
    return request


def satscan(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE [--Setting VALUE]...",
            help="The parameter file, and any settings that replace its own.",
            show_default=False,
        ),
    ] = None,
    nsim: Annotated[int | None, o.option("The replicates, in place of MonteCarloReps.")] = None,
    seed: o.Seed = None,
    encoding: o.Encoding = None,
) -> None:
    """Run a SaTScan parameter file, and write the result files that it asks for.

    The executable arealstats-satscan is the same command. Of SaTScan's own options it takes
    -f FILE, -c (only check the study), -v (print the version) and -n VERSION.

      arealstats satscan study.prm
      arealstats satscan study.prm --EndDate 2024/3/24 --ResultsFile today.txt
    """
    request = _request_of(words or [])
    if request.wants_version:
        print(f"arealstats {ar.__version__}")
        return
    if len(request.files) != 1:
        raise InputError(f"one parameter file is needed; got {listing(request.files) or 'none'}")

    from arealstats.io.satscan_results.batch import opened_batch

    log = ar.WarningLog()
    with ExitStack() as stack:
        with log:
            batch = stack.enter_context(
                opened_batch(
                    Path(request.files[0]),
                    request.overrides,
                    nsim=nsim,
                    encoding=encoding,
                    only_checks=request.only_checks,
                )
            )
        say_read(batch.design.prepared.read)
        if request.only_checks:
            print("The settings and the data were read without an error. Nothing was written.")
            return
        with log:
            scan = batch.scan(seed)
        written = batch.write(scan, log, seed)
    print(f"{scan}\n\nwrote: {listing(written, len(written))}")
