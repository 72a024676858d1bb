"""The settings of one study: reading a parameter file, and naming its settings in errors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from arealstats.core.errors import InputError, SizeError, listing, warn
from arealstats.io.formats.text import read_text
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.setting_kinds import (
    NO,
    YES,
    BadValueError,
    Setting,
    UnsupportedValueError,
)

Value = TypeVar("Value")
_LONGEST_VALUE_SHOWN = 200
ANOTHER_STUDY = (
    "Turning a setting off, or changing it, gives another study, whose clusters and p-values may "
    "differ"
)


class SettingError(InputError):
    """A refusal that already names the settings that led to it."""


class _SettingSizeError(SettingError, SizeError):
    """The same, for a study that is too large."""


def _stated(name: str, value: str) -> str:
    if len(value) > _LONGEST_VALUE_SHOWN:
        value = f"{value[:_LONGEST_VALUE_SHOWN]}..."
    return f"{name}={value}" if value else name


@dataclass(frozen=True)
class Settings:
    """The settings of a study. ``settings[row]`` is the checked value of a row of the table.

    Attributes
    ----------
    file : Path or None
        The parameter file. None for a case file alone, whose messages then name no settings.
    lines : mapping
        Each setting's name and value as they were written, by its name in lower case.
    """

    file: Path | None
    lines: Mapping[str, tuple[str, str]]

    def __getitem__(self, setting: Setting[Value]) -> Value:
        try:
            return setting.kind.read(self.written(setting) or setting.default)
        except UnsupportedValueError as problem:
            raise self.unsupported(setting, str(problem)) from None
        except BadValueError as problem:
            raise self.wrong(setting, str(problem)) from None

    def written(self, setting: Setting[object]) -> str:
        """Return a setting's value as it was written, or "" if it was left out."""
        return self.lines.get(setting.name.casefold(), ("", ""))[1]

    def uses(self, setting: Setting[object]) -> bool:
        """Tell whether a setting plays a part in this analysis, with the switches as they are."""
        if setting.analyses is not None and self[prm.ANALYSIS] not in setting.analyses:
            return False
        if self[prm.MODEL] in setting.ignored_by:
            return False
        return setting.needs is None or self.is_on(setting.needs)

    def is_on(self, switch: Setting[bool]) -> bool:
        """Tell whether a switch plays a part, and is on."""
        return self.uses(switch) and self[switch]

    @property
    def data_sets(self) -> range:
        """The numbers of the data sets, from 1 to the highest for which a file is named."""
        numbers = [
            int(named[1])
            for name, value in self.lines.values()
            if value and (named := prm.FILE_OF_DATA_SET.fullmatch(name))
        ]
        return range(1, max(numbers, default=1) + 1)

    def stated(self, setting: Setting[object]) -> str:
        """Write a setting with its value for a message, or its name alone if it has none."""
        return _stated(setting.name, self.written(setting))

    def wrong(self, setting: Setting[object], problem: str) -> InputError:
        """Return an error that names a setting."""
        return SettingError(f"{self.file}: {self.stated(setting)} {problem}")

    def unsupported(self, setting: Setting[object], problem: str) -> InputError:
        """Return the refusal of a setting that SaTScan would follow."""
        return self.wrong(setting, f"{problem}. {ANOTHER_STUDY}")

    def wording(self) -> dict[str, str]:
        """Return what messages should write in place of each of the library's arguments."""
        return {
            argument: self.stated(setting)
            for setting in prm.SUPPORTED
            for argument in (setting.option, *setting.stands_for)
            if argument is not None
        }

    @contextmanager
    def depending_on(self, *settings: Setting[object]) -> Iterator[None]:
        """Add these settings to any refusal from a step that knows nothing of parameter files.

        Where such steps are nested, only the innermost names its settings.
        """
        try:
            yield
        except InputError as error:
            if self.file is None or isinstance(error, SettingError):
                raise
            stated = [self.stated(setting) for setting in settings if self.written(setting)]
            message = f"{error} ({self.file} has {listing(stated, 20) or 'the default settings'})"
            kind = _SettingSizeError if isinstance(error, SizeError) else SettingError
            raise kind(message) from None


def refuse_unsupported(settings: Settings) -> None:
    """Refuse, all at once, the settings that are not supported and could change the clusters."""
    analysis = settings[prm.ANALYSIS]
    supported = {setting.name.casefold() for setting in prm.SUPPORTED}
    must_be_off = {name.casefold(): analyses for name, analyses in prm.MUST_BE_OFF.items()}
    off_with = {name.casefold(): switch for name, switch in prm.MUST_BE_OFF_WITH.items()}
    refused = []
    for key, (name, value) in settings.lines.items():
        if key in must_be_off:
            is_refused = analysis in must_be_off[key] and value.casefold() not in NO
        elif key in off_with:
            is_refused = settings.is_on(off_with[key]) and value.casefold() not in NO
        elif (
            key in supported
            or prm.UNUSED.fullmatch(name)
            or prm.FURTHER_OUTPUT.fullmatch(name)
            or prm.FILE_OF_DATA_SET.fullmatch(name)
        ):
            is_refused = False
        else:  # an unknown setting
            is_refused = bool(value)
        if is_refused:
            refused.append(_stated(name, value))
    if settings[prm.EVALUATES_POWER] and settings[prm.POWER_METHOD] != 0:
        refused.append(settings.stated(prm.POWER_METHOD))
    if refused:
        raise InputError(
            f"{settings.file} has settings that are not supported, and could change the clusters: "
            f"{listing(refused, 30)}. {ANOTHER_STUDY}"
        )


def further_output(settings: Settings) -> list[str]:
    """Name the switches that are on, and that ask for further files, messages or analyses."""
    return [
        name
        for name, value in settings.lines.values()
        if prm.FURTHER_OUTPUT.fullmatch(name) and value.casefold() in ("y", "yes")
    ]


def _warn_of_further_output(settings: Settings) -> None:
    wanted = further_output(settings)
    if settings.written(prm.RESULTS_FILE).casefold() not in NO:
        wanted.insert(0, prm.RESULTS_FILE.name)
    if wanted:
        warn(
            "these settings only concern SaTScan's further output, which is not made: "
            f"{listing(wanted, 8)}. `arealstats satscan` writes the result files"
        )


def parse_settings(
    file: Path, encoding: str | None, overrides: Mapping[str, str] | None = None
) -> Settings:
    """Read a parameter file without judging its settings. `overrides` replace some, by name.

    A setting's name may be in any case, and in any section.
    """
    lines: dict[str, tuple[str, str]] = {}
    for number, line in enumerate(read_text(file, encoding).split("\n"), start=1):
        name, equals, value = (part.strip() for part in line.partition("="))
        if not line.strip() or name.startswith((";", "#", "[")):
            continue
        if not equals:
            raise InputError(
                f"{file}, line {number}: expected Name=value, as SaTScan writes from version 5; "
                f"got {line[:40]!r}"
            )
        if lines.setdefault(name.casefold(), (name, value))[1] != value:
            raise InputError(f"{file}, line {number}: {name} is set twice, to different values")
    if lines.get("earlysimulationtermination", ("", ""))[1].casefold() in YES:
        # Versions 7 and 8 ask in this way for the p-values that later ones number 2.
        lines.setdefault(prm.PVALUES.name.casefold(), (prm.PVALUES.name, "2"))
    for name, value in (overrides or {}).items():
        lines[name.casefold()] = (name, value)
    return Settings(file, lines)


def read_settings(file: Path, encoding: str | None) -> Settings:
    """Read a parameter file for a scan that writes no result files."""
    settings = parse_settings(file, encoding)
    refuse_unsupported(settings)
    _warn_of_further_output(settings)
    return settings


def settings_without_a_file(values: Mapping[Setting[object], str]) -> Settings:
    """Return the default settings, but for those that are given."""
    return Settings(None, {row.name.casefold(): (row.name, text) for row, text in values.items()})
