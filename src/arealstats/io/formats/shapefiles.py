"""The text of a shapefile, whose code page is often missing or wrong."""

import codecs
from contextlib import suppress
from pathlib import Path

import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import InputError, spelt

_BYTES = "ISO-8859-1"  # one character per byte, so reading with it loses nothing


def _beyond_ascii(frame: pd.DataFrame) -> list[str]:
    """Return the headings and the distinct cells that have a character outside ASCII."""
    texts = [frame.columns, *(column.unique() for _, column in frame.items() if _is_text(column))]
    return [t for some in texts for t in some if isinstance(t, str) and not t.isascii()]


def _is_text(column: pd.Series) -> bool:
    return column.dtype.kind in "OT" and column.dtype.name != "geometry"


def _decoded(raw: list[str], encoding: str) -> dict[str, str] | None:
    """Decode each text. A field's width may have cut its last character short."""
    decoded = {}
    for text in raw:
        try:
            decoded[text] = codecs.getincrementaldecoder(encoding)().decode(text.encode(_BYTES))
        except UnicodeError:
            return None
    return None if all(text.isascii() for text in decoded.values()) else decoded


def _with_decoded_text(frame: pd.DataFrame, decoded: dict[str, str]) -> pd.DataFrame:
    for name in [name for name, column in frame.items() if _is_text(column)]:
        frame[name] = frame[name].map(lambda text: decoded.get(text, text))
    return frame.rename(columns=decoded)


def is_whole_dbase(data: bytes) -> bool:
    """Tell whether some bytes have a dBase header, and all the records that it announces."""
    records, header_size, record_size = (
        int.from_bytes(data[start:end], "little") for start, end in ((4, 8), (8, 10), (10, 12))
    )
    return header_size > 0 and len(data) >= header_size + records * record_size


def is_shapefile(path: Path | str, layer: str | None) -> bool:
    """Tell whether a file, a folder or an archive is a shapefile."""
    import pyogrio

    if not (Path(path).is_dir() or Path(path).suffix.lower() in (".shp", ".dbf", ".zip", ".shz")):
        return False
    return bool(pyogrio.read_info(path, layer=layer, encoding=_BYTES)["driver"] == "ESRI Shapefile")


def read_shapefile(
    path: Path | str, layer: str | None, encoding: str | None, shown: object
) -> pd.DataFrame:
    """Read a shapefile with its text in `encoding`, or in the code page that suits it.

    Messages call it `shown`.
    """
    import geopandas
    import pyogrio

    frame = geopandas.read_file(path, layer=layer, encoding=_BYTES)
    raw = _beyond_ascii(frame)
    if not raw:
        return frame
    try:
        decoded = _decoded(raw, encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    if encoding is not None and decoded is None:
        raise InputError(
            f"{shown}: the text is not {encoding}; name the code page with {spelt('encoding')}"
        )
    as_declared = None
    with suppress(UnicodeError):
        # GDAL offers UTF-8 only if it knows what to convert from.
        if encoding is None and pyogrio.read_info(path, layer=layer)["encoding"] == "UTF-8":
            as_declared = geopandas.read_file(path, layer=layer)
    if decoded is None and as_declared is not None:
        return as_declared
    if decoded is None:
        decoded = _decoded(raw, "cp1252") or {text: text for text in raw}
        announce(
            "code page guessed",
            f"{shown} is not UTF-8 and was read as Windows-1252, which gives {decoded[raw[0]]!r}; "
            f"if that is wrong, name the code page with {spelt('encoding')}",
        )
    elif as_declared is not None and not set(_beyond_ascii(as_declared)) <= set(decoded.values()):
        announce(
            "code page overruled",
            f"{shown} declares another code page but was read as UTF-8, which gives "
            f"{decoded[raw[0]]!r}; if that is wrong, name the code page with {spelt('encoding')}",
        )
    return _with_decoded_text(frame, decoded)
