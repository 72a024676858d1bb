"""The study in a parameter file: reading it into observations and options, and running it."""

from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from arealstats.core.account import Account, account, announce, note, taking_notes
from arealstats.core.errors import InputError, in_settings
from arealstats.core.types import Workers
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.data_files import DataFiles
from arealstats.io.satscan.events import EventReader
from arealstats.io.satscan.observations import read_observations
from arealstats.io.satscan.options import read_options
from arealstats.io.satscan.places import Places, files_of_places, read_places
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import ANOTHER_STUDY, SettingError, Settings, read_settings
from arealstats.io.satscan.timing import DATE_SETTINGS, Timing, read_timing, read_windows
from arealstats.io.study.study import Study
from arealstats.random.stream import Seed
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.inputs.periods import Windows
from arealstats.scan.methods.combinations import check_combination
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import ScanResult


def _data_settings(settings: Settings) -> list[Setting[object]]:
    """List the settings to name if the data do not suit the analysis."""
    files = [prm.CASE_FILE]
    if settings[prm.MODEL] == "poisson":
        files.append(prm.POPULATION_FILE)
    elif settings[prm.MODEL] == "bernoulli":
        files.append(prm.CONTROL_FILE)
    files = [prm.of_data_set(file, number) for number in settings.data_sets for file in files]
    if settings[prm.ANALYSIS] in prm.IN_SPACE:
        files += files_of_places(settings)
    return [prm.ANALYSIS, prm.MODEL, *files, *DATE_SETTINGS]


@dataclass(frozen=True)
class ParameterScan:
    """The scan that a parameter file asks for, ready to be run."""

    settings: Settings
    observations: Observations
    options: ScanOptions
    read: Account

    def run(self, *, nsim: int | None, seed: Seed, cl: Workers | None) -> ScanResult:
        """Scan as the file says. `nsim` and `seed` replace the file's, unless they are None."""
        wording = self.settings.wording()
        if nsim is None:
            nsim = self.options.nsim
        else:
            del wording["nsim"]  # a message about it is then about the caller's own argument
        if seed is None:
            seed = np.random.default_rng(abs(self.settings[prm.SEED]))
        with in_settings(wording), taking_notes():
            options = replace(self.options, nsim=nsim, seed=seed, cl=cl)
            _take_notes_of(self.read)
            with self.settings.depending_on(*_data_settings(self.settings)):
                return scan_observations(self.observations, options)


def _take_notes_of(read: Account) -> None:
    """Have the scan's account begin with the reader's. Several notes may share one rule."""
    if read.rules:
        for message, rule in zip_longest(read.notes, read.rules, fillvalue=read.rules[-1]):
            note(rule, message)


def _read_data_sets(
    files: DataFiles, places: Places | None, timing: Timing, windows: Windows
) -> Observations:
    """Return the first data set, which holds any further ones."""
    locations, points = (None, None) if places is None else (places.locations, places.points)
    longlat = locations is not None and locations.longlat
    with files.settings.depending_on(*_data_settings(files.settings)):
        first, *further = (
            replace(
                read_observations(EventReader(files, locations, timing, number), points),
                windows=windows,
                longlat=longlat,
            )
            for number in files.settings.data_sets
        )
    return replace(first, further_sets=tuple(further))


def _warn_of_unverified_overlap(settings: Settings, options: ScanOptions) -> None:
    """Warn of the settings under which SaTScan has listed other clusters, for no known cause."""
    goes_by_centres = options.overlap not in ("shared area", "nothing")
    if settings[prm.MODEL] == "multinomial" and goes_by_centres and options.zones is not None:
        announce(
            "overlap not verified",
            f"under the multinomial model, with {settings.stated(prm.OVERLAP)} and zones other "
            "than circles around the locations, the secondary clusters can differ from SaTScan's",
        )


def _read(file: Path, settings: Settings, encoding: str | None) -> Study:
    analysis = settings[prm.ANALYSIS]
    if settings[prm.MODEL] == "permutation" and analysis not in prm.IN_SPACE_AND_TIME:
        raise settings.wrong(prm.MODEL, f"needs a space-time analysis, {prm.ANALYSIS.name}=3 or 4")
    files, timing = DataFiles(settings, encoding), read_timing(settings)
    windows, options = (
        read_windows(settings, timing.periods),
        read_options(settings, timing.periods),
    )
    places = read_places(files) if analysis in prm.IN_SPACE else None
    locations = None if places is None else places.locations
    if places is not None:
        options = replace(options, zones=places.zones)
        _warn_of_unverified_overlap(settings, options)
    observations = _read_data_sets(files, places, timing, windows)
    try:
        check_combination(observations, options)
    except InputError as error:
        raise SettingError(f"{file}: {error}. {ANOTHER_STUDY}") from None
    read = account(
        areas=None if locations is None else len(locations.table),
        cases=sum(one.cases.count.sum() for one in (observations, *observations.further_sets)),
        periods=len(timing.periods) if len(timing.periods) > 1 else None,
    )
    study = Study(
        areas=pd.DataFrame(index=observations.ids),
        read=read,
        files=(file, *files.paths),
        longlat=observations.longlat,
        prepared=ParameterScan(settings, observations, options, read),
    )
    if locations is None or not locations.has_coordinates:
        return study
    return replace(study, areas=locations.table, x="x", y="y", merged=locations.merged)


def read_data_files(file: Path, settings: Settings, encoding: str | None) -> Study:
    """Read the study that the settings of a parameter file describe."""
    with in_settings(settings.wording()), taking_notes():
        return _read(file, settings, encoding)


def read_parameter_file(file: Path, encoding: str | None) -> Study:
    """Read a parameter file and its data files."""
    return read_data_files(file, read_settings(file, encoding), encoding)
