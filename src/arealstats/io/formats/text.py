"""From a file's bytes to text: the one place where encodings are settled."""

import codecs
import re

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, spelt
from arealstats.core.files import as_path
from arealstats.core.memory import require_memory
from arealstats.core.types import File
from arealstats.io.formats.archives import MEMORY_PER_BYTE, unpacked

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Text in another code page is valid UTF-8 only by chance, and hardly for so many distinct letters.
_TELLING_LETTERS = 3


def read_bytes(file: File) -> bytes:
    """Read a whole file, with a clear error if that is impossible."""
    path = as_path(file)
    try:
        require_memory(MEMORY_PER_BYTE * path.stat().st_size, f"reading {path}", "split the file")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def _unicode_form(file: object, data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zero bytes of UTF-16 show, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if abs(even - odd) > min(len(data), 4000) / 8:  # UTF-16 without a mark
        note("UTF-16 assumed", f"{file} has no byte-order mark, but was read as UTF-16")
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unless_utf8(file: object, data: bytes, encoding: str | None) -> str | None:
    """Return the user's code page, or UTF-8 if the file plainly is that.

    One code page is given for all the files of a study, so it may be meant for another of them.
    """
    if encoding is None or data.isascii():
        return encoding
    try:
        if codecs.lookup(encoding).name.startswith("utf-8"):
            return encoding
        letters = set(re.findall(r"[^\x00-\x7f]", data.decode()))
    except (LookupError, UnicodeDecodeError):
        return encoding
    given, shown = spelt("encoding", encoding), "".join(sorted(letters)[:_TELLING_LETTERS])
    if len(letters) < _TELLING_LETTERS:
        announce(
            "code page doubted",
            f"{file} was read with {given}, but could be UTF-8, in which it has {shown!r}",
        )
        return encoding
    announce(
        "code page overruled",
        f"{file} is UTF-8, with letters such as {shown!r}, so {given} was not used for it",
    )
    return "utf-8"


def read_text(file: File, encoding: str | None = None) -> str:
    """Read a text file, which may be compressed."""
    return decoded(file, unpacked(file, read_bytes(file)), encoding)


def decoded(file: object, data: bytes, encoding: str | None) -> str:
    """Decode UTF-8, UTF-16 or UTF-32; anything else is taken as Windows-1252, with a warning."""
    chosen = _unicode_form(file, data) or _unless_utf8(file, data, encoding)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        try:
            text = data.decode(chosen or "cp1252")
        except UnicodeDecodeError:
            raise InputError(
                f"{file}, line {line}: the text is not {chosen or 'UTF-8 or Windows-1252'}; "
                f"name its code page, such as {spelt('encoding', 'cp1250')}"
            ) from None
        if "\0" not in text:
            near = text[max(error.start - 12, 0) : error.start + 13]
            sample = re.findall(r"[\w ]{0,12}[^\x00-\x7f]\w{0,12}", near)[0].strip()
            announce(
                "code page guessed",
                f"{file} is not UTF-8 and was read as Windows-1252, which gives {sample!r} on line "
                f"{line}; if that is wrong, name the code page with {spelt('encoding')}",
            )
    if "\0" in text:
        raise InputError(f"{file} is not a text file")
    text = text.lstrip("\ufeff")
    if text.rstrip("\r\n").endswith("\x1a"):
        note(
            "end-of-file mark", f"{file} ends with the end-of-file mark of DOS, which was left out"
        )
        text = text.rstrip("\r\n").rstrip("\x1a")
    if "\r" in text:
        text = re.sub(r"\r+\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
    return text.replace("\r", "\n")
