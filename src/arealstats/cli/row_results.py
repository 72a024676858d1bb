"""Printing and writing the result of a scan in time, or of values."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from arealstats.cli.outputs import Sink, plain_fields
from arealstats.core.errors import listing

_MOST_LISTED = 10  # clusters whose members are printed
_OF_SURVEILLANCE = ["recurrence_interval", "pvalue_gumbel", "recurrence_interval_gumbel"]


@dataclass(frozen=True)
class Scanned:
    """A `CylinderScan`, and what the command knows about its areas."""

    scan: Any
    files: list[Path]
    geometry: Any = None
    names: Any = None
    merged: dict[str, list[str]] = field(default_factory=dict)  # as in `StudyRun`
    printed: dict[int, float] = field(default_factory=dict)

    def labels(self) -> list[str]:
        """Return what to call each area."""
        if self.names is not None:
            return list(self.names)
        return [" + ".join(self.merged.get(area, [str(area)])) for area in self.scan.labels.index]

    def clusters(self) -> list[dict[str, Any]]:
        """Return the clusters as the JSON has them."""
        found = []
        for number, c in enumerate(self.scan.clusters, start=1):
            own = plain_fields(c, "w", "series", *(() if self.scan.is_timed else ("start", "end")))
            own["recurrence_interval_gumbel"] = c.recurrence_interval_gumbel
            if self.names is not None:
                own["names"] = self.names[c.ids].tolist()
            if number in self.printed:
                own["satscan_expected"] = self.printed[number]
            found.append(own)
        return found

    def present(self, sink: Sink) -> None:
        """Write each area's cluster, and print the clusters."""
        scan, clusters = self.scan, self.clusters()
        frame = scan.to_frame()
        figures = frame.filter(["start", "end", "rr", "test_statistic", "pvalue"])
        if "recurrence_interval" in frame:
            figures = figures.join(frame[_OF_SURVEILLANCE])
        figures = figures.astype(dict.fromkeys(figures.filter(["start", "end"]), str))
        table = scan.labels.to_frame().join(figures, on="cluster")
        if self.names is not None:
            table.insert(0, "name", self.names)
        if self.merged:
            table["merged"] = [self.merged.get(area, []) for area in table.index]
        sink.write(table, self.geometry)
        members = "".join(
            f"\ncluster {number}: {listing(own.get('names', own['ids']), 50)}"
            for number, own in enumerate(clusters[:_MOST_LISTED], start=1)
        )
        if len(clusters) > _MOST_LISTED:
            members += "\n--json gives the members of the others"
        sink.show(
            scan.read,
            scan if scan.coords is None else f"{scan}\n{members}",
            method=scan.method,
            settings=scan.rel_param | {"alpha": scan.alpha, "longlat": scan.longlat},
            total_cases=scan.total_cases,
            total_population=scan.total_population,
            clusters=clusters,
        )
