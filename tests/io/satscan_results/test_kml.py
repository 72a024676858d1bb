"""The map for Google Earth."""

import zipfile
from xml.etree import ElementTree

import numpy as np
import pyproj
import shapely

NAMES = {"": "http://www.opengis.net/kml/2.2"}


def _pair(run_on_the_earth, first="a", **changes):
    """Run a study whose cluster is two places, 0.1 degrees of latitude apart."""
    places = {first: "40 -74", "b": "40.1 -74", "c": "41 -73.2", "d": "42 -75.1"}
    files = {
        "geo": [f"{name} {place}" for name, place in places.items()],
        "pop": [f"{name} 2020 1000" for name in places],
        "cas": [f"{name} {count} 2021" for name, count in zip(places, (30, 30, 2, 3), strict=True)],
    }
    run_on_the_earth(files, AnalysisType=1, OutputGoogleEarthKML="y", **changes)


def test_a_cluster_is_a_circle_on_the_earth_with_its_figures(run_on_the_earth, tmp_path):
    _pair(run_on_the_earth)
    cluster = ElementTree.parse(tmp_path / "out.kml").find("Document/Placemark", NAMES)
    centre, ring = (
        np.array([p.split(",") for p in cluster.findtext(path, None, NAMES).split()], float)[:, :2]
        for path in (".//Point/coordinates", ".//LinearRing/coordinates")
    )
    assert centre.tolist() in ([[-74, 40]], [[-74, 40.1]])
    metres = pyproj.Geod(a=6367e3, b=6367e3).inv(*(centre + 0 * ring).T, *ring.T)[2]
    np.testing.assert_allclose(metres, 6367e3 * np.radians(0.1), rtol=1e-4)
    assert shapely.LinearRing(ring).is_ccw and (ring[0] == ring[-1]).all()
    assert cluster.findtext(".//Data[@name='Number of cases']/value", None, NAMES) == "60"
    assert cluster.findtext("styleUrl", None, NAMES) == "#high"


def test_an_id_stays_text(run_on_the_earth, tmp_path):
    _pair(run_on_the_earth, "]]></name><b>&\x01", CompressKMLtoKMZ="y")
    root = ElementTree.fromstring(zipfile.ZipFile(tmp_path / "out.kmz").read("doc.kml"))
    names = {name.text for name in root.iterfind(".//Folder/Placemark/name", NAMES)}
    assert names == {"]]></name><b>& ", "b"}
    assert not (tmp_path / "out.kml").exists()


def test_a_category_is_not_html(run_on_the_earth, tmp_path):
    cases = ["a 9 2021 <b>", "b 9 2021 x", "c 9 2021 x", "d 9 2021 x"]
    run_on_the_earth({"cas": cases}, AnalysisType=1, ModelType=7, OutputGoogleEarthKML="y")
    root = ElementTree.parse(tmp_path / "out.kml")
    assert root.findtext(".//Data[@name='Category']/value", None, NAMES) == "[&lt;b>], [x]"


def test_the_locations_can_be_left_out(run_on_the_earth, tmp_path):
    _pair(run_on_the_earth, IncludeClusterLocationsKML="n")
    assert ElementTree.parse(tmp_path / "out.kml").find(".//Folder", NAMES) is None
