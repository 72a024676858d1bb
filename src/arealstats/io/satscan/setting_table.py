"""The settings of SaTScan's parameter files, and what each means to us.

To support a setting that sets a field of `ScanOptions`, add its row with that `option`, and take
its name out of `MUST_BE_OFF` or `UNUSED` below. It is then read, checked, passed to the scan and
named in the scan's messages. A setting that is nowhere in this module is refused.
"""

import re
from enum import IntEnum
from typing import Literal, TypeAlias

from arealstats.core.dates import STEP
from arealstats.io.satscan.setting_kinds import (
    LARGEST_COUNT,
    Character,
    Choice,
    Number,
    Percentage,
    Setting,
    Switch,
    Text,
    Whole,
)
from arealstats.scan.inputs.observations import CountModel, ValueModel
from arealstats.scan.options import Overlap, PValues


class Analysis(IntEnum):
    """The supported values of ``AnalysisType``."""

    SPATIAL = 1
    TEMPORAL = 2
    SPACETIME = 3
    PROSPECTIVE = 4
    PROSPECTIVE_TEMPORAL = 6


Trend: TypeAlias = Literal["none", "given", "fitted", "nonparametric"]

_UNITS = {1: "year", 2: "month", 3: "day", 4: STEP}
_MODELS: dict[int, CountModel | ValueModel] = {
    0: "poisson",
    1: "bernoulli",
    2: "permutation",
    3: "ordinal",
    4: "exponential",
    5: "normal",
    7: "multinomial",
}
TRENDS: dict[int, Trend] = {0: "none", 2: "given", 3: "fitted", 4: "nonparametric"}
_OVERLAPS: dict[int, Overlap] = {
    0: "shared area",
    1: "either centre",
    2: "own centre",
    3: "other's centre",
    4: "both centres",
    5: "nothing",
}
# 2 asks SaTScan to stop its replicates early, which we never do.
_PVALUES: dict[int, PValues] = {
    0: "gumbel if rare",
    1: "monte carlo",
    2: "monte carlo",
    3: "gumbel",
}
# None is one analysis in each period. The others are daily, weekly, monthly, quarterly and yearly.
_DAYS_BETWEEN = {0: None, 1: 1.0, 2: 365.25 / 52, 3: 365.25 / 12, 4: 365.25 / 4, 5: 365.25}
_ZERO_OR_ONE = Choice({0: False, 1: True})

# A row has the name, the section, the kind of value, the default, and what the setting sets.
# fmt: off
CASE_FILE = Setting("CaseFile", "Input", Text())
CONTROL_FILE = Setting("ControlFile", "Input", Text())
POPULATION_FILE = Setting("PopulationFile", "Input", Text())
COORDINATES_FILE = Setting("CoordinatesFile", "Input", Text())
LONGLAT = Setting("CoordinatesType", "Input", _ZERO_OR_ONE, "1", stands_for=("longlat",))
PRECISION = Setting("PrecisionCaseTimes", "Input", Choice({0: None, **_UNITS}), "0")
START = Setting("StartDate", "Input", Text(), stands_for=("start",))
END = Setting("EndDate", "Input", Text(), stands_for=("end",))

ANALYSIS = Setting("AnalysisType", "Analysis", Choice({kind.value: kind for kind in Analysis}), "1")
MODEL = Setting("ModelType", "Analysis", Choice(_MODELS), "0")
RATES = Setting("ScanAreas", "Analysis", Choice({1: "high", 2: "low", 3: "both"}), "1",
                option="rates")
UNIT = Setting("TimeAggregationUnits", "Analysis", Choice(_UNITS))
LENGTH = Setting("TimeAggregationLength", "Analysis", Whole(low=1), "1",
                 stands_for=("unit", "length"))

SKIPS_OUTSIDE_PERIOD = Setting("StudyPeriodCheckType", "Data Checking", _ZERO_OR_ONE, "0")
SKIPS_UNPLACED = Setting("GeographicalCoordinatesCheckType", "Data Checking", _ZERO_OR_ONE, "0")

MAX_POPULATION = Setting("MaxSpatialSizeInPopulationAtRisk", "Spatial Window", Percentage(), "50",
                         option="ubpop")
LIMITS_RADIUS = Setting("UseDistanceFromCenterOption", "Spatial Window", Switch(), "n")
MAX_RADIUS = Setting("MaxSpatialSizeInDistanceFromCenter", "Spatial Window", Number(low=0),
                     option="max_radius", needs=LIMITS_RADIUS)

MIN_DURATION = Setting("MinimumTemporalClusterSize", "Temporal Window", Whole(low=1), "1",
                       stands_for=("min_duration",))
DURATION_IN_UNITS = Setting("MaxTemporalSizeInterpretation", "Temporal Window", _ZERO_OR_ONE, "0")
# MaxTemporalSize is a percentage of the study or a number of units, so it has a row for each.
MAX_DURATION_SHARE = Setting("MaxTemporalSize", "Temporal Window", Percentage(), "50")
MAX_DURATION = Setting("MaxTemporalSize", "Temporal Window", Number(low=1, high=LARGEST_COUNT),
                       "50", stands_for=("max_duration",))
ONLY_ALIVE = Setting("IncludeClusters", "Temporal Window", _ZERO_OR_ONE, "0")

MIN_HIGH_CASES = Setting("MinimumCasesInHighRateClusters", "Cluster Restrictions", Whole(), "2",
                         option="min_cases")
MIN_LOW_CASES = Setting("MinimumCasesInLowRateClusters", "Cluster Restrictions", Whole(), "0",
                        option="min_low_cases")

TREND = Setting("TimeTrendAdjustmentType", "Space and Time Adjustments", Choice(TRENDS), "0",
                stands_for=("time_adjustment",))
TREND_PERCENT = Setting("TimeTrendPercentage", "Space and Time Adjustments", Number(above=-100))
WEEKLY = Setting("AdjustForWeeklyTrends", "Space and Time Adjustments", Switch(), "n",
                 option="day_of_week")

PVALUES = Setting("PValueReportType", "Inference", Choice(_PVALUES), "0", option="pvalues")
REPLICATES = Setting("MonteCarloReps", "Inference", Whole(), "999", option="nsim")
SEED = Setting("RandomSeed", "Run Options", Whole(low=-(2**63), high=2**64), "0")

FREQUENCY = Setting("ProspectiveFrequencyType", "Miscellaneous Analysis", Choice(_DAYS_BETWEEN),
                    "0")
FREQUENCY_COUNT = Setting("ProspectiveFrequency", "Miscellaneous Analysis",
                          Number(above=0, high=LARGEST_COUNT), "1")

SECONDARY = Setting("ReportHierarchicalClusters", "Spatial Output", Switch(), "y")
OVERLAP = Setting("CriteriaForReportingSecondaryClusters", "Spatial Output", Choice(_OVERLAPS), "0",
                  option="overlap")

# The layout that SaTScan's import wizard writes for a data file, such as CaseFile-SourceSkip.
SOURCE_TYPE = Setting("SourceType", "Input", Choice({0: "csv"}))
SOURCE_DELIMITER = Setting("SourceDelimiter", "Input", Character(), " ")
SOURCE_QUOTE = Setting("SourceGrouper", "Input", Character(), '"')
SOURCE_SKIP = Setting("SourceSkip", "Input", Whole(), "0")
SOURCE_HEADER = Setting("SourceFirstRowHeader", "Input", Switch(), "n")
SOURCE_FIELDS = Setting("SourceFieldMap", "Input", Text())
# fmt: on

SUPPORTED: tuple[Setting[object], ...] = tuple(
    row for row in globals().values() if isinstance(row, Setting)
)

IN_SPACE = (Analysis.SPATIAL, Analysis.SPACETIME, Analysis.PROSPECTIVE)
IN_SPACE_AND_TIME = (Analysis.SPACETIME, Analysis.PROSPECTIVE)
PROSPECTIVE = (Analysis.PROSPECTIVE, Analysis.PROSPECTIVE_TEMPORAL)

# Settings that are not supported, with the analyses whose clusters they change unless they are off.
MUST_BE_OFF: dict[str, tuple[Analysis, ...]] = {
    "UseGridFile": IN_SPACE,
    "UseNeighborsFile": IN_SPACE,
    "UseMetaLocationsFile": IN_SPACE,
    "UseLocationsNetworkFile": IN_SPACE,
    "UseMaxCirclePopulationFileOption": IN_SPACE,
    "SpatialWindowShapeType": IN_SPACE,
    "UseReportOnlySmallerClusters": IN_SPACE,
    "MultipleCoordinatesType": IN_SPACE,
    "IncludePurelyTemporal": IN_SPACE_AND_TIME,
    "IncludePurelySpatial": IN_SPACE_AND_TIME,
    "SpatialAdjustmentType": IN_SPACE_AND_TIME,
    "IsotonicScan": (Analysis.SPATIAL,),
    "ReportGiniClusters": (Analysis.SPATIAL,),
    "RiskLimitHighClusters": tuple(Analysis),
    "RiskLimitLowClusters": tuple(Analysis),
    "UseAdjustmentsByRRFile": tuple(Analysis),
    "IterativeScan": tuple(Analysis),
    "SimulatedDataMethodType": tuple(Analysis),
    "AdjustForEarlierAnalyses": PROSPECTIVE,
}
# A power evaluation is further output, unless its method puts it in the place of the analysis.
EVALUATES_POWER = Setting("PerformPowerEvaluation", "Power Evaluation", Switch(), "n")
POWER_METHOD = Setting("PowerEvaluationsMethod", "Power Evaluation", Number(), "0")

# Settings that cannot change the clusters, or can only together with one that must be off.
UNUSED = re.compile(
    r"""(Case|Control|Population|Coordinates)File-Source\w+ | MaxSpatialSizeIn\w+
    | UseDistanceFromCenterOption\w+ | TimeTrendType | Version | ReportGumbel
    | EarlyTerminationThreshold | TimeStratifiedAdjLength | GridFile[-\w]*
    | MaxCirclePopulationFile[-\w]* | UseMaxCirclePopulationFileOption_Reported
    | MaxSizeInMaxCircle\w+
    | (Neighbors|MetaLocations|LocationsNetwork|AlternativeHypothesis)Filename[-\w]*
    | AdjustmentsByKnown[-\w]+ | MultipleLocationsFile[-\w]* | MultipleDataSetsPurposeType
    | NonCompactnessPenalty | Ellipse(Shapes|Angles) | Interval(Start|End)Range
    | RiskThreshold\w+ | ProspectiveStartDate | IterativeScanMax\w+
    | SimulatedDataInputFilename | GiniIndex\w+ | SpatialMaxima | Polygons?\d*
    | PurposeLocationsNetworkFile | NumberParallelProcesses | ExecutionType | SuppressWarnings
    | RandomlyGenerateSeed | EarlySimulationTermination | ValidateParameters | LLR[12]""",
    re.IGNORECASE | re.VERBOSE,
)
# Where the result files go. `satscan_results.output_settings` has the rows that choose among them.
RESULTS_FILE = Setting("ResultsFile", "Output", Text())
# Settings about further files, pictures and messages, or about further analyses after the scan.
FURTHER_OUTPUT = re.compile(
    r"""Results\w+ | Output\w+ | MostLikelyCluster\w+ | CensusAreas\w+
    | IncludeRelativeRisks\w+ | SaveSim\w+ | Launch\w+ | \w*KML\w* | TemporalGraph\w+
    | CriticalValue\w* | ReportClusterRank | PrintAscii\w+ | Email\w+ | CustomEmail\w*
    | LineList\w+ | Cutoff\w+ | ClusterSignificance\w+ | LogRunToHistoryFile | DataSet\d+-Name
    | ReportGiniIndexCoeff\w+ | PrintSimulatedDataToFile | SimulatedDataOutputFilename
    | \w*Drilldown\w* | \w*Oliveira\w* | NumBootstrapReplications | PValues2PrespecifiedLLRs
    | \w*Power(Evaluation|Estimation|Replications)\w*""",
    re.IGNORECASE | re.VERBOSE,
)
