"""Finding the data files that a study's settings name, and laying out their fields."""

import csv
import os
import re
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError
from arealstats.io.formats.text import read_text
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.dates import UNDATED
from arealstats.io.satscan.file_names import from_working_folder, places_for
from arealstats.io.satscan.records import Records, Rows, split_fields
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import Settings
from arealstats.io.satscan.typed_sources import dbase_rows, shapefile_rows

LEAST_FIELDS = {
    prm.CASE_FILE: 2,
    prm.CONTROL_FILE: 2,
    prm.POPULATION_FILE: 3,
    prm.COORDINATES_FILE: 3,
}
_LAYOUT = (
    prm.SOURCE_TYPE,
    prm.SOURCE_DELIMITER,
    prm.SOURCE_QUOTE,
    prm.SOURCE_SKIP,
    prm.SOURCE_HEADER,
    prm.SOURCE_FIELDS,
)
# What an entry of a field map stands for, if it is not the number of a column.
_CONSTANT_FIELDS = {"onecount": "1", "unspecifiedpopdate": UNDATED, "": "", "0": ""}
_GENERATED_ID = "generatedid"
_SHAPE_FIELDS = {"shapex": 1, "shapey": 0}  # positions in (x, y): SaTScan exchanges the two
_COLUMN_NUMBER = re.compile(r"0*[1-9][0-9]{0,5}")


def _find(settings: Settings, data_file: Setting[str]) -> Path:
    """Find a data file where the setting says, or else beside the parameter file."""
    if settings.file is None:
        return Path(settings[data_file])
    written = settings[data_file].strip('"')
    places = places_for(written, settings.file.parent)
    if not places:
        raise settings.wrong(data_file, "must name a file")
    # Unlike Path.is_file, this does not raise for a name that the system cannot hold.
    stated, found = places[0], next(filter(os.path.isfile, places), None)
    if os.path.isdir(stated):
        raise settings.wrong(data_file, "is a folder, and must name a file")
    if found is None:
        raise settings.wrong(
            data_file, "does not exist, nor does a file of that name beside the parameter file"
        )
    from_here = from_working_folder(written)
    if found not in (stated, from_here):
        announce(
            "file found elsewhere",
            f"{data_file.name}={written} does not exist here, so {found}, beside the parameter "
            "file, was read",
        )
    elif from_here is not None and os.path.isfile(from_here) and not found.samefile(from_here):
        announce(
            "file found twice",
            f"{data_file.name}={written} was taken from the parameter file's folder, as {found}; "
            "SaTScan would read the file with that path from the working folder",
        )
    return found


def _csv_rows(settings: Settings, data_file: Setting[str], lines: list[str]) -> Rows:
    """Split the lines of a file that SaTScan's import wizard described."""
    delimiter = settings[prm.SOURCE_DELIMITER.of(data_file)]
    quote = settings[prm.SOURCE_QUOTE.of(data_file)]
    if quote in (delimiter, " "):
        raise settings.wrong(
            prm.SOURCE_QUOTE.of(data_file),
            f"must differ from a space and from {prm.SOURCE_DELIMITER.of(data_file).name}",
        )
    skip = settings[prm.SOURCE_SKIP.of(data_file)]
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader(lines[skip:], delimiter=delimiter, quotechar=quote, skipinitialspace=True)
    try:
        rows = [
            (skip + reader.line_num, [cell.strip() for cell in row]) for row in reader if any(row)
        ]
    except csv.Error as error:
        raise settings.wrong(data_file, f"cannot be read: {error}") from None
    return dict(rows[1:] if settings[prm.SOURCE_HEADER.of(data_file)] else rows)


def _in_usual_order(
    settings: Settings, data_file: Setting[str], rows: Rows, points: Rows | None = None
) -> Rows:
    """Put the fields in the order of SaTScan's own files, as the wizard's field map says.

    `points` has the x and y of each record of a shapefile.
    """
    field_map = prm.SOURCE_FIELDS.of(data_file)
    sources = [source.strip().casefold() for source in settings[field_map].split(",")]
    named = (*_CONSTANT_FIELDS, _GENERATED_ID, *(() if points is None else _SHAPE_FIELDS))
    if not all(source in named or _COLUMN_NUMBER.fullmatch(source) for source in sources):
        raise settings.wrong(field_map, "is not supported")
    if points is not None and not any(sources):
        raise settings.wrong(field_map, "must be given for a shapefile")
    if set(sources) & set(_SHAPE_FIELDS):
        note(
            "shapeX read as y",
            f"as in SaTScan, shapeX in {field_map.name} is a shape's latitude or y, and shapeY is "
            "its longitude or x",
        )
    if not any(sources):
        return rows

    def cell(source: str, number: int, row: list[str]) -> str:
        if source == _GENERATED_ID:
            return f"location{number}"
        if points is not None and source in _SHAPE_FIELDS:
            return points[number][_SHAPE_FIELDS[source]]
        if source in _CONSTANT_FIELDS:
            return _CONSTANT_FIELDS[source]
        return row[int(source) - 1] if int(source) <= len(row) else ""

    return {
        line: [cell(source, number, row) for source in sources]
        for number, (line, row) in enumerate(rows.items(), start=1)
    }


@dataclass(frozen=True)
class DataFiles:
    """A study's data files. ``files[prm.CASE_FILE]`` gives the records of one, reading it once."""

    settings: Settings
    encoding: str | None
    _records: dict[Setting[str], Records] = field(default_factory=dict)

    def __getitem__(self, data_file: Setting[str]) -> Records:
        if data_file not in self._records:
            self._records[data_file] = self._read(data_file)
        return self._records[data_file]

    def _read(self, data_file: Setting[str]) -> Records:
        settings, path = self.settings, _find(self.settings, data_file)
        source_type = prm.SOURCE_TYPE.of(data_file)
        source = settings[source_type] if settings.written(source_type) else "text"
        if source == "shapefile":
            rows = _in_usual_order(settings, data_file, *shapefile_rows(path, self.encoding))
        elif source == "dbase":
            rows = _in_usual_order(settings, data_file, dbase_rows(path, self.encoding))
        elif source == "csv":
            lines = read_text(path, self.encoding).split("\n")
            rows = _in_usual_order(settings, data_file, _csv_rows(settings, data_file, lines))
        elif path.suffix.lower() in (".dbf", ".shp"):
            raise InputError(
                f"{path} is not text; a dBase file needs {source_type.name}=1, and a shapefile "
                f"{source_type.name}=2, in a parameter file"
            )
        else:
            lines = read_text(path, self.encoding).split("\n")
            rows = split_fields(path, lines, LEAST_FIELDS.get(data_file, 2))
        return Records.from_rows(path, rows)

    @property
    def paths(self) -> list[Path]:
        """The files that have been read, in that order."""
        return [records.file for records in self._records.values()]

    def reading(
        self, data_file: Setting[str], *others: Setting[object]
    ) -> AbstractContextManager[None]:
        """Have a refusal name a data file's setting, those of its layout, and these others."""
        layout = [setting.of(data_file) for setting in _LAYOUT]
        return self.settings.depending_on(data_file, *layout, *others)
