"""The known differences of the models excuse only the answers that they explain."""

import arealstats as ar
from arealstats.crosscheck.catalogue import catalogue, records_of
from tests.crosscheck.differences.answers import answer_like, check, is_refused, trial_of
from tests.regression.maps import COLUMBUS, COLUMBUS_W, CRIME

ARGUMENTS = (CRIME, COLUMBUS, COLUMBUS_W)


def recorded(start):
    case = next(case for case in catalogue()["models"] if case.name.startswith(start))
    return case.trial(), records_of("models")[case.name].answer


def test_impacts_of_other_weights():
    check("impacts of other weights", *recorded("impacts[lag B"))
    check("impacts of other weights", *recorded("impacts[SLX with islands"))


def test_draws_of_rho():
    check("draws of rho", *recorded("impacts[stsls, tr"))


def test_the_covariance_of_the_hausman_test():
    check("Hausman covariance", *recorded("hausman_test[error]"))


def test_the_error_of_lambda_by_moments():
    check("error of lambda by moments", *recorded("gm_errorsar[columbus]"))


def test_a_search_that_stopped_short():
    best = ar.lagsarlm(*ARGUMENTS)
    short = ar.lagsarlm(*ARGUMENTS, interval=(best.rho + 1e-3,) * 2)
    theirs = trial_of(ar.lagsarlm, *ARGUMENTS, interval=(short.rho,) * 2)
    check("R's search", trial_of(ar.lagsarlm, *ARGUMENTS), answer_like(theirs))
    check("R's search", trial_of(ar.impacts, best), answer_like(trial_of(ar.impacts, short)))


def test_an_estimate_of_ours_that_fits_less_well_than_rs_is_a_mismatch():
    best = ar.lagsarlm(*ARGUMENTS)
    short = ar.lagsarlm(*ARGUMENTS, interval=(best.rho + 1e-3,) * 2)
    assert is_refused(trial_of(ar.impacts, short), answer_like(trial_of(ar.impacts, best)))
