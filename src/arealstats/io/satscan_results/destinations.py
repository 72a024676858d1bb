"""Where the result files go, and how they take the place of an earlier run's.

Callers such as rsatscan ignore the exit status, and read whichever files they find. So the files of
an earlier run are renamed before anything can fail, and are deleted only once they are replaced.
"""

import os
import re
import stat
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from arealstats.core.errors import InputError, warn
from arealstats.core.files import check_output, replacing
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.file_names import places_for, with_todays_date
from arealstats.io.satscan.settings import Settings
from arealstats.io.satscan_results.output_settings import KML_ENDINGS, TABLE_ENDINGS

REPORT = ""  # in the place of an ending, this stands for the report itself
EARLIER = ".earlier"  # is added to the name of an earlier run's file
_NAMES_A_FILE = re.compile(r"(?!ResultsFile$)\w*File(name)?\d*", re.IGNORECASE)
_BESIDE_A_SHAPEFILE = (".shx", ".dbf", ".prj", ".cpg")


def _report_path(settings: Settings, folder: Path) -> Path:
    """Put a bare name beside the parameter file, and take a path from the working folder."""
    written = with_todays_date(settings[prm.RESULTS_FILE].strip('"'))
    on_windows = PureWindowsPath(written)
    if on_windows.name in ("", "..") or written.endswith(("/", "\\")):
        raise settings.wrong(prm.RESULTS_FILE, "must name the file of the report")
    if on_windows.name == written:
        return folder / written
    stated = Path(written.replace("\\", "/"))
    if os.path.isdir(stated.parent):
        return stated
    instead = folder / (on_windows.name if on_windows.drive and os.name != "nt" else stated)
    if not os.path.isdir(instead.parent):
        raise settings.wrong(prm.RESULTS_FILE, "is in a folder that does not exist")
    warn(
        f"the folder of {settings.stated(prm.RESULTS_FILE)} does not exist here, so the results "
        f"go to {instead}"
    )
    return instead


def _named_inputs(settings: Settings, file: Path) -> list[Path]:
    """List the parameter file and every file that it may mean, whether it is used or not."""
    named = [
        place
        for name, value in settings.lines.values()
        if _NAMES_A_FILE.fullmatch(name)
        for place in places_for(value, file.parent)
    ]
    shapefiles = [path for path in named if path.suffix.lower() == ".shp"]
    beside = [path.with_suffix(ending) for path in shapefiles for ending in _BESIDE_A_SHAPEFILE]
    return [path for path in (file, *named, *beside) if os.path.isfile(path)]


@dataclass(frozen=True)
class Destinations:
    """The report's path, after which the other files are named, and the files to leave alone."""

    report: Path
    inputs: list[Path]

    @classmethod
    def of(cls, settings: Settings) -> "Destinations":
        """Find the report's place, and refuse it if it cannot be written."""
        assert settings.file is not None
        report = _report_path(settings, settings.file.parent)
        destinations = cls(report, _named_inputs(settings, settings.file))
        with settings.depending_on(prm.RESULTS_FILE):
            destinations.check([REPORT])
        return destinations

    def path(self, ending: str) -> Path:
        """Return the path of the file with this ending."""
        return self.report if ending == REPORT else self.report.with_name(self.report.stem + ending)

    def check(self, endings: Iterable[str]) -> None:
        """Refuse a file that cannot be written, that is an input, or that is also the report."""
        for ending in endings:
            if ending != REPORT and self.path(ending) == self.report:
                raise InputError(f"the report and a map would both be {self.report}")
            check_output(self.path(ending), self.inputs)

    def _maps_of_earlier_report(self) -> list[str]:
        """Return the endings of the maps that it lists. Any other may be the user's own map."""
        report = self.report.read_bytes() if os.path.isfile(self.report) else b""
        return [end for end in KML_ENDINGS if os.fsencode(self.path(end).name) in report]

    def set_earlier_files_aside(self) -> dict[str, Path]:
        """Rename the files that an earlier run left. Return their new paths, by ending."""
        aside = {}
        for ending in (*TABLE_ENDINGS, *self._maps_of_earlier_report(), REPORT):
            path = Path(os.path.realpath(self.path(ending)))
            if os.path.isfile(path) and not any(map(path.samefile, self.inputs)):
                renamed = check_output(path.with_name(path.name + EARLIER), self.inputs)
                aside[ending] = path.replace(renamed)
        return aside

    def write(self, contents: Mapping[str, bytes], earlier: Mapping[str, Path]) -> list[Path]:
        """Write every file or none, the report last, and delete the earlier ones they replace."""
        self.check(contents)
        with ExitStack() as drafts:  # the last that is entered is the first to take its place
            for ending in sorted(contents, key=lambda ending: ending != REPORT):
                draft = drafts.enter_context(replacing(self.path(ending)))
                draft.write_bytes(contents[ending])
                if ending in earlier:  # keep its permissions, so that a private file stays private
                    draft.chmod(stat.S_IMODE(earlier[ending].stat().st_mode) | stat.S_IWUSR)
        for ending in contents.keys() & earlier.keys():
            earlier[ending].unlink()
        return [self.path(ending) for ending in contents]
