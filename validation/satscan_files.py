"""``python -m validation.satscan_files [--write]``: our result files beside SaTScan's.

Both programs run the invented studies with every output turned on. ``--write`` runs only the
studies in `RECORDED`, and records what SaTScan's files hold, for the tests to replay:

========  =========================================================================================
version   Of this format.
studies   For each of them, what `contents` gives: the files' endings, the tables' columns and first
          rows, the bounds of the shapes, and the first labelled lines of the report.
========  =========================================================================================
"""

import contextlib
import io
import json
import math
import re
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias, TypedDict

import pyogrio

from arealstats.cli import satscan_main
from benchmarks.programs import satscan_program
from validation.satscan_studies import STUDIES, invent

RECORD = Path(__file__).with_name("satscan_files.json")
FORMAT_VERSION = 1
Study: TypeAlias = tuple[int, dict[str, object]]  # a seed, and the settings that are changed
_SPATIAL = {"AnalysisType": 1, "TimeTrendAdjustmentType": 0}
_ELLIPSES = {"SpatialWindowShapeType": 1, "NonCompactnessPenalty": 1}
_NEIGHBOURS = {"UseNeighborsFile": "y", "NeighborsFilename": "s.nbr"}
_NETWORK = {"UseLocationsNetworkFile": "y", "LocationsNetworkFilename": "s.ntk"}
_ITERATIVE = {"IterativeScan": "y", "IterativeScanMaxIterations": 2, "IterativeScanMaxPValue": 1}
RECORDED: dict[str, Study] = {
    "poisson in generic time": (0, {}),
    "poisson, prospective, with a trend": (1, {}),
    "poisson, stratified by time": (121, {"TimeTrendAdjustmentType": 4}),
    "poisson, purely temporal": (122, {}),
    "bernoulli, stratified by time": (13, {}),
    "bernoulli, purely temporal": (23, {}),
    "permutation with merged locations": (124, {}),
    "permutation, prospective": (5, {}),
    "ordinal": (6, {}),
    "exponential": (7, {}),
    "normal": (138, {}),
    "multinomial": (9, {}),
    "ellipses": (131, _ELLIPSES | {"EllipseShapes": "2,4", "EllipseAngles": "3,5"}),
    "gini": (131, {"ReportGiniClusters": "y"}),
    "iterative": (131, _ITERATIVE),
    "iterative normal": (128, _SPATIAL | _ITERATIVE),
    "multivariate": (134, {"CaseFile2": "s.ctl"}),
    "ordinal in two sets": (126, {"CaseFile2": "s.cas"}),
    "network": (133, _NETWORK | {"UseDistanceFromCenterOption": "n"}),
    "network without coordinates": (134, _NETWORK),
    "neighbours": (131, _NEIGHBOURS | {"UseDistanceFromCenterOption": "n"}),
    "grid": (133, {"UseGridFile": "y", "GridFile": "s.grd"}),
}
_CLUSTERS = 2  # the most that are compared
_ROWS = 6  # of a table that has no rows by cluster, or very many
_TABLE_SETTINGS = (
    "MostLikelyClusterEachCentroid",
    "MostLikelyClusterCaseInfoEachCentroid",
    "CensusAreasReportedClusters",
    "IncludeRelativeRisksCensusAreas",
    "SaveSimLLRs",
)
_SWITCHES = (
    *(name + form for name in _TABLE_SETTINGS for form in ("ASCII", "DBase")),
    *("OutputShapefiles", "OutputGoogleEarthKML", "PrintAsciiColumnHeaders"),
)
# The same words go to both programs.
WORDS = [*(word for name in _SWITCHES for word in (f"--{name}", "y")), "--MonteCarloReps", "99"]
# SaTScan's axes of ellipses have single precision, and its fitted trends are about as exact.
_PRECISION = 3e-7
_BY_CHANCE = ("P_VALUE", "RECURR_INT")  # columns that depend on the random numbers
_LABELS_BY_CHANCE = re.compile(r"((?:P-value|Recurrence interval)\.+:).*")


class TableContents(TypedDict):
    """A table's dBase fields, and its first rows in each format, without what chance decides."""

    fields: list[str]
    dbase: list[list[str]]
    text: list[str]


class Contents(TypedDict):
    """What is compared of one run's files."""

    endings: list[str]
    tables: dict[str, TableContents]
    bounds: dict[str, list[list[float]]]
    report: list[str]


def read_dbase(file: Path) -> tuple[list[str], list[dict[str, str]]]:
    """Return each field as "NAME N 19 10", and each record's cells as they are stored."""
    data = file.read_bytes()
    count, start, size = struct.unpack("<IHH", data[4:12])
    layout = [struct.unpack("<11sc4xBB14x", data[k : k + 32]) for k in range(32, start - 32, 32)]
    names = [name.split(b"\0")[0].decode() for name, *_ in layout]
    cells = struct.Struct("x" + "".join(f"{width}s" for _, _, width, _ in layout))
    assert cells.size == size
    return (
        [f"{name} {k.decode()} {w} {d}" for name, (_, k, w, d) in zip(names, layout, strict=True)],
        [
            {name: cell.decode().strip() for name, cell in zip(names, record, strict=True)}
            for record in cells.iter_unpack(data[start : start + count * size])
        ],
    )


def _table(folder: Path, name: str) -> TableContents:
    fields, rows = read_dbase(folder / f"out.{name}.dbf")
    count = sum(int(row.get("CLUSTER", 0)) <= _CLUSTERS for row in rows)
    count = 0 if name == "llr" else count if name == "sci" else min(count, _ROWS)
    header, *lines = (folder / f"out.{name}.txt").read_text().splitlines()
    for start in (header.find(column) for column in _BY_CHANCE if column in header):
        lines = [f"{line[:start]}{'*':20}{line[start + 20 :]}" for line in lines]
    return {
        "fields": fields,
        "dbase": [[cell for k, cell in row.items() if k not in _BY_CHANCE] for row in rows[:count]],
        "text": [header, *lines[:count]],
    }


def _report(folder: Path) -> list[str]:
    """Return the lines from the name of the analysis to the end of the last cluster compared."""
    text = re.split(
        "ADDITIONAL RESULTS FILES|PARAMETER SETTINGS", (folder / "out.txt").read_text()
    )[0]
    lines = re.sub(r"\nNOTE: The sequential.*\n.*\n", "", text).splitlines()[8:]
    after = (k for k, line in enumerate(lines) if line.startswith(f"{_CLUSTERS + 1}.Location"))
    lines = lines[: next(after, len(lines))]
    if "REMAINING DATA AFTER TOP CLUSTER REMOVED" in lines:  # SaTScan's later rates are wrong
        lines = [line for line in lines if not line.startswith("  Annual cases")]
    last = max(number for number, line in enumerate(lines) if re.search(r"\.: ", line))
    return [
        # A sentence on the time trend is in each program's own words.
        re.sub(r"^adjusting for .*time trend.*", "adjusting", _LABELS_BY_CHANCE.sub(r"\1", line))
        for line in lines[: last + 1]
    ]


def contents(folder: Path) -> Contents:
    """Read the files that begin with ``out.``, but for the links of a network."""
    endings = sorted(file.name[3:] for file in folder.glob("out.*") if ".edges." not in file.name)
    if "No clusters were found" in (folder / "out.txt").read_text():  # SaTScan runs no replicates
        endings = [end for end in endings if not end.startswith(".llr.")]
    tables = {end[1:-4]: _table(folder, end[1:-4]) for end in endings if end.endswith(".dbf")}
    bounds = {
        end: pyogrio.read_bounds(folder / f"out{end}")[1].T[: len(tables[end[1:-4]]["dbase"])]
        for end in endings
        if end.endswith(".shp")
    }
    rounded = {end: boxes.round(6).tolist() for end, boxes in bounds.items()}
    return {"endings": endings, "tables": tables, "bounds": rounded, "report": _report(folder)}


def _agree(ours: object, theirs: object, tolerance: float) -> bool:
    if isinstance(ours, list) and isinstance(theirs, list):
        pairs = zip(ours, theirs, strict=False)
        return len(ours) == len(theirs) and all(_agree(*pair, tolerance) for pair in pairs)
    try:
        return math.isclose(
            float(str(ours)), float(str(theirs)), rel_tol=_PRECISION, abs_tol=tolerance
        )
    except ValueError:
        return ours == theirs


def differences(ours: Contents, theirs: Contents) -> Iterator[str]:
    """Describe the first difference in each part. Only one may list a cluster whose p is near 1."""
    parts: list[tuple[str, list, list, float]] = [
        ("files", [ours["endings"]], [theirs["endings"]], 0),
        ("report", ours["report"], theirs["report"], 0),
    ]
    for name in ours["tables"].keys() & theirs["tables"].keys():
        own, other = ours["tables"][name], theirs["tables"][name]
        parts.append((f"{name} fields", [own["fields"]], [other["fields"]], 0))
        parts.append((f"{name}.dbf", own["dbase"], other["dbase"], 2e-10))
        parts.append((f"{name}.txt", own["text"], other["text"], 0))
    for end in ours["bounds"].keys() & theirs["bounds"].keys():
        parts.append((end, ours["bounds"][end], theirs["bounds"][end], 2e-5))
    for name, own_lines, other_lines, tolerance in parts:
        if bool(own_lines) != bool(other_lines):
            yield f"{name}: we have {len(own_lines)} rows, and SaTScan has {len(other_lines)}"
        for own_line, other_line in zip(own_lines, other_lines, strict=False):
            if not _agree(own_line, other_line, tolerance):
                yield f"{name}: we have {own_line!r}, and SaTScan has {other_line!r}"
                break


def _write(study: Study, folder: Path) -> None:
    """Invent a study. If it has none, give it a chain of links, neighbours and a grid."""
    invent(study[0], folder, **study[1])
    ids = sorted(line.split()[0] for line in (folder / "s.geo").read_text().splitlines())
    files = {
        "ntk": [f"{ids[k - 1]} {ids[k]} {0.3 + k * k / 97:.4f}" for k in range(1, len(ids))],
        "nbr": [" ".join((ids * 2)[k : k + 3]) for k in range(len(ids))],
        "grd": [f"{30.5 + k % 3 * 1.4:.1f} {k // 3 * 1.3 - 79.5:.1f}" for k in range(9)],
    }
    for suffix, lines in files.items():
        if not (file := folder / f"s.{suffix}").exists():
            file.write_text("\n".join(lines) + "\n")


def our_contents(study: Study, folder: Path) -> Contents:
    """Invent a study, and run it."""
    _write(study, folder)
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as log,
    ):
        if satscan_main([str(folder / "s.prm"), *WORDS]):
            raise RuntimeError(log.getvalue())
    return contents(folder)


def satscans_contents(study: Study, folder: Path) -> Contents:
    """Invent a study, and have SaTScan run it."""
    _write(study, folder)
    command = [satscan_program(), "s.prm", *WORDS]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return contents(folder)


def read_record() -> dict[str, Contents]:
    """Return what SaTScan's files held for each study in `RECORDED`."""
    record = json.loads(RECORD.read_text())
    if record["version"] != FORMAT_VERSION:
        raise ValueError(f"{RECORD} has format {record['version']}, and not {FORMAT_VERSION}")
    return dict(record["studies"])


def main() -> None:
    """Print each difference, and count the studies that have any."""
    writes, recorded, differing = "--write" in sys.argv, {}, 0
    studies = RECORDED | {str(seed): (seed, {}) for seed in range(0 if writes else STUDIES)}
    for name, study in studies.items():
        with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
            recorded[name] = satscans_contents(study, Path(one))
            found = list(differences(our_contents(study, Path(other)), recorded[name]))
        differing += bool(found)
        for difference in found:
            print(f"study {name}: {difference}")
    print(f"{len(recorded)} studies; {differing} with a difference")
    if writes:
        lines = ",\n".join(f'"{name}": {json.dumps(study)}' for name, study in recorded.items())
        RECORD.write_text(f'{{"version": {FORMAT_VERSION}, "studies": {{\n{lines}\n}}}}\n')


if __name__ == "__main__":
    main()
