"""The columns and the rows of SaTScan's five tables."""

from collections.abc import Callable
from functools import partial

from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan_results import output_settings as output
from arealstats.io.satscan_results.design import Design
from arealstats.io.satscan_results.figures import Findings
from arealstats.io.satscan_results.locations import cluster_locations, risk_estimates
from arealstats.io.satscan_results.numbers import rounded
from arealstats.io.satscan_results.table_formats import Field, Table, fields_named

# What the table of locations calls a figure of the cluster, and the same figure of one location.
_IN_LOCATION_TABLE = {
    "OBSERVED": ("CLU_OBS", "LOC_OBS"),
    "EXPECTED": ("CLU_EXP", "LOC_EXP"),
    "ODE": ("CLU_ODE", "LOC_ODE"),
    "REL_RISK": ("CLU_RR", "LOC_RR"),
    "POPULATION": ("CLU_POP", "LOC_POP"),
    "MEAN_IN": ("CLU_MEAN_I", "LOC_MEAN"),
    "MEAN_OUT": ("CLU_MEAN_O", None),
}


def _figure_columns(design: Design) -> list[str]:
    """Name the figures of one data set, or of one category."""
    if design.model == "normal":
        return ["OBSERVED", "MEAN_IN", "MEAN_OUT", "VARIANCE", "STD"]
    names = ["OBSERVED", "EXPECTED", "ODE"]
    if design.model not in ("permutation", "exponential"):
        names.append("REL_RISK")
    if design.has_population:
        names.append("POPULATION")
    return names


def reports_gumbel(design: Design) -> bool:
    """Tell whether a Gumbel p-value stands beside the Monte Carlo one."""
    is_standard = design.settings.written(prm.PVALUES) in ("1", "2")
    return is_standard and design.settings[output.GUMBEL]


def _significance_fields(design: Design) -> dict[str, Field]:
    pvalue = Field(decimals=17, in_text=partial(rounded, digits=len(str(design.replicates))))
    fields = {"P_VALUE": pvalue}
    if design.is_prospective:
        fields |= fields_named("RECURR_INT")
    if reports_gumbel(design):
        fields["GBL_PVALUE"] = pvalue
    return fields


def _place_columns(design: Design) -> list[str]:
    if not design.has_coordinates:
        return []
    centre = ["LATITUDE", "LONGITUDE"] if design.is_on_the_earth else ["X", "Y"]
    size = ["E_MINOR", "E_MAJOR", "E_ANGLE", "E_SHAPE"] if design.is_elliptic else ["RADIUS"]
    return [*centre, *size, "SPAN"]


def statistic_columns(design: Design) -> list[str]:
    """Name a cluster's scores. That of an ellipse is given without its penalty, and with it."""
    if not design.has_likelihood_ratio:
        return ["TEST_STAT"]
    return ["LLR", "TEST_STAT"] if design.in_space and design.settings[prm.ELLIPTIC] else ["LLR"]


def cluster_table(findings: Findings) -> Table:
    """Return ``.col``, which has a row for each cluster."""
    design = findings.design
    fields = fields_named(
        *("CLUSTER", "LOC_ID", *_place_columns(design), "START_DATE", "END_DATE", "NUMBER_LOC"),
        *statistic_columns(design),
    )
    figures = _figure_columns(design) if design.has_one_set_of_figures else []
    fields |= _significance_fields(design) | fields_named(*figures, "GINI_CLUST")
    return Table(fields, [found.overall | found.sets[0].rows[0] for found in findings.clusters])


def stratified_table(findings: Findings) -> Table:
    """Return ``.sci``, which has a row for each cluster, data set and category."""
    design = findings.design
    fields = fields_named("CLUSTER", "DATASET", "CATEGORY", *_figure_columns(design))
    if "POPULATION" in fields:
        fields["POPULATION"] = Field()
    if design.model == "bernoulli" or design.has_categories:
        fields |= fields_named("PCT_CASES")
    rows = [
        {"CLUSTER": found.number, "DATASET": number, "CATEGORY": category}
        | (row if figures.is_counted else {})
        for found in findings.clusters
        for number, figures in enumerate(found.sets, start=1)
        for category, row in enumerate(figures.rows, start=1)
    ]
    return Table(fields, rows)


def location_table(findings: Findings) -> Table:
    """Return ``.gis``, which has a row for each location of each cluster."""
    design = findings.design
    figures = _figure_columns(design) if design.has_one_set_of_figures else []
    names = {name: _IN_LOCATION_TABLE[name] for name in figures if name in _IN_LOCATION_TABLE}
    of_cluster = {name: new for name, (new, _) in names.items()}
    of_location = {name: new for name, (_, new) in names.items() if new is not None}
    place = ["LOC_LAT", "LOC_LONG"] if design.is_on_the_earth else ["LOC_X", "LOC_Y"]
    fields = fields_named("LOC_ID", "CLUSTER") | _significance_fields(design)
    fields |= fields_named(
        *of_cluster.values(),
        *of_location.values(),
        *(place if design.has_coordinates else []),
        "GINI_CLUST",
    )
    rows = [
        found.overall
        | {new: found.sets[0].rows[0][name] for name, new in of_cluster.items()}
        | {of_location.get(name, name): cell for name, cell in location.items()}
        for found in findings.clusters
        for location in cluster_locations(findings, found)
    ]
    return Table(fields, rows)


def risk_table(findings: Findings) -> Table:
    """Return ``.rr``, which has a row for each location of the study in each data set."""
    design = findings.design
    names = ["MEAN", "STD"] if design.model == "normal" else ["OBSERVED", "EXPECTED", "ODE"]
    if design.model not in ("normal", "permutation"):
        names.append("REL_RISK")
    if len(design.data_sets) > 1:
        names.insert(0, "DATASET")
    return Table(fields_named("LOC_ID", *names), risk_estimates(findings))


def replicate_table(findings: Findings) -> Table:
    """Return ``.llr``, which has each replicate's highest score, iteration by iteration."""
    scan, design = findings.scan, findings.design
    is_penalised = design.is_elliptic and design.settings[prm.PENALTY] > 0
    name = "LLR" if design.has_likelihood_ratio and not is_penalised else "TST_STAT"
    runs = [iteration.simulations for iteration in scan.iterations] or [scan.simulations]
    return Table(fields_named(name), [{name: score} for run in runs for score in run.tolist()])


TABLES: dict[str, Callable[[Findings], Table]] = {
    "col": cluster_table,
    "sci": stratified_table,
    "gis": location_table,
    "rr": risk_table,
    "llr": replicate_table,
}
