"""ArcGIS's binary spatial weights matrix.

A line of text names the id column. Then come, little-endian, the number of areas and a flag, and
for each area its id, its number of neighbours and, if it has any, their ids, their weights (one for
all, if the header says that they are fixed) and the weights' sum.
"""

import struct

from arealstats.core.errors import InputError
from arealstats.core.types import File
from arealstats.io.formats.text import read_bytes
from arealstats.io.links.geoda import Line, LinkFile


def read_swm_file(file: File) -> LinkFile:
    """Read the links in the form of a GWT file's lines, numbered by record."""
    head, _, data = read_bytes(file).partition(b"\n")
    items = head.decode(errors="replace").strip().split(";")
    settings = dict(item.partition("@")[::2] for item in items)
    fixed = settings.get("FIXEDWEIGHTS", "").upper() == "TRUE"
    lines: list[Line] = []
    try:
        n, at = struct.unpack_from("<i", data)[0], 8
        for record in range(1, n + 1):
            area, count = struct.unpack_from("<2i", data, at)
            layout = f"<2i{count}i{min(count, 1) if fixed else count}d{min(count, 1)}d"
            numbers = struct.unpack_from(layout, data, at)[2:]
            at += struct.calcsize(layout)
            values = list(numbers[count:-1])
            if fixed:
                values *= count
            links = zip(numbers[:count], values, strict=True) if count else [(area, 0.0)]
            lines += [(record, [str(area), str(other), repr(value)]) for other, value in links]
    except struct.error:
        n = 0
    if n < 1:
        raise InputError(f"{file} is not an ArcGIS .swm file, or is cut short")
    return LinkFile(file, n, settings.get("UNIQUEID", items[0]), lines)
