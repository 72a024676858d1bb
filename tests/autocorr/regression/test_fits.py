"""Reading the residuals of regressions, as users fit them with statsmodels."""

import pytest
import statsmodels.formula.api as smf

import arealstats as ar
from arealstats import crosscheck


def index_of(residuals, listw):
    u = residuals[listw.ids].to_numpy()
    return u @ ar.listw2mat(listw) @ u / (u @ u)


@pytest.mark.parametrize("kind", ["residuals", "rstandard", "rstudent", "function"])
def test_resfun_gives_the_index_of_statsmodels_residuals(kind, city, listw):
    frame = city.sort_values("INC")
    weighted = kind in ("residuals", "function")
    fit = (
        smf.wls("CRIME ~ INC", frame, weights=frame.AREA)
        if weighted
        else smf.ols("CRIME ~ INC", frame)
    )
    fit = fit.fit()
    if weighted:
        residuals = fit.resid if kind == "residuals" else fit.resid**3
    else:
        table = fit.get_influence().summary_frame()
        residuals = table["standard_resid" if kind == "rstandard" else "student_resid"]
    resfun = (lambda fit: (fit.resid**3).sort_values()) if kind == "function" else kind
    test = ar.lm_morantest(fit, listw, resfun=resfun)
    assert test.estimate == pytest.approx(index_of(residuals, listw), rel=1e-10)


@pytest.mark.r("spdep")
@pytest.mark.parametrize("resfun", ["residuals", "rstudent", lambda fit: fit.resid**3])
def test_resfun_of_a_weighted_fit_with_a_gap_is_rs(resfun, city, listw):
    frame = city.assign(INC=city.INC.mask(city.index == "n9"))
    fit = smf.wls("CRIME ~ INC", frame, weights=frame.AREA).fit()
    assert crosscheck.compare(ar.lm_morantest, fit, listw, resfun=resfun).passed


def test_refusals_name_their_cause(city, listw):
    fit = smf.ols("CRIME ~ INC", city).fit()
    with pytest.raises(ar.InputError, match="case weights"):
        ar.lm_rstests(smf.wls("CRIME ~ INC", city, weights=city.AREA).fit(), listw)
    with pytest.raises(ar.InputError, match="regressors are Intercept, INC"):
        ar.sd_rstests(fit, listw, durbin="~ HOVAL")
    with pytest.raises(ar.InputError, match="no regressor to lag"):
        ar.sd_rstests(smf.ols("CRIME ~ 1", city).fit(), listw)
    with pytest.raises(ar.InputError, match="one value for each"):
        ar.lm_morantest(fit, listw, resfun=lambda fit: [1, 2])
    alone = smf.ols("CRIME ~ INC + own", city.assign(own=city.index == "n4")).fit()
    with pytest.raises(ar.InputError, match=r"undefined in .*n4"):
        ar.lm_morantest(alone, listw, resfun="rstandard")
