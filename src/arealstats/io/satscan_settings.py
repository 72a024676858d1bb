"""SaTScan's parameter files: what each setting means to us."""

import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from arealstats.core.errors import InputError, listing, warn
from arealstats.io.text import read_text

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


@dataclass(frozen=True)
class Settings:
    """The settings of a parameter file, whose names match in any case."""

    file: Path
    values: dict[str, tuple[str, str]]  # by folded name: the name as written, and the value
    found: list[Path] = field(default_factory=list)  # the data files that were asked for

    def text(self, name: str, default: str = "") -> str:
        """Return a setting as written."""
        return self.values.get(name.casefold(), (name, ""))[1] or default

    def wrong(self, name: str, problem: str) -> InputError:
        """Return an error that names a setting."""
        return InputError(f"{self.file}: {name}={self.text(name)} {problem}")

    def number(self, name: str, default: float | None = None) -> float:
        """Return a setting that is a number."""
        try:
            return float(self.text(name, "" if default is None else str(default)))
        except ValueError:
            raise self.wrong(name, "must be a number") from None

    def option(
        self, name: str, supported: range | tuple[int, ...], default: int | None = None
    ) -> int:
        """Return a setting that numbers a choice."""
        if self.number(name, default) not in supported:
            raise self.wrong(name, f"is not supported; it may be {listing(supported)}")
        return int(self.number(name, default))

    def is_on(self, name: str, default: str = "n") -> bool:
        """Return a setting that is yes or no."""
        if self.text(name, default).casefold() not in _NO + _YES:
            raise self.wrong(name, "must be y or n")
        return self.text(name, default).casefold() in _YES

    def path(self, name: str) -> Path:
        """Find a data file where the setting says, or else beside the parameter file."""
        written = self.text(name).strip('"')
        if not written:
            raise self.wrong(name, "must name a file")
        parts, folder = PureWindowsPath(written).parts, self.file.parent
        found = folder / written.replace("\\", "/")
        if not found.is_file():
            beside = [folder.joinpath(*parts[k:]) for k in range(len(parts) - 1, 0, -1)]
            beside += [
                own for own in folder.iterdir() if own.name.casefold() == parts[-1].casefold()
            ]
            found = next((own for own in beside if own.is_file()), found)
            if not found.is_file():
                raise self.wrong(
                    name, "does not exist, nor does a file of that name beside the parameter file"
                )
            warn(
                f"{name}={written} does not exist here, so {found}, beside the parameter file, was "
                "read"
            )
        self.found.append(found)
        return found


def _check(settings: Settings) -> None:
    """Refuse, all at once, what would change the clusters; and note what only concerns output."""
    analysis = int(settings.number("AnalysisType", SPATIAL))
    switches = {name.casefold(): kinds for name, kinds in _MUST_BE_OFF.items()}
    refused, output = [], []
    for key, (name, value) in settings.values.items():
        is_off = value.casefold() in _NO
        if key in switches:
            refused += [f"{name}={value}"] * (analysis in switches[key] and not is_off)
        elif _OUTPUT.fullmatch(name):
            output += [name] * (
                value.casefold() in ("y", "yes") or (key == "resultsfile" and not is_off)
            )
        elif not _READ.fullmatch(name) and value:  # such as CaseFile2, of a second data set
            refused.append(f"{name}={value}")
    if settings.is_on("PerformPowerEvaluation") and settings.number("PowerEvaluationsMethod", 0):
        refused.append(f"PowerEvaluationsMethod={settings.text('PowerEvaluationsMethod')}")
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
