"""A parameter file, and a case file alone, each as a `Study`."""

import numpy as np
import pytest

import arealstats as ar
from arealstats.io.satscan.study import study_from_satscan

pytestmark = pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")

# Strata, a census of a named day, a case dated by its year alone, and two ids at one point.
AWKWARD = {
    "geo": ["d 3000 9", "a 0 0", "e 0 0", "b 1000 1", "c 2000 4"],
    "cas": ["a 9 2020 old", "e 4 2021/3 young", "b 2 2022/5/6 old", "d 3 2023/1/1 young"],
    "pop": [
        f"{place} {date} {size + 100 * k} {age}"
        for k, place in enumerate("abcde")
        for date, size in (("2020/8/20", 300), ("2022", 900))
        for age in ("old", "young")
        if (place, age) != ("c", "old")
    ],
}


def run(study, **given):
    return study.prepared.run(**{"nsim": None, "seed": None, "cl": None} | given)


def test_a_case_file_alone_gives_the_figures_of_its_parameter_file(small_study):
    file = small_study(AWKWARD, AnalysisType=1, StartDate="2020/6/1")
    scan = ar.run_satscan(file)
    alone = study_from_satscan(
        file.with_suffix(".cas"), pop=file.with_suffix(".pop"), start="2020/6/1"
    )
    best, row = scan.clusters[0], alone.areas.loc["a"]
    assert (best.ids, best.cases, row.cases) == (["a", "e"], 13, 13)
    assert [row.population, row.expected] == pytest.approx([best.population, best.expected], 1e-12)
    assert alone.merged == scan.merged == {"a": ["a", "e"]}
    assert sorted(alone.read.notes) == sorted(scan.read.notes)
    assert sorted(alone.read.rules) == ["censuses averaged", "shared locations merged"]
    assert sorted(scan.read.rules) == sorted(alone.read.rules)


def test_what_a_case_file_says_of_its_columns(small_study):
    cas = small_study().with_suffix(".cas")
    plain = study_from_satscan(cas, pop=cas.with_suffix(".pop"))
    assert (plain.type, plain.expected, plain.prepared) == ("poisson", None, None)
    assert [file.name for file in plain.files] == ["s.cas", "s.geo", "s.pop"]
    assert study_from_satscan(cas, ctl=cas.with_suffix(".ctl")).type == "binomial"
    small_study(AWKWARD)
    adjusted = study_from_satscan(cas, pop=cas.with_suffix(".pop"))
    assert adjusted.expected == "expected"
    assert list(adjusted.areas.index) == ["d", "a", "b", "c"]


def test_a_parameter_file_names_its_files_and_places(small_study):
    study = study_from_satscan(small_study(ModelType=1))
    assert [file.name for file in study.files] == ["s.prm", "s.geo", "s.cas", "s.ctl"]
    assert (study.read.areas, study.read.cases, study.read.periods) == (4, 50, 4)
    assert study.coords.loc["b"].tolist() == [1000, 1]
    assert study_from_satscan(small_study(AnalysisType=2)).geometry is None


def test_each_run_of_a_study_has_the_seed_of_its_file(small_study):
    file = small_study(RandomSeed=5)
    study = study_from_satscan(file)
    first = run(study).simulations
    assert len(first) == 99
    assert np.array_equal(run(study).simulations, first)
    assert np.array_equal(ar.run_satscan(file).simulations, first)
    assert np.array_equal(run(study, seed=np.random.default_rng(5)).simulations, first)
    assert not np.array_equal(run(study, seed=6).simulations, first)
    assert len(run(study, nsim=0).simulations) == 0


@pytest.mark.parametrize("given", [{"start": 2020}, {"longlat": True}, {"pop": "s.pop"}])
def test_a_parameter_file_takes_no_options_of_a_case_file(small_study, given):
    with pytest.raises(ar.InputError, match=f"does not take {next(iter(given))}"):
        study_from_satscan(small_study(), **given)


def test_a_population_for_every_day_holds_throughout_its_day(small_study):
    days = [f"2020/10/{day}" for day in (1, 2, 3, 4)]
    sizes = {"a": [10, 20, 40, 80], "b": [100] * 4, "c": [100] * 4, "d": [100] * 4}
    files = {
        "pop": [f"{p} {day} {n}" for p in sizes for day, n in zip(days, sizes[p], strict=True)],
        "cas": ["a 9 2020/10/3", "b 2 2020/10/1"],
    }
    period = {"StartDate": days[0], "EndDate": days[-1], "TimeAggregationUnits": 3}
    best = ar.run_satscan(small_study(files, **period)).clusters[0]
    assert (best.population, best.expected) == pytest.approx((37.5, 11 * 40 / 1350), rel=1e-8)
