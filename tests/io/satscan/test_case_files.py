"""A case file without a parameter file, through `read_satscan`."""

import datetime
import json

import pytest

import arealstats as ar


@pytest.fixture
def study(tmp_path):
    def write(**files):
        for kind, text in {"geo": "a 35 -106\nb 36 -104\nc 33 -108\n", **files}.items():
            (tmp_path / f"s.{kind}").write_text(text)
        return tmp_path / "s.cas"

    return write


def test_bernoulli(study):
    table = ar.read_satscan(study(cas="a 1\na 2\nc 0\n", ctl="b 4\r\na 1\r\n"))
    assert table[["cases", "population"]].to_dict("list") == {
        "cases": [3, 0, 0],
        "population": [4, 4, 0],
    }
    assert table.attrs["type"] == "binomial"


def test_latitude_comes_first_in_the_file(study):
    assert ar.read_satscan(study(cas="a 1", ctl="b 4"), longlat=True).loc[
        "a", ["x", "y"]
    ].tolist() == [-106, 35]


def test_covariates_standardise(study):
    table = ar.read_satscan(
        study(
            cas="a 9 1990 old\nb 1 1990 old\nb 4 1990 young\n",
            pop="a 90 100 old\na 90 100 young\nb 90 25 old\nb 90 300 young\n",
        )
    )
    assert table.expected.tolist() == pytest.approx([9, 5, 0])
    assert table.at_risk.tolist() == pytest.approx([525 * 9 / 14, 525 * 5 / 14, 0])


def test_census_years_are_interpolated_day_by_day(study):
    file = study(
        cas="a 1 1980/3\nb 1 1991/12/31\n", pop="a 82 1000\na 1990 3000\nb 82 500\nb 1990 500\n"
    )
    first, last = datetime.date(1982, 7, 1), datetime.date(1990, 7, 1)
    days = range(datetime.date(1980, 1, 1).toordinal(), datetime.date(1992, 1, 1).toordinal())
    daily = [
        1000 + 2000 * min(max((day + 0.5 - first.toordinal()) / (last - first).days, 0), 1)
        for day in days
    ]
    assert ar.read_satscan(file).population.tolist() == pytest.approx(
        [sum(daily) / len(daily), 500, 0]
    )


def test_cases_outside_the_period_are_announced(study):
    with pytest.warns(ar.ArealstatsWarning, match=r"left out 1 cases? from outside"):
        table = ar.read_satscan(
            study(cas="a 1 1980\nb 2 1985\n", pop="a 82 10\nb 82 10\n"), start=1983, end=1990
        )
    assert table.cases.tolist() == [0, 2, 0]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"cas": "a 1\nzz 1", "ctl": "a 1"}, "line 2: locations that .* lacks: zz"),
        ({"cas": "a one", "ctl": "a 1"}, "line 1: 'one' is not a count"),
        ({"cas": "a 1 1990 x", "pop": "a 90 5 y"}, "no population in strata.*x"),
        ({"cas": "a 1 1990/13", "pop": "a 90 5"}, "line 1: '1990/13' is not a date"),
        ({"cas": "a 1\nb 2 5", "ctl": "a 1"}, "s.cas, line 2: expected 2 fields; got 3"),
        ({"cas": "a 1", "pop": "a 90 5\nb 90"}, "s.pop, line 2: expected 3 fields; got 2"),
        ({"cas": "a 1 1990 x y", "pop": "a 90 5 x"}, "has 1 covariate, so expected 4 fields"),
        ({"cas": "a 1", "ctl": "a 1", "geo": "a 0 0 0"}, "line 1: only two coordinates"),
        ({"cas": "a 1", "ctl": "a 1", "geo": "a 0 0\na 0 1"}, "more than one place for a"),
        ({"cas": "\n", "ctl": "a 1"}, "s.cas is empty"),
        ({"cas": "a 1"}, "either a population file"),
    ],
)
def test_mistakes(study, files, message):
    with pytest.raises(ar.InputError, match=message):
        ar.read_satscan(study(**files))


def test_the_century_comes_from_the_study_period(study):
    file = study(cas="a 9 99\nb 1 01\nc 2 01", pop="a 99 10\nb 99 10\nc 99 10")
    for period in ({"start": 1999, "end": 2001}, {"start": "1999/1/1"}, {"start": 99, "end": "01"}):
        assert ar.read_satscan(file, **period).cases.tolist() == [9, 1, 2]
    with pytest.warns(ar.ArealstatsWarning, match=r"01 as 1901.*with start and end"):
        ar.read_satscan(file)
    with pytest.raises(ar.InputError, match=r"line 2: .* 01 is ambiguous"):
        ar.read_satscan(file, start=1900, end=2010)


@pytest.mark.parametrize(("first", "second"), [(2000, 2004), (1999, 2001)])
def test_so_does_a_censuss(study, first, second):
    tables = [
        ar.read_satscan(
            study(cas=f"a 1 {first}", pop=f"a {first % base:02} 100\na {second % base:02} 900"),
            start=first,
            end=second,
        )
        for base in (100, 10_000)
    ]
    assert 100 < tables[0].population["a"] == tables[1].population["a"] < 900


def test_without_a_study_period_a_census_takes_the_century_of_the_cases(study):
    # Each population is level beyond its censuses, so those of 1901 and 1903 would give 900.
    file = study(cas="a 1 2002", pop="a 01/12/31 100\na 03/1/1 900")
    assert ar.read_satscan(file).population["a"] == pytest.approx(500)


@pytest.mark.parametrize("cas", ["a,1 3\nb 1", "a,1 3 2001\nb 1 2003"])
def test_an_undated_population_and_an_id_with_a_comma(study, cas):
    file = study(geo="a,1 0 0\nb 1 1", cas=cas, pop="a,1 unspecified 10\nb unspecified 30")
    assert ar.read_satscan(file).expected.to_dict() == {"a,1": 1, "b": 3}


@pytest.mark.parametrize("comma", [",", ", "])
def test_commas_still_separate_where_spaces_do_not(study, comma):
    files = {"geo": "a,0,0\nb,1,1", "cas": "a,3", "ctl": "a,1\nb,4"}
    file = study(**{kind: text.replace(",", comma) for kind, text in files.items()})
    assert ar.read_satscan(file).population.to_dict() == {"a": 4, "b": 4}


def test_an_area_absent_from_a_census_has_nobody_then(study):
    file = study(cas="a 1\nb 1", pop="a 2001/1/1 100\na 2002/1/1 100\nb 2001/1/1 100")
    with pytest.warns(ar.ArealstatsWarning, match="no row for b"):
        table = ar.read_satscan(file, start=2001, end=2001)
    # A census holds until its day ends, and then falls to 0 in 364 days. SaTScan prints 50.14.
    assert table.population.tolist() == pytest.approx([100, (100 + 364 * 50) / 365, 0])


def test_the_frame_says_what_was_read(study):
    table = ar.read_satscan(study(cas="a 1\na 2\nc 0\n", ctl="b 4\na 1\n"))
    assert json.loads(json.dumps(table.attrs["read"])) == {
        "areas": 3,
        "cases": 3,
        "population": 8,
        "periods": None,
        "notes": [],
        "rules": [],
    }


@pytest.mark.parametrize(
    ("files", "rules"),
    [
        ({"cas": "a,1", "ctl": "b 1"}, ["split at commas"]),
        ({"cas": "a 1 1990 old", "ctl": "b 1 1990"}, ["covariates not used"]),
        ({"cas": "a 1 1990", "ctl": "b 1 1990"}, []),
        ({"cas": "a 1 90", "pop": "a 1990 5"}, ["two-digit years"]),
        ({"cas": "a 1", "pop": "a 1990 5\na 2000 7"}, ["censuses averaged"]),
        (
            {"cas": "a 1", "pop": "a 1990 5\nb 2000 7"},
            ["absent from a census", "censuses averaged"],
        ),
        ({"cas": "a 1", "ctl": "b 1", "geo": "a 0 0\nb 0 0"}, ["shared locations merged"]),
    ],
)
def test_each_rule_is_recorded(study, files, rules):
    assert ar.read_satscan(study(**files)).attrs["read"]["rules"] == rules


def test_the_account_counts_only_what_was_used(study):
    file = study(cas="a 1 1980\nb 2 1985", ctl="a 7 1980\nc 4 1985", geo="a 0 0\nb 1 1\nc 1 1")
    read = ar.read_satscan(file, start=1983, end=1990).attrs["read"]
    assert (read["areas"], read["cases"], read["population"]) == (2, 2, 6)
    assert "left out 1 case" in read["notes"][1]
    assert "left out 7 controls" in read["notes"][2]


BY_AGE = [f"{place} 2020 1000 {age}" for place in "abcd" for age in ("young", "old")]


def test_cases_in_a_stratum_that_their_location_lacks(small_study):
    cases = [f"{place} 7 2020/7/1 {age}" for place in "abcd" for age in ("young", "old")]
    prm = small_study({"cas": cases, "pop": BY_AGE[:-1]})
    message = "7 cases in area d, where the stratum is 'old'"
    with pytest.warns(ar.ArealstatsWarning, match=message):
        ar.read_satscan(prm.with_suffix(".cas"), pop=prm.with_suffix(".pop"))
    with pytest.warns(ar.ArealstatsWarning, match=message):
        ar.run_satscan(prm, nsim=0)


@pytest.mark.parametrize("date", ["2020", "2020/7/1"])
def test_a_date_where_the_covariate_should_be(small_study, date):
    prm = small_study({"cas": [f"{place} 7 {date}" for place in "abcd"], "pop": BY_AGE})
    with pytest.raises(ar.InputError, match=f"lack a covariate.*{date}, which looks like a date"):
        ar.read_satscan(prm.with_suffix(".cas"), pop=prm.with_suffix(".pop"))
