"""Tables as people save them, from the file to the frame."""

import pickle
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import arealstats as ar

CLEAN = (
    "code,name,cases,pop\n01001,São João,3,12500\n01003,Río,14,980\n02010,Aß,0,1204300\n"
    "13000,Zoë,7,4410\n"
)
EXPECTED = {
    "name": ["São João", "Río", "Aß", "Zoë"],
    "cases": [3, 14, 0, 7],
    "pop": [12500, 980, 1204300, 4410],
}
CODES = ["01001", "01003", "02010", "13000"]


def grouped(text, mark):
    return (
        text.replace("12500", f"12{mark}500")
        .replace("1204300", f"1{mark}204{mark}300")
        .replace("4410", f"4{mark}410")
    )


VARIANTS = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows code page": CLEAN.encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r").encode(),
    "semicolons and points for thousands": grouped(CLEAN.replace(",", ";"), ".").encode(),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(";980", ";980,0").encode(),
    "spaces for thousands": grouped(CLEAN, "\u00a0").encode(),
    "quoted thousands": grouped(CLEAN.replace(",", "|"), ",")
    .replace("|", '","')
    .replace("\n", '"\n"')[:-1]
    .join(['"', ""])
    .encode(),
    "separator hint": ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
    "whitespace": CLEAN.replace("São João", '"São João"').replace(",", "   ").encode(),
    "title": ("Cases by district, 2024\nProvisional\n\n" + CLEAN).encode(),
    "padded title": ("Cases by district,,,\n,,,\n" + CLEAN).encode(),
    "padded title and spaces": (
        "Two words,,,\n" + CLEAN.replace(",Z", ", Z").replace(",A", ", A")
    ).encode(),
    "a row of units": CLEAN.replace("pop\n", "pop\n,,-,persons\n").encode(),
    "empty rows": CLEAN.replace("\n01003", "\n\n,,,\n01003").encode(),
    "totals": (CLEAN + "Total,,24,1222190\n").encode(),
    "totals without a label": (CLEAN + ",,24,1222190\n").encode(),
    "footnote": (CLEAN + "\nSource: the registry\n").encode(),
    "upper case": CLEAN.replace("code,name,cases,pop", "CODE,name, Cases ,POP").encode(),
    "trailing separators": CLEAN.replace("\n", ",\n").encode(),
}


@pytest.fixture
def districts(tmp_path):
    frame = geopandas.GeoDataFrame(
        {"code": CODES}, geometry=[shapely.box(k, 0, k + 1, 1) for k in range(4)], crs=3857
    )
    frame.to_file(tmp_path / "map.shp")
    return frame


def joined(tmp_path, content, **options):
    (tmp_path / "data.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return ar.read_areas(
        tmp_path / "map.shp", tmp_path / "data.csv", id="code", counts=["cases", "pop"], **options
    )


@pytest.mark.parametrize("name", VARIANTS)
def test_files_as_people_save_them(tmp_path, districts, name):
    areas = joined(tmp_path, VARIANTS[name])
    assert areas.index.tolist() == CODES
    assert areas.drop(columns="geometry").to_dict("list") == EXPECTED


def test_rows_in_another_order_with_leading_zeros_lost(tmp_path, districts):
    header, *rows = CLEAN.splitlines()
    areas = joined(tmp_path, "\n".join([header, *(row.lstrip("0") for row in reversed(rows))]))
    assert areas.cases.to_dict() == dict(zip(CODES, EXPECTED["cases"], strict=True))
    assert areas.bounds.minx.tolist() == districts.bounds.minx.tolist()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "code;cases;pop\n01001;3;12.500\n01003;1;980\n02010;1;2\n13000;1;2",
            r"line 2, column 'pop': '12.500' could be 12.500 or 12500",
        ),
        (CLEAN.replace("12500", "12.500"), "could be 12.500 or 12500"),
        (CLEAN.replace(",14,", ",many,"), r"line 3, column 'cases': 'many' is not a number"),
        (CLEAN.replace("01003", "01001"), "repeats ids in column 'code': 01001"),
        (
            CLEAN.replace("01003", "99999"),
            r"1 in .*map.shp but not in .*: 01003; 1 in .*data.csv but not in .*: 99999",
        ),
        (CLEAN.replace("Río", "Río, Sur"), "line 3: 5 cells for 4 columns"),
        (CLEAN.replace("Río", '"Río'), "line 3: "),
        (
            CLEAN.replace(",pop", ",people"),
            "no column 'pop'; its columns are code, name, cases, people",
        ),
        (CLEAN.replace("name", "Pop").replace(",pop", ",POP"), "more than one column 'pop'"),
        ("", "is empty"),
        (b"\x00\x01\x02\x03\x00\x00\xff\x81" * 9, "not"),
    ],
)
def test_what_cannot_be_read_is_explained(tmp_path, districts, content, message):
    with pytest.raises(ar.InputError, match=message):
        joined(tmp_path, content)


def test_the_decimal_mark_can_be_named(tmp_path, districts):
    assert joined(tmp_path, CLEAN.replace("12500", "12.500"), decimal=",")["pop"].iloc[0] == 12500


def test_a_guessed_code_page_is_announced_and_can_be_named(tmp_path):
    (tmp_path / "t.csv").write_bytes("name,n\nŁódź,1\n".encode("cp1250"))
    with pytest.warns(ar.ArealstatsWarning, match="read as Windows-1252"):
        ar.read_table(tmp_path / "t.csv")
    assert ar.read_table(tmp_path / "t.csv", encoding="cp1250").name[0] == "Łódź"


def test_unmatched_ids_can_be_dropped_but_are_listed(tmp_path, districts):
    with pytest.warns(ar.ArealstatsWarning, match="01003.*99999"):
        areas = joined(tmp_path, CLEAN.replace("01003", "99999"), drop_unmatched=True)
    assert areas.bounds.minx.to_dict() == {"01001": 0, "02010": 2, "13000": 3}


def test_suppressed_cells_give_bounds(tmp_path):
    (tmp_path / "t.csv").write_text("id,cases\na,<5\nb,1-4\nc,12\nd,>=10\n")
    table = ar.read_table(tmp_path / "t.csv", id="id", numeric=["cases"])
    np.testing.assert_array_equal(
        table.T, [[np.nan, np.nan, 12, np.nan], [0, 1, np.nan, 10], [4, 4, np.nan, np.inf]]
    )


def test_age_bands_and_codes_stay_text(tmp_path):
    (tmp_path / "t.csv").write_text("age,code,n\n0,007,1\n1-4,010,5\n5-9,110,3\n10+,5,4\n")
    assert ar.read_table(tmp_path / "t.csv").to_dict("list") == {
        "age": ["0", "1-4", "5-9", "10+"],
        "code": ["007", "010", "110", "5"],
        "n": [1, 5, 3, 4],
    }


@pytest.mark.parametrize("cells", [["007", "010"], ["a", "b"]])
def test_one_column_that_pandas_wrote_with_its_index(tmp_path, cells):
    pd.DataFrame({"code": cells}).to_csv(tmp_path / "t.csv")
    assert ar.read_table(tmp_path / "t.csv").code.tolist() == cells


def test_a_workbook(tmp_path, districts):
    book = openpyxl.Workbook()
    book.active.append(["Read me", "This sheet holds notes"])
    sheet = book.create_sheet("Data")
    for row in (
        ["Cases by district"],
        [],
        ["Code", "name", "cases", "pop"],
        *zip(map(int, CODES), *EXPECTED.values(), strict=True),
        ["Total", None, "=SUM(C4:C7)"],
    ):
        sheet.append(row)
    book.save(tmp_path / "data.xlsx")
    areas = ar.read_areas(
        tmp_path / "map.shp", tmp_path / "data.xlsx", id="code", counts=["cases", "pop"]
    )
    assert areas.drop(columns="geometry").to_dict("list") == EXPECTED
    with pytest.raises(ar.InputError, match="sheets 'Sheet', 'Data'"):
        ar.read_table(tmp_path / "data.xlsx")


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "parquet", "fgb"])
def test_map_formats(tmp_path, districts, ending):
    file = tmp_path / f"map.{ending}"
    districts.to_parquet(file) if ending == "parquet" else districts.to_file(file)
    areas = ar.read_areas(file, id="CODE").sort_index()
    assert (areas.index.tolist(), areas.crs.to_epsg()) == (CODES, 3857)
    assert ar.card(ar.poly2nb(areas)).tolist() == [1, 2, 2, 1]


def test_a_broken_map(tmp_path):
    (tmp_path / "map.gpkg").write_text("not a map")
    with pytest.raises(ar.InputError, match="cannot be read as a map"):
        ar.read_map(tmp_path / "map.gpkg")


def test_the_account_stays_with_a_frame_and_hinders_nothing(tmp_path, districts):
    (tmp_path / "t.csv").write_bytes(VARIANTS["semicolons and decimal commas"])
    table, shapes = ar.read_table(tmp_path / "t.csv", id="code"), ar.read_map(tmp_path / "map.shp")
    assert (table.attrs["read"]["areas"], table.attrs["read"]["rules"]) == (4, ["decimal commas"])
    assert (shapes.attrs["read"]["areas"], shapes.attrs["read"]["notes"]) == (4, [])
    for frame in (table, shapes):
        assert pickle.loads(pickle.dumps(frame)).attrs == frame.attrs
        assert len(pd.concat([frame, frame, table])) == 12
        frame.to_parquet(tmp_path / "out.parquet")
    shapes.to_file(tmp_path / "out.gpkg")
    for file in ("out.gpkg", "out.parquet"):
        assert ar.read_map(tmp_path / file).code.tolist() == CODES


def test_the_sheet_that_was_chosen_is_recorded_and_those_tried_are_not(tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        pd.DataFrame({"a": [1]}).to_excel(book, sheet_name="About", index=False)
        pd.DataFrame({"n": [2]}).to_excel(book, sheet_name="Data", index=False)
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("About.csv", "é,a\n1,2".encode("cp1252"))
        archive.writestr("Data.csv", "n\n2")
    for file in (tmp_path / "t.xlsx", tmp_path / "t.zip"):
        (said,) = ar.read_table(file, numeric=["n"]).attrs["read"]["notes"]
        assert "of which 'Data" in said
        assert ar.read_table(file, sheet="Data").attrs["read"]["notes"] == []
