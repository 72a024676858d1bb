"""Printing and writing the clusters of any scan."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.outputs import Sink, plain_fields
from arealstats.core.errors import listing

if TYPE_CHECKING:
    from arealstats import Provenance, ScanResult, Study
    from arealstats.scan.result import DataSet

_MOST_LISTED = 10  # past this many clusters, only the significant ones have their members printed
_MOST_MEMBERS = 50
_PAGE_ENDING = ".html"


@dataclass(frozen=True)
class ScanSink(Sink):
    """Where a scan's results go, which may be a web page."""

    output: Annotated[
        Path | None,
        o.option(
            "Write each area's cluster to a .csv, .gpkg or .geojson file, or a report of the scan "
            "to an .html file.",
            "--output",
            "-o",
        ),
    ] = None

    @property
    def page(self) -> Path | None:
        """The file to write, if it is a web page."""
        is_page = self.output is not None and self.output.suffix.lower() == _PAGE_ENDING
        return self.output if is_page else None

    def check(self, inputs: Iterable[Path], *other_endings: str) -> None:
        """Refuse a bad destination before the work starts."""
        super().check(inputs, _PAGE_ENDING, *other_endings)


def cluster_records(scan: "ScanResult", study: "Study | None" = None) -> list[dict[str, object]]:
    """Return the clusters as the JSON has them, with the names and rates of any study."""
    records = [
        plain_fields(cluster, "w", "series", "by_area")
        | {"sets": [plain_fields(figures, "by_area") for figures in cluster.sets]}
        | {"recurrence_interval_gumbel": cluster.recurrence_interval_gumbel}
        for cluster in scan.clusters
    ]
    if study is not None:
        for name, column in ar.cluster_table(scan, study).filter(["rate", "names"]).items():
            for record, value in zip(records, column, strict=True):
                record[name] = value
    return records


def _totals(data_sets: Iterable["DataSet"]) -> list[dict[str, object]]:
    return [plain_fields(data_set, "by_area") for data_set in data_sets]


def _further_fields(scan: "ScanResult") -> dict[str, object]:
    """Return what the JSON has only of some scans, such as those of several data sets."""
    fields: dict[str, object] = {} if scan.delta is None else {"p": scan.p}
    if len(scan.data_sets) > 1:
        fields["data_sets"] = _totals(scan.data_sets)
    if scan.gini is not None:
        coefficients = [{"size": size, "coefficient": value} for size, value in scan.gini.items()]
        fields |= {"gini": coefficients, "gini_size": scan.gini_size}
    if scan.iterations:
        fields["iterations"] = [
            {"areas": iteration.areas, "data_sets": _totals(iteration.data_sets)}
            for iteration in scan.iterations
        ]
    return fields


def _members(scan: "ScanResult", study: "Study") -> str:
    """List the areas of each cluster."""
    table, lines = ar.cluster_table(scan, study), []
    is_listed = (table.index <= _MOST_LISTED) | (table["pvalue"] <= scan.alpha)
    for number, cluster in table[is_listed].iterrows():
        rate = f" ({study.rate_label}: {cluster['rate']:.4g})" if "rate" in cluster else ""
        members = listing(cluster.get("names", cluster["ids"]), _MOST_MEMBERS)
        lines.append(f"cluster {number}{rate}: {members}")
    if not is_listed.all():
        lines.append("--json gives the members of the others")
    return "\n".join(lines)


def show_scan(scan: "ScanResult", study: "Study", sink: ScanSink, provenance: "Provenance") -> None:
    """Write the page, or each area's cluster, if a file was asked for, and print the clusters."""
    from arealstats.core.files import write_text

    if sink.page is not None:
        write_text(sink.page, ar.scan_report(scan, study, provenance=provenance))
    elif sink.output is not None:
        sink.write(ar.scan_table(scan, study))
    is_purely_temporal = scan.is_timed and scan.coords is None
    sink.show(
        scan.read,
        scan if is_purely_temporal else f"{scan}\n\n{_members(scan, study)}",
        method=scan.method,
        settings=scan.rel_param | {"alpha": scan.alpha, "longlat": scan.longlat},
        total_cases=scan.total_cases,
        total_population=scan.total_population,
        total_expected=scan.total_expected,
        **_further_fields(scan),
        clusters=cluster_records(scan, study),
    )
