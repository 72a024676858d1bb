"""Rows without an id, and empty counts. The expected values come from the complete table."""

import pandas as pd
import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, dated, read, read_quietly, sums


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


TABLE = crossed(year=[2020, 2021], sex=["F", "M"])
SUM = {**COUNTS, "sum": True}


def pivoted(*keys):
    """Write each key only where it changes, as pandas does in a workbook."""
    table = TABLE.sort_values([*keys, "sex"])[[*keys, "sex", "cases", "pop"]].astype(object)
    return table.assign(
        **{key: table[key].mask(table.duplicated(keys[: k + 1])) for k, key in enumerate(keys)}
    )


@pytest.mark.parametrize("keys", [("id", "year"), ("year", "id")])
def test_ids_and_headings_are_filled_down(keys):
    with pytest.warns(ar.ArealstatsWarning, match="only on the first row of a group"):
        areas = read(pivoted(*keys), **SUM, where={"year": 2021})
    assert areas.cases.to_dict() == sums(TABLE[TABLE.year == 2021])


@pytest.mark.parametrize("sex", ["M", "unknown", None])
def test_a_last_row_that_does_not_fit_joins_no_area(sex):
    last = pd.DataFrame({"sex": [sex], "cases": 3, "pop": 0})
    table = pd.concat([pivoted("id", "year"), last])
    with pytest.raises(ar.InputError, match="line 34: the id in column 'id' is empty"):
        read(table, **SUM)
    assert read(table, **SUM, drop_unmatched=True).cases.to_dict() == sums(TABLE)


def test_the_user_may_leave_them_out():
    areas = read_quietly(pivoted("id", "year"), **SUM, where="id!=")
    assert areas.cases.to_dict() == sums(TABLE.drop_duplicates("id"))


@pytest.mark.parametrize("table", [TABLE, TABLE.drop_duplicates("id")])
@pytest.mark.parametrize("gaps", [[5], [1, 3, 4, 7]])
def test_ids_that_are_merely_missing_are_not_filled(table, gaps):
    table = table.reset_index(drop=True)
    table = table.assign(id=table.id.mask(table.index.isin(gaps)))
    lost = table.cases[gaps].sum()
    with pytest.raises(ar.InputError, match=f"drop_unmatched=True to leave out .* {lost} cases"):
        read(table, **SUM)
    with pytest.warns(ar.ArealstatsWarning, match=f"left out {len(gaps)} rows?, with {lost} cases"):
        areas = read(table.drop(columns="pop"), table.dropna(), **SUM, drop_unmatched=True)
    assert areas.cases.to_dict() == sums(table)


@pytest.mark.parametrize(
    ("ids", "sexes"), [("a_a_b_b_c_c_", "FMFMFMFMFMFM"), ("a__b__c_", "FMMFMMFM")]
)
def test_blocks_that_are_not_whole_areas_are_not_filled(ids, sexes):
    table = pd.DataFrame({"id": list(ids), "sex": list(sexes), "cases": range(20, 20 + len(ids))})
    with pytest.raises(ar.InputError, match="the id in column 'id' is empty"):
        read(table.replace({"_": ""}), cases="cases", sum=True)


def test_a_line_lists_cases_without_an_id_are_reported_beside_an_area_without_one():
    pd.DataFrame({"id": ["a", "b", "c", ""], "part": list("xxyx")}).to_csv("m.csv", index=False)
    pd.DataFrame({"id": ["a", "b", "", ""], "sex": "F"}).to_csv("t.csv", index=False)
    with pytest.warns(ar.ArealstatsWarning, match=r"with 2 cases: \(empty\)"):
        ar.read_areas("m.csv", "t.csv", id="id", count=True, where="part=x", drop_unmatched=True)


def test_empty_counts_in_a_dated_table():
    table = TABLE.astype(object)
    table.loc[2, "cases"] = None
    with pytest.raises(ar.InputError, match=r"line 4.*missing_zero=True"):
        dated(table, date="year").reported()
    assert dated(table, date="year", missing_zero=True).reported().cases().tolist() == [
        n for k, n in enumerate(TABLE.cases) if k != 2
    ]
    table.loc[3, "cases"] = "<5"
    with pytest.raises(ar.InputError, match="line 5: 'cases' is missing or suppressed"):
        dated(table, date="year", missing_zero=True).reported().cases()
