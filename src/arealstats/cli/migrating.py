"""The command that ports an R script."""

from pathlib import Path
from typing import Annotated

import typer

from arealstats.cli import options as o
from arealstats.cli.outputs import Sink


def migrate(
    script: Annotated[Path, typer.Argument(help="The R script.")],
    arguments: Annotated[
        list[str] | None, typer.Argument(help="The script's own arguments; put -- before them.")
    ] = None,
    output: Annotated[
        Path | None,
        o.option(
            "Write port.py, test_port.py and their data to this new folder.", "--output", "-o"
        ),
    ] = None,
    json: o.Json = False,
) -> None:
    """Run an R script, repeat its calls to spdep and smerc in Python, and compare the answers.

    This runs the script with Rscript, and it can do all that you can: give it only one that you
    trust. What it prints goes to standard error.

    Calls to other spatial packages, such as spatialreg, sfdep and INLA, are listed as not checked.
    The exit status is 1 if an answer mismatches, a call fails here, the script fails, or nothing
    was compared.
    """
    from arealstats.core.errors import ArealstatsError
    from arealstats.crosscheck import RError
    from arealstats.migrate.processes import signals_as_exits
    from arealstats.migrate.running import migrate as run

    with signals_as_exits():
        done = run(script, arguments or (), output)
    text = done.report(output / "port.py" if output else None)
    Sink(json=json).show(None, text, calls=done.calls(), compared=done.compared, error=done.error)
    if done.error:
        raise RError(f"the script stopped. R said: {done.error}")
    if not done.compared:
        raise ArealstatsError(f"nothing was compared: {done.why_nothing_was_compared()}")
    raise typer.Exit(0 if done.succeeded else 1)
