import datetime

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
    file = study(cas="a 1 1980/3\nb 1 1991/12/31\n", pop="a 82 1000\na 1990 3000\nb 1985 500\n")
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
    with pytest.warns(ar.ArealstatsWarning, match="1 records from outside"):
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
        ({"cas": "a 1"}, "either a population file"),
    ],
)
def test_mistakes(study, files, message):
    with pytest.raises(ar.InputError, match=message):
        ar.read_satscan(study(**files))
