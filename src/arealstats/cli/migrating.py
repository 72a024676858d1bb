"""The command that ports an R script."""

from pathlib import Path
from typing import Annotated

import typer

from arealstats.cli import options as o


def migrate(
    script: Annotated[Path, typer.Argument(help="The R script, or an .Rmd or .qmd document.")],
    arguments: Annotated[
        list[str] | None, typer.Argument(help="The script's own arguments; put -- before them.")
    ] = None,
    output: Annotated[
        Path | None,
        o.option(
            "Write the script as port.py, with its test, to this new folder.", "--output", "-o"
        ),
    ] = None,
    json: o.Json = False,
) -> None:
    """Run an R script, repeat its calls to spdep, smerc and spatialreg, and compare the answers.

    This runs the script with Rscript, and it can do all that you can: give it only one that you
    trust. What it prints goes to standard error.

    Calls to other spatial packages, such as INLA, are listed as not checked. The report ends with
    what the port leaves to be done by hand. The exit status is 1 if an answer mismatches, a call
    fails here, the script fails, or nothing was compared.
    """
    from arealstats.core.errors import ArealstatsError
    from arealstats.migrate import run_script
    from arealstats.migrate.processes import signals_as_exits

    with signals_as_exits():
        migration = run_script(script, arguments or (), port=output)
    print(migration.to_json() if json else migration)
    if migration.failure:
        raise ArealstatsError(migration.failure)
    if output is not None and migration.port is None:
        raise ArealstatsError("the script could not be translated, so no port was written")
    raise typer.Exit(0 if migration.succeeded else 1)
