"""The map for Google Earth. It refers to nothing on the web, and has no HTML of its own."""

import io
import re
import zipfile
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from arealstats.core.types import Floats
from arealstats.core.version import __version__
from arealstats.io.satscan_results import labelled_figures as labelled
from arealstats.io.satscan_results import output_settings as output
from arealstats.io.satscan_results.figures import ClusterFindings, Findings, ids_at
from arealstats.io.satscan_results.numbers import on_one_line
from arealstats.io.satscan_results.outlines import outline
from arealstats.io.satscan_results.text_report import FORMAT_VERSION

_COLOURS = {"high": "0000aa", "low": "ff0000"}  # as blue, green and red


def _add(parent: Element, path: str, text: object = None) -> Element:
    """Add nested elements, such as "Point/coordinates", and return the innermost."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    if text is not None:
        parent.text = on_one_line(text)
    return parent


def _add_data(parent: Element, figures: Mapping[str, object]) -> None:
    data = _add(parent, "ExtendedData")
    for label, value in figures.items():
        # A viewer shows a value as HTML, so what could begin a tag is escaped for that too.
        text = re.sub(r"<(?! )", "&lt;", str(value))
        _add(SubElement(data, "Data", name=label), "value", text)


def _positions(points: Floats) -> str:
    return " ".join(f"{x:.6f},{y:.6f},0" for x, y in points.reshape(-1, 2))


def _figures(findings: Findings, found: ClusterFindings) -> labelled.Labelled:
    design, figures = findings.design, labelled.where_and_when(findings, found)
    for number, own in enumerate(found.sets, start=1):
        if own.is_counted:
            suffix = f" (set {number})" if len(found.sets) > 1 else ""
            lines = labelled.set_figures(design, found, own)
            figures |= {label + suffix: value for label, value in lines.items()}
    return figures | labelled.significance(design, found)


def _add_cluster(document: Element, findings: Findings, found: ClusterFindings) -> None:
    scan, cluster = findings.scan, found.cluster
    style = "#high" if cluster.high else "#low"
    is_shown = found.number == 1 or cluster.pvalue <= scan.alpha
    placemark = _add(document, "Placemark")
    _add(placemark, "name", f"#{found.number}")
    _add(placemark, "visibility", int(is_shown))
    _add(placemark, "snippet", f"Cluster #{found.number}")
    _add(placemark, "styleUrl", style)
    _add_data(placemark, _figures(findings, found))
    shapes = _add(placemark, "MultiGeometry")
    ring = _positions(outline(found)[::-1])  # an outer boundary runs anticlockwise in KML
    _add(shapes, "Polygon/outerBoundaryIs/LinearRing/coordinates", ring)
    _add(shapes, "Point/coordinates", _positions(cluster.centroid))
    if not findings.design.settings[output.LOCATIONS_IN_KML]:
        return
    assert scan.coords is not None
    folder = _add(document, "Folder")
    _add(folder, "name", f"Cluster {found.number} Locations")
    for area in cluster.locids:
        location = _add(folder, "Placemark")
        _add(location, "name", ids_at(scan, area)[0])
        _add(location, "visibility", 0)
        _add(location, "styleUrl", style)
        _add(location, "Point/coordinates", _positions(scan.coords[area]))


def as_kml(findings: Findings, name: str) -> bytes:
    """Return a map with a placemark for each cluster, and a folder of its locations."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", f"arealstats: {name}")
    for side, colour in _COLOURS.items():
        style = SubElement(document, "Style", id=side)
        _add(style, "IconStyle/color", f"ff{colour}")
        _add(style, "LineStyle/color", f"ff{colour}")
        _add(style, "PolyStyle/color", f"40{colour}")
    _add_data(document, {"arealstats": __version__, "format": FORMAT_VERSION})
    for found in findings.clusters:
        _add_cluster(document, findings, found)
    indent(root, "\t")
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def as_kmz(findings: Findings, name: str) -> bytes:
    """Return the same map in a zip archive."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", as_kml(findings, name))
    return buffer.getvalue()
