"""The settings of SaTScan's parameter files, and what each means to us.

To support a setting that sets a field of `ScanOptions`, add its row with that `option`, and take
its name out of `MUST_BE_OFF` or `UNUSED` below. It is then read, checked, passed to the scan and
named in the scan's messages. A setting that is nowhere in this module is refused.
"""

import re
from dataclasses import replace
from enum import IntEnum
from functools import cache
from typing import Literal, TypeAlias

from arealstats.core.dates import STEP
from arealstats.io.satscan.setting_kinds import (
    LARGEST_COUNT,
    Character,
    Choice,
    Number,
    Percentage,
    Setting,
    Several,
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


IN_SPACE = (Analysis.SPATIAL, Analysis.SPACETIME, Analysis.PROSPECTIVE)
IN_SPACE_AND_TIME = (Analysis.SPACETIME, Analysis.PROSPECTIVE)
PROSPECTIVE = (Analysis.PROSPECTIVE, Analysis.PROSPECTIVE_TEMPORAL)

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

COMBINE = Setting("MultipleDataSetsPurposeType", "Multiple Data Sets",
                  Choice({0: "multivariate", 1: "adjustment"}), "0", option="combine")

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

# These choose the zones; `places.py` makes the option from them.
USES_GRID = Setting("UseGridFile", "Input", Switch(), "n", analyses=IN_SPACE)
GRID_FILE = Setting("GridFile", "Input", Text(), stands_for=("centres",))
USES_NETWORK = Setting("UseLocationsNetworkFile", "Locations Network", Switch(), "n",
                       analyses=IN_SPACE)
NETWORK_FILE = Setting("LocationsNetworkFilename", "Locations Network", Text())
USES_NEIGHBOURS = Setting("UseNeighborsFile", "Spatial Neighbors", Switch(), "n", analyses=IN_SPACE)
NEIGHBOURS_FILE = Setting("NeighborsFilename", "Spatial Neighbors", Text())
ELLIPTIC = Setting("SpatialWindowShapeType", "Spatial Window", _ZERO_OR_ONE, "0", analyses=IN_SPACE)
PENALTY = Setting("NonCompactnessPenalty", "Spatial Window", Choice({0: 0.0, 1: 0.5, 2: 1.0}), "1")
SHAPES = Setting("EllipseShapes", "Elliptic Scan", Several(Number(low=1)))
ANGLES = Setting("EllipseAngles", "Elliptic Scan", Several(Whole(low=1, high=3600)))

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
LIMITS_HIGH_RISK = Setting("RiskLimitHighClusters", "Cluster Restrictions", Switch(), "n")
MIN_RISK = Setting("RiskThresholdHighClusters", "Cluster Restrictions", Number(low=1), "1",
                   option="min_rr", needs=LIMITS_HIGH_RISK)
LIMITS_LOW_RISK = Setting("RiskLimitLowClusters", "Cluster Restrictions", Switch(), "n")
MAX_RISK = Setting("RiskThresholdLowClusters", "Cluster Restrictions", Number(low=0, high=1), "1",
                   option="max_rr", needs=LIMITS_LOW_RISK)

TREND = Setting("TimeTrendAdjustmentType", "Space and Time Adjustments", Choice(TRENDS), "0",
                stands_for=("time_adjustment",), ignored_by=("permutation",))
TREND_PERCENT = Setting("TimeTrendPercentage", "Space and Time Adjustments", Number(above=-100))
WEEKLY = Setting("AdjustForWeeklyTrends", "Space and Time Adjustments", Switch(), "n",
                 option="day_of_week")
SPACE_ADJUSTMENT = Setting("SpatialAdjustmentType", "Space and Time Adjustments",
                           Choice({0: "none", 1: "stratified", 2: "nonparametric"}), "0",
                           option="space_adjustment", analyses=IN_SPACE,
                           ignored_by=("bernoulli", "permutation"))

PVALUES = Setting("PValueReportType", "Inference", Choice(_PVALUES), "0", option="pvalues")
REPLICATES = Setting("MonteCarloReps", "Inference", Whole(), "999", option="nsim")
ITERATES = Setting("IterativeScan", "Inference", Switch(), "n")
ITERATIONS = Setting("IterativeScanMaxIterations", "Inference", Whole(low=1), option="iterations",
                     needs=ITERATES)
ITERATION_ALPHA = Setting("IterativeScanMaxPValue", "Inference", Number(low=0, high=1), "0.05",
                          option="iteration_alpha", needs=ITERATES)
SEED = Setting("RandomSeed", "Run Options", Whole(low=-(2**63), high=2**64), "0")

FREQUENCY = Setting("ProspectiveFrequencyType", "Miscellaneous Analysis", Choice(_DAYS_BETWEEN),
                    "0")
FREQUENCY_COUNT = Setting("ProspectiveFrequency", "Miscellaneous Analysis",
                          Number(above=0, high=LARGEST_COUNT), "1")

SECONDARY = Setting("ReportHierarchicalClusters", "Spatial Output", Switch(), "y",
                    option="hierarchical", analyses=IN_SPACE)
OVERLAP = Setting("CriteriaForReportingSecondaryClusters", "Spatial Output", Choice(_OVERLAPS), "0",
                  option="overlap")
GINI = Setting("ReportGiniClusters", "Spatial Output", Switch(), "n", option="gini",
               analyses=(Analysis.SPATIAL,), ignored_by=("normal", "exponential"))
GINI_SIZES = Setting("SpatialMaxima", "Spatial Output", Several(Percentage()),
                     "1,2,3,4,5,6,8,10,12,15,20,25,30,40,50", option="gini_sizes", needs=GINI)
GINI_ALPHA = Setting("GiniIndexClustersPValueCutOff", "Spatial Output", Number(low=0, high=1),
                     "0.05", option="gini_alpha", needs=GINI)
GINI_REPORT = Setting("GiniIndexClusterReportingType", "Spatial Output",
                      Choice({0: "optimal", 1: "all"}), "0", option="gini_report", needs=GINI)
LIMITS_REPORTED = Setting("UseReportOnlySmallerClusters", "Spatial Output", Switch(), "n",
                          analyses=IN_SPACE)
REPORTED_POPULATION = Setting("MaxSpatialSizeInPopulationAtRisk_Reported", "Spatial Output",
                              Percentage(), "50", option="reported_ubpop", needs=LIMITS_REPORTED)
LIMITS_REPORTED_RADIUS = Setting("UseDistanceFromCenterOption_Reported", "Spatial Output", Switch(),
                                 "n", needs=LIMITS_REPORTED)
REPORTED_RADIUS = Setting("MaxSpatialSizeInDistanceFromCenter_Reported", "Spatial Output",
                          Number(low=0), option="reported_radius", needs=LIMITS_REPORTED_RADIUS)

# The layout that SaTScan's import wizard writes for a data file, such as CaseFile-SourceSkip.
SOURCE_TYPE = Setting("SourceType", "Input", Choice({0: "csv", 1: "dbase", 2: "shapefile"}))
SOURCE_DELIMITER = Setting("SourceDelimiter", "Input", Character(), " ")
SOURCE_QUOTE = Setting("SourceGrouper", "Input", Character(), '"')
SOURCE_SKIP = Setting("SourceSkip", "Input", Whole(), "0")
SOURCE_HEADER = Setting("SourceFirstRowHeader", "Input", Switch(), "n")
SOURCE_FIELDS = Setting("SourceFieldMap", "Input", Text())
# fmt: on

SUPPORTED: tuple[Setting[object], ...] = tuple(
    row for row in globals().values() if isinstance(row, Setting)
)


@cache
def of_data_set(data_file: Setting[str], number: int) -> Setting[str]:
    """Return the setting that names a file of one data set, such as ``CaseFile2``."""
    if number == 1:
        return data_file
    return replace(data_file, name=f"{data_file.name}{number}", section="Multiple Data Sets")


def name_of_data_set(number: int) -> Setting[str]:
    """Return the setting that holds a data set's name."""
    return Setting(f"DataSet{number}-Name", "Multiple Data Sets", Text(), f"Data Set #{number}")


# The files of a further data set, with its number.
FILE_OF_DATA_SET = re.compile(r"(?:Case|Control|Population)File([2-9]|[1-9]\d{1,3})", re.IGNORECASE)

# Settings that are not supported, with the analyses whose clusters they change unless they are off.
MUST_BE_OFF: dict[str, tuple[Analysis, ...]] = {
    "UseMetaLocationsFile": IN_SPACE,
    "UseMaxCirclePopulationFileOption": IN_SPACE,
    "MultipleCoordinatesType": IN_SPACE,
    "IncludePurelyTemporal": IN_SPACE_AND_TIME,
    "IncludePurelySpatial": IN_SPACE_AND_TIME,
    "IsotonicScan": (Analysis.SPATIAL,),
    "UseAdjustmentsByRRFile": tuple(Analysis),
    "SimulatedDataMethodType": tuple(Analysis),
    "AdjustForEarlierAnalyses": PROSPECTIVE,
}
# The same, for those that count only while a switch is on.
MUST_BE_OFF_WITH = {"UseMaxCirclePopulationFileOption_Reported": LIMITS_REPORTED}
# A power evaluation is further output, unless its method puts it in the place of the analysis.
EVALUATES_POWER = Setting("PerformPowerEvaluation", "Power Evaluation", Switch(), "n")
POWER_METHOD = Setting("PowerEvaluationsMethod", "Power Evaluation", Number(), "0")

# Settings that cannot change the clusters, or can only together with one that must be off.
UNUSED = re.compile(
    r"""(Case|Control|Population|Coordinates|Grid)File\d*-Source\w+ | TimeTrendType | Version
    | ReportGumbel | EarlyTerminationThreshold | TimeStratifiedAdjLength
    | MaxCirclePopulationFile[-\w]* | Max(Spatial)?SizeInMaxCircle\w+
    | (Neighbors|LocationsNetwork)Filename-Source\w+
    | (MetaLocations|AlternativeHypothesis)Filename[-\w]*
    | AdjustmentsByKnown[-\w]+ | MultipleLocationsFile[-\w]* | Interval(Start|End)Range
    | ProspectiveStartDate | SimulatedDataInputFilename | Polygons?\d*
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
