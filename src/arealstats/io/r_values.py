"""R's serialised values as a plain tree, and back. The rdata package handles the bytes."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from arealstats.core.errors import InputError

_LATIN1, _UTF8 = 1 << 2, 1 << 3  # flags of a string


@dataclass(frozen=True, eq=False)
class RValue:
    """A value and its attributes.

    `data` is an array for a vector, a list of values for a list, None for NULL, and the name of the
    type for what is not data, such as a function. Text is an array of objects, with None for NA.
    Integers and logicals are floats if any is NA.
    """

    data: Any
    attrs: dict[str, RValue] = field(default_factory=dict)
    logical: bool = False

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


def _text(node: Any, native: str) -> str | None:
    if node.value is None:
        return None
    declared = "cp1252" if node.info.gp & _LATIN1 else "utf-8" if node.info.gp & _UTF8 else native
    for encoding in ("utf-8", declared) if declared is native else (declared,):
        try:
            return str(node.value.decode(encoding))
        except (UnicodeDecodeError, LookupError):
            continue
    return str(node.value.decode("latin-1"))


def _pairs(node: Any, native: str) -> dict[str, RValue]:
    found = {}
    while node is not None and node.info.type.name == "LIST":
        tag = node.tag and (node.tag.referenced_object or node.tag)
        found[(tag and _text(tag.value, native)) or ""] = _tree(node.value[0], native)
        node = node.value[1]
    return found


def _tree(node: Any, native: str) -> RValue:
    node = node.referenced_object or node
    kind, data = node.info.type.name, node.value
    if kind in ("NIL", "NILVALUE"):
        return RValue(None)
    if kind == "LIST":
        members = _pairs(node, native)
        return RValue(list(members.values()), {"names": RValue(np.array(list(members), object))})
    if kind == "STR":
        data = np.array([_text(item, native) for item in data], object)
    elif kind == "VEC":
        data = [_tree(item, native) for item in data]
    elif kind in ("INT", "LGL", "REAL"):
        data = data.astype(float).filled(np.nan) if np.ma.is_masked(data) else np.asarray(data)
    else:
        data = {"CLO": "function", "ENV": "environment", "LANG": "call"}.get(kind, f"{kind} object")
    value = RValue(data, _pairs(node.attributes, native), kind == "LGL")
    if kind == "REAL" and "integer64" not in value.classes:  # R's NA is a NaN that numpy warns of
        return replace(value, data=np.where(np.isnan(data), np.nan, data))
    return value


def parsed(data: bytes, source: object, *, workspace: bool = False) -> RValue:
    """Parse what ``saveRDS`` or, for a `workspace`, ``save`` wrote. Nothing in it is run."""
    from rdata.parser import parse_data

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the file's ending
            found = parse_data(data, extension=".rda" if workspace else ".rds")
        return _tree(found.object, found.extra.encoding or "utf-8")
    except MemoryError:
        raise
    except Exception as error:  # each stage of the parser has its own
        raise InputError(
            f"{source} is not a file that R saved, is cut short, or holds a kind of object that "
            f"cannot be read ({type(error).__name__}: {str(error)[:80]})"
        ) from None


def r_value(value: Any, attrs: dict[str, Any] | None = None) -> RValue:
    """Make an R value of None, a dict, a list, an array or a scalar, with these attributes."""
    if isinstance(value, RValue):
        return value
    own = {name: r_value(item) for name, item in (attrs or {}).items()}
    if isinstance(value, dict):
        names = {"names": RValue(np.array(list(value), object))} if value else {}
        return RValue([r_value(item) for item in value.values()], names | own)
    if isinstance(value, list):
        return RValue([r_value(item) for item in value], own)
    return RValue(None if value is None else np.atleast_1d(value), own)


def _node(value: RValue) -> Any:
    from rdata.parser import RObject, RObjectInfo, RObjectType

    def made(kind: str, data: Any, attrs: Any = None, tag: Any = None, gp: int = 0) -> Any:
        is_object = attrs is not None and "class" in value.attrs
        info = RObjectInfo(RObjectType[kind], is_object, attrs is not None, tag is not None, gp, 0)
        return RObject(info, data, attrs, tag)

    def char(text: str | None) -> Any:
        if text is not None and "\0" in text:
            raise InputError("R cannot hold text with a NUL character")
        flag = 0 if text is None else 1 << 6 if text.isascii() else _UTF8
        return made("CHAR", None if text is None else text.encode(), gp=flag)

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
