"""The command for the scan tests."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.inputs import Linking, Source, given, require
from arealstats.cli.outputs import Sink, plain_fields
from arealstats.cli.shared import with_groups
from arealstats.core.errors import InputError

_PLAIN = "elliptic flex rflex uls fast dmst edmst dc mlink mlf cepp bn precog tango morancr zones"
METHODS = {
    "circular": "scan_test",
    **{name: f"{name}_test" for name in _PLAIN.split()},
    **{name: f"{name}_scan_test" for name in ("zip", "censored", "flow")},
    "optimal-ubpop": "optimal_ubpop",
}


def _all(text: str, *names: str) -> Any:
    return o.option(text, *names, panel="Scan (each defaults to the library's value)")


def _some(text: str, *names: str) -> Any:
    return o.option(text, *names, panel="Particular methods")


@dataclass(frozen=True)
class Settings:
    """Flags that go to the library as they are."""

    nsim: Annotated[int | None, _all("The number of null replicates; 499.")] = None
    alpha: Annotated[float | None, _all("Report clusters with p-values up to this; 0.1.")] = None
    ubpop: Annotated[float | None, _all("The largest share of the population in a zone; 0.5.")] = (
        None
    )
    type: Annotated[str | None, _all("poisson or binomial.")] = None
    min_cases: Annotated[int | None, _all("The fewest cases in a cluster; 2.")] = None
    simdist: Annotated[str | None, _all("multinomial, poisson, binomial or hypergeometric.")] = None
    rates: Annotated[str | None, _all("high, low or both.")] = None
    max_radius: Annotated[float | None, _all("The largest radius of a zone.")] = None
    seed: o.Seed = None
    k: Annotated[
        int | None, _some("flex, rflex: the nearest areas among which a zone lies.", "--k")
    ] = None
    alpha1: Annotated[
        float | None, _some("rflex: the middle p-value that an area must be under.")
    ] = None
    ubd: Annotated[
        float | None, _some("dmst and its kin: a zone's reach, as a share of the map.")
    ] = None
    planar_ubd: Annotated[
        bool | None, _some("dmst and its kin: measure --ubd in the plane.", "--planar-ubd")
    ] = None
    regrow: Annotated[
        bool | None, _some("mlf: grow zones on each replicate's own cases.", "--regrow")
    ] = None
    a: Annotated[float | None, _some("elliptic: the penalty on long shapes.", "--a")] = None
    shape: Annotated[list[float] | None, _some("elliptic: a ratio of axes; repeat for more.")] = (
        None
    )
    nangle: Annotated[list[int] | None, _some("elliptic: the angles for each --shape.")] = None
    nstar: Annotated[float | None, _some("cepp: the population of a window.")] = None
    cstar: Annotated[float | None, _some("bn: the cases in a window.")] = None
    modified: Annotated[bool | None, _some("bn: use each window's own count.", "--modified")] = None
    tol_prob: Annotated[float | None, _some("precog: the quantile of the screen.")] = None
    tol: Annotated[float | None, _some("zip: the tolerance of the EM.")] = None
    alternative: Annotated[str | None, _some("morancr: greater, less or two.sided.")] = None


@dataclass(frozen=True)
class Extras:
    """Flags that name further columns and files."""

    ex: Annotated[str | None, _all("The column of expected counts.")] = None
    structural: Annotated[
        str | None, _some("zip: the column that is 1 for known structural zeros.")
    ] = None
    censored: Annotated[
        str | None,
        _some(
            "censored: the column that is 1 where a count is a lower bound. Cells like '<5' need "
            "none."
        ),
    ] = None
    lower: Annotated[str | None, _some("censored: the lower bound, as a number or a column.")] = (
        None
    )
    upper: Annotated[str | None, _some("censored: the upper bound, as a number or a column.")] = (
        None
    )
    flow: Annotated[Path | None, _some("flow: a table of origin, destination and flow.")] = None
    mass: Annotated[
        str | None, _some("flow: the column of masses for a gravity model instead.")
    ] = None
    zones: Annotated[Path | None, _some("zones: a table of zone name and area id.")] = None
    kappa: Annotated[float | None, _some("tango: the distance over which closeness decays.")] = None

    @property
    def columns(self) -> list[str | None]:
        """The columns to read as numbers."""
        bounds = [bound for bound in (self.lower, self.upper) if bound and not bound.isdigit()]
        return [self.ex, self.structural, self.censored, self.mass, *bounds]

    def _pairs(self, file: Path, areas: Any, columns: int, id_columns: list[int]) -> Any:
        import pandas as pd

        from arealstats.io.maps import matched_rows
        from arealstats.io.tables import id_text, open_table

        table = open_table(file)
        if len(table.names) != columns:
            raise InputError(f"{file} must have {columns} columns; it has {len(table.names)}")
        frame = table.frame(table.names[2:])
        for position in id_columns:
            named = pd.Index([id_text(cell) for cell in table.columns[position]])
            found = matched_rows(named.unique(), areas.index.astype(str))[
                named.unique().get_indexer(named)
            ]
            if (found < 0).any():
                raise InputError(
                    f"{table.place(int((found < 0).argmax()))}: no area has the id "
                    f"{named[found < 0][0]!r}"
                )
            frame[frame.columns[position]] = found
        return frame

    def arguments(self, method: str, source: Source, areas: Any) -> dict[str, Any]:
        """Return the library arguments that these flags stand for."""
        found = {
            name: areas[column]
            for name in ("ex", "structural", "censored")
            if (column := getattr(self, name))
        }
        for name in ("lower", "upper"):
            if bound := getattr(self, name):
                found[name] = int(bound) if bound.isdigit() else areas[bound]
        if method == "censored" and f"{source.cases}_lower" in areas:
            cells = {name: areas[f"{source.cases}_{name}"] for name in ("lower", "upper")}
            found["censored"] = cells["lower"].notna() | (found.get("censored", 0) == 1)
            found = cells | found
        if self.flow is not None:
            trips = self._pairs(self.flow, areas, 3, [0, 1])
            found["flow"] = trips.assign(
                **{name: areas.index[trips[name]] for name in trips.columns[:2]}
            )
        elif self.mass is not None:
            found["flow"] = ar.gravity_flow(
                source.coords(areas)[1], areas[self.mass], longlat=source.in_degrees(areas)
            )
        if self.zones is not None:
            table = self._pairs(self.zones, areas, 2, [1])
            found["zones"] = [
                members.to_numpy()
                for _, members in table.iloc[:, 1].groupby(table.iloc[:, 0], sort=False)
            ]
        if method == "tango":
            found["w"] = ar.tango_weights(
                source.coords(areas)[1],
                longlat=source.in_degrees(areas, kappa=self.kappa),
                **given({"kappa": self.kappa}),
            )
        elif self.kappa is not None:
            found["kappa"] = self.kappa
        return found


def _satscan(text: str, *names: str) -> Any:
    return o.option(text, *names, panel="SaTScan files (give the .cas file as FILE)")


@dataclass(frozen=True)
class SatScan:
    """The files that go with a SaTScan case file."""

    geo: Annotated[
        Path | None, _satscan("The coordinates; by default the .geo file of the same name.")
    ] = None
    pop_file: Annotated[
        Path | None, _satscan("The populations (Poisson); by default the .pop file.")
    ] = None
    ctl: Annotated[Path | None, _satscan("The controls (Bernoulli); by default the .ctl file.")] = (
        None
    )
    start: Annotated[str | None, _satscan("The first year or date of the study period.")] = None
    end: Annotated[str | None, _satscan("The last year or date of the study period.")] = None

    def read(self, source: Source) -> tuple[Source, Any, list[Path]]:
        """Return the columns to use, the areas and the files."""
        from arealstats.io.satscan import satscan_files

        files = satscan_files(source.file, self.geo, self.pop_file or source.pop, self.ctl)
        areas = ar.read_satscan(
            **files,
            longlat=source.longlat,
            start=self.start,
            end=self.end,
            encoding=source.encoding,
        )
        return (
            replace(source, id="id", x="x", y="y", cases="cases", pop="at_risk"),
            areas,
            list(files.values()),
        )


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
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


def _present(result: Any, method: str, source: Source, areas: Any, sink: Sink) -> None:
    if not isinstance(result, ar.ScanResult):
        sink.write(result.to_frame())
        sink.show(
            result, method=method, **plain_fields(result, "tsim", "tstat_sim", "gof_sim", "sa_sim")
        )
        return
    from arealstats.core.errors import listing

    merged = areas.attrs.get("merged", {})  # SaTScan's locations that share a point
    listed = [
        replace(c, ids=[i for area in c.ids for i in merged.get(area, [area])])
        for c in result.clusters
    ]
    clusters = result.to_frame()[["rr", "test_statistic", "pvalue"]]
    table = (
        areas[[source.cases, source.pop]]
        .set_axis(["cases", "population"], axis=1)
        .assign(cluster=result.labels)
        .join(clusters, on="cluster")
    )
    if merged:
        table["merged"] = [merged.get(area, []) for area in table.index]
    sink.write(
        table if result.delta is None else table.assign(delta=result.delta), source.geometry(areas)
    )
    members = "".join(f"\ncluster {k}: {listing(c.ids, 50)}" for k, c in enumerate(listed, start=1))
    sink.show(
        f"{result}\n{members}",
        method=result.method,
        settings=result.rel_param | {"alpha": result.alpha, "longlat": result.longlat},
        total_cases=result.total_cases,
        total_population=result.total_population,
        **({} if result.delta is None else {"p": result.p}),
        clusters=[plain_fields(cluster, "w") for cluster in listed],
    )


@with_groups
def scan(
    source: Source,
    settings: Settings,
    extras: Extras,
    satscan: SatScan,
    linking: Linking,
    sink: Sink,
    method: Annotated[str, o.option(", ".join(METHODS) + ".")] = "circular",
    scheduler: Annotated[
        str | None, o.option("Run the replicates on the Dask scheduler at this address.")
    ] = None,
) -> None:
    """Find clusters of cases with a scan test.

    Flags are the library's arguments. Distances follow the map's CRS, or --longlat. With -o,
    write each area's cluster. Example: arealstats scan table.csv --x lon --y lat --cases cases
    --pop population --type binomial --ubpop 0.25 --json
    """
    from arealstats.core import checks

    method = {name: short for short, name in METHODS.items()}.get(method, method)
    function = getattr(ar, METHODS[checks.choice("--method", method, list(METHODS))])
    accepted = inspect.signature(function).parameters
    arguments, files = (
        given(asdict(settings)),
        [*source.files, *linking.files, *filter(None, (extras.flow, extras.zones))],
    )
    if source.file.suffix.lower() == ".cas" or any(asdict(satscan).values()):
        source, areas, more = satscan.read(source)
        files += more
        if areas.attrs["type"] == "binomial" and "type" in accepted:
            arguments = (
                {"type": "binomial"}
                | ({"simdist": "hypergeometric"} if "simdist" in accepted else {})
                | arguments
            )
    else:
        require(cases=source.cases, pop=source.pop)
        areas = source.read(*extras.columns, allow_suppressed=method == "censored")
    sink.check(files)
    arguments |= extras.arguments(method, source, areas)
    if "coords" in accepted and (method != "flow" or source.geometry(areas) is not None):
        arguments["coords"] = source.coords(areas)[1]
    if "w" in accepted and method != "tango":
        nb = linking.neighbours(source, areas)
        arguments["w"] = ar.make_sym_nb(nb) if linking.knn else nb
    if "coords" in arguments:
        longlat = source.in_degrees(areas, max_radius=settings.max_radius)
        if source.longlat or (longlat and "longlat" in accepted):
            arguments["longlat"] = True
    if method == "bn":
        arguments.pop("seed", None)
    unused = [f"--{name.replace('_', '-')}" for name in arguments if name not in accepted]
    if unused:
        raise InputError(f"the method {method} does not take {' or '.join(unused)}")
    arguments |= {"cases": areas[source.cases], "pop": areas[source.pop]}
    require(**{name: arguments.get(name) for name, p in accepted.items() if p.default is p.empty})
    with _cluster(scheduler) as cl:
        result = function(**arguments, cl=cl)
    _present(result, method, source, areas, sink)
