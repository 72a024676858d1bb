"""The commands that check against R."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.calls import given
from arealstats.cli.inputs import Linking, Weighting
from arealstats.cli.outputs import Sink
from arealstats.cli.shared import with_groups
from arealstats.cli.source import Source
from arealstats.core.errors import InputError

_ENDINGS = {".json": "json", ".xml": "junit", ".html": "html", ".htm": "html"}


@dataclass(frozen=True)
class OptionalSource(Source):
    """A source that may be left out."""

    file: Annotated[
        Path | None,
        typer.Argument(help="Your own map or table of points; without it, the built-in catalogue."),
    ] = None  # type: ignore[assignment]


def _own_cases(
    source: Source, linking: Linking, weighting: Weighting, nsim: int, seed: int
) -> list[Any]:
    from arealstats.crosscheck.catalogue import Case
    from arealstats.crosscheck.counterparts import COUNTERPARTS
    from arealstats.crosscheck.workflow import workflow_cases
    from arealstats.rates.inputs import read_rates

    source.require_counts()
    areas = source.read()
    read_rates(*source.counts(areas), areas.index)  # bad counts must not pass for mismatches
    nb, calls = linking.steps(source, areas)
    first = [
        Case(
            getattr(ar, call.function),
            "your data",
            tuple(value for _, value in call.arguments),
            given(call.options),
        )
        for call in calls
        if call.function in COUNTERPARTS
    ]
    data = source.coords(areas)[1], *source.counts(areas), weighting.call(nb).run()
    return workflow_cases(
        *data, nsim=nsim, seed=seed, longlat=source.in_degrees(areas), neighbours=first
    )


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
    from arealstats.core import checks
    from arealstats.core.files import check_ending, check_output, write_text
    from arealstats.core.progress import progress
    from arealstats.crosscheck import RUnavailableError, catalogue, r_available, summary

    if replay and (require_r or require_package):
        raise InputError("--replay does not start R, so R cannot be required too")
    format = format or (
        "json" if json else _ENDINGS.get(output.suffix.lower() if output else "", "text")
    )
    render = summary.FORMATS[checks.choice("--format", format, list(summary.FORMATS))]
    if output is not None:
        check_ending(
            output,
            f"the results as {format}",
            *[e for e, f in _ENDINGS.items() if f == format] or [".txt", ".md"],
        )
        check_output(output, linking.files + (source.files if source.file else []))
    work: list[tuple[Any, Any]]
    if source.file is None:
        work = [
            (case, catalogue.records_of(group))
            for group, cases in catalogue.catalogue().items()
            for case in cases
        ]
    else:
        work = [(case, None) for case in _own_cases(source, linking, weighting, nsim, seed)]
    work = [item for item in work if match in item[0].name]
    if not work:
        raise InputError(f"no case has {match!r} in its name")
    outcomes = []
    with progress("cases", len(work)) as advance:
        for case, records in work:
            outcomes.append(catalogue.run_case(case, records, live=not replay))
            advance(1)
    absent = []
    if require_r or require_package:
        needed = ["spdep", *(require_package or ())]
        absent = [name for name in needed if not r_available(name)]
        outcomes = [catalogue.without_replay(case, required=bool(absent)) for case in outcomes]
        outcomes += [
            catalogue.missing_package(name) for name in require_package or () if name in absent
        ]
    if output is not None:
        write_text(output, render(outcomes))
    print("\n".join(summary.overview(outcomes)) if output else render(outcomes).rstrip())
    if any(outcome.required for outcome in outcomes):
        raise RUnavailableError(
            f"R with {' and '.join(absent)} was required, and did not run; see `arealstats doctor`"
        )
    raise typer.Exit(0 if summary.succeeded(outcomes) else 1)


def doctor(json: o.Json = False) -> None:
    """Find R, rpy2, spdep and smerc, make a real comparison, and say how to mend what is wrong.

    The exit status is 1 unless that comparison agrees with spdep.
    """
    from arealstats.crosscheck.doctor import diagnose

    findings, way = diagnose()
    lines = [f"{f.name:<12}{f.status:<9}{f.version:<9}{f.advice}".rstrip() for f in findings]
    Sink(json=json).show(
        None, "\n".join(lines), findings=[finding._asdict() for finding in findings], way=way
    )
    raise typer.Exit(0 if way else 1)
