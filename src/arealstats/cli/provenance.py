"""What a report says of how it was made: the command, the same in Python, and the settings."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.scan_flags import DateFlags
from arealstats.cli.source import Source
from arealstats.io.analyses.calls import Call
from arealstats.io.study.options import given

if TYPE_CHECKING:
    from arealstats import NeighbourRule, Provenance, Study, Weights


def command_line(command: str, flags: Mapping[str, object]) -> str:
    """Write a command with these flags, one of which is its ``file``."""
    words = ["arealstats", command, str(flags["file"])]
    for name, value in flags.items():
        if name == "file":
            continue
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, bool):
                words.append(o.flag_of(name if item else f"no_{name}"))
            else:
                text = str(item).removesuffix(".0") if isinstance(item, float) else str(item)
                words += [o.flag_of(name), text]
    return shlex.join(words)


def title_of(study: "Study", source: Source) -> str:
    """Return the heading of a report that was not given one."""
    if study.rows is not None or study.prepared is not None:
        return f"Clusters in {(source.data or source.file).stem}"
    if study.is_from_satscan:
        subject = "Cases"
    elif study.expected:
        subject = f"{study.cases} against those expected"
    else:
        subject = study.var or f"{study.cases} per {study.pop}"
    return f"{subject} in {source.file.stem}"


def _file_settings(study: "Study", source: Source, dates: DateFlags) -> dict[str, object]:
    if study.is_from_satscan:
        kinds = ("cas", "geo", "ctl" if study.type == "binomial" else "pop")
        files = {f"{kind} file": file for kind, file in zip(kinds, study.files, strict=True)}
        return given({**files, "start": dates.start, "end": dates.end})
    return given(
        {
            "map": source.file,
            "data": source.data,
            "id": study.id,
            "variable": study.var,
            "cases": "one for each row" if source.count else study.cases,
            "population": study.pop,
            "population's file": source.pop_data,
        }
    )


def _expected_counts_in_words(study: "Study") -> str | None:
    if study.expected is None:
        return None
    if study.is_from_satscan:
        return "adjusted for the covariates in SaTScan's files"
    if study.strata:
        return f"adjusted for {' and '.join(study.strata)}, at the whole map's own rates"
    return f"from the column {study.expected!r}"


def provenance_of_data(study: "Study", source: Source) -> "Provenance":
    """Describe the choices that made a study's counts what they are."""
    return ar.Provenance(
        expected_counts=_expected_counts_in_words(study),
        rows=", ".join(source.where) if source.where else None,
        absent_areas_have_no_cases=source.missing_zero,
        population_is_cases_and_controls=study.type == "binomial",
    )


def provenance_of(
    study: "Study",
    source: Source,
    dates: DateFlags,
    reader: "Call[Study]",
    *,
    rule: "NeighbourRule",
    steps: Sequence[Call[object]],
    weights: "Call[Weights]",
    links: int,
) -> "Provenance":
    """Describe the reading of a study with one figure for each area, and its links."""
    from arealstats.io.analyses.linking import coords_argument, rule_in_words
    from arealstats.io.study.distances import in_degrees
    from arealstats.report.from_study import data_columns

    has_distances = study.var is None or bool(rule.knn or rule.distance or rule.link_islands)
    longlat = has_distances and in_degrees(study)
    settings = _file_settings(study, source, dates) | {"links": f"{links:,}"}
    if has_distances:
        settings["distances"] = "great circle" if longlat else "planar"
    setup = [
        "import arealstats as ar\n",
        f"areas = {reader}.areas",
        *(f"{name} = areas[{column!r}]" for name, column in data_columns(study).items()),
        *(f"nb = {step}" for step in steps),
        f"lw = {weights}",
    ]
    return replace(
        provenance_of_data(study, source),
        settings=settings,
        read=study.read,
        setup="\n".join(setup),
        coords=coords_argument(study)[0],
        neighbours=rule_in_words(rule, longlat),
    )
