"""Pairing a table's ids with a map's. Every expected pairing follows from how the ids were made."""

import warnings

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.core.account import account, taking_notes
from arealstats.io.study.pairing import composed_id, paired
from arealstats.io.tables.table import Table

NAMES = ["Água Fria", "Brook", "São Brás", "Três Rios"]
COUNTIES = [(6, 1), (6, 37), (6, 101), (12, 1), (12, 101)]
PLAIN = ["{:02}{:03}", "{}{:03}", "0500000US{:02}{:03}"]
COMPOSED = ["{}-{}", "{:02}-{:03}", "{}-{:03}"]


def pair(areas, rows):
    """Return each area's row, the account, and the warnings."""
    with taking_notes(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = paired(pd.Index(areas, dtype=str), pd.Index(rows, dtype=str), ("map", "table"))
        return found.tolist(), account(None), [str(warning.message) for warning in caught]


def written(pattern, codes=COUNTIES):
    return [pattern.format(*parts) for parts in codes]


def test_equal_ids_need_no_rule():
    found, read, warned = pair(NAMES, [*NAMES[:0:-1], "Elsewhere"])
    assert (found, read.notes, warned) == ([-1, 2, 1, 0], [], [])


@pytest.mark.parametrize(("areas", "rows"), [(NAMES, []), ([], NAMES), (NAMES, [""])])
def test_no_ids_pair_with_nothing(areas, rows):
    assert pair(areas, rows)[0] == [-1] * len(areas)


# Case, accents and spacing.


def test_other_spellings_are_joined_beside_ids_that_match():
    found, read, warned = pair(NAMES, ["SAO BRAS", "Brook", "tres  rios", "Elsewhere"])
    assert (found, read.rules) == ([-1, 1, 0, 2], ["ids spelt differently"])
    assert warned == read.notes
    assert warned[0].endswith(
        "2 ids in table to map: 'SAO BRAS' is area São Brás, 'tres  rios' is area Três Rios"
    )


@pytest.mark.parametrize(
    ("area", "row"),
    [
        ("De Kalb", "DEKALB"),
        ("Saint-Étienne", "SAINT ETIENNE"),
        ("Łódź", "LODZ"),
        ("Tromsø", "TROMSO"),
        ("Đà Nẵng", "Da Nang"),
        ("İzmir", "IZMIR"),
        ("Aydın", "AYDIN"),
        ("Gießen", "GIESSEN"),
        ("Olho d’Água", "OLHO D'AGUA"),
        ("Αθήνα", "ΑΘΗΝΑ"),
        ("Ward 1", "ward1"),
        ("1 East", "1EAST"),
    ],
)
def test_spellings_of_one_name(area, row):
    assert pair([area, "x"], ["x", row])[0] == [1, 0]
    assert pair([row, "x"], [area, "y"])[0] == [0, -1]


@pytest.mark.parametrize(
    ("area", "row"),
    [
        ("Ward 1 12", "Ward 11 2"),
        ("1-12", "11-2"),
        ("1-12", "112"),
        ("-1", "1"),
        ("A-", "A"),
        ("かが", "かか"),
        ("कुल", "कल"),
        ("Santa Ana", "Santa Anna"),
    ],
)
def test_ids_that_are_not_spellings_of_one_name(area, row):
    assert pair([area, "x"], ["x", row])[0] == [-1, 0]


@pytest.mark.parametrize(
    ("areas", "rows", "found"),
    [
        (["São Brás", "Sao Brás", "x"], ["SAO BRAS", "x"], [-1, -1, 1]),
        (["São Brás", "x"], ["SAO BRAS", "sao bras", "x"], [-1, 2]),
        # The row that is left may be a second spelling of the area that is taken.
        (["São Brás", "Sao Bras"], ["Sao Bras", "SAO BRAS"], [-1, 0]),
        (["Sao Bras", "São Brás"], ["Sao Bras", "Sao Brás"], [0, -1]),
        (["Brook"], ["BROOK", "Brook"], [1]),
        (["Brook", "BROOK"], ["Brook", "x"], [0, -1]),
        (["Pará", "Para"], ["PARA", "PARÁ"], [1, 0]),
        # A row that its zeros have matched is not matched again.
        (["1", "０１"], ["01", "x"], [0, -1]),
    ],
)
def test_two_areas_or_two_rows_are_never_merged(areas, rows, found):
    assert pair(areas, rows)[0] == found


def test_a_rule_and_the_second_pass_together():
    found, read, _ = pair(["AT11", "AT12", "AT13", "BE21"], ["x:be21", "x:AT12", "x:at11"])
    assert (found, read.rules) == ([2, 1, -1, 0], ["id prefix dropped", "ids spelt differently"])


def test_a_stray_spelling_does_not_stop_a_rule():
    found, _, _ = pair(["11", "12", "21", "other"], ["11 Ash", "12 Elm", "21 Oak", "OTHER"])
    assert found == [0, 1, 2, 3]


def test_no_rule_is_reported_where_the_spelling_is_enough():
    found, read, _ = pair(["11 Ash", "22 Elm"], ["22 ELM", "11 ASH"])
    assert (found, read.rules) == ([1, 0], ["ids spelt differently"])


# Leading zeros.


def test_lost_zeros_are_recorded_quietly():
    found, read, warned = pair(["01001", "12001", "06001", "09001"], ["12001", "6001", "1001"])
    assert (found, read.rules, warned) == ([2, 0, 1, -1], ["leading zeros ignored"], [])
    assert read.notes[0].endswith("2 ids in table to map: '1001' is area 01001")


def test_zeros_count_where_a_file_tells_ids_apart_by_them():
    assert pair(["01", "1", "02"], ["1", "2"])[0] == [-1, 0, -1]
    assert pair(["1", "2"], ["01", "1", "02"])[0] == [1, -1]


def test_a_trial_records_nothing():
    with taking_notes(), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert paired(pd.Index(["01", "é"]), pd.Index(["E", "1"])).tolist() == [1, 0]
        assert account(None).notes == []


# Ids in parts.


@pytest.mark.parametrize("plain", PLAIN)
@pytest.mark.parametrize("composed", COMPOSED)
def test_parts_are_padded_to_the_other_sides_code(plain, composed):
    for areas, rows in ((plain, composed), (composed, plain)):
        found, _, warned = pair(written(areas), written(rows)[::-1])
        assert found == [4, 3, 2, 1, 0]
        assert len(warned) == 1
        assert "padding the parts to 2+3 characters" in warned[0]


@pytest.mark.parametrize("rows", ["{}-{}", "{}-{:03}"])
def test_parts_on_both_sides_only_lack_zeros(rows):
    found, read, warned = pair(written("{:02}-{:03}"), written(rows)[::-1])
    assert (found, read.rules, warned) == ([4, 3, 2, 1, 0], ["leading zeros ignored"], [])


@pytest.mark.parametrize(
    ("areas", "rows", "found"),
    [
        (["06001", "06003"], ["6-3", "6-1"], [1, 0]),  # no part is as long as its width
        (["06001"], ["6-1"], [0]),
        (["0601", "0603"], ["06-003", "06-001"], [1, 0]),  # the table has more zeros
        (["01004", "2A004", "2B120"], ["2B-120", "2A-4", "1-4"], [2, 1, 0]),
        (["06001000100", "06037980000"], ["6-37-980000", "6-1-100"], [1, 0]),
        (["11001", "06001", "06003"], ["1-1001", "6-1", "6-3"], [-1, 1, 2]),
        (["060A1", "06001", "06003"], ["6-A1", "6-1", "6-3"], [-1, 1, 2]),
        (["06001", "06003", "06005"], ["", "6-5", "Unknown", "6-1", "6-3"], [3, 4, 1]),
        (["CA Alameda", "CA Butte"], ["CA-Butte", "CA-Alameda"], [1, 0]),
    ],
)
def test_ids_in_parts(areas, rows, found):
    assert pair(areas, rows)[0] == found


@pytest.mark.parametrize(
    ("areas", "rows"),
    [
        (["07011", "07013", "07025"], ["1-1", "1-3", "2-5"]),  # with the prefix 070 dropped
        (["06001", "07003", "08005", "09007"], ["6-1", "7-3", "1-5", "2-7"]),  # only half
        (["06001", "06003"], ["6-1", "06-001", "6-3"]),
    ],
)
def test_parts_are_not_forced_to_fit(areas, rows):
    assert pair(areas, rows)[0] == [-1] * len(areas)
    assert pair(rows, areas)[0] == [-1] * len(rows)


def test_two_widths_that_pair_equally_many_are_both_shown():
    areas, rows = ["601", "603", "6001", "6003"], ["6-1", "6-3"]
    both = r"1\+2 characters in table, '6-1' is area 601; by .*, '6-1' is area 6001\. Write"
    with pytest.raises(ar.InputError, match=both):
        pair(areas, rows)
    assert paired(pd.Index(areas), pd.Index(rows)).tolist() == [-1] * 4


def test_the_width_that_pairs_more_is_used():
    found, _, _ = pair(["601", "603", "6001", "6003", "6005"], ["6-1", "6-3", "6-5"])
    assert found == [-1, -1, 0, 1, 2]


def test_random_codes_in_every_form():
    rng = np.random.default_rng(1)
    for _ in range(30):
        codes = [divmod(int(code), 1000) for code in rng.choice(range(1000, 57000), 40, False)]
        kept = rng.permutation(40)[:30].tolist()
        patterns = [str(rng.choice(PLAIN + COMPOSED)), str(rng.choice(COMPOSED))]
        of_map, of_table = rng.permutation(patterns)
        found, _, _ = pair(written(of_map, codes), written(of_table, [codes[k] for k in kept]))
        assert found == [kept.index(k) if k in kept else -1 for k in range(40)]


@pytest.mark.parametrize(
    ("rows", "rule"),
    [
        (["BR2900108", "BR3304557"], "id prefix dropped"),
        (["BR2900108", "", "BR3304557"], "id prefix dropped"),
        (["2900108 Ash", "3304557 Elm"], "codes taken from names"),
        (["290010", "330455"], "check digit dropped"),
        (["29-108", "33-4557"], "id parts joined"),
        (["290010 Ash", "330455 Elm"], "ids paired by rules"),
    ],
)
def test_each_rule_is_in_the_account(rows, rule):
    found, read, warned = pair(["2900108", "3304557"], rows)
    assert (found, read.rules, read.notes) == ([0, len(rows) - 1], [rule], warned)


def test_a_stray_id_does_not_hide_a_prefix():
    areas = [str(code) for code in range(101, 1001, 50)]
    found, _, _ = pair(areas, [*(f"BR{area}" for area in areas), "Abroad", "Unknown"])
    assert found == list(range(len(areas)))


# Finding two columns.


def table_of(**columns):
    return Table.of_frame("table", pd.DataFrame(columns))


STATE, COUNTY = (list(part) for part in zip(*COUNTIES, strict=True))


@pytest.mark.parametrize("pattern", ["{:02}{:03}", "{}{:03}", "{:02}-{:03}"])
def test_two_columns_that_make_the_id_are_found(pattern):
    table = table_of(
        year=[2020] * 5 + [2021] * 5,
        cases=[1, 37, 0, 6, 12] * 2,
        county=COUNTY * 2,
        state=STATE * 2,
    )
    assert composed_id(table, pd.Index(written(pattern))) == "state+county"


@pytest.mark.parametrize(
    "columns",
    [
        {"state": STATE},
        {"state": STATE, "cases": [2, 3, 4, 5, 6]},
        {"state": STATE, "cases": [1, 3, 4, 5, 6]},  # one row pairs by chance
        {"year": [2020] * 5, "code": written(PLAIN[0])},
        {"state, as a code": STATE, "county": COUNTY},  # no flag could name it
    ],
)
def test_no_two_columns_make_the_id(columns):
    assert composed_id(table_of(**columns), pd.Index(written(PLAIN[0]))) is None


def test_two_columns_that_would_be_refused_are_not_suggested():
    table = table_of(state=[6, 6], county=[1, 3])
    assert composed_id(table, pd.Index(["601", "603", "6001", "6003"])) is None


# From files.


@pytest.mark.parametrize(
    ("ids", "text", "data_id"),
    [
        (NAMES, "id,n\nSAO BRAS,3\nBrook,2\nAGUA FRIA,1\nTRES RIOS,4", None),
        (written(PLAIN[0])[:4], "st,co,n\n6,101,3\n6,37,2\n6,1,1\n12,1,4", "st+co"),
    ],
)
def test_read_areas_joins_the_rows(tmp_path, ids, text, data_id):
    shapes = [shapely.box(k, 0, k + 1, 1) for k in range(4)]
    geopandas.GeoDataFrame({"id": ids}, geometry=shapes, crs=3857).to_file(tmp_path / "map.gpkg")
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    with pytest.warns(ar.ArealstatsWarning, match="is area"):
        areas = ar.read_areas(
            tmp_path / "map.gpkg", tmp_path / "t.csv", id="id", data_id=data_id, cases="n"
        )
    assert areas.n.to_dict() == dict(zip(ids, [1, 2, 3, 4], strict=True))


def test_the_name_after_a_code():
    found, read, _ = pair(NAMES, [f"0{k} {name}" for k, name in enumerate(NAMES[::-1])])
    assert (found, read.rules) == ([3, 2, 1, 0], ["names taken from ids"])


def test_codes_that_were_formatted_as_numbers():
    found, read, _ = pair(["10", "106", "1680"], ["1680,00", "10,00", "106,00"])
    assert (found, read.rules) == ([1, 2, 0], ["id decimals dropped"])


def test_a_column_with_another_role_is_no_part_of_an_id():
    table = table_of(cases=["6", "6", "8"], county=["001", "003", "001"])
    areas = pd.Index(["6001", "6003", "8001"])
    assert composed_id(table, areas) == "cases+county"
    assert composed_id(table, areas, taken=["Cases"]) is None


def test_two_columns_are_suggested_for_a_national_table_and_one_states_map():
    table = table_of(
        state=list("6678999"), county=["001", "003", "001", "001", "001", "003", "005"]
    )
    assert composed_id(table, pd.Index(["6001", "6003"])) == "state+county"
