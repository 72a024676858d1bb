"""Finding the data files that a study's settings name, and laying out their fields."""

import csv
import os
import re
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from arealstats.core.account import announce
from arealstats.io.formats.text import read_text
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.dates import UNDATED
from arealstats.io.satscan.records import Records, Rows, split_fields
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import Settings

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
_COLUMN_NUMBER = re.compile(r"0*[1-9][0-9]{0,5}")


def _find(settings: Settings, data_file: Setting[str]) -> Path:
    """Find a data file where the setting says, or else beside the parameter file."""
    if settings.file is None:
        return Path(settings[data_file])
    written = settings[data_file].strip('"')
    parts, folder = PureWindowsPath(written).parts, settings.file.parent
    if not parts:
        raise settings.wrong(data_file, "must name a file")
    stated = folder / written.replace("\\", "/")
    # Unlike Path.is_file, this does not raise for a name that the system cannot hold.
    if os.path.isfile(stated):
        return stated
    if os.path.isdir(stated):
        raise settings.wrong(data_file, "is a folder, and must name a file")
    beside = [folder.joinpath(*parts[k:]) for k in range(len(parts) - 1, 0, -1)]
    with suppress(OSError):
        beside += [own for own in folder.iterdir() if own.name.casefold() == parts[-1].casefold()]
    found = next(filter(os.path.isfile, beside), None)
    if found is None:
        raise settings.wrong(
            data_file, "does not exist, nor does a file of that name beside the parameter file"
        )
    announce(
        "file found elsewhere",
        f"{data_file.name}={written} does not exist here, so {found}, beside the parameter file, "
        "was read",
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


def _in_usual_order(settings: Settings, data_file: Setting[str], rows: Rows) -> Rows:
    """Put the fields in the order of SaTScan's own files, as the wizard's field map says."""
    field_map = prm.SOURCE_FIELDS.of(data_file)
    sources = [source.strip().casefold() for source in settings[field_map].split(",")]
    named = (*_CONSTANT_FIELDS, _GENERATED_ID)
    if not all(source in named or _COLUMN_NUMBER.fullmatch(source) for source in sources):
        raise settings.wrong(field_map, "is not supported")
    if not any(sources):
        return rows

    def cell(source: str, number: int, row: list[str]) -> str:
        if source == _GENERATED_ID:
            return f"location{number}"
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
        lines = read_text(path, self.encoding).split("\n")
        source_type = prm.SOURCE_TYPE.of(data_file)
        if settings.written(source_type) and settings[source_type] == "csv":
            rows = _in_usual_order(settings, data_file, _csv_rows(settings, data_file, lines))
        else:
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
