"""Printing and writing results."""

import dataclasses
import datetime
import json
import math
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import arealstats as ar
from arealstats.cli import options as o
from arealstats.core.account import Account

if TYPE_CHECKING:
    import pandas as pd
    from _typeshed import DataclassInstance
    from geopandas import GeoSeries

    from arealstats import Study

JSON_VERSION = 1
_MOST_SHOWN = 100


def _figure(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"


def labelled(names: "pd.Series") -> "pd.Index":
    """Return each area's name with its id, as an index."""
    import pandas as pd

    return pd.Index([f"{name} ({area})" for area, name in names.items()])


def jsonable(value: object) -> object:
    """Convert to what JSON can hold; NaN and infinities become null."""
    if hasattr(value, "to_dict") and getattr(value, "ndim", 0) == 2:
        value = value.to_dict("records")
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, dict):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def plain_fields(result: "DataclassInstance", *leave_out: str) -> dict[str, object]:
    """Return a result's fields."""
    return {
        f.name: getattr(result, f.name)
        for f in dataclasses.fields(result)
        if f.name not in leave_out
    }


def say_read(read: Account) -> None:
    """Write the one line that says what a command read."""
    print(f"read: {' '.join(str(read).split())}", file=sys.stderr, flush=True)


@dataclasses.dataclass(frozen=True)
class Sink:
    """Where results go."""

    output: o.Output = None
    json: o.Json = False

    def check(self, inputs: Iterable[Path], *other_endings: str) -> None:
        """Refuse a bad destination before the work starts."""
        from arealstats.core.files import check_output
        from arealstats.io.output.writing import check_format

        if self.output is None:
            return
        if self.output.suffix.lower() in other_endings:
            check_output(self.output, inputs)
        else:
            check_format(self.output, inputs)

    def write(self, table: "pd.DataFrame", geometry: "GeoSeries | None" = None) -> None:
        """Write the table, if a file was asked for."""
        if self.output is not None:
            ar.write_results(table, self.output, geometry=geometry)

    def show(self, read: Account | None, text: object, **document: object) -> None:
        """Say what data were read, if any, and print the text, or the document as JSON."""
        if read is not None:
            say_read(read)
            document["read"] = plain_fields(read, "rules")
        document = {"version": JSON_VERSION, **document}
        print(json.dumps(jsonable(document), indent=1) if self.json else text)

    def per_area(
        self,
        study: "Study",
        table: "pd.DataFrame",
        heading: str,
        chosen: "pd.DataFrame | None",
        /,
        **document: object,
    ) -> None:
        """Write a table with a row per area, and show its ends, or the `chosen` rows."""
        if self.output is not None:
            self.write(table, study.geometry)
        shown, text = table if chosen is None else chosen.head(_MOST_SHOWN), heading
        if len(shown):
            most = 20 if chosen is None else None
            text += f"\n\n{shown.to_string(max_rows=most, float_format=_figure)}"
        if chosen is not None and len(chosen) > len(shown):
            text += f"\n... and {len(chosen) - len(shown):,} more; -o and --json give every area"
        self.show(study.read, text, **document, areas=table.rename_axis("id").reset_index())
