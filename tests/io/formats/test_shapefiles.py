"""A shapefile's text, in any code page."""

import zipfile

import geopandas
import pytest
import shapely

import arealstats as ar


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    ("names", "written", "cpg", "flag", "warning"),
    [
        (["São", "Łódź"], "utf-8", None, None, None),
        (["São", "Łódź"], "utf-8", "1252", None, "declares another"),
        (["São", "Łódź"], "utf-8", "1252", "utf-8", None),
        (["Plzeň", "Łódź"], "cp1250", "UTF-8", "cp1250", None),
        (["Plzeň", "Łódź"], "cp1250", None, "cp1250", None),
        (["Plzeň", "Łódź"], "cp1250", "1250", None, None),
        (["Bogotá", "Vé"], "cp1252", None, None, "Windows-1252"),
        (["São", "Côte d’Or"], "cp1252", "UTF-8", None, "Windows-1252"),
    ],
)
def test_a_shapefiles_text(tmp_path, recwarn, names, written, cpg, flag, warning, zipped):
    frame = geopandas.GeoDataFrame({names[0]: names}, geometry=[shapely.Point(0, 0)] * 2, crs=4326)
    file = tmp_path / "a.shp"
    frame.to_file(file, encoding=written)
    file.with_suffix(".cpg").unlink()
    if cpg:
        file.with_suffix(".cpg").write_text(cpg)
    if zipped:
        with zipfile.ZipFile(file := tmp_path / "b.zip", "w") as archive:
            for part in tmp_path.glob("a.*"):
                archive.write(part, part.name)
    assert ar.read_map(file, encoding=flag)[names[0]].tolist() == names
    said = [str(w.message) for w in recwarn if w.category is ar.ArealstatsWarning]
    assert [warning in text for text in said] == [True] * bool(warning)
