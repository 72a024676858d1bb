"""Totals among a column's categories. Expected values are pandas' sums of the parts."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, dated, read, read_quietly, sums, with_total


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


SUM = {"cases": "cases", "sum": True}


def counts(**options):
    return crossed(**options).drop(columns="pop")


@pytest.mark.parametrize("label", [0, 3, 99, "Z", "Ensemble", "T", "Tous", "Ambos sexos"])
@pytest.mark.parametrize("figures", [["cases"], ["cases", "pop"]])
def test_an_exact_total_is_used_alone_under_any_name(label, figures):
    parts = crossed(sex=[1, 2])[["id", "sex", *figures]]
    with pytest.warns(ar.ArealstatsWarning, match="'sex' add up the others, so only they"):
        areas = read(with_total(parts, "sex", label), sum=True, **{name: name for name in figures})
    assert [areas[name].to_dict() for name in figures] == [sums(parts, name) for name in figures]


def with_unknowns(label, unknown, **options):
    table = with_total(counts(sex=["H", "F"], **options), "sex", label)
    table.loc[table.sex == label, "cases"] += unknown
    return table


@pytest.mark.parametrize("label", ["Ensemble", "T", "Alle", "Total (both sexes)", "Tous sexes"])
def test_a_named_total_may_include_unknowns(label):
    table = with_unknowns(label, 3)
    assert read(table, **SUM).cases.to_dict() == sums(table[table.sex == label])


@pytest.mark.parametrize("unknown", [10, -5])
def test_a_named_total_far_from_its_parts_is_refused(unknown):
    with pytest.raises(ar.InputError, match="named like a total"):
        read(with_unknowns("Total", unknown), **SUM)


@pytest.mark.parametrize(("areas", "unknown", "mean"), [(8, 2, 20), (6, 50, 500), (2, 0, 20)])
def test_an_unnamed_total_on_short_evidence_is_refused_with_both_readings(areas, unknown, mean):
    table = with_unknowns("0", unknown, areas=areas, mean=mean)
    whole, parts = (table.cases[(table.sex == "0") == side].sum() for side in (True, False))
    with pytest.raises(ar.InputError, match=f"sex=0' .{whole:,} .*sex!=0' .{parts:,} "):
        read(table, **SUM)
    assert read(table, **SUM, where="sex=0").cases.sum() == whole


def test_an_unnamed_total_of_rounded_counts_is_refused():
    table = with_total(counts(areas=30, sex=[1, 2], mean=60), "sex", 0)
    with pytest.raises(ar.InputError, match="may be their total"):
        read(table.assign(cases=5 * np.rint(table.cases / 5)), **SUM)


def test_people_that_add_up_beside_many_cases_of_no_class():
    table = with_total(crossed(race=[1, 2]), "race", 0)
    table.loc[table.race == 0, "cases"] += 30
    with pytest.raises(ar.InputError, match="may be their total"):
        read(table, **COUNTS, sum=True)


def test_one_coincidence_in_every_area_is_not_taken_for_a_total():
    table = counts(grade=["mild", "bad", "worse"])
    table["cases"] = np.outer(np.arange(1, 9) * 10, [5, 3, 2]).ravel()
    with pytest.raises(ar.InputError, match="may be their total"):
        read(table, **SUM)
    named = read_quietly(table, **SUM, where={"grade": ["mild", "bad", "worse"]})
    assert named.cases.to_dict() == sums(table)


def test_small_counts_that_add_up_get_a_warning():
    table = counts(areas=3, sex=[0, 1, 2]).assign(cases=[2, 1, 1, 3, 1, 2, 2, 2, 0])
    with pytest.warns(ar.ArealstatsWarning, match="may do that by chance"):
        assert read(table, **SUM).cases.tolist() == [4, 6, 4]


def test_totals_in_several_columns_and_their_labels():
    parts = counts(year=[2020, 2021], sex=[1, 2], age=[9, 19, 29])
    table = with_total(with_total(parts, "sex", 0), "age", 0).sample(frac=1, random_state=1)
    table["who"] = table.sex.map({0: "x", 1: "men", 2: "women"})
    assert read(table, **SUM).cases.to_dict() == sums(parts)


def test_a_column_of_text_figures_does_not_hide_the_classes():
    parts = counts(sex=[1, 2])
    table = with_total(parts, "sex", 0)
    table["limits"] = [f"from {k} up" for k in range(len(table))]
    assert read(table, **SUM).cases.to_dict() == sums(parts)


def test_cases_that_add_up_beside_people_that_do_not():
    table = with_total(crossed(cause=["x", "y"]), "cause", "z")
    table.loc[table.cause == "z", "pop"] = 600
    with pytest.raises(ar.InputError, match="may be their total"):
        read(table, **COUNTS, sum=True)


def test_margins_without_their_crossing():
    table = with_total(with_total(counts(sex=[1, 2], age=["y", "o"]), "sex", 0), "age", "all")
    margins = table[(table.sex == 0) | (table.age == "all")]
    wanted = sums(table[(table.sex == 0) & (table.age == "all")])
    assert read(margins, **SUM).cases.to_dict() == wanted


def test_areas_and_years_without_a_total_keep_their_rows():
    parts = counts(year=[2020, 2021], sex=["F", "M"])
    table = with_total(parts, "sex", "Total")
    table = table[(table.sex != "Total") | ((table.id != "a03") & (table.year == 2020))]
    assert read(table, **SUM).cases.to_dict() == sums(parts)


def test_a_total_in_one_year_and_classes_in_another_are_added():
    table = counts(year=[2020, 2021], sex=["F", "M"], mean=500)
    old = with_total(table, "sex", "Total").query("year == 2020 and sex == 'Total'")
    assert read(pd.concat([old, table[table.year == 2021]]), **SUM).cases.to_dict() == sums(table)


def test_a_total_of_causes_beside_a_repeated_population():
    parts = counts(cause=["heart", "lung"])
    table = with_total(parts, "cause", "All causes")
    areas = read(table.assign(pop=table.id.str[1:].astype(int) + 900), **COUNTS, sum=True)
    assert (areas.cases.to_dict(), areas["pop"].tolist()) == (sums(parts), [*range(900, 908)])


def test_strata_keep_the_parts_even_if_the_total_is_named_in_another_column():
    parts = crossed(sex=[1, 2])
    table = with_total(parts, "sex", 0)
    table.insert(1, "who", table.sex.map({0: "Total", 1: "men", 2: "women"}))
    rates = parts.groupby("sex").cases.transform("sum") / parts.groupby("sex")["pop"].transform(
        "sum"
    )
    wanted = (rates * parts["pop"]).groupby(parts.id).sum()
    np.testing.assert_allclose(read(table, **COUNTS, strata=["sex"]).expected, wanted)
    with pytest.raises(ar.InputError, match="none for its classes"):
        read(table[(table.id != "a02") | (table.sex == 0)], **COUNTS, strata=["sex"])


@pytest.mark.parametrize(
    ("bands", "wide", "of"),
    [
        (["0-4", "5-14", "15+"], "0-14", ["0-4", "5-14"]),
        (["0-64", "75+"], "65+", ["75+"]),
        (["Y_LT5", "Y5-9", "Y_GE10"], "Y_LT10", ["Y5-9"]),
        (["0 a 4 anos", "15 a 24 anos"], "10 a 19 anos", ["0 a 4 anos"]),
        ([2018, 2019, 2020, 2021], "2018-2020", [2018, 2019, 2020]),
        (["heart", "stroke", "lung", "other"], "circulatory", ["heart", "stroke"]),
    ],
)
def test_overlapping_ranges_and_subtotals_are_refused(bands, wide, of):
    with pytest.raises(ar.InputError, match=r"(overlap|add up) those with.*twice"):
        read(with_total(counts(group=bands), "group", wide, of), **SUM)


@pytest.mark.parametrize(
    "labels",
    [
        ["0-5", "5-10", "10+"],
        ["<1", "1-4", "5 and over"],
        ["0", "1-84", "85+", "999"],
        ["0-27 days", "1-11 months", "1-4 years"],
        ["01-2020", "02-2021", "03-2022"],
        ["0-84", "85", ">85"],
        ["1-1", "1-2", "1-3"],
        ["R", "S", "T"],
        ["White", "Black", "All other"],
        ["Total hip replacement", "Knee", "Shoulder"],
    ],
)
def test_classes_that_only_look_like_totals_or_overlaps(labels):
    table = counts(group=labels)
    assert read_quietly(table, **SUM).cases.to_dict() == sums(table)


@pytest.mark.parametrize(
    ("column", "labels"),
    [("x", [2019, 2020, 2021]), ("week", [1, 2, 3]), ("age", ["0-14", "15-64", "65+"])],
)
def test_a_period_or_a_band_is_no_total_by_coincidence(column, labels):
    table = with_total(counts(**{column: labels[:2]}), column, labels[2])
    assert read_quietly(table, **SUM).cases.to_dict() == sums(table)


def test_single_cases_in_a_table_without_zeros_are_no_evidence():
    table = counts(areas=90, kind=[0, 1, 2]).assign(cases=1)
    area = table.id.str[1:].astype(int)
    table = table[(table.kind == 0) | (table.kind == area % 3)]
    assert read_quietly(table, **SUM).cases.to_dict() == sums(table)


def test_true_and_false_are_no_total_and_its_part():
    table = counts(areas=2, fatal=["T", "F", "?"]).assign(cases=[30, 20, 1, 25, 18, 0])
    assert read_quietly(table, **SUM).cases.tolist() == [51, 43]


def test_bands_may_change_between_years():
    old, new = counts(year=[2010], age=["0-14", "15+"]), counts(year=[2020], age=["0-17", "18+"])
    table = pd.concat([old, new])
    assert read_quietly(table, **SUM).cases.to_dict() == sums(table)


def test_equal_classes_are_no_total_and_its_parts():
    table = counts(sex=["F", "M", "U"])
    table["cases"] = np.outer(np.arange(8) + 30, [1, 1, 0]).ravel()
    assert read_quietly(table, **SUM).cases.to_dict() == sums(table)


def test_classes_that_are_all_named_are_real():
    table = counts(dx=["ALL", "AML", "CLL"])
    table["code"] = table.dx.map({"ALL": 1, "AML": 2, "CLL": 3})
    with pytest.raises(ar.InputError, match="name each of them with where"):
        read(table, **SUM)
    for where in ({"dx": ["ALL", "AML", "CLL"]}, {"code": [1, 2, 3]}):
        assert read_quietly(table, **SUM, where=where).cases.to_dict() == sums(table)


@pytest.mark.parametrize("strata", [[], ["sex"]])
def test_totals_in_a_dated_table(strata):
    parts = counts(areas=3, day=range(1, 31), sex=[1, 2], age=[9, 19, 29], mean=0.4)
    rows = dated(with_total(with_total(parts, "sex", 0), "age", 0), strata)
    assert rows.cases().sum() == parts.cases.sum()
    assert set(rows.texts("sex")) == ({"1", "2"} if strata else {"0"})


@pytest.mark.parametrize("seed", range(60))
def test_honest_tables_of_small_counts_are_added_up(seed):
    random = np.random.default_rng(seed)
    size = random.integers(2, 5)
    table = counts(
        areas=random.choice([6, 12, 60]), kind=range(size), sex=["F", "M"][: 1 + seed % 2]
    )
    means = pd.Series(random.dirichlet(np.ones(size)) * random.choice([0.3, 1, 3, 8]))
    table["cases"] = random.poisson(table.kind.map(means))
    if seed % 3 == 0 and table.cases.any():
        table = table[table.cases > 0]
    assert read(table, **SUM).cases.to_dict() == sums(table)


def districts(seed=1, mean=300):
    """Return rows for three hospitals in each of eight districts."""
    ids = np.repeat(list("abcdefgh"), 3)
    cases = np.random.default_rng(seed).poisson(mean * np.tile([1, 2, 4], 8))
    return pd.DataFrame({"id": ids, "place": [f"H{k}" for k in range(24)], "cases": cases})


@pytest.mark.parametrize(("prefix", "unknown"), [("", 0), ("", 90), ("All of district ", 0)])
def test_each_areas_own_total_is_used_alone(prefix, unknown):
    totals = districts().groupby("id", as_index=False).cases.sum()
    totals = totals.assign(place=prefix + totals.id, cases=totals.cases + unknown)
    with pytest.warns(ar.ArealstatsWarning, match="one value of 'place'.*only they were used"):
        areas = read(pd.concat([districts(), totals]), **SUM)
    assert areas.cases.to_dict() == sums(totals, "cases")


def test_an_unnamed_total_of_each_area_that_has_unknowns_is_refused():
    totals = districts().groupby("id", as_index=False).cases.sum()
    totals = totals.assign(place="D" + totals.id, cases=totals.cases + 25 + np.arange(8))
    table = pd.concat([districts(), totals])
    with pytest.raises(ar.InputError, match=f"those rows have {totals.cases.sum():,} in 'cases'"):
        read(table, **SUM)
    assert read(table, where={"place": list(table.place)}, **SUM).cases.sum() == table.cases.sum()


@pytest.mark.parametrize("mean", [0.5, 3, 300])
def test_places_within_areas_are_added_up(mean):
    for seed in range(30):
        table = districts(seed, mean)
        assert read_quietly(table, **SUM).cases.to_dict() == sums(table, "cases")


@pytest.mark.parametrize(
    "labels",
    [
        ["01-08 Acute", "01-03 Infections", "04-08 Injuries", "09 Stroke", "10-12 Cancers"],
        ["Tumours (C00-D48)", "Cancers (C00-C97)", "Benign (D10-D36)", "Heart (I20-I25)"],
    ],
)
def test_a_chapter_of_causes_is_not_added_to_the_codes_within_it(labels):
    chapter, *causes = labels
    parts = crossed(cause=causes)[["id", "cause", "cases"]]
    assert read_quietly(parts, **SUM).cases.to_dict() == sums(parts, "cases")
    total = parts[parts.cause.isin(causes[:2])].groupby("id", as_index=False).cases.sum()
    with pytest.raises(ar.InputError, match="in column 'cause' overlap those with"):
        read(pd.concat([parts, total.assign(cause=chapter, cases=total.cases + 50)]), **SUM)


@pytest.mark.parametrize(
    ("names", "means"),
    [
        (["Heart", "Cancer", "All other causes"], [100, 100, 300]),
        (["Cardio", "Tumores", "Todas las demás causas"], [100, 100, 300]),
        (["Partial hip", "Total hip replacement", "Total knee replacement"], [10, 30, 43]),
        (["0-27 days", "1-11 months", "1-4 years", "5-14 years"], [40, 20, 20, 20]),
    ],
)
def test_names_that_only_look_like_totals_or_codes(names, means):
    table = crossed(40, kind=names).drop(columns="pop")
    table["cases"] = np.random.default_rng(1).poisson(means * 40)
    assert read_quietly(table, cases="cases", sum=True).cases.to_dict() == sums(table)


def test_the_figures_of_a_choice_allow_for_totals_in_other_columns():
    table = crossed(sex=["F", "M"], cause=["heart", "lung"])
    with pytest.warns(ar.ArealstatsWarning) as caught:
        read(with_total(with_total(table, "sex", "Total"), "cause", "Total"), **COUNTS, sum=True)
    assert [str(w.message).count(f"({table.cases.sum()} in 'cases')") for w in caught] == [2, 2]


def test_a_total_of_small_rounded_counts_is_still_refused():
    table = with_total(crossed(40, mean=5, sex=["F", "M"]), "sex", "Total - Sex")
    table = table.assign(cases=5 * np.rint(table.cases / 5)).drop(columns="pop")
    with pytest.raises(ar.InputError, match="named like a total"):
        read(table, cases="cases", sum=True)


def test_a_total_is_not_added_to_parts_that_were_rounded_up():
    parts = counts(sex=["Men", "Women"]).assign(cases=lambda t: 5 * (t.cases % 7 + 8))
    table = with_total(parts, "sex", "Total - Sex")
    table["cases"] -= 5 * (table.sex == "Total - Sex")
    with pytest.raises(ar.InputError, match="'Total - Sex' in column 'sex'"):
        read(table, **SUM)
