"""R's serialised values as a plain tree, and back.

The rdata package writes the bytes. It does not read them, because it gives up on a whole workspace
that holds a glm, a raw vector or a thousand objects, and misreads R's compact vectors.
"""

from __future__ import annotations

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from arealstats.core.errors import InputError, SizeError
from arealstats.core.memory import require_memory
from arealstats.io.r.streams import NA_INTEGER, Stream, quieted, stream_of
from arealstats.io.r.strings import as_character

if TYPE_CHECKING:
    from rdata.parser import RObject

_LATIN1, _UTF8, _ASCII = 1 << 2, 1 << 3, 1 << 6  # flags of a string
_TYPE, _HAS_ATTRIBUTES, _HAS_TAG = 0xFF, 1 << 9, 1 << 10  # the parts of a value's first integer


class _Type(IntEnum):
    """The numbers by which a file tells the types of its values."""

    SYMBOL = 1
    PAIRLIST = 2
    ENVIRONMENT = 4
    CALL = 6
    SPECIAL = 7
    BUILTIN = 8
    STRING = 9
    LOGICAL = 10
    INTEGER = 13
    DOUBLE = 14
    COMPLEX = 15
    CHARACTER = 16
    LIST = 19
    EXPRESSION = 20
    BYTE_CODE = 21
    POINTER = 22
    WEAK_REFERENCE = 23
    RAW = 24
    S4 = 25
    COMPACT = 238
    CALL_AGAIN = 243
    REPEATED_CALL = 244
    NULL = 254
    REFERENCE = 255


_CODE = {3: "function", 5: "promise", _Type.CALL: "call", 17: "list of arguments"}
_CELLS_WITH_ATTRIBUTES = (239, 240)  # of a pairlist and of a call, inside compiled code
_NAMED_ENVIRONMENTS = (247, 248, 249)  # those of packages, which are saved by their names alone
# Values that have no content: NULL, R's own four environments, and the marks of absent values.
_MARKERS = {
    _Type.NULL: None,
    **dict.fromkeys((241, 242, 250, 253), "environment"),
    **dict.fromkeys((251, 252), "missing argument"),
}


@dataclass(frozen=True, eq=False)
class RValue:
    """A value and its attributes.

    `data` is an array for a vector, a list of values for a list, None for NULL, and the name of the
    type for what is not data, such as a function. Text is an array of objects, with None for NA.
    Integers and logicals are floats if any is NA, so `integer` and `logical` say what R had.
    """

    data: Any
    attrs: dict[str, RValue] = field(default_factory=dict)
    logical: bool = False
    integer: bool = False

    def attr(self, name: str) -> Any:
        """Return the data of an attribute, or None."""
        return self.attrs[name].data if name in self.attrs else None

    @property
    def classes(self) -> list[str]:
        """R's class attribute."""
        return [] if self.attr("class") is None else list(self.attr("class"))

    @property
    def items(self) -> dict[str, RValue]:
        """The members of a named list."""
        names = self.attr("names")
        return {} if names is None else dict(zip(names, self.data, strict=True))

    def plain(self) -> Any:
        """Return dicts, lists and flat arrays, without attributes."""
        if not isinstance(self.data, list):
            return self.data
        if "names" in self.attrs:
            return {name: item.plain() for name, item in self.items.items()}
        return [item.plain() for item in self.data]


@dataclass(frozen=True, eq=False)
class _Symbol(RValue):
    name: str = ""


# A step of the reader yields whenever it needs the file's next value, and is sent that value.
# With this in place of recursion, no object is nested too deeply to be passed over.
_Step: TypeAlias = Generator[None, RValue, RValue]


def _resumed(step: _Step, value: RValue | None) -> RValue | None:
    """Start a step, or send it a value. Return its result, or None if it needs another value."""
    try:
        return next(step) if value is None else step.send(value)
    except StopIteration as finished:
        return finished.value


def _sequence(length: float, first: float, step: float, *, integers: bool) -> RValue:
    """Write out a sequence such as ``10:1``, which R saves as three numbers."""
    try:
        require_memory(16 * length, "a sequence", "leave it out")
        numbers = first + step * np.arange(int(length))
        return RValue(numbers.astype(np.int32) if integers else numbers, integer=integers)
    except (SizeError, MemoryError):
        return RValue(f"sequence of {length:,.0f} numbers, which does not fit in memory")


def _expanded(form: str, state: RValue) -> RValue:
    """Make the plain vector that one of R's compact forms (ALTREP) stands for."""
    if form in ("compact_intseq", "compact_realseq"):
        return _sequence(*state.data.tolist(), integers=form == "compact_intseq")
    if form.startswith("wrap_"):
        wrapped: RValue = state.data[0]
        return wrapped
    if form != "deferred_string":
        return RValue(f"vector in the form {form!r}, which only its own package can read")
    numbers, scipen = state.data
    if not isinstance(numbers.data, np.ndarray):
        return RValue(numbers.data)
    texts = as_character(numbers.data, int(scipen.data[0]), integers=numbers.integer)
    if (point := scipen.attr("OutDec")) is not None:
        texts = np.array([text and text.replace(".", point[0]) for text in texts], object)
    return RValue(texts)


class _Reader:
    """Reads versions 2 and 3 of R's format, in which each value follows its type and flags."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._shared: list[RValue] = []  # the symbols and environments that may be referred to
        version = stream.integer()
        stream.array(np.int32, 2)  # the R that wrote the file, and the oldest that can read it
        if version not in (2, 3):
            raise ValueError(f"its format has the version {version}")
        self._native = stream.string(stream.integer()).decode() if version == 3 else "utf-8"

    def read(self) -> RValue:
        """Read the file's one value."""
        waiting: list[_Step] = []
        while True:
            waiting.append(self._value(self._stream.integer()))
            value = _resumed(waiting[-1], None)
            while value is not None:
                waiting.pop()
                if not waiting:
                    return value
                value = _resumed(waiting[-1], value)

    def _text(self) -> str | None:
        flags, length = self._stream.integer(), self._stream.integer()
        if flags & _TYPE != _Type.STRING:
            raise ValueError("a string was expected")
        if length == -1:
            return None
        data, marks = self._stream.string(length), flags >> 12
        encodings = ("cp1252",) if marks & _LATIN1 else ("utf-8", self._native)
        for encoding in encodings:
            try:
                return data.decode(encoding)
            except (UnicodeDecodeError, LookupError):
                continue
        return data.decode("latin-1")

    def _length(self) -> int:
        length = self._stream.integer()
        if length < 0:
            raise ValueError("a vector has 2^31 elements or more")
        return length

    def _share(self, value: RValue) -> RValue:
        self._shared.append(value)
        return value

    def _value(self, flags: int) -> _Step:
        kind = flags & _TYPE
        if kind in _MARKERS:
            return RValue(_MARKERS[kind])
        if kind == _Type.REFERENCE:
            return self._shared[(flags >> 8 or self._stream.integer()) - 1]
        if kind == _Type.SYMBOL:
            return self._share(_Symbol("symbol", name=self._text() or ""))
        if kind == _Type.PAIRLIST:
            return (yield from self._pairlist(flags))
        if kind == _Type.COMPACT:
            form, state, attributes = (yield), (yield), (yield)
            return replace(_expanded(form.data[0].name, state), attrs=attributes.items)
        if kind in _CODE:
            optional_parts = (flags & (_HAS_ATTRIBUTES | _HAS_TAG)).bit_count()
            yield from self._skip(optional_parts + 2)  # and the head and the tail
            return RValue(_CODE[kind])
        if kind == _Type.ENVIRONMENT:
            self._stream.integer()  # whether it is locked
            environment = self._share(RValue("environment"))
            yield from self._skip(4)  # its parent, two tables of variables, and its attributes
            return environment
        if kind in _NAMED_ENVIRONMENTS:
            self._stream.integer()  # always 0
            for _ in range(self._length()):
                self._text()
            return self._share(RValue("environment"))
        content = yield from self._content(kind)
        attrs = (yield).items if flags & _HAS_ATTRIBUTES else {}
        value = replace(content, attrs=attrs) if attrs else content
        if kind == _Type.DOUBLE and "integer64" not in value.classes:
            return replace(value, data=quieted(value.data))
        return value

    def _content(self, kind: int) -> _Step:
        """Read a value of the kinds whose attributes come last."""
        stream = self._stream
        if kind in (_Type.INTEGER, _Type.LOGICAL):
            numbers = stream.array(np.int32, self._length())
            if (missing := numbers == NA_INTEGER).any():
                numbers = np.where(missing, np.nan, numbers)
            elif kind == _Type.LOGICAL:
                numbers = numbers != 0
            return RValue(numbers, logical=kind == _Type.LOGICAL, integer=kind == _Type.INTEGER)
        if kind == _Type.DOUBLE:
            return RValue(stream.array(np.float64, self._length()))
        if kind == _Type.COMPLEX:
            return RValue(quieted(stream.array(np.float64, 2 * self._length())).view(complex))
        if kind == _Type.RAW:
            return RValue(stream.array(np.uint8, self._length()))
        if kind == _Type.CHARACTER:
            return RValue(np.array([self._text() for _ in range(self._length())], object))
        if kind == _Type.LIST:
            members = []
            for _ in range(self._length()):
                members.append((yield))
            return RValue(members)
        return (yield from self._not_data(kind))

    def _not_data(self, kind: int) -> _Step:
        """Pass over a value that has no counterpart here, and return what it is."""
        if kind == _Type.EXPRESSION:
            yield from self._skip(self._length())
            return RValue("expression")
        if kind in (_Type.SPECIAL, _Type.BUILTIN):
            self._stream.string(self._length())
            return RValue("function")
        if kind == _Type.BYTE_CODE:
            self._stream.integer()  # the number of calls that occur in it more than once
            yield from self._byte_code()
            return RValue("function")
        if kind == _Type.POINTER:
            pointer = self._share(RValue("external pointer"))
            yield from self._skip(2)
            return pointer
        if kind == _Type.WEAK_REFERENCE:
            return self._share(RValue("weak reference"))
        if kind == _Type.S4:
            return RValue("S4 object")
        raise ValueError(f"it has a value of the unknown type {kind}")

    def _skip(self, count: int) -> Generator[None, RValue, None]:
        for _ in range(count):
            yield

    def _pairlist(self, flags: int) -> _Step:
        """Read a chain of tagged values, such as a workspace or attributes, as a named list."""
        names, members = [], []
        while flags & _TYPE == _Type.PAIRLIST:
            if flags & _HAS_ATTRIBUTES:
                yield from self._skip(1)
            tag = (yield) if flags & _HAS_TAG else None
            names.append(tag.name if isinstance(tag, _Symbol) else "")
            members.append((yield))
            flags = self._stream.integer()
        if flags & _TYPE != _Type.NULL:  # a pair, whose second half is a value of its own
            names.append("")
            members.append((yield from self._value(flags)))
        return RValue(members, {"names": RValue(np.array(names, object))})

    def _byte_code(self) -> Generator[None, RValue, None]:
        """Pass over compiled code: its instructions, then constants that each follow their type."""
        yield
        remaining = self._length()
        while remaining:
            remaining -= 1
            kind = self._stream.integer()
            if kind == _Type.REPEATED_CALL:
                self._stream.integer()  # its number
                kind = self._stream.integer()
            if kind == _Type.CALL_AGAIN:
                self._stream.integer()
            elif kind == _Type.BYTE_CODE:
                yield
                remaining += self._length()
            elif kind in (_Type.CALL, _Type.PAIRLIST, *_CELLS_WITH_ATTRIBUTES):
                yield from self._skip(2 if kind in _CELLS_WITH_ATTRIBUTES else 1)  # ends with a tag
                remaining += 2  # the head and the tail
            else:
                yield


def parsed(data: bytes, source: object) -> RValue:
    """Parse what ``saveRDS`` or ``save`` wrote, once it is unpacked. Nothing in it is run."""
    try:
        stream = stream_of(data)
        value = _Reader(stream).read()
        if not stream.is_spent():
            raise ValueError("more follows its end")
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise InputError(
            f"{source} is not a file that R saved, or is damaged or cut short: {str(error)[:80]}"
        ) from None
    return value


def r_value(value: object, attrs: Mapping[str, object] | None = None) -> RValue:
    """Make an R value of None, a dict, a list, an array or a scalar, with these attributes."""
    if isinstance(value, RValue):
        return value
    own = {name: r_value(item) for name, item in (attrs or {}).items()}
    if isinstance(value, dict):
        names = {"names": RValue(np.array(list(value), object))} if value else {}
        return RValue([r_value(item) for item in value.values()], names | own)
    if isinstance(value, list):
        return RValue([r_value(item) for item in value], own)
    return RValue(None if value is None else np.atleast_1d(np.asanyarray(value)), own)


def _node(value: RValue) -> RObject:
    """Convert a value to the tree that the rdata package writes."""
    from rdata.parser import RObject, RObjectInfo, RObjectType

    def made(
        kind: str,
        data: object,
        attrs: RObject | None = None,
        tag: RObject | None = None,
        gp: int = 0,
    ) -> RObject:
        is_object = attrs is not None and "class" in value.attrs
        info = RObjectInfo(
            type=RObjectType[kind],
            object=is_object,
            attributes=attrs is not None,
            tag=tag is not None,
            gp=gp,
            reference=0,
        )
        return RObject(info, data, attrs, tag)

    def char(text: str | None) -> RObject:
        if text is None:
            return made("CHAR", None)
        if "\0" in text:
            raise InputError("R cannot hold text with a NUL character")
        return made("CHAR", text.encode(), gp=_ASCII if text.isascii() else _UTF8)

    attrs, data = None, value.data
    for name, item in reversed(value.attrs.items()):
        pair = (_node(item), attrs or made("NILVALUE", None))
        attrs = made("LIST", pair, tag=made("SYM", char(name)))
    if data is None:
        return made("NILVALUE", None)
    if isinstance(data, list):
        return made("VEC", [_node(item) for item in data], attrs)
    if data.dtype.kind in "UO":
        return made("STR", [char(text) for text in data.tolist()], attrs)
    if data.dtype == np.int32 or data.dtype.kind == "b":
        return made("LGL" if data.dtype.kind == "b" else "INT", data, attrs)
    return made("REAL", data.astype(float), attrs)


def serialised(value: RValue) -> bytes:
    """Return the bytes that R's ``unserialize`` and ``readRDS`` read. Only int32 stays integer."""
    from rdata.parser import RData, RExtraInfo, RVersions
    from rdata.unparser import unparse_data

    versions = RVersions(format=3, serialized=0x30600, minimum=0x30500)
    return bytes(unparse_data(RData(versions, RExtraInfo("UTF-8"), _node(value)), file_type="rds"))
