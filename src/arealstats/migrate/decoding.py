"""The text of an R script or document, whatever its encoding."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from arealstats.core.errors import InputError
from arealstats.io.formats.text import decoded, read_bytes
from arealstats.migrate.accommodations import Accommodation

_CODING_COMMENT = re.compile(rb"(?:#|<!--).*?coding[:=][ \t]*([-\w]+)")
_PROJECT_SETTING = re.compile(rb"^Encoding: *([-\w]+)", re.MULTILINE)
_GUESSED = "cp1252"


@dataclass(frozen=True)
class Text:
    """The lines of a file.

    `code_page` is None if the file is in a form of Unicode. `is_plain` says whether R, which
    expects UTF-8 without a byte-order mark, can read the file itself.
    """

    lines: list[str]
    code_page: str | None
    is_plain: bool
    accommodations: list[Accommodation]


def _declared_code_page(path: Path, data: bytes) -> tuple[str, str] | None:
    """Return the code page that the file or its RStudio project names, and which of them does."""
    claims = [(_CODING_COMMENT.search(line), "its comment") for line in data.splitlines()[:2]]
    for parent in path.resolve().parents:
        if project := min(parent.glob("*.Rproj"), default=None):
            claims.append((_PROJECT_SETTING.search(read_bytes(project)), project.name))
            break
    for match, source in claims:
        if match:
            name = match[1].decode()
            try:
                if not codecs.lookup(name).name.startswith("utf"):  # the file has proved not to be
                    return name, source
            except LookupError:
                raise InputError(f"{path}: {source} names an unknown encoding, {name!r}") from None
    return None


def _line_of_unknown_code_page(line: bytes) -> str:
    """Decode one line, since a file that was edited on two machines may mix their encodings."""
    for encoding in ("utf-8", _GUESSED):
        try:
            return line.decode(encoding)
        except UnicodeDecodeError:
            continue
    return line.decode("latin-1")


def _is_unicode(data: bytes) -> bool:
    """Tell whether the bytes are UTF-8, or have the zeros that show UTF-16 and UTF-32."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return b"\0" in data
    return True


def _in_code_page(path: Path, data: bytes) -> tuple[str, str, str]:
    """Return the text of a file that is not Unicode, its code page, and why that was chosen."""
    if declared := _declared_code_page(path, data):
        code_page, source = declared
        return (
            decoded(path, data, code_page),
            code_page,
            f"It was read as {code_page}, as {source} says.",
        )
    lines = data.removeprefix(codecs.BOM_UTF8).splitlines()
    text = "\n".join(_line_of_unknown_code_page(line) for line in lines)
    sentence = "It is not UTF-8, and was read as Windows-1252"
    if sample := re.search(r"^[^#\n]*?(\w{0,12}[^\x00-\x7f]\w{0,12})", text, re.MULTILINE):
        line = text.count("\n", 0, sample.start()) + 1
        sentence += (
            f", which gives {sample[1]!r} on line {line}. If that is wrong, name the code page in "
            "a comment on the first line, such as '# coding: cp1250'"
        )
    return text, _GUESSED, f"{sentence}."


def read_code(path: Path) -> Text:
    """Read a script or a document. Any of the usual line endings ends a line."""
    data = read_bytes(path)
    if _is_unicode(data):
        text, code_page, accommodations = decoded(path, data, None), None, []
    else:
        text, code_page, sentence = _in_code_page(path, data)
        accommodations = [Accommodation("read as", 0, path.name, sentence)]
    is_plain = text.encode() == data.replace(b"\r\n", b"\n")
    return Text(text.removesuffix("\n").split("\n"), code_page, is_plain, accommodations)
