"""The ``arealstats`` command: parse, call the library, print.

The command modules import the library only inside their functions, which keeps ``--help`` quick.
"""

import functools
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

import arealstats as ar
from arealstats.cli import (
    analysis,
    checking,
    compiling,
    demo,
    migrating,
    regressing,
    reporting,
    satscan,
    scanning,
)
from arealstats.core.errors import ArealstatsError
from arealstats.core.progress import estimates_announced

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(demo.demo)
app.command()(reporting.report)
app.command()(analysis.neighbours)
app.command()(analysis.autocorr)
app.command()(analysis.lisa)
app.command()(analysis.smooth)
app.command()(regressing.regress)
app.command(epilog=scanning.methods_in_words())(scanning.scan)
app.command(context_settings=satscan.CONTEXT)(satscan.satscan)
app.command()(migrating.migrate)
app.command()(checking.validate)
app.command()(checking.doctor)
app.command()(compiling.compile)


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Autocorrelation, rate smoothing, regression and scan tests, with the numbers of R."""
    if version or context.invoked_subcommand is None:
        typer.echo(f"arealstats {ar.__version__}" if version else context.get_help())
        raise typer.Exit


def _say(kind: str, message: object) -> None:
    print(f"{kind}: {' '.join(str(message).split())}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. A user's mistake gives one line, no traceback."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), estimates_announced():
        say_once = functools.cache(functools.partial(_say, "warning"))
        warnings.showwarning = lambda message, *_, **__: say_once(str(message))
        try:
            return int(app(args=arguments, prog_name="arealstats", standalone_mode=False) or 0)
        except (KeyboardInterrupt, typer.Abort):
            return 130
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except (ArealstatsError, OSError, MemoryError) as error:
            _say("error", str(error) or "out of memory")
            return 1
        except Exception as error:
            if not hasattr(error, "format_message"):  # the mark of the parser's own errors
                raise
            _say("error", f"{error.format_message()} See --help.")
            return 2


def satscan_main(arguments: Sequence[str] | None = None) -> int:
    """Run ``arealstats satscan``, for callers that want one executable."""
    return main(["satscan", *(sys.argv[1:] if arguments is None else arguments)])
