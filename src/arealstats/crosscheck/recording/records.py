"""R's answers, stored as JSON so that they can be replayed without R.

A file is ``{"format": "arealstats-records", "version": 1, "records": {name: record}}``. A record
holds the ``key`` of its inputs, R's ``call``, the ``versions`` that ran, and the ``fields``, each
as ``{"numbers": [...]}`` or ``{"text": [...]}``. A missing value is null, and infinities are the
strings "inf" and "-inf".

A record may also hold a ``fingerprint`` of its inputs, which then counts instead of the key. That
has a ``version`` of its own. A reader that does not know it can still go by the key.
"""

import base64
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np

from arealstats.core.errors import InputError
from arealstats.core.files import write_text
from arealstats.core.types import Array
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.recording.fingerprint import Fingerprint
from arealstats.crosscheck.recording.keys import has_key, hinges_on_rounding
from arealstats.crosscheck.report import Answer

FORMAT, VERSION = "arealstats-records", 1
FINGERPRINT_VERSION = 1
_EXPONENTS = range(-1074, 1025)


class _StoredField(TypedDict, total=False):
    """A field has one of these two keys."""

    text: list[str | None]
    numbers: list[float | str | None]


class _StoredFingerprint(TypedDict):
    version: int
    hash: str
    scales: list[int | None]
    parities: str  # in base 64


class Record(NamedTuple):
    """An answer, and the key and fingerprint of the inputs that it answers."""

    key: str
    answer: Answer
    fingerprint: Fingerprint | None = None

    @classmethod
    def of(cls, trial: Trial, answer: Answer) -> "Record":
        """Record R's answer to a call."""
        # A field that R failed to give is kept as empty. A replay would otherwise pass over it,
        # as a field that results gained after the record was made.
        fields = answer.fields | {name: np.empty(0) for name in answer.unanswered(trial.fields)}
        return cls(trial.key, replace(answer, fields=fields), Fingerprint.of(trial.question))

    def is_for(self, trial: Trial) -> bool:
        """Tell whether a call has the inputs that R answered, but for rounding.

        Where a record has only a key, and that cannot tell, it holds if R's answer still agrees.
        """
        if self.fingerprint is not None:
            return any(self.fingerprint.matches(question) for question in trial.questions)
        if self.has_key_of(trial):
            return True
        return hinges_on_rounding(trial.question) and trial.against(self.answer).passed

    def has_key_of(self, trial: Trial) -> bool:
        """Tell whether the key alone shows that a call has the inputs that R answered."""
        return any(has_key(question, self.key) for question in trial.questions)


def _number(value: float) -> float | str | None:
    if not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _stored(values: Array) -> _StoredField:
    return (
        {"text": values.tolist()}
        if values.dtype.kind == "O"
        else {"numbers": list(map(_number, values.tolist()))}
    )


def _loaded(stored: _StoredField) -> Array:
    if "text" in stored:
        return np.array(stored["text"], object)
    return np.array([math.nan if value is None else float(value) for value in stored["numbers"]])


def _stored_fingerprint(fingerprint: Fingerprint) -> _StoredFingerprint:
    return {
        "version": FINGERPRINT_VERSION,
        "hash": fingerprint.hash,
        "scales": list(fingerprint.scales),
        "parities": base64.b64encode(fingerprint.parities).decode(),
    }


def _loaded_fingerprint(stored: _StoredFingerprint | None) -> Fingerprint | None:
    if stored is None or stored["version"] != FINGERPRINT_VERSION:
        return None
    scales = tuple(None if scale is None else int(scale) for scale in stored["scales"])
    if any(scale is not None and scale not in _EXPONENTS for scale in scales):
        raise ValueError("a scale is not the exponent of a float")
    return Fingerprint(stored["hash"], scales, base64.b64decode(stored["parities"], validate=True))


def read_records(path: Path, *, may_be_older: bool = True) -> dict[str, Record]:
    """Read a file of records; one that does not exist holds none.

    A file that `may_be_older` than this arealstats need not have every field of today's results.
    """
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
                        tuple(item.get("lacking", ())),
                        may_be_older,
                    ),
                    _loaded_fingerprint(item.get("fingerprint")),
                )
                for name, item in document["records"].items()
            }
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError) as error:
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
    for name, (key, answer, fingerprint) in sorted(records.items()):
        item: dict[str, object] = {"key": key, "call": answer.call, "versions": answer.versions}
        if answer.lacking:
            item["lacking"] = answer.lacking
        item["fields"] = {field: _stored(values) for field, values in answer.fields.items()}
        if fingerprint is not None:
            item["fingerprint"] = _stored_fingerprint(fingerprint)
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
