"""SaTScan's parameter files: what each setting means to us."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from arealstats.core.account import announce
from arealstats.core.errors import InputError, SizeError, listing, warn
from arealstats.io.formats.text import read_text

MODELS = {
    0: "poisson",
    1: "bernoulli",
    2: "permutation",
    3: "ordinal",
    4: "exponential",
    5: "normal",
    7: "multinomial",
}
SPATIAL, TEMPORAL, SPACETIME, PROSPECTIVE, PROSPECTIVE_TEMPORAL = 1, 2, 3, 4, 6

# Settings that are acted on, or that matter only with one that is refused.
_READ = re.compile(
    r"""(Case|Control|Population|Coordinates)File(-Source\w+)? | PrecisionCaseTimes | StartDate
    | EndDate | CoordinatesType | AnalysisType | ModelType | ScanAreas
    | TimeAggregation(Units|Length) | (StudyPeriod|GeographicalCoordinates)CheckType
    | MaxSpatialSizeIn\w+ | UseDistanceFromCenterOption\w* | MinimumTemporalClusterSize
    | MaxTemporalSize(Interpretation)? | MinimumCasesIn(Low|High)RateClusters
    | TimeTrend(AdjustmentType|Percentage|Type) | AdjustForWeeklyTrends | PValueReportType
    | MonteCarloReps | CriteriaForReportingSecondaryClusters | ReportHierarchicalClusters
    | ProspectiveFrequency(Type)? | IncludeClusters | Version | ReportGumbel
    | EarlyTerminationThreshold | TimeStratifiedAdjLength | GridFile[-\w]*
    | MaxCirclePopulationFile[-\w]* | UseMaxCirclePopulationFileOption_Reported
    | MaxSizeInMaxCircle\w+
    | (Neighbors|MetaLocations|LocationsNetwork|AlternativeHypothesis)Filename[-\w]*
    | AdjustmentsByKnown[-\w]+ | MultipleLocationsFile[-\w]* | MultipleDataSetsPurposeType
    | NonCompactnessPenalty | Ellipse(Shapes|Angles) | Interval(Start|End)Range
    | RiskThreshold\w+ | ProspectiveStartDate | IterativeScanMax\w+
    | SimulatedDataInputFilename | GiniIndex\w+ | SpatialMaxima | Polygons?\d*
    | PurposeLocationsNetworkFile | NumberParallelProcesses | ExecutionType | SuppressWarnings
    | RandomSeed | RandomlyGenerateSeed""",
    re.IGNORECASE | re.VERBOSE,
)
# Settings about further files, pictures and messages, or about further analyses after the scan.
_OUTPUT = re.compile(
    r"""Results\w+ | Output\w+ | MostLikelyCluster\w+ | CensusAreas\w+
    | IncludeRelativeRisks\w+ | SaveSim\w+ | Launch\w+ | \w*KML\w* | TemporalGraph\w+
    | CriticalValue\w* | ReportClusterRank | PrintAscii\w+ | Email\w+ | CustomEmail\w*
    | LineList\w+ | Cutoff\w+ | ClusterSignificance\w+ | LogRunToHistoryFile | DataSet\d+-Name
    | ReportGiniIndexCoeff\w+ | PrintSimulatedDataToFile | SimulatedDataOutputFilename
    | \w*Drilldown\w* | \w*Oliveira\w* | NumBootstrapReplications
    | \w*Power(Evaluation|Estimation|Replications)\w*""",
    re.IGNORECASE | re.VERBOSE,
)
# Settings that would change the clusters unless they are off, and the analyses to which they apply.
_IN_SPACE, _IN_BOTH, _ALL = (
    (SPATIAL, SPACETIME, PROSPECTIVE),
    (SPACETIME, PROSPECTIVE),
    tuple(range(8)),
)
_MUST_BE_OFF = {
    **dict.fromkeys(
        ("UseGridFile", "UseNeighborsFile", "UseMetaLocationsFile", "UseLocationsNetworkFile"),
        _IN_SPACE,
    ),
    **dict.fromkeys(("UseMaxCirclePopulationFileOption", "SpatialWindowShapeType"), _IN_SPACE),
    **dict.fromkeys(("UseReportOnlySmallerClusters", "MultipleCoordinatesType"), _IN_SPACE),
    **dict.fromkeys(
        ("IncludePurelyTemporal", "IncludePurelySpatial", "SpatialAdjustmentType"), _IN_BOTH
    ),
    **dict.fromkeys(("IsotonicScan", "ReportGiniClusters"), (SPATIAL,)),
    **dict.fromkeys(
        ("RiskLimitHighClusters", "RiskLimitLowClusters", "UseAdjustmentsByRRFile"), _ALL
    ),
    **dict.fromkeys(("IterativeScan", "SimulatedDataMethodType"), _ALL),
    "AdjustForEarlierAnalyses": (PROSPECTIVE, PROSPECTIVE_TEMPORAL),
}
_NO, _YES = ("", "n", "no", "0", "false"), ("y", "yes", "1", "true")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
LARGEST_COUNT = 2**31 - 1


class SettingError(InputError):
    """A refusal that already names the settings that led to it."""


class _SettingSizeError(SettingError, SizeError):
    """The same, for a study that is too large."""


@dataclass(frozen=True)
class Settings:
    """The settings of a parameter file, whose names match in any case."""

    file: Path
    values: dict[str, tuple[str, str]]  # by folded name: the name as written, and the value
    found: list[Path] = field(default_factory=list)  # the data files that were asked for

    def text(self, name: str, default: str = "") -> str:
        """Return a setting as written."""
        return self.values.get(name.casefold(), (name, ""))[1] or default

    def stated(self, name: str) -> str:
        """Write a setting with its value for a message, or its name alone if it has none."""
        value = self.text(name)
        if len(value) > 200:
            value = f"{value[:200]}..."
        return f"{name}={value}" if value else name

    def wrong(self, name: str, problem: str) -> InputError:
        """Return an error that names a setting."""
        return SettingError(f"{self.file}: {self.stated(name)} {problem}")

    def of_file(self, name: str) -> list[str]:
        """List a data file's setting, and those of its layout, such as ``CaseFile-SourceSkip``."""
        prefix = f"{name.casefold()}-"
        return [name, *(own for key, (own, _) in self.values.items() if key.startswith(prefix))]

    @contextmanager
    def depending_on(self, *names: str) -> Iterator[None]:
        """Add these settings to any refusal from a step that knows nothing of parameter files.

        Where such steps are nested, only the innermost names its settings.
        """
        try:
            yield
        except SettingError:
            raise
        except InputError as error:
            stated = [self.stated(name) for name in names if self.text(name)]
            message = f"{error} ({self.file} has {listing(stated, 20) or 'the default settings'})"
            kind = _SettingSizeError if isinstance(error, SizeError) else SettingError
            raise kind(message) from None

    def number(
        self,
        name: str,
        default: float | None = None,
        *,
        low: float = -math.inf,
        above: float = -math.inf,
        high: float = math.inf,
    ) -> float:
        """Return a setting that is a finite number: at least `low`, `above`, and at most `high`."""
        written = self.text(name)
        if not written and default is not None:
            return default
        if not (_NUMBER.fullmatch(written) and math.isfinite(value := float(written))):
            raise self.wrong(name, "must be a number" if written else "must be given")
        if not (low <= value <= high and value > above):
            bounds = {"at least": low, "above": above, "at most": high}
            limits = [f"{word} {end:,.0f}" for word, end in bounds.items() if math.isfinite(end)]
            raise self.wrong(name, f"must be {' and '.join(limits)}")
        return value

    def whole(
        self, name: str, default: int | None = None, *, low: int = 0, high: int = LARGEST_COUNT
    ) -> int:
        """Return a setting that is a whole number from `low` to `high`."""
        value = self.number(name, default, low=low, high=high)
        if value != int(value):
            raise self.wrong(name, "must be a whole number")
        return int(value)

    def option(
        self, name: str, supported: range | tuple[int, ...], default: int | None = None
    ) -> int:
        """Return a setting that numbers a choice."""
        value = self.number(name, default)
        if value not in supported:
            raise self.wrong(name, f"is not supported; it may be {listing(supported)}")
        return int(value)

    def character(self, name: str, default: str) -> str:
        """Return a setting that is one character, which may stand in quotes."""
        written = self.text(name, default)
        if len(written) > 2 and written[0] == written[-1] and written[0] in "\"'":
            written = written[1:-1]
        written = written.replace("\\t", "\t")
        if len(written) != 1:
            raise self.wrong(name, "must be one character")
        return written

    def is_on(self, name: str, default: str = "n") -> bool:
        """Return a setting that is yes or no."""
        if self.text(name, default).casefold() not in _NO + _YES:
            raise self.wrong(name, "must be y or n")
        return self.text(name, default).casefold() in _YES

    def path(self, name: str) -> Path:
        """Find a data file where the setting says, or else beside the parameter file."""
        written = self.text(name).strip('"')
        parts, folder = PureWindowsPath(written).parts, self.file.parent
        if not parts:
            raise self.wrong(name, "must name a file")
        found = folder / written.replace("\\", "/")
        # Unlike Path.is_file, this does not raise for a name that the system cannot hold.
        if not os.path.isfile(found):
            if os.path.isdir(found):
                raise self.wrong(name, "is a folder, and must name a file")
            beside = [folder.joinpath(*parts[k:]) for k in range(len(parts) - 1, 0, -1)]
            with suppress(OSError):
                beside += [
                    own for own in folder.iterdir() if own.name.casefold() == parts[-1].casefold()
                ]
            found = next(filter(os.path.isfile, beside), found)
            if not os.path.isfile(found):
                raise self.wrong(
                    name, "does not exist, nor does a file of that name beside the parameter file"
                )
            announce(
                "file found elsewhere",
                f"{name}={written} does not exist here, so {found}, beside the parameter file, was "
                "read",
            )
        self.found.append(found)
        return found


def _check(settings: Settings) -> None:
    """Refuse, all at once, what would change the clusters; and note what only concerns output."""
    analysis = settings.whole("AnalysisType", SPATIAL)
    switches = {name.casefold(): kinds for name, kinds in _MUST_BE_OFF.items()}
    refused, output = [], []
    for key, (name, value) in settings.values.items():
        is_off = value.casefold() in _NO
        if key in switches:
            if analysis in switches[key] and not is_off:
                refused.append(settings.stated(name))
        elif _OUTPUT.fullmatch(name):
            if value.casefold() in ("y", "yes") or (key == "resultsfile" and not is_off):
                output.append(name)
        elif not _READ.fullmatch(name) and value:  # such as CaseFile2, of a second data set
            refused.append(settings.stated(name))
    if settings.is_on("PerformPowerEvaluation") and settings.number("PowerEvaluationsMethod", 0):
        refused.append(settings.stated("PowerEvaluationsMethod"))
    if refused:
        raise InputError(
            f"{settings.file} has settings that are not supported, and could change the clusters: "
            f"{listing(refused, 30)}. Turn them off to run the study without them"
        )
    if output:
        warn(
            "these settings only concern SaTScan's further output, which is not made: "
            f"{listing(output, 8)}"
        )


def read_settings(file: Path, encoding: str | None) -> Settings:
    """Read and check a parameter file."""
    values: dict[str, tuple[str, str]] = {}
    for number, line in enumerate(read_text(file, encoding).split("\n"), start=1):
        name, equals, value = (part.strip() for part in line.partition("="))
        if not line.strip() or name.startswith((";", "#", "[")):
            continue
        if not equals:
            raise InputError(
                f"{file}, line {number}: expected Name=value, as SaTScan writes from version 5; "
                f"got {line[:40]!r}"
            )
        if values.setdefault(name.casefold(), (name, value))[1] != value:
            raise InputError(f"{file}, line {number}: {name} is set twice, to different values")
    settings = Settings(file, values)
    _check(settings)
    return settings
