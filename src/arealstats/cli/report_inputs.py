"""What the report command has read, and how its page describes that."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from arealstats.cli.calls import Call, given
from arealstats.cli.inputs import Linking
from arealstats.cli.satscan import SatScan
from arealstats.cli.source import Source
from arealstats.core.errors import InputError


def neighbours_in_words(linking: Linking, longlat: bool) -> str:
    """Finish the sentence "Neighbours are ..."."""
    if linking.w is not None:
        words = f"those listed in {linking.w.name}"
    elif linking.knn is not None:
        words = f"the {linking.knn} nearest areas"
    elif linking.distance is not None:
        words = f"areas within {linking.distance:,.15g} {'km' if longlat else 'map units'}"
    else:
        ways = {"rook": "share a border", "bishop": "touch only at a corner"}
        words = f"areas that {ways.get(linking.contiguity, 'touch')}"
    return words + ", or for an island the nearest" * linking.link_islands


@dataclass(frozen=True)
class ReportInput:
    """The areas, and the columns that hold the study's data, by the name of its argument."""

    source: Source
    areas: Any
    columns: dict[str, str]
    names: Any
    reader: Call
    title: str
    settings: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)  # for the scan

    @classmethod
    def from_tables(cls, source: Source, var: str | None) -> Self:
        """Read a map and its tables."""
        counts = {"cases": source.cases, "pop": source.people, "ex": source.expected}
        if var is None and not any(counts.values()):
            raise InputError("name a column with --var, or counts with --cases and --pop or --ex")
        if var is None:
            source.require_counts()
        areas = source.read(var)
        columns = given(counts | {"var": var})
        subject = var or f"{source.cases} per {source.people}"
        settings: dict[str, Any] = {
            "map": source.file,
            "data": source.data,
            "id": source.id,
            "rows": ", ".join(source.where) if source.where else None,
            "absent areas": "have no cases" if source.missing_zero else None,
            "variable": var,
            "cases": "one for each row" if source.count else source.cases,
            "population": source.people,
            "population's file": source.pop_data,
        }
        if source.expected:
            subject = f"{source.cases} against those expected"
            settings["expected counts"] = (
                f"adjusted for {' and '.join(source.strata)}, at the whole map's own rates"
                if source.strata
                else f"from the column {source.ex!r}"
            )
        title, names = f"{subject} in {source.file.stem}", source.names(areas)
        return cls(source, areas, columns, names, source.reader(var), title, given(settings))

    @classmethod
    def from_satscan(cls, satscan: SatScan, source: Source, var: str | None, output: Path) -> Self:
        """Read SaTScan's files, and choose the model that SaTScan would."""
        import numpy as np

        from arealstats.core.files import check_output
        from arealstats.io.satscan.case_files import satscan_files

        if var is not None:
            raise InputError("SaTScan's files hold counts, and no column for --var")
        files = satscan_files(source.file, satscan.geo, satscan.pop_file or source.pop, satscan.ctl)
        check_output(output, files.values())
        source, areas, _ = satscan.read(source)
        settings = {f"{kind} file": file for kind, file in files.items()}
        period = given({"start": satscan.start, "end": satscan.end})
        arguments = {kind: str(file) for kind, file in files.items()} | period
        arguments |= {"longlat": source.longlat or None, "encoding": source.encoding}
        columns, options = {"cases": "cases", "pop": "population"}, {}
        if areas.attrs["type"] == "binomial":
            options = {"type": "binomial", "simdist": "hypergeometric"}
        elif np.allclose(areas.at_risk, areas.population, rtol=1e-9, atol=0):
            columns["pop"] = "at_risk"
        else:
            columns |= {"ex": "expected", "at_risk": "at_risk"}
            settings["expected counts"] = "adjusted for the covariates in SaTScan's files"
        merged = areas.attrs.get("merged", {})
        names = [" + ".join(merged.get(area, [area])) for area in areas.index]
        reader, title = Call("read_satscan", [], arguments), f"Cases in {source.file.stem}"
        return cls(source, areas, columns, names, reader, title, settings | period, options)
