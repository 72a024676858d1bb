"""Power studies, against published figures."""

import numpy as np
import pytest

import arealstats as ar
from validation import power


def test_the_published_relative_risk():
    assert ar.relative_risk_for_power(19_000, 203_000, 406) == pytest.approx(2.0648, abs=5e-5)


def test_the_published_hexagon_study():
    study = power.study(ar.scan_test, power.ROUND, 406, type="binomial")
    assert power.ROUND.sum() == 19
    for name, published in {"power": 0.939, "sensitivity": 0.868, "ppv": 0.873}.items():
        # The published figure has a Monte Carlo error of the same size as this one.
        assert abs(getattr(study, name) - published) < 3 * np.sqrt(2) * getattr(study, f"{name}_se")


def test_the_censored_scan_recovers_what_censoring_hides():
    few = {"ndata": 100, "nsim": 99}
    plain = power.study(
        ar.scan_test,
        power.ROUND,
        2030,
        transform=lambda c: power.capped(c, flagged=False),
        type="binomial",
        **few,
    )
    aware = power.study(
        ar.censored_scan_test,
        power.ROUND,
        2030,
        transform=lambda c: power.capped(c, flagged=True),
        **few,
    )
    assert (aware.to_frame().estimate > plain.to_frame().estimate).all()


@pytest.mark.parametrize(
    "name", ["flex", "uls", "fast", "edmst", "precog", "cepp", "bn", "zip_scan", "flow_scan"]
)
def test_a_power_study_takes_any_method(name):
    xy, nb = np.c_[np.divmod(np.arange(25), 5)], ar.cell2nb(5, 5)
    options = {"cepp": {"nstar": 300}, "bn": {"cstar": 20}, "flex": {"w": nb, "k": 5}}.get(
        name, {"w": nb} if name in ("uls", "edmst", "precog") else {}
    )
    places = ar.gravity_flow(xy, np.ones(25)) if name == "flow_scan" else xy
    study = ar.power_study(
        getattr(ar, f"{name}_test"),
        places,
        [100] * 25,
        [0, 1, 5],
        150,
        relative_risk=8,
        ndata=10,
        nsim=19,
        seed=1,
        **options,
    )
    assert study.power == 1
    assert study.ppv > 0.6
