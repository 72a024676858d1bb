"""One run from a parameter file to its result files."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from arealstats.core import checks
from arealstats.core.errors import listing, warn
from arealstats.io.satscan.parameter_files import ParameterScan, read_data_files
from arealstats.io.satscan.settings import parse_settings, refuse_unsupported
from arealstats.io.satscan_results import output_settings as output
from arealstats.io.satscan_results.design import Design
from arealstats.io.satscan_results.destinations import REPORT, Destinations
from arealstats.io.satscan_results.figures import Findings, findings_of
from arealstats.io.satscan_results.kml import as_kml, as_kmz
from arealstats.io.satscan_results.shapefiles import shapefile_parts
from arealstats.io.satscan_results.table_formats import as_dbase, as_text
from arealstats.io.satscan_results.tables import TABLES
from arealstats.io.satscan_results.text_report import Circumstances, text_report
from arealstats.io.satscan_results.wanted_files import Wanted, wanted_files
from arealstats.random.stream import Seed
from arealstats.scan.result import ScanResult


def _tables_and_maps(findings: Findings, wanted: Wanted, name: str) -> dict[str, bytes]:
    """Return the contents of each file but the report, by its ending."""
    contents, has_headers = {}, findings.design.settings[output.HEADERS]
    for ending in wanted.tables:
        _, kind, form = ending.split(".")
        table = TABLES[kind](findings)
        if form == "txt":
            contents[ending] = as_text(table, has_headers=has_headers).encode()
            continue
        contents[ending] = as_dbase(table)
        if not all(str(row.get("LOC_ID")).isascii() for row in table.rows):
            contents[f".{kind}.cpg"] = b"UTF-8"
    for layer in wanted.layers:
        contents |= shapefile_parts(findings, layer)
    if wanted.kml is not None:
        contents[wanted.kml] = (as_kmz if wanted.kml == ".kmz" else as_kml)(findings, name)
    return contents


def _warn_of_expected_cases(scan: ScanResult) -> None:
    own = [
        f"{counts.expected:.2f} for cluster {number}"
        for number, cluster in enumerate(scan.clusters, start=1)
        for counts in cluster.sets or (cluster,)
        if not math.isnan(counts.satscan_expected)
    ]
    if own:
        warn(
            "the result files give SaTScan's expected cases and observed / expected, which with "
            "this adjustment for time are not those of the cluster's own time; its own expected "
            f"cases are {listing(own, 3)}"
        )


@dataclass(frozen=True)
class Batch:
    """A study that has been read and checked, with the files that it is to write."""

    design: Design
    wanted: Wanted
    destinations: Destinations
    earlier: Mapping[str, Path]
    started: datetime.datetime

    def scan(self, seed: Seed) -> ScanResult:
        """Run the scan."""
        prepared, replicates = self.design.prepared, self.design.replicates
        nsim = None if replicates == prepared.options.nsim else replicates
        scan = prepared.run(nsim=nsim, seed=seed, cl=None)
        _warn_of_expected_cases(scan)
        return scan

    def write(self, scan: ScanResult, warnings: Sequence[str], seed: int | None) -> list[Path]:
        """Write the files, and return their paths. The report repeats the `warnings`."""
        findings = findings_of(self.design, scan)
        contents = _tables_and_maps(findings, self.wanted, self.destinations.report.stem)
        files = {ending: self.destinations.path(ending) for ending in contents}
        report = text_report(findings, Circumstances(self.started, files, warnings, seed))
        encoded = report.encode(errors="backslashreplace")  # a path may hold any bytes
        return self.destinations.write({REPORT: encoded} | contents, self.earlier)


@contextmanager
def opened_batch(
    file: Path,
    overrides: Mapping[str, str],
    *,
    nsim: int | None,
    encoding: str | None,
    only_checks: bool,
) -> Iterator[Batch]:
    """Read a study, and check its destinations. Unless `only_checks`, set earlier results aside.

    When the block ends, in whatever way, a warning names the earlier files that were not replaced.
    """
    started = datetime.datetime.now()
    if nsim is not None:
        checks.integer("nsim", nsim)
    settings = parse_settings(file, encoding, overrides)
    destinations = Destinations.of(settings)
    earlier = {} if only_checks else destinations.set_earlier_files_aside()
    try:
        refuse_unsupported(settings)
        prepared = read_data_files(file, settings, encoding).prepared
        assert isinstance(prepared, ParameterScan)
        design = Design(prepared, prepared.options.nsim if nsim is None else nsim)
        wanted = wanted_files(design)
        destinations.check(wanted.endings)
        yield Batch(design, wanted, destinations, earlier, started)
    finally:
        if kept := [path for path in earlier.values() if path.exists()]:
            warn(
                "files of an earlier run were renamed, so that they are not taken for this run's: "
                f"{listing(kept, 4)}"
            )
