"""One table in every format, and files within a zip."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pyogrio
import pytest

import arealstats as ar
from tests.io.districts import CODES, CSV, FRAME, ROWS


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
def test_formats(district_map, tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    for files in ([district_map, path], [path]):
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


def test_a_shapefile_in_a_folder_of_a_zip(district_map, tmp_path):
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
