"""Invented figures in the layouts that agencies use, and in other formats."""

import bz2
import csv
import gzip
import io
import lzma
import sys
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import arealstats as ar

CODES = ["2900108", "2900207", "2900306", "2900355", "2900405"]
NAMES = ["Abaíra", "Abaré", "Acajutiba", "Adustina", "Água Fria"]
CASES, POP = [3, 0, 12, 7, 0], [8300, 17100, 14600, 15700, 15900]
ROWS = list(zip(CODES, NAMES, CASES, POP, strict=True))
FRAME = pd.DataFrame(ROWS, columns=["code", "name", "cases", "pop"])
CSV = FRAME.to_csv(index=False).encode()
NOTES = [f'"{k}. A caveat, long enough to run on; and on."' for k in range(40)]


def lines(*parts):
    return "\r\n".join(
        line for part in parts for line in ([part] if isinstance(part, str) else part)
    )


@pytest.fixture
def read(tmp_path):
    shapes = [shapely.box(k, 0, k + 1, 1) for k in range(5)]
    geopandas.GeoDataFrame({"code": CODES}, geometry=shapes, crs=3857).to_file(tmp_path / "map.shp")

    def joined(content, file="t.csv", **options):
        (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
        return ar.read_areas(tmp_path / "map.shp", tmp_path / file, id="code", **options)

    return joined


def test_a_code_and_a_name_in_one_cell_and_dashes_for_zero(read):
    text = lines(
        " Óbitos por causas, Bahia", "Período:2020", '"Município";"2020";"População"',
        (f'"{c[:6]} {n}";{k or "-"};{p}' for c, n, k, p in reversed(ROWS)),
        '"Total";22;71600', " Fonte: inventada", " Notas:", "", " Uma nota; com; sinais.", " Fim",
    )  # fmt: skip
    with pytest.warns(ar.ArealstatsWarning) as said:
        areas = read(text.encode("cp1252"), data_id="Município", cases="2020", pop="população")
    assert (areas["2020"].tolist(), areas["população"].tolist()) == (CASES, POP)
    heard = " ".join(str(warning.message) for warning in said)
    for words in ("code before the name", "check digit", "totals confirm", "lines 10 to 14"):
        assert words in heard


def test_a_column_of_notes_subtotals_and_a_long_footer(read):
    years = [
        f'{note}\t"{n}, BA"\t"{c}"\t{year}\t{k * times}\t{p * times}\tUnreliable'
        for c, n, k, p in ROWS
        for note, year, times in (("", '"2019"', 1), ("", '"2020"', 1), ('"Total"', "", 2))
    ]
    text = lines(
        '"Notes"\t"County"\t"County Code"\t"Year"\tDeaths\tPopulation\tCrude Rate', years,
        '"Total"\t\t\t\t44\t143200\t30.7', '"---"', '"Data: invented"', "Caveats:", NOTES, "end",
    )  # fmt: skip
    areas = read(text, "t.txt", data_id="County Code", cases="Deaths", pop="Population", sum=True)
    assert (areas.Deaths / 2).tolist() == CASES
    assert (areas.Population / 2).tolist() == POP


@pytest.mark.parametrize("pop", ["B01_001E", "Estimate!!Total in 2020"])
def test_two_header_rows_and_prefixed_ids(read, pop):
    text = lines(
        '\ufeff"GEO_ID","NAME","B01_001E","B01_001M",',
        '"Geography","Geographic Area Name","Estimate!!Total in 2020","Margin!!Total",',
        (f'"0500000US{c}","{n}, BA","{p}","*****",' for c, n, _, p in ROWS),
    )
    with pytest.warns(ar.ArealstatsWarning, match="prefix '0500000US'|second row"):
        assert read(text, data_id="GEO_ID", pop=pop)[pop].tolist() == POP


def test_words_in_the_first_row_of_data_are_no_second_header(read):
    with pytest.raises(ar.InputError, match="line 2, column 'cases': 'few' is not a number"):
        read(CSV.replace(b",3,8300", b",few,many"), cases="cases")


def test_several_keys_in_one_column_and_flags(read, tmp_path):
    text = lines(
        "freq,sex,geo\\TIME_PERIOD\t2019 \t2020 \t2021 ",
        (f"A,T,{c}\t: \t{p} ep\t: c" for c, _, _, p in ROWS),
        (f"A,F,{c}\t1 \t{p // 2} \t2 b" for c, _, _, p in ROWS),
    )
    with pytest.warns(ar.ArealstatsWarning, match="'8300 ep' were read without their flags"):
        areas = read(
            gzip.compress(text.encode()), "t.tsv.gz", data_id="geo", pop="2020", where={"sex": "T"}
        )
    assert (areas["2020"].tolist(), set(areas["2020_flag"])) == (POP, {"ep"})
    table = ar.read_table(tmp_path / "t.tsv.gz")
    np.testing.assert_array_equal(
        table[["2019", "2021", "2021_lower"]][4:6], [[np.nan, np.nan, 0], [1, 2, np.nan]]
    )


def test_two_tables_whose_columns_are_named_by_the_year(read, tmp_path):
    (tmp_path / "p.tsv").write_text(
        lines("unit,geo\\time\t2020", (f"NR,{c}\t{p}" for c, *_, p in ROWS))
    )
    text = lines("unit,geo\\time\t2020", (f"NR,{c}\t{k} " for c, _, k, _ in ROWS))
    areas = read(text, data_id="geo", cases="2020", pop="2020", pop_data=tmp_path / "p.tsv")
    assert (areas["2020"].tolist(), areas.population.tolist()) == (CASES, POP)


@pytest.mark.parametrize("cell", ["5 k", "5 m", "5 kg", "5%"])
def test_a_unit_is_not_taken_for_a_flag(read, cell):
    with pytest.raises(ar.InputError, match="is not a number"):
        read(CSV.replace(b",12,", f",{cell},".encode()), cases="cases")


def test_a_heading_with_a_comma_is_one_column(tmp_path):
    (tmp_path / "t.tsv").write_text("County, State\tn\nAda, ID\t1\nLee, AL\t2\n")
    assert list(ar.read_table(tmp_path / "t.tsv")) == ["County, State", "n"]


def test_merged_headings(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Estimates"],
        ["Area", "Base", "People"],
        [None, None, 2020, 2021, 2022],
        *([n, 1, 2, 3, p] for _, n, _, p in ROWS),
    ):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    table = ar.read_table(tmp_path / "t.xlsx")
    assert (list(table), table["2022"].tolist()) == (["Area", "Base", "2020", "2021", "2022"], POP)


@pytest.mark.parametrize(
    ("cells", "total", "expected"),
    [
        ("3 - 12 7 -", "", [3, 0, 12, 7, 0]),
        ("3 - 12 7 0", "", [3, np.nan, 12, 7, 0]),  # it writes 0 as 0
        ("3 - 12 7 0", "Total,22", [3, 0, 12, 7, 0]),
        ("3 - 12 7 -", "Total,25", [3, np.nan, 12, 7, np.nan]),  # the dashes hide three cases
    ],
)
def test_what_a_dash_means(read, cells, total, expected):
    text = lines("code,n", map(",".join, zip(CODES, cells.split(), strict=True)), total)
    np.testing.assert_array_equal(read(text, cases="n").n, expected)


@pytest.mark.parametrize(
    ("spell", "rule"),
    [
        (lambda code, name: f"BR{code}", "prefix 'BR'"),
        (lambda code, name: code[2:], "prefix '29' in .*map"),
        (lambda code, name: f"{code} - {name}", "code before"),
        (lambda code, name: f"{name} ({code})", "code after"),
        (lambda code, name: code[:-1], "check digit in .*map"),
        (lambda code, name: f"{code}-{len(name)}", "check digit in .*t.csv"),
    ],
)
def test_one_simple_rule_pairs_the_ids(read, spell, rule):
    text = lines("code,n", (f"{spell(c, n)},{k}" for c, n, k, _ in reversed(ROWS)))
    with pytest.warns(ar.ArealstatsWarning, match=f"no id matches as it stands.*{rule}"):
        assert read(text, cases="n").n.tolist() == CASES


@pytest.mark.parametrize("ids", [range(1, 6), [f"31{code[2:]}" for code in CODES]])
def test_no_rule_makes_another_lands_ids_match(read, ids):
    with pytest.raises(ar.InputError, match="none of those in"):
        read(lines("code,n", (f"{k},1" for k in ids)), cases="n", drop_unmatched=True)


def test_a_row_for_an_unknown_place_is_left_over_by_the_rule(read):
    text = lines("code,n", (f"{c[:6]} {n},{k}" for c, n, k, _ in ROWS), "290000 Ignorado,4")
    with pytest.raises(ar.InputError, match=r"with 4 cases: 290000 Ignorado.*drop_unmatched"):
        read(text, cases="n")


def test_the_likely_id_column_is_named(read):
    with pytest.raises(ar.InputError, match="data_id='geocode'"):
        read(CSV.replace(b"code", b"geocode"), cases="cases")


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def write_xls(path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate([["A title"], list(FRAME), *([int(c), *rest] for c, *rest in ROWS)]):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(path)


def write_sav(path):
    import pyreadstat

    pyreadstat.write_sav(FRAME, str(path), variable_value_labels={"cases": {0: "none"}})


WRITERS = {
    "t.csv.gz": lambda path: path.write_bytes(gzip.compress(CSV)),
    "t.csv.bz2": lambda path: path.write_bytes(bz2.compress(CSV)),
    "t.CSV.xz": lambda path: path.write_bytes(lzma.compress(CSV)),
    "t.zip": lambda path: path.write_bytes(
        zipped(**{"d/Data.csv": CSV, "d/Columns.csv": "a,b\nc,d", "__MACOSX/d/._Data.csv": "\0"})
    ),
    "t.dbf": lambda path: pyogrio.write_dataframe(FRAME, path, encoding="cp1252"),
    "t.xls": write_xls,
    "t.ods": lambda path: FRAME.to_excel(path, index=False),
    "t.dta": lambda path: FRAME.to_stata(
        path, write_index=False, version=118, value_labels={"cases": {0: "none"}}
    ),
    "t.sav": write_sav,
    "t.parquet": FRAME.to_parquet,
}


@pytest.mark.parametrize("name", WRITERS)
def test_formats(read, tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    for files in ([tmp_path / "map.shp", path], [path]):
        areas = ar.read_areas(*files, id="code", cases="cases", pop="pop")
        assert list(areas[["name", "cases", "pop"]].itertuples(name=None)) == ROWS
    if name in ("t.dta", "t.sav"):
        assert ar.read_areas(path, id="code", where={"cases": "none"}).index.tolist() == CODES[1::3]
    content = path.read_bytes()
    path.write_bytes(content[: len(content) // 2])
    with pytest.raises(ar.InputError, match=name):
        ar.read_table(path)


def test_spss_without_its_extra(tmp_path, monkeypatch):
    write_sav(tmp_path / "t.sav")
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(ar.InputError, match="spss extra"):
        ar.read_table(tmp_path / "t.sav")


def test_a_zip_of_several_tables(tmp_path):
    (tmp_path / "t.zip").write_bytes(zipped(**{"a.csv": CSV, "b.csv": "n\n1"}))
    with pytest.raises(ar.InputError, match=r"'a\.csv', 'b\.csv'; choose one with sheet"):
        ar.read_table(tmp_path / "t.zip")
    assert ar.read_table(tmp_path / "t.zip", sheet="b").n.tolist() == [1]


def test_a_shapefile_in_a_folder_of_a_zip(read, tmp_path):
    parts = {file.name: file.read_bytes() for file in tmp_path.glob("map.*")}
    one = {f"São Paulo/2020/{name}": data for name, data in parts.items()}
    (tmp_path / "one.zip").write_bytes(
        zipped(**one, **{"__MACOSX/._map.shp": "", "read.txt": "hi"})
    )
    assert ar.read_areas(tmp_path / "one.zip", id="code").bounds.minx.to_dict() == dict(
        zip(CODES, range(5), strict=True)
    )
    (tmp_path / "two.zip").write_bytes(
        zipped(**one, **{n.replace("map", "b"): d for n, d in parts.items()})
    )
    with pytest.raises(ar.InputError, match="'São Paulo/2020/map', 'b'; choose one with layer"):
        ar.read_map(tmp_path / "two.zip")
    assert len(ar.read_map(tmp_path / "two.zip", layer="map")) == 5


@settings(max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.text('ab,;"é \n', max_size=5).map("q{}z".format), min_size=2, max_size=8),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_text_comes_back_as_pythons_csv_wrote_it(tmp_path_factory, cells, quoting):
    path = tmp_path_factory.getbasetemp() / "quoted.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=quoting).writerows(
            [("n", "text", "empty"), *((k, c, "") for k, c in enumerate(cells))]
        )
    assert ar.read_table(path, sep=",").text.tolist() == cells


def test_a_long_table_is_read_as_pandas_reads_it(tmp_path):
    g = np.random.default_rng(1)
    table = pd.DataFrame({"n": g.integers(-5, 99, 5000), "x": g.normal(size=5000) * 1e-3})
    table.assign(name=[f"Área {k}, X" for k in range(5000)]).to_csv(tmp_path / "t.csv", index=False)
    expected = pd.read_csv(tmp_path / "t.csv", float_precision="round_trip")
    pd.testing.assert_frame_equal(ar.read_table(tmp_path / "t.csv"), expected, check_exact=True)
    with (tmp_path / "t.csv").open("a") as file:
        file.write('1,"0,25",late\n')
    with pytest.raises(ar.InputError, match="does not agree with the decimal mark"):
        ar.read_table(tmp_path / "t.csv")
