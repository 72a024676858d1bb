"""The shapes that go with the dBase tables of clusters and of their locations."""

import tempfile
from pathlib import Path

import numpy as np

from arealstats.io.satscan_results.figures import Findings
from arealstats.io.satscan_results.outlines import outline
from arealstats.io.satscan_results.output_settings import SHAPEFILE_PARTS


def shapefile_parts(findings: Findings, layer: str) -> dict[str, bytes]:
    """Return the files, by ending, that give a shape to each row of the table "col" or "gis"."""
    import pyogrio.raw
    import shapely

    coords = findings.scan.coords
    assert coords is not None
    if layer == "col":
        shapes = [shapely.Polygon(outline(found)) for found in findings.clusters]
    else:
        areas = [area for found in findings.clusters for area in found.cluster.locids]
        shapes = [shapely.Point(coords[area]) for area in areas]
    with tempfile.TemporaryDirectory() as folder:
        pyogrio.raw.write(
            str(Path(folder, "layer.shp")),
            shapely.to_wkb(np.array(shapes, object)),
            field_data=[],
            fields=[],
            geometry_type="Polygon" if layer == "col" else "Point",
            crs="EPSG:4326",
        )
        return {
            f".{layer}.{part}": Path(folder, f"layer.{part}").read_bytes()
            for part in SHAPEFILE_PARTS
        }
