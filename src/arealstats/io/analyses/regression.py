"""A regression on a study's areas: least squares, the tests of its residuals, and a model."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats import regression
from arealstats.autocorr import AnalyticTest, ScoreTests, lm_morantest, lm_rstests
from arealstats.core import checks
from arealstats.core.errors import InputError, SizeError, spelt, warn
from arealstats.core.results import ResultFrame
from arealstats.core.types import NaAction
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.calls import with_options_it_takes
from arealstats.io.analyses.linking import NeighbourRule, WeightRule, study_weights
from arealstats.io.analyses.model_choice import suggestion
from arealstats.io.analyses.model_columns import checked_formula, variables_of
from arealstats.io.analyses.parameters import documented
from arealstats.io.output.attaching import fit_by_area
from arealstats.io.study.options import refuse
from arealstats.io.study.study import Study, require_area_data, with_names
from arealstats.random.stream import RStream, Seed
from arealstats.regression import SpatialModel
from arealstats.regression.algebra.spectra import is_symmetric
from arealstats.regression.effects import KINDS
from arealstats.regression.specification import Durbin
from arealstats.weights import Weights

ModelName: TypeAlias = Literal["lag", "error", "sac", "slx", "car", "stsls", "gm"]

_FITTERS: dict[str, Callable[..., SpatialModel]] = {
    "lag": regression.lagsarlm,
    "error": regression.errorsarlm,
    "sac": regression.sacsarlm,
    "slx": regression.lm_slx,
    "car": regression.spautolm,
    "stsls": regression.stsls,
    "gm": regression.gm_errorsar,
}
_WIDTH = 80  # as the summary of a model has it


@dataclass(frozen=True, eq=False, repr=False)
class StudyRegression:
    """A regression by least squares, the tests of its residuals, and any spatial model.

    Attributes
    ----------
    least_squares : SpatialModel
        The fit of `lm`. In its formula any dot is spelt out.
    moran : AnalyticTest
        `lm_morantest` of its residuals.
    score_tests : ScoreTests or None
        The five tests of `lm_rstests`, which do not hold with case weights.
    suggestion : str
        A sentence on the model that the tests point to, or that they do not decide.
    model : SpatialModel or None
        The model that was asked for.
    impacts : ResultFrame or None
        Its `impacts`, if it has a lagged response or lagged regressors.
    table : DataFrame
        Each area's ``fitted`` and ``residual``, and any ``name``. They are those of `model` if
        there is one, and those of least squares are then ``ols_fitted`` and ``ols_residual``.
    """

    least_squares: SpatialModel
    moran: AnalyticTest
    score_tests: ScoreTests | None
    suggestion: str
    model: SpatialModel | None
    impacts: ResultFrame | None
    table: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each area."""
        return self.table

    def __repr__(self) -> str:
        parts = [self.least_squares.summary(), self.moran, self.score_tests]
        texts = [str(part) for part in parts if part is not None]
        texts.append(f"\n{textwrap.fill(self.suggestion, _WIDTH)}")
        if self.model is not None:
            texts.append(self.model.summary())
        if self.impacts is not None:
            texts.append(_impacts_text(self.impacts))
        return "\n".join(texts).lstrip("\n")


def _impacts_text(impacts: ResultFrame) -> str:
    """Write a line for each kind of impact of each term."""
    endings = {"": "impact", "_se": "std_error", "_low": "2.5%", "_high": "97.5%"}
    columns = {
        heading: impacts[[f"{kind}{ending}" for kind in KINDS]].to_numpy().ravel()
        for ending, heading in endings.items()
        if f"total{ending}" in impacts
    }
    table = pd.DataFrame(columns, pd.MultiIndex.from_product([impacts.index.rename(None), KINDS]))
    title = "Impacts, which are to be read in place of the coefficients"
    return f"\n\t{title}\n\n{table.to_string(float_format='{:.5g}'.format)}"


def _check_options(model: str | None, durbin: Durbin | None, case_weights: str | None) -> None:
    """Refuse the options that the model has no use for."""
    if not isinstance(case_weights, str | None):
        raise InputError("case_weights must be a column's name, or an R expression of the columns")
    if model is None:
        if durbin is not None:
            raise InputError(f"{spelt('durbin')} needs a model, such as {spelt('model', 'lag')}")
        return
    accepted = inspect.signature(_FITTERS[checks.choice("model", model, ModelName)]).parameters
    if durbin is not None and "durbin" not in accepted:
        refuse(spelt("model", model), ["durbin"])
    if case_weights is not None and "weights" not in accepted:
        refuse(spelt("model", model), ["case_weights"])


def _require_symmetry(listw: Weights) -> None:
    if not is_symmetric(listw.sparse):
        raise InputError(
            f"{spelt('model', 'car')} needs symmetric weights, and these are not; use "
            f"{spelt('style', 'B')}, with neighbours by contiguity or by {spelt('distance')}"
        )


def _impacts_of(model: SpatialModel, nsim: int, seed: Seed) -> ResultFrame | None:
    """Return the impacts, if anything spills over. A fit that can have none is still shown."""
    if model.rho is None and not model.specification.lagged:
        return None
    can_draw = nsim > 0 and not np.isnan(model.covariance.to_numpy()).any()
    if isinstance(seed, int):  # checked here, so that a bad seed is an error and not a warning
        seed = RStream(seed)
    try:
        return regression.impacts(model, r=nsim if can_draw else None, seed=seed)
    except SizeError:
        raise
    except InputError as error:
        warn(f"the impacts are left out: {error}")
        return None


@documented
def regress_study(
    study: Study,
    formula: str,
    *,
    model: ModelName | None = None,
    durbin: Durbin | None = None,
    case_weights: str | None = None,
    neighbours: NeighbourRule | None = None,
    weights: WeightRule | None = None,
    nsim: int = 999,
    na_action: NaAction | None = None,
    seed: Seed = None,
) -> StudyRegression:
    """Fit least squares, test its residuals, and fit a spatial model: ``arealstats regress``.

    Parameters
    ----------
    formula : str
        R's formula, of the columns of the study's areas. A dot leaves out the columns that label,
        locate or weigh the areas, and a warning says which it stands for.
    model : {"lag", "error", "sac", "slx", "car", "stsls", "gm"}, optional
        Also fit `lagsarlm`, `errorsarlm`, `sacsarlm`, `lm_slx`, `spautolm` with the family "CAR",
        `stsls` or `gm_errorsar`. The tests never choose one for you.
    durbin : bool, str or list of str, optional
        Add the spatial lags of all the regressors, or of some, as ``"a + b"``.
    case_weights : str, optional
        A column, or an R expression of the columns, in inverse proportion to each area's variance.
    nsim : int
        The draws for the limits of the impacts of a lagged response. With 0 they have no limits.
    na_action : str, optional
        "fail" refuses missing values, and "omit" leaves their areas out. By default they are left
        out with a warning, as in R.

    Returns
    -------
    StudyRegression
        The fits, the tests and the impacts.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("columbus"))
    >>> round(ar.regress_study(study, "CRIME ~ INC + HOVAL", model="lag").model.rho, 4)
    0.4233
    """
    check_study(study)
    require_area_data(study)
    _check_options(model, durbin, case_weights)
    if study.per is not None:
        raise InputError(
            f"a regression does not take {spelt('per')}; write a rate in the formula, as "
            "I(1000 * cases / people)"
        )
    if checks.integer(spelt("nsim"), nsim, low=0) == 1:
        raise InputError(f"{spelt('nsim')} must be 0, or at least 2")
    if na_action is not None:
        checks.choice(spelt("na_action"), na_action, NaAction)
    formula = checked_formula(study, formula, case_weights)
    if study.pop and study.pop not in variables_of(formula, case_weights):
        warn(
            f"{spelt('pop')} does not enter the model; to weigh the areas by {study.pop!r}, "
            f"use {spelt('case_weights')}"
        )
    listw = study_weights(study, neighbours, weights)
    if model == "car" and case_weights is None:
        _require_symmetry(listw)
    plain = regression.lm(formula, study.areas, weights=case_weights, na_action=na_action)
    moran = lm_morantest(plain, listw)
    tests = lm_rstests(plain, listw, test="all") if case_weights is None else None
    table, spatial, impacts = fit_by_area(plain), None, None
    if model is not None:
        spatial = with_options_it_takes(
            _FITTERS[model],
            formula,
            study.areas,
            listw,
            durbin=durbin,
            weights=case_weights,
            family="CAR",  # which only spautolm takes
            na_action="omit",  # least squares has already refused any gaps, or warned of them
        )
        table = fit_by_area(spatial).join(table.add_prefix("ols_"))
        impacts = _impacts_of(spatial, nsim, seed)
    return StudyRegression(
        least_squares=plain,
        moran=moran,
        score_tests=tests,
        suggestion=suggestion(moran, tests),
        model=spatial,
        impacts=impacts,
        table=with_names(table, study),
    )
