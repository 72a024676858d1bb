"""The standard analysis of a `Study`."""

from __future__ import annotations

from arealstats.core.errors import InputError, spelt
from arealstats.io.analyses.area_scans import model_options
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.calls import Call
from arealstats.io.analyses.parameters import documented
from arealstats.io.study.distances import in_degrees, measuring
from arealstats.io.study.options import given
from arealstats.io.study.study import Study, check_counts, refuse_suppressed, require_area_data
from arealstats.report.analysis import StandardAnalysis, standard_analysis
from arealstats.weights.structure import WeightsLike


def data_columns(study: Study) -> dict[str, str]:
    """Return the study's columns, each under the name of its argument of `standard_analysis`."""
    if study.at_risk is not None and study.expected is None:  # SaTScan's files, without covariates
        return given({"cases": study.cases, "pop": study.at_risk})
    columns = {"cases": study.cases, "pop": study.pop, "ex": study.expected}
    return given(columns | {"at_risk": study.at_risk, "var": study.var})


def _check_data(study: Study) -> None:
    """Insist on a variable or on counts, without suppressed cells. Other gaps are allowed."""
    require_area_data(study)
    if not data_columns(study):
        raise InputError(
            f"name a column with {spelt('var')}, or counts with {spelt('cases')} and "
            f"{spelt('pop')} or {spelt('ex')}"
        )
    if study.var is None:
        check_counts(study)
    refuse_suppressed(study, study.cases, study.var)


@documented
def analyse_study(study: Study, listw: WeightsLike, **options: object) -> StandardAnalysis:
    """Run the standard analysis of a study, as ``arealstats report`` does.

    Parameters
    ----------
    listw : Weights
        The weights of the tests, as `WeightRule` gives them.
    **options
        Those of `standard_analysis`, such as ``nsim``, ``seed`` and ``ubpop``.

    Returns
    -------
    StandardAnalysis
        Every result that the report shows. `analysis_report` gives its page.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("columbus"), var="crime")
    >>> listw = ar.WeightRule().weights(ar.NeighbourRule().neighbours(study))
    >>> round(ar.analyse_study(study, listw, nsim=99).tests["Moran's I"].estimate, 3)
    0.5
    """
    check_study(study)
    _check_data(study)
    arguments: dict[str, object] = {"listw": listw, "names": study.names, "per": study.per}
    arguments |= {name: study.areas[column] for name, column in data_columns(study).items()}
    if study.var is None:
        arguments |= {"stratified": bool(study.strata), **model_options(study)}
        if (longlat := in_degrees(study)) or study.longlat is False:
            arguments["longlat"] = longlat
    with measuring(study):
        return Call(standard_analysis, [("areas", study.coords)], arguments | options).run()
