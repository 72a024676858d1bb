"""Telling a parameter file from a table or a case file."""

import re
from pathlib import Path

_BYTES_READ = 2**16
# Settings that every study has. One is not enough, since the notes of a table could hold it.
_TELLING = re.compile(
    rb"^[ \t]*(CaseFile|AnalysisType|ModelType|StartDate|EndDate)[ \t]*=", re.I | re.MULTILINE
)
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"


def is_parameter_file(file: Path) -> bool:
    """Tell whether a file ends in ``.prm``, or holds SaTScan's settings under any other name."""
    if file.suffix.lower() == ".prm":
        return True
    try:
        if not file.is_file():  # reading a pipe would use it up
            return False
        with file.open("rb") as stream:
            start = stream.read(_BYTES_READ)
    except OSError:
        return False
    # The names are ASCII, so without its zero bytes UTF-16 spells them as any other encoding does.
    text = start.replace(b"\0", b"").replace(b"\r", b"\n").lstrip(_BYTE_ORDER_MARKS)
    return len({name.lower() for name in _TELLING.findall(text)}) > 1
