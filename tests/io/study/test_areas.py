"""Filtering, adding up and counting rows. Expected values are pandas' sums, or worked by hand."""

import warnings

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar

CODES = list("abcdef")
COUNTS = {"cases": "cases", "pop": "pop"}
G = np.random.default_rng(4)
LONG = pd.MultiIndex.from_product(
    [CODES, [2020, 2021], ["young", "old"], ["F", "M"]], names=["code", "year", "age", "sex"]
).to_frame(index=False)
LONG["pop"] = G.integers(500, 5000, len(LONG))
LONG["cases"] = G.poisson(LONG["pop"] * np.where(LONG.age == "old", 0.004, 0.001)) * (
    LONG.code != "e"
)
YEAR = LONG[LONG.year == 2021]
AREAS = YEAR.groupby("code", as_index=False)[["cases", "pop"]].sum()
LINES = YEAR.loc[YEAR.index.repeat(YEAR.cases), ["code", "age", "sex"]]


def expected_by(*strata):
    totals = YEAR.groupby(list(strata))[["cases", "pop"]].transform("sum")
    return (YEAR["pop"] * totals.cases / totals["pop"]).groupby(YEAR.code).sum()


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shapes = [shapely.box(5e5 + 1000 * k, 4e6, 5e5 + 1000 * (k + 1), 4e6 + 1000) for k in range(6)]
    columns = {"code": CODES, "state": list("xxxxyy"), "year": [2021, 2010] * 3}
    geopandas.GeoDataFrame(columns, geometry=shapes, crs=32617).to_file("map.gpkg")

    def joined(table, people=None, id="code", **options):
        table.to_csv("t.csv", index=False)
        if people is not None:
            people.to_csv("p.csv", index=False)
            options |= {"pop_data": "p.csv", "pop": "pop"}
        return ar.read_areas("map.gpkg", "t.csv", id=id, **options)

    return joined


def assert_counts(areas, expected=AREAS):
    assert areas.index.tolist() == expected.code.tolist()
    assert areas[["cases", "pop"]].to_dict("list") == expected[["cases", "pop"]].to_dict("list")


@pytest.mark.parametrize(
    "where", [{"year": 2021}, {"YEAR": [2021.0]}, "year=2021", ["year != 2020"]]
)
def test_rows_are_chosen_and_added_up(read, where):
    areas = read(LONG.sample(frac=1, random_state=1), **COUNTS, where=where, sum=True)
    assert_counts(areas)
    assert ("age" in areas, areas.cases.dtype.kind) == (False, "i")


def test_the_frame_says_what_was_read(read):
    found = read(LONG, **COUNTS, where={"year": 2021}, sum=True).attrs["read"]
    totals = [found[name] for name in ("areas", "cases", "population", "periods")]
    assert totals == [6, YEAR.cases.sum(), YEAR["pop"].sum(), None]
    assert found["rules"] == ["rows chosen", "rows added up"]
    assert found["notes"][0] == "where kept 24 of the 48 rows of t.csv"
    plain = read(AREAS).attrs["read"]
    assert (plain["cases"], plain["population"], plain["notes"]) == (None, None, [])


def test_values_of_one_column_are_a_choice_and_columns_all_apply(read):
    areas = read(LONG, **COUNTS, where=["year=2020", "year=2021", "sex=f"], sum=True)
    assert areas.cases.to_dict() == LONG[LONG.sex == "F"].groupby("code").cases.sum().to_dict()


def test_a_part_of_the_map_is_chosen(read):
    assert_counts(read(AREAS, **COUNTS, where={"state": "x"}), AREAS[:4])
    assert_counts(
        read(AREAS.assign(state=list("xxxxyy")), **COUNTS, where={"state": "y"}), AREAS[4:]
    )
    areas = read(YEAR, **COUNTS, where={"state": "x"}, strata=["age", "sex"])
    assert areas.expected.sum() == pytest.approx(AREAS.cases[:4].sum())


@pytest.mark.parametrize("strata", [["age", "sex"], ["age"]])
def test_indirect_standardisation(read, strata):
    people = YEAR.drop(columns="cases")
    for areas in (
        read(LONG, **COUNTS, where={"year": 2021}, strata=strata, sum=len(strata) == 1),
        read(LINES, people, count=True, strata=strata, sum=True),
        read(
            YEAR[YEAR.cases > 0].drop(columns="pop"),
            people,
            cases="cases",
            strata=strata,
            sum=True,
            missing_zero=True,
        ),
    ):
        assert_counts(areas)
        np.testing.assert_allclose(areas.expected, expected_by(*strata), rtol=1e-12)


def test_a_column_of_the_files_own_called_expected_is_kept(read):
    areas = read(YEAR.assign(expected=7), **COUNTS, strata=["age", "sex"])
    assert set(areas["expected (as given)"]) == {7}


def test_a_line_list(read):
    with pytest.warns(ar.ArealstatsWarning, match="no row for area e, taken to have no cases"):
        assert_counts(read(LINES, AREAS[["code", "pop"]], count=True))
    with_people = LINES.merge(AREAS[["code", "pop"]])
    assert_counts(read(with_people, pop="pop", count=True, where={"state": "x"}), AREAS[:4])
    with pytest.raises(ar.InputError, match=r"no population, for area e; .* pop_data"):
        read(with_people, pop="pop", count=True)


@pytest.mark.parametrize("form", ["metres", "degrees", "map"])
def test_points_are_counted_into_polygons(read, form):
    x = 5e5 + np.array([*(LINES.code.map(CODES.index) * 1000 + 500), 1000, -50, np.nan])
    table = pd.DataFrame({"x": x, "y": 4e6 + 500})
    points = geopandas.GeoSeries.from_xy(table.x, table.y, crs=32617).where(table.x.notna())
    if form != "metres":
        points = points.translate(-0.01).to_crs(4326)
    with pytest.warns(ar.ArealstatsWarning) as said:
        if form == "map":
            points.to_file("cases.gpkg")
            areas = ar.read_areas("map.gpkg", "cases.gpkg", count=True)
        else:
            table = pd.DataFrame({"x": points.x, "y": points.y, "n": 1})
            areas = read(table, id=None, x="x", y="y", count=True)
    assert areas.cases.tolist() == (AREAS.cases + (AREAS.code == "a")).tolist()
    heard, n = " ".join(str(warning.message) for warning in said), len(table)
    assert f"1 of {n} points fall outside" in heard
    assert f"1 of {n} points have no coordinates" in heard
    assert ("on a border" in heard, "WGS 84" in heard) == (form == "metres", form == "degrees")


def test_swapped_coordinates(read):
    with pytest.raises(ar.InputError, match="are x and y swapped"):
        read(pd.DataFrame({"a": [4e6 + 5], "b": [5e5 + 5]}), x="a", y="b", count=True)


def test_suppressed_and_missing_cells_add_up_to_bounds_and_gaps(read):
    table = pd.DataFrame(
        {"code": list("aabbccdef"), "cases": ["<5", 7, "", 1, 2, 3, 0, 0, 0], "k": range(9)}
    )
    found = read(table, cases="cases", sum=True)[["cases", "cases_lower", "cases_upper"]][:3]
    np.testing.assert_array_equal(found, [[np.nan, 7, 11], [np.nan] * 3, [5, np.nan, np.nan]])


def test_the_parts_of_an_area_are_merged(read):
    parts = geopandas.read_file("map.gpkg").assign(n=range(6))
    parts.to_file("parts.gpkg")
    states = ar.read_areas("parts.gpkg", id="state", cases="n", sum=True)
    assert (states.n.tolist(), states.area.tolist()) == ([6, 9], [4e6, 2e6])


def test_a_population_repeated_on_rows_of_causes_is_taken_once(read):
    causes = YEAR.drop(columns="pop").merge(AREAS[["code", "pop"]]).iloc[:-1]
    with pytest.warns(ar.ArealstatsWarning, match="taken once"):
        assert read(causes, **COUNTS, sum=True)["pop"].tolist() == AREAS["pop"].tolist()


def test_rows_left_out_with_their_people_are_pointed_out(read):
    with pytest.warns(ar.ArealstatsWarning, match="fewer for area f.*too high"):
        read(YEAR[:-1], **COUNTS, sum=True)


@pytest.mark.parametrize("place", [0, 3, 6])
@pytest.mark.parametrize("options", [{"id": "code", **COUNTS}, COUNTS, {}])
def test_a_total_under_any_name_and_in_any_place(tmp_path, place, options):
    total = pd.DataFrame([["z", AREAS.cases.sum() + 3, AREAS["pop"].sum()]], columns=AREAS.columns)
    pd.concat([AREAS[:place], total, AREAS[place:]]).to_csv(tmp_path / "t.csv", index=False)
    with pytest.warns(ar.ArealstatsWarning, match=f"line {place + 2}: left out 1 row of totals"):
        assert ar.read_areas(tmp_path / "t.csv", **options).cases.tolist() == AREAS.cases.tolist()


def test_the_totals_of_a_long_table(read):
    state = LONG.groupby(["year", "age", "sex"], as_index=False)[["cases", "pop"]].sum()
    assert_counts(
        read(pd.concat([LONG, state.assign(code="z")]), **COUNTS, where={"year": 2021}, sum=True)
    )


def test_an_area_of_the_map_is_no_total_whatever_its_size(read):
    table = AREAS.assign(pop=[5000, 1000, 1000, 1000, 1000, 1000])
    with pytest.warns(ar.ArealstatsWarning, match="area a equals the sum .* kept"):
        assert_counts(read(table, **COUNTS), table)


def test_the_maps_own_cases_do_not_stand_in_for_a_line_lists(read):
    geopandas.read_file("map.gpkg").assign(cases=99).to_file("map.gpkg")
    areas = read(LINES.assign(state="z"), count=True)
    assert (areas.cases.tolist(), "".join(areas.state)) == (AREAS.cases.tolist(), "zzzzyz")


@pytest.mark.parametrize("sexes", ["Total Total F F M M", "Total F F F M M", "Total " * 6])
@pytest.mark.parametrize("id", ["code", None])
def test_total_as_a_category_alone_is_no_total(tmp_path, sexes, id):
    AREAS.assign(sex=sexes.split()).to_csv(tmp_path / "t.csv", index=False)
    with warnings.catch_warnings(action="error"):
        assert len(ar.read_areas(tmp_path / "t.csv", id=id, **COUNTS)) == 6


@pytest.mark.parametrize("label", ["Total", "T", "Both sexes"])
def test_a_category_of_totals_is_not_counted_twice(read, label):
    both = (
        YEAR.groupby(["code", "age"], as_index=False)[["cases", "pop"]]
        .sum()
        .assign(sex=label, year=2021)
    )
    with pytest.warns(ar.ArealstatsWarning, match="add up the others"):
        assert_counts(read(pd.concat([YEAR, both]), **COUNTS, sum=True))
        areas = read(pd.concat([YEAR, both]), **COUNTS, strata=["age", "sex"])
    np.testing.assert_allclose(areas.expected, expected_by("age", "sex"), rtol=1e-12)


def test_a_class_with_half_the_people_is_no_total(read):
    ages = {"0-39": (1, 5), "40-64": (2, 3), "65+": (4, 2)}
    table = pd.concat(
        AREAS.assign(age=a, cases=n, pop=AREAS["pop"] * k) for a, (n, k) in ages.items()
    )
    for people in (None, table.drop(columns="cases")):
        assert_counts(
            read(table, people, **COUNTS, sum=True), AREAS.assign(cases=7, pop=AREAS["pop"] * 10)
        )


SOME = AREAS[AREAS.cases > 0]
STRAY = pd.concat([AREAS, AREAS[:1].assign(code="q")])


@pytest.mark.parametrize(
    ("table", "options", "advised", "never"),
    [
        (
            SOME[["code", "cases"]],
            {"cases": "cases"},
            "e. If .* missing_zero=True; if the table is of a part of the map.*drop_unmatched",
            "pop_data",
        ),
        (SOME, COUNTS, "missing_zero=True.*pop_data", "outside the study"),
        (SOME, {**COUNTS, "missing_zero": True}, "no population, for area e", "drop_unmatched"),
        (SOME, {"numeric": ["cases"]}, "not observed, use drop_unmatched=True", "missing_zero"),
        (STRAY, COUNTS, r"with \d+ cases: q.*drop_unmatched=True", "missing_zero"),
        (LONG, COUNTS, r"year \(2020, 2021\).*where='year=2021'.*sum=True.*strata", "count="),
        (LONG, {**COUNTS, "strata": ["age", "sex"]}, r"within age, sex.*in year \(", "count="),
        (pd.concat([AREAS, AREAS[:1]]), COUNTS, "exact copies", "sum"),
        (LINES, {}, "count=True", "sum"),
        (LINES, {"cases": "cases"}, "no column 'cases'.*count=True", "sum"),
        (
            LONG,
            {"where": {"year": 1999}},
            "'1999' in column 'year'; its values are '2020', '2021'",
            "--",
        ),
        (LONG, {"where": ["yr=1"]}, "no column 'yr'", "--"),
        (LONG, {"where": ["year"]}, "COLUMN=VALUE", "--"),
        (LONG, {"sum": True}, "columns to add up", "--"),
        (LONG, {"strata": ["age"], "cases": "cases"}, "strata needs cases and pop", "--"),
        (LONG.replace({"M": "Total"}), {**COUNTS, "sum": True}, "twice.*'sex!=Total'", "--"),
        (
            YEAR.astype(object).replace({1: "<5"}),
            {**COUNTS, "strata": ["age", "sex"]},
            "suppressed",
            "--",
        ),
    ],
)
def test_an_error_names_the_argument_that_fits(read, table, options, advised, never):
    with pytest.raises(ar.InputError, match=advised) as error:
        read(table, **options)
    assert never not in str(error.value)


def test_dropping_the_areas_without_cases_is_called_a_bias(read):
    with pytest.warns(ar.ArealstatsWarning, match="biases the rates"):
        assert_counts(read(SOME, **COUNTS, drop_unmatched=True), SOME)


def test_classes_that_differ_between_the_tables(read):
    with pytest.raises(
        ar.InputError, match="age is 'elderly'; the populations are for 'young', 'old'"
    ):
        read(
            LINES.replace({"old": "elderly"}),
            YEAR.sort_values("age"),
            count=True,
            strata=["age"],
            sum=True,
        )


@pytest.mark.parametrize("options", [{}, {"data_id": "county"}, {"data_id": "county", "sum": True}])
def test_an_id_in_two_columns_is_suggested(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"state": [6] * 3 + [12] * 3, "county": [1, 3, 5] * 2, "n": range(20, 26)})
    table.to_csv("t.csv", index=False)
    codes = [
        f"{state:02}{county:03}" for state, county in zip(table.state, table.county, strict=True)
    ]
    pd.DataFrame({"fips": codes}).to_csv("map.csv", index=False)
    with pytest.raises(ar.InputError, match=r"data_id='state\+county'"):
        ar.read_areas("map.csv", "t.csv", id="fips", cases="n", **options)
    areas = ar.read_areas("map.csv", "t.csv", id="fips", cases="n", data_id="state+county")
    assert areas.n.tolist() == table.n.tolist()
