"""Whether 12.500 is a fraction or thousands."""

import warnings

import pytest

import arealstats as ar

PEOPLE = [12500, 980, 45210, 8040]
POINTS, COMMAS = ["12.500", "980", "45.210", "8.040"], ["12,500", "980", "45,210", "8,040"]
LATITUDES = ["-22.15", "-22.25", "-22.355", "-22.45"]
RATES = ["1,5", "2,25", "0,5", "3"]


@pytest.fixture
def file(tmp_path):
    def written(separator=";", **columns):
        rows = [["id", *columns], *zip("ABCD", *columns.values(), strict=True)]
        quoted = ([f'"{cell}"' if separator in cell else cell for cell in row] for row in rows)
        (tmp_path / "t.csv").write_text("\n".join(map(separator.join, quoted)))
        return tmp_path / "t.csv"

    return written


def people(path, **options):
    return ar.read_areas(path, id="id", pop="pop", **options)


@pytest.mark.parametrize("separator", [";", ",", "\t"])
@pytest.mark.parametrize("other", [["1.", "2.", "3.", "4."], LATITUDES])
@pytest.mark.parametrize("pop", [POINTS, ["12.501", "1.980", "45.211", "8.041"]])
def test_other_columns_make_no_fractions_of_people(file, separator, other, pop):
    path = file(separator, other=other, pop=pop)
    both = r"could be 12.50. or 1250.; .*decimal='\.' gives the first, and decimal=',' the second"
    with pytest.raises(ar.InputError, match=both):
        people(path)
    areas = people(path, decimal=",", numeric=["other"])
    assert areas["pop"].tolist() == [int(cell.replace(".", "")) for cell in pop]
    assert areas.other.tolist() == list(map(float, other))
    assert people(path, decimal=".")["pop"].tolist() == list(map(float, pop))


def test_nor_do_decimal_commas(file):
    path = file(rate=RATES, pop=COMMAS)
    with pytest.raises(ar.InputError, match=r"could be 12.500 or 12500; .*decimal=',' gives the f"):
        people(path)
    areas = people(path, decimal=".", numeric=["rate"])
    assert (areas["pop"].tolist(), areas.rate.tolist()) == (PEOPLE, [1.5, 2.25, 0.5, 3])


@pytest.mark.parametrize(("other", "pop"), [(RATES, POINTS), (LATITUDES, COMMAS)])
def test_other_columns_do_make_thousands(file, other, pop):
    areas = people(file(other=other, pop=pop))
    assert areas["pop"].tolist() == PEOPLE
    assert areas.attrs["read"]["rules"] == ["thousands separators"]  # the other column is not used


def test_an_ordinal_is_no_evidence_against_decimal_commas(file):
    areas = people(file(no=["1.", "2.", "3.", "4."], rate=RATES, pop=POINTS))
    assert (areas["pop"].tolist(), areas.no.tolist()) == (PEOPLE, [1, 2, 3, 4])


def test_a_column_not_known_to_hold_counts_is_doubted_by_its_form(file):
    with pytest.raises(ar.InputError, match=r"could be 12\.500 or 12500"):
        ar.read_table(file(lat=LATITUDES, pop=POINTS))
    with pytest.warns(ar.ArealstatsWarning, match="'pop', numbers such as 1.234 were read as fr"):
        assert ar.read_table(file(",", lat=LATITUDES, pop=POINTS))["pop"][0] == 12.5


def test_three_decimals_are_announced_only_where_points_are_unusual(file):
    rates = ["1.250", "2.375", "3.000", "14.125"]
    with pytest.warns(ar.ArealstatsWarning, match="like others in the file"):
        assert ar.read_table(file(lat=LATITUDES, rate=rates)).rate[0] == 1.25
    with warnings.catch_warnings():
        warnings.simplefilter("error", ar.ArealstatsWarning)
        assert ar.read_table(file(",", rate=rates)).attrs["read"]["notes"] == []
        tabbed = ar.read_table(file("\t", rate=rates))
    assert (tabbed.rate[0], tabbed.attrs["read"]["rules"]) == (1.25, ["decimal points assumed"])


def test_counts_that_a_program_wrote_with_three_zeros(file):
    pop = ["12.000", "980.000", "45.000", "8.000"]
    with pytest.warns(ar.ArealstatsWarning, match="read as fractions"):
        assert people(file(",", lat=LATITUDES, pop=pop))["pop"].tolist() == [12, 980, 45, 8]
    for path in (
        lambda: file(",", pop=pop),
        lambda: file(";", lat=LATITUDES, pop=pop),
        lambda: file(",", lat=LATITUDES, pop=["12.000", "980", "45.000", "8.000"]),
    ):
        with pytest.raises(ar.InputError, match=r"could be 12\.000 or 12000"):
            people(path())


def test_one_cell_that_makes_fractions_of_counts_is_announced(file):
    path = file(pop=["12.500", "980", "45.21", "8.040"])
    with pytest.warns(ar.ArealstatsWarning, match="as a few of the column's cells must be"):
        assert people(path)["pop"].tolist() == [12.5, 980, 45.21, 8.04]
    with pytest.raises(ar.InputError, match=r"line 4, column 'pop': '45.21' does not agree"):
        people(path, decimal=",")
    assert people(file(pop=["12.5", "980", "45.21", "8.041"])).attrs["read"]["notes"] == []


def test_the_given_mark_yields_to_a_column_that_it_cannot_read(file):
    areas = people(file(pop=["12,500", "980", "1,045,210", "8,040"]), decimal=",")
    assert areas["pop"].tolist() == [12500, 980, 1045210, 8040]
    assert "mixed decimal marks" in areas.attrs["read"]["rules"]


def test_the_given_mark_is_doubted_where_other_columns_contradict_it(file):
    path = file(lat=LATITUDES, lon=["-43.150", "-43.251", "-43.352", "-43.453"])
    with pytest.warns(ar.ArealstatsWarning, match="'lon', numbers such as 1.234 were read as th"):
        ar.read_table(path, decimal=",")


def test_rows_that_are_left_out_are_still_evidence(file):
    path = file("\t", lat=LATITUDES, size=["12.500", "1.980", "1.045.210", "8.040"])
    areas = ar.read_areas(path, id="id", numeric=["size"], where=["id!=C"])
    assert areas["size"].tolist() == [12500, 1980, 8040]
    path = file(rate=["1", "2", "0,5", "3"], pop=POINTS)
    assert people(path, where=["id!=C"])["pop"].tolist() == [12500, 980, 8040]


def test_rows_that_are_left_out_make_no_fractions_of_people(file):
    with pytest.raises(ar.InputError, match=r"could be 12\.500 or 12500"):
        people(file(pop=["12.500", "980", "4.5", "8.040"]), where=["id!=C"])


def test_the_odd_one_out_is_named(file):
    with pytest.raises(ar.InputError, match="line 4, column 'x': '3,5' does not agree"):
        ar.read_table(file(x=["1.5", "2.5", "3,5", "4.5"]))


def test_numbers_that_the_given_mark_would_read_otherwise_are_warned_of(file):
    with pytest.warns(ar.ArealstatsWarning, match="cannot be read with decimal=','"):
        assert ar.read_table(file(lat=LATITUDES), decimal=",").lat[2] == -22.355


def test_a_column_without_the_given_mark_is_not_called_mixed(file):
    path = file(x=["12.5", "980", "45.25", "8.0"])
    areas = ar.read_areas(path, numeric=["x"], decimal=",")
    assert (areas.x.tolist(), areas.attrs["read"]["rules"]) == ([12.5, 980, 45.25, 8], [])
