"""The command for the scan tests."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.groups import changed, with_groups
from arealstats.cli.outputs import plain_fields
from arealstats.cli.provenance import command_line, provenance_of_data
from arealstats.cli.scan_flags import (
    CommonFlags,
    DateFlags,
    MethodFlags,
    SatScanFiles,
    SettingFlags,
    TimeFlags,
    ZoneFlags,
)
from arealstats.cli.scan_output import ScanSink, show_scan
from arealstats.cli.source import Linking, Source
from arealstats.core.errors import InputError
from arealstats.io.analyses.calls import Call
from arealstats.io.analyses.scan_methods import (
    COLUMN_OPTIONS,
    METHODS,
    check_takes_values,
    method_named,
)
from arealstats.io.satscan.recognition import is_parameter_file
from arealstats.io.study.options import given

if TYPE_CHECKING:
    from distributed import Client

_REPLICATES = ("tsim", "tstat_sim", "gof_sim", "sa_sim")  # fields that the JSON leaves out
_GROUPS_OF_METHODS = {
    "areas": "Methods for a count in each area (--cases, with --pop or --ex):",
    "dated": "Methods for dated cases (--date):",
    "values": "Methods for individuals with a value each (--var):",
}


def methods_in_words() -> str:
    """Explain each method in a line, for the end of the command's help."""
    width = max(map(len, METHODS)) + 2
    return "\n\n".join(
        "\n".join(
            [heading]
            + [f"  {name:{width}}{m.summary}" for name, m in METHODS.items() if m.data == data]
        )
        for data, heading in _GROUPS_OF_METHODS.items()
    )


@contextmanager
def _dask_client(address: str | None) -> Iterator["Client | None"]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install arealstats with its dask extra") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        yield client


def _split_flags(
    file: Path, method: str, reading: dict[str, object], options: dict[str, object]
) -> tuple[dict[str, object], dict[str, object]]:
    """Return the arguments of `read_study` and the options of `scan_study` for a method."""
    reading, options, data = dict(reading), dict(options), METHODS[method].data
    for bound in ("lower", "upper"):
        if isinstance(text := options.get(bound), str) and text.isdigit():
            options[bound] = int(text)
    if is_parameter_file(file):
        return reading, options
    if "data_set" in options:
        reading["data_set"] = options.pop("data_set")
    if reading["var"]:
        check_takes_values(method)  # before the rows of individuals are misread as areas
    if data == "values":
        reading |= {"individuals": True, "censored": options.pop("censored", None)}
    elif data == "dated":
        reading.setdefault("date", "date")  # any name serves where the headings are the dates
    elif "date" not in reading:
        named = (options.get(name) for name in COLUMN_OPTIONS)
        reading["numeric"] = [column for column in named if isinstance(column, str)]
        if "further_cases" in options:
            reading["counts"] = options["further_cases"]
    return reading, options


@with_groups
def scan(
    source: Source,
    dates: DateFlags,
    var: Annotated[str | None, o.option("The column of values, for a scan of values.")] = None,
    method: Annotated[str, o.option("One of the methods that are explained below.")] = "circular",
    *,
    sink: ScanSink,
    common: CommonFlags,
    time: TimeFlags,
    zones: ZoneFlags,
    settings: SettingFlags,
    linking: Linking,
    particular: MethodFlags,
    satscan: SatScanFiles,
    scheduler: Annotated[
        str | None,
        o.option("Run the replicates on the Dask scheduler at this address.", panel=o.THE_TEST),
    ] = None,
) -> None:
    """Find clusters of cases with a scan test.

    With -o, write each area's cluster, or a web page. Distances follow the map's CRS, or --longlat.

    Counts on a map, dated cases at points, and a SaTScan parameter file:
      arealstats scan map.shp --id code --cases cases --pop population
      arealstats scan cases.csv --x lon --y lat --longlat --date onset
      arealstats scan study.prm
    """
    method = method_named(method)
    reading, options = _split_flags(
        source.file,
        method,
        changed(dates, satscan) | {"var": var},
        changed(common, time, zones, settings, particular),
    )
    if "numeric" in reading and source.data and not (source.cases or source.count):
        # Reading a line list as a table of areas would fail with a less useful message.
        raise InputError("--cases must be given, or --count if each row is one case")
    if sink.page is not None and not METHODS[method].finds_clusters:
        raise InputError(
            f"the method {method} finds no clusters to show on a page; end the name in .csv"
        )
    sink.check([*source.files, *linking.files, *zones.files])
    rule = linking.as_rule()
    log = ar.WarningLog()
    logging = log if sink.page else nullcontext()  # a log holds warnings back until its block ends
    with logging:
        study = source.read(**reading)
    sink.check(study.files)
    with _dask_client(scheduler) as cl, logging:
        options |= {"neighbours": rule, "cl": cl}
        result = Call(ar.scan_study, [("study", study), ("method", method)], options).run()
    if isinstance(result, ar.ScanResult):
        flags = changed(source, dates, common, time, zones, settings, linking, particular, satscan)
        flags |= given({"var": var, "method": method, "output": sink.output})
        provenance = replace(
            provenance_of_data(study, source), warnings=log, command=command_line("scan", flags)
        )
        show_scan(result, study, sink, provenance)
    else:
        sink.write(result.to_frame())
        sink.show(study.read, result, method=method, **plain_fields(result, *_REPLICATES))
