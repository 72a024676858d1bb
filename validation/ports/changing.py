"""Making next year's files: the same columns and types, with other numbers and one area fewer."""

import csv
import re
import shutil
import struct
import subprocess
import tempfile
import warnings
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import openpyxl
import pandas as pd
import pyogrio

from arealstats.core.errors import InputError
from arealstats.crosscheck.connection.installation import environment_for, rscript_on_path

from .sources import Source

Item = TypeVar("Item")

SPREAD = 0.2  # each number is multiplied by a factor between 1 - SPREAD and 1 + SPREAD
FEWEST_VALUES = 6  # a column with fewer distinct numbers holds categories, and is kept
_NUMBER = re.compile(r"-?(0|[1-9]\d*)([.,](?P<decimals>\d+))?")  # "007" is a code, not a number
_DBF_FIELD_BYTES = 32


@dataclass(frozen=True)
class Change:
    """What happens to one file. `row` is that of the area to drop, or None if it keeps them all."""

    row: int | None
    keep: Sequence[str]
    generator: np.random.Generator

    def without_area(self, rows: Sequence[Item]) -> list[Item]:
        """Return the rows that remain."""
        if self.row is not None and self.row >= len(rows):
            raise InputError(f"cannot drop row {self.row} of a file that has {len(rows)} rows")
        return [item for position, item in enumerate(rows) if position != self.row]

    def factors(self, name: str, values: Sequence[object]) -> list[float]:
        """Return the factor by which each value of a column is to be multiplied."""
        if name in self.keep or pd.Series(values).nunique() < FEWEST_VALUES:
            return [1.0] * len(values)
        return self.generator.uniform(1 - SPREAD, 1 + SPREAD, len(values)).tolist()

    def of_text(self, name: str, cells: Sequence[str]) -> list[str]:
        """Change the numbers of a column of text. Each keeps its decimals and its decimal mark."""
        changed = []
        for cell, factor in zip(cells, self.factors(name, cells), strict=True):
            number = _NUMBER.fullmatch(cell.strip())
            if number is None or factor == 1:
                changed.append(cell)
                continue
            value = float(cell.replace(",", ".")) * factor
            text = f"{value:.{len(number['decimals'] or '')}f}"
            changed.append(text.replace(".", ",") if "," in cell else text)
        return changed


def _change_text_table(path: Path, change: Change) -> None:
    # Latin-1 maps each byte to one character, so the file's own encoding is kept.
    lines = [line.decode("latin-1") for line in path.read_bytes().splitlines() if line.strip()]
    delimiter = max(",;\t", key=lines[0].count)
    if delimiter not in lines[0]:
        delimiter, lines = " ", [line.strip() for line in lines]
    rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " "))
    if all(_NUMBER.fullmatch(cell) for cell in rows[0]):
        header, names = [], [f"V{number}" for number in range(1, len(rows[0]) + 1)]
    else:
        header = [lines[0] + "\n"]
        names = [name.encode("latin-1").decode("utf-8-sig", "replace") for name in rows.pop(0)]
    columns = zip(*change.without_area(rows), strict=True)
    changed = [change.of_text(name, cells) for name, cells in zip(names, columns, strict=True)]
    with path.open("w", encoding="latin-1", newline="") as file:
        file.writelines(header)
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerows(zip(*changed, strict=True))


def _change_dbf(path: Path, change: Change) -> None:
    """Edit the records in place, since the width of a field decides its type in R."""
    content = path.read_bytes()
    count, header_size, record_size = struct.unpack_from("<IHH", content, 4)
    starts = change.without_area(range(header_size, header_size + count * record_size, record_size))
    records = [bytearray(content[start : start + record_size]) for start in starts]
    descriptor, end = _DBF_FIELD_BYTES, 1  # a record opens with the flag of deletion
    while content[descriptor] != ord("\r"):
        name, kind, width = struct.unpack_from("<11sc4xB", content, descriptor)
        descriptor, start, end = descriptor + _DBF_FIELD_BYTES, end, end + width
        if kind in (b"N", b"F"):
            cells = [record[start:end].decode("latin-1") for record in records]
            changed = change.of_text(name.split(b"\0")[0].decode("latin-1"), cells)
            for record, cell in zip(records, changed, strict=True):
                if len(cell) <= width:  # a number that would outgrow its field is kept
                    record[start:end] = cell.rjust(width).encode("latin-1")
    header = content[:4] + struct.pack("<I", len(records)) + content[8:header_size]
    path.write_bytes(header + b"".join(records) + b"\x1a")


def _change_shapefile(path: Path, change: Change) -> None:
    if change.row is not None:
        shapes = pyogrio.read_dataframe(path, columns=[])
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")  # the .prj is left as it is
            draft = Path(folder) / "shapes.shp"
            pyogrio.write_dataframe(shapes.iloc[change.without_area(range(len(shapes)))], draft)
            for suffix in (".shp", ".shx"):
                shutil.copyfile(draft.with_suffix(suffix), path.with_suffix(suffix))
    _change_dbf(path.with_suffix(".dbf"), change)


def _change_layers(path: Path, change: Change) -> None:
    """Change each layer of a GeoPackage or a GeoJSON file. Only the first can lose an area."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / path.name
        for position, (layer, _) in enumerate(pyogrio.list_layers(path)):
            frame = pyogrio.read_dataframe(path, layer=layer)
            if position == 0:
                frame = frame.iloc[change.without_area(range(len(frame)))].copy()
            for name, column in frame.select_dtypes("number").items():
                values = column * change.factors(name, column.tolist())
                is_whole = column.dtype.kind in "iu"
                frame[name] = (values.round() if is_whole else values).astype(column.dtype)
            geometry_name = pyogrio.read_info(path, layer=layer)["geometry_name"]
            options = {"GEOMETRY_NAME": geometry_name} if geometry_name else {}
            pyogrio.write_dataframe(frame, draft, layer=layer, layer_options=options)
        shutil.copyfile(draft, path)


def _change_workbook(path: Path, change: Change) -> None:
    """Change each sheet, whose first row is its header. Only the first can lose an area."""
    workbook = openpyxl.load_workbook(path, data_only=True)
    if change.row is not None:
        workbook.worksheets[0].delete_rows(change.row + 2)
    for sheet in workbook.worksheets:
        for header, *cells in sheet.iter_cols():
            factors = change.factors(str(header.value), [cell.value for cell in cells])
            for cell, factor in zip(cells, factors, strict=True):
                if type(cell.value) is int:
                    cell.value = round(cell.value * factor)
                elif type(cell.value) is float:
                    cell.value *= factor
    workbook.save(path)


def _change_r_objects(path: Path, change: Change) -> None:
    row_in_r = 0 if change.row is None else change.row + 1
    numbers = (row_in_r, change.generator.integers(2**31), SPREAD, FEWEST_VALUES)
    program = Path(__file__).with_name("changing.R")
    rscript = rscript_on_path()
    words = [rscript, program, path, *map(str, numbers), *change.keep]
    subprocess.run(words, env=environment_for(rscript), check=True)


def _remaining_ids(ids: list[str], change: Change) -> dict[str, str]:
    """Map the id of each remaining area to its new id. Ids that count the rows still do so."""
    remaining = change.without_area(ids)
    for first in (0, 1):
        if ids == [str(first + position) for position in range(len(ids))]:
            return dict(zip(remaining, ids[:-1], strict=True))
    return dict(zip(remaining, remaining, strict=True))


def _write_links(path: Path, header: str, count: int, lines: list[str]) -> None:
    words = header.split()
    words[0 if len(words) == 1 else 1] = str(count)
    path.write_text("\n".join([" ".join(words), *lines]) + "\n")


def _change_gal(path: Path, change: Change) -> None:
    if change.row is None:
        return
    header, body = path.read_text().split("\n", 1)
    words, neighbours = iter(body.split()), {}
    for area in words:
        neighbours[area] = [next(words) for _ in range(int(next(words)))]
    new_ids, lines = _remaining_ids(list(neighbours), change), []
    for area, new_id in new_ids.items():
        linked = [new_ids[other] for other in neighbours[area] if other in new_ids]
        lines += [f"{new_id} {len(linked)}", " ".join(linked)]
    _write_links(path, header, len(new_ids), lines)


def _change_gwt(path: Path, change: Change) -> None:
    if change.row is None:
        return
    header, *body = path.read_text().strip().splitlines()
    links = [line.split() for line in body]
    new_ids = _remaining_ids(list(dict.fromkeys(origin for origin, _, _ in links)), change)
    lines = [
        f"{new_ids[origin]} {new_ids[destination]} {weight}"
        for origin, destination, weight in links
        if origin in new_ids and destination in new_ids
    ]
    _write_links(path, header, len(new_ids), lines)


_CHANGERS: dict[str, Callable[[Path, Change], None]] = {
    **dict.fromkeys((".csv", ".tsv", ".dat"), _change_text_table),
    **dict.fromkeys((".gpkg", ".geojson"), _change_layers),
    **dict.fromkeys((".rds", ".rdata", ".rda"), _change_r_objects),
    ".shp": _change_shapefile,
    ".dbf": _change_dbf,
    ".xlsx": _change_workbook,
    ".gal": _change_gal,
    ".gwt": _change_gwt,
}


def write_changed_copy(source: Source, folder: Path) -> None:
    """Copy a script's folder, and change every file of data in the copy, always in the same way."""
    shutil.copytree(source.folder, folder)
    unreached = set(source.areas)
    for path in sorted(folder.rglob("*")):
        name, suffix = path.relative_to(folder).as_posix(), path.suffix.lower()
        is_part_of_shapefile = suffix == ".dbf" and path.with_suffix(".shp").exists()
        if path.is_file() and suffix in _CHANGERS and not is_part_of_shapefile:
            row = source.row if name in source.areas else None
            generator = np.random.default_rng(zlib.crc32(name.encode()))
            _CHANGERS[suffix](path, Change(row, source.keep, generator))
            unreached.discard(name)
    if unreached:
        raise InputError(f"cannot drop an area from {min(unreached)}: its format is not handled")
