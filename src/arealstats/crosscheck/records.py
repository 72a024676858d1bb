"""R's answers, stored as JSON so that they can be replayed without R.

A file is ``{"format": "arealstats-records", "version": 1, "records": {name: record}}``. A record
holds the ``key`` of its inputs, R's ``call``, the ``versions`` that ran, and the ``fields``, each
as ``{"numbers": [...]}`` or ``{"text": [...]}``. A missing value is null, and infinities are the
strings "inf" and "-inf".
"""

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from arealstats.core.errors import InputError
from arealstats.core.files import write_text
from arealstats.core.types import Array
from arealstats.crosscheck.report import Answer

FORMAT, VERSION = "arealstats-records", 1

# Fields that records of this version may be too old to have, by a field that marks their kind.
_ADDED = {"locids": ("order", "centroid", "w")}


class Record(NamedTuple):
    """An answer, and the key of the inputs that it answers."""

    key: str
    answer: Answer


def _number(value: float) -> Any:
    if not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _stored(values: Array) -> dict[str, list[Any]]:
    return (
        {"text": values.tolist()}
        if values.dtype.kind == "O"
        else {"numbers": list(map(_number, values.tolist()))}
    )


def _loaded(stored: dict[str, list[Any]]) -> Array:
    if "text" in stored:
        return np.array(stored["text"], object)
    return np.array([math.nan if value is None else float(value) for value in stored["numbers"]])


def _lacking(item: dict[str, Any]) -> tuple[str, ...]:
    """Name the fields that R did not report, and those that were not yet compared at the time."""
    fields = item["fields"]
    later = [name for mark, names in _ADDED.items() if mark in fields for name in names]
    return (*item.get("lacking", ()), *(name for name in later if name not in fields))


def read_records(path: Path) -> dict[str, Record]:
    """Read a file of records; one that does not exist holds none."""
    if not path.exists():
        return {}
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
        if document["format"] == FORMAT and document["version"] == VERSION:
            return {
                name: Record(
                    item["key"],
                    Answer(
                        {k: _loaded(v) for k, v in item["fields"].items()},
                        item["call"],
                        item["versions"],
                        _lacking(item),
                    ),
                )
                for name, item in document["records"].items()
            }
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path} is not a file of records, or is damaged ({error!r}); restore or delete it"
        ) from None
    raise InputError(
        f"{path} has format {document['format']!r}, version {document['version']}, and this "
        f"arealstats reads {FORMAT!r}, version {VERSION}; upgrade arealstats"
    )


def write_records(path: Path, records: dict[str, Record]) -> None:
    """Write records, a line each, so that a change shows plainly in version control."""
    lines = []
    for name, (key, answer) in sorted(records.items()):
        item: dict[str, Any] = {"key": key, "call": answer.call, "versions": answer.versions}
        item |= {"lacking": answer.lacking} if answer.lacking else {}
        item["fields"] = {field: _stored(values) for field, values in answer.fields.items()}
        lines.append(
            f"{json.dumps(name)}: {json.dumps(item, separators=(',', ':'), allow_nan=False)}"
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    write_text(
        path,
        f'{{"format": "{FORMAT}", "version": {VERSION}, "records": {{\n'
        + ",\n".join(lines)
        + "\n}}\n",
    )
