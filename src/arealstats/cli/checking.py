"""The commands that check against R."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.groups import with_groups
from arealstats.cli.source import Linking, Source, Weighting
from arealstats.io.study.options import given


@dataclass(frozen=True)
class OptionalSource(Source):
    """A source that may be left out."""

    file: Annotated[
        Path | None,
        typer.Argument(help="Your own map or table of points; without it, the built-in catalogue."),
    ] = None  # type: ignore[assignment]


def _own_cases(
    source: Source, linking: Linking, weighting: Weighting, nsim: int, seed: int
) -> "list[ar.crosscheck.Case]":
    from arealstats.crosscheck.catalogue import Case
    from arealstats.crosscheck.counterparts import COUNTERPARTS
    from arealstats.crosscheck.workflow import workflow_cases
    from arealstats.io.analyses.linking import neighbour_steps
    from arealstats.io.study.distances import in_degrees
    from arealstats.io.study.study import refuse_suppressed

    study = source.read()
    refuse_suppressed(study, study.cases)
    counts = study.counts()
    nb, calls = neighbour_steps(linking.as_rule(), study)
    first = [
        Case(
            call.function,
            "your data",
            tuple(value for _, value in call.arguments),
            given(call.options),
        )
        for call in calls
        if call.function.__name__ in COUNTERPARTS
    ]
    data = study.coords, *counts, weighting.as_rule().weights(nb)
    return workflow_cases(*data, nsim=nsim, seed=seed, longlat=in_degrees(study), neighbours=first)


@with_groups
def validate(
    source: OptionalSource,
    linking: Linking,
    weighting: Weighting,
    format: Annotated[
        str | None, o.option("text, json, junit or html; by default from the name of -o.")
    ] = None,
    output: Annotated[
        Path | None, o.option("Write to this file, and print only the totals.", "--output", "-o")
    ] = None,
    json: o.Json = False,
    match: Annotated[str, o.option("Run only the cases whose names hold this text.")] = "",
    replay: Annotated[
        bool, o.option("Use the recorded answers alone, and do not start R.", "--replay")
    ] = False,
    require_r: Annotated[
        bool,
        o.option(
            "Fail if R or spdep is missing. A case that lacks another package is not run.",
            "--require-r",
        ),
    ] = False,
    require_package: Annotated[
        list[str] | None,
        o.option("The same, and fail if this R package, such as smerc, is missing too."),
    ] = None,
    nsim: Annotated[int, o.option("For your own map: the replicates in each test.")] = 99,
    seed: Annotated[int, o.option("For your own map: the seed.")] = 1,
) -> None:
    """Check results against R: the whole catalogue, or the standard analysis of your own map.

    The exit status is 1 if anything mismatches, or if nothing could be compared.
    """
    from arealstats.core.files import check_output
    from arealstats.crosscheck.summary import format_for

    chosen = format_for(output, format or ("json" if json else None))
    if output is not None:
        check_output(output, linking.files + (source.files if source.file else []))
    validation = ar.crosscheck.validate(
        None if source.file is None else _own_cases(source, linking, weighting, nsim, seed),
        match=match,
        replay=replay,
        require_r=require_r,
        require_packages=require_package or (),
    )
    if output is None:
        print(validation.render(chosen).rstrip())
    else:
        validation.write(output, chosen)
        print(validation.totals)
    if validation.failure:
        raise ar.crosscheck.RUnavailableError(validation.failure)
    raise typer.Exit(0 if validation.passed else 1)


def doctor(json: o.Json = False) -> None:
    """Find R, rpy2, spdep and smerc, make a real comparison, and say how to mend what is wrong.

    The exit status is 1 unless that comparison agrees with spdep.
    """
    diagnosis = ar.crosscheck.diagnose()
    print(diagnosis.to_json() if json else diagnosis)
    raise typer.Exit(0 if diagnosis else 1)
