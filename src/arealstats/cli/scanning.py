"""The command for the scan tests."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, make_dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.calls import given, refuse, require
from arealstats.cli.inputs import Linking
from arealstats.cli.outputs import Sink, plain_fields
from arealstats.cli.row_scans import BY_ROW, RowScan
from arealstats.cli.satscan import SatScan
from arealstats.cli.scan_flags import Arguments, Column, Flag, NumberOrColumn
from arealstats.cli.scan_methods import METHODS
from arealstats.cli.shared import with_groups
from arealstats.cli.source import Source
from arealstats.cli.timing import Timing
from arealstats.core.account import account_of
from arealstats.core.errors import InputError

# The flags of most methods; the function's own signature says which it takes.
_COMMON = (
    Flag("nsim", int, "The number of null replicates; 499, but 999 in time or for values."),
    Flag("alpha", float, "Report clusters with p-values up to this; 0.1."),
    Flag("ubpop", float, "The largest share of the population in a zone; 0.5."),
    Flag("type", str, "poisson or binomial; with --date, also permutation."),
    Flag("min_cases", int, "The fewest cases in a cluster; 2."),
    Flag("simdist", str, "multinomial, poisson, binomial or hypergeometric."),
    Flag("rates", str, "high, low or both."),
    Flag("max_radius", float, "The largest radius of a zone."),
    Flag("seed", int, "Draw as R does after set.seed(SEED)."),
)
_FLAGS = {f.name: f for f in (*_COMMON, *(f for m in METHODS.values() for f in m.flags))}


def _field(flag: Flag) -> tuple[str, Any, None]:
    text, panel = flag.help, "Scan (each defaults to the library's value)"
    if flag not in _COMMON:
        users = ", ".join(name for name, method in METHODS.items() if flag in method.flags)
        text, panel = f"{users}: {text}", "Particular methods"
    kind = str if flag.kind in (Column, NumberOrColumn) else flag.kind
    return flag.name, Annotated[kind | None, o.option(text, o.spelt(flag.name), panel=panel)], None


if TYPE_CHECKING:
    Settings: TypeAlias = Any
else:
    Settings = make_dataclass("Settings", map(_field, _FLAGS.values()), frozen=True)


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
            account_of(areas),
            result,
            method=method,
            **plain_fields(result, "tsim", "tstat_sim", "gof_sim", "sa_sim"),
        )
        return
    from arealstats.core.errors import listing

    merged = areas.attrs.get("merged", {})  # SaTScan's locations that share a point
    listed = result.clusters
    clusters = result.to_frame()[["rr", "test_statistic", "pvalue"]]
    columns = {"cases": source.cases, "population": source.people, "expected": source.expected}
    columns, names = given(columns), source.names(areas)
    table = areas[list(columns.values())].set_axis(list(columns), axis=1)
    if names is not None:
        table.insert(0, "name", names)
    more: list[dict[str, Any]] = [{} for _ in listed]
    if source.per:
        cases, at_risk = source.counts(areas)
        table["rate"] = source.scale(areas) * cases / at_risk
        for own, c in zip(more, result.clusters, strict=True):
            own["rate"] = source.scale(areas) * c.cases / at_risk.iloc[c.locids].sum()
    table = table.assign(cluster=result.labels).join(clusters, on="cluster")
    if merged:
        table["merged"] = [merged.get(area, []) for area in table.index]
    sink.write(
        table if result.delta is None else table.assign(delta=result.delta), source.geometry(areas)
    )
    members = ""
    for k, (own, c) in enumerate(zip(more, listed, strict=True), start=1):
        if names is not None:
            own["names"] = names[c.ids].tolist()
        rate = f" ({source.measure()}: {own['rate']:.4g})" if source.per else ""
        members += f"\ncluster {k}{rate}: {listing(own.get('names', c.ids), 50)}"
    sink.show(
        account_of(areas),
        f"{result}\n{members}",
        method=result.method,
        settings=result.rel_param | {"alpha": result.alpha, "longlat": result.longlat},
        total_cases=result.total_cases,
        total_population=result.total_population,
        **({} if result.delta is None else {"p": result.p}),
        clusters=[plain_fields(c, "w") | own for c, own in zip(listed, more, strict=True)],
    )


def _add_places(
    arguments: Arguments,
    accepted: Mapping[str, inspect.Parameter],
    source: Source,
    linking: Linking,
    areas: Any,
) -> None:
    """Add the coordinates and the neighbours, where the method takes them."""
    coords = accepted.get("coords")
    if coords and (coords.default is coords.empty or source.geometry(areas) is not None):
        arguments["coords"] = source.coords(areas)[1]
        longlat = source.in_degrees(areas, max_radius=arguments.get("max_radius"))
        if longlat and (source.longlat or "longlat" in accepted):
            arguments["longlat"] = True
    if "w" in accepted and "w" not in arguments:
        nb = linking.neighbours(source, areas)
        arguments["w"] = ar.make_sym_nb(nb) if linking.knn else nb


@with_groups
def scan(
    source: Source,
    settings: Settings,
    satscan: SatScan,
    timing: Timing,
    linking: Linking,
    sink: Sink,
    method: Annotated[str, o.option(", ".join([*METHODS, *BY_ROW]) + ".")] = "circular",
    var: Annotated[str | None, o.option("The column of values, for a scan of values.")] = None,
    scheduler: Annotated[
        str | None, o.option("Run the replicates on the Dask scheduler at this address.")
    ] = None,
) -> None:
    """Find clusters of cases with a scan test.

    Flags are the library's arguments. Distances follow the map's CRS, or --longlat. With -o,
    write each area's cluster. With --date, scan in space and time. A SaTScan parameter file (.prm)
    runs as it is. Example: arealstats scan table.csv --x lon --y lat --cases cases
    --pop population --type binomial --ubpop 0.25 --json
    """
    from arealstats.core import checks

    functions = {name: m.function for name, m in METHODS.items()} | BY_ROW
    method = {function: name for name, function in functions.items()}.get(method, method)
    checks.choice("--method", method, list(functions))
    flags = given(asdict(settings))
    job = RowScan(source, timing, satscan, linking, method, var, flags)
    if job.applies():
        sink.check(source.files)
        with _cluster(scheduler) as cl:
            found = job.run(cl)
        sink.check(found.files)
        found.present(sink)
        return
    refuse(f"the method {method}", ["var"] * (var is not None))
    chosen = METHODS[method]
    function = getattr(ar, chosen.function)
    accepted = inspect.signature(function).parameters
    refuse(
        f"the method {method}",
        [name for name in flags if _FLAGS[name] not in (*_COMMON, *chosen.flags)],
    )
    files = [*source.files, *linking.files, *(v for v in flags.values() if isinstance(v, Path))]
    arguments: Arguments = {}
    if satscan.applies(source):
        source, areas, more = satscan.read(source)
        files += more
        if areas.attrs["type"] == "binomial" and "type" in accepted:
            bernoulli = {"type": "binomial", "simdist": "hypergeometric"}
            arguments = {name: value for name, value in bernoulli.items() if name in accepted}
    else:
        source.require_counts()
        if flags.get("type") == "binomial" and not source.pop:
            raise InputError("--type binomial needs --pop")
        if source.strata and flags.get("type") == "binomial":
            raise InputError("--type binomial takes no account of --strata; use --type poisson")
        columns = (_FLAGS[name].column(value) for name, value in flags.items())
        areas = source.read(*columns, allow_suppressed=chosen.reads_suppressed)
        if not chosen.reads_suppressed:
            source.require_every_count(areas)
    sink.check(files)
    arguments |= {name: _FLAGS[name].argument(value, areas) for name, value in flags.items()}
    # A method that takes no expected counts is given them as its population.
    pop = (
        source.people
        if source.pop and ("ex" in accepted or not source.expected)
        else source.expected
    )
    if source.expected and "ex" in accepted:
        arguments["ex"] = areas[source.expected]
    if chosen.prepare is not None:
        chosen.prepare(arguments, source, areas)
    _add_places(arguments, accepted, source, linking, areas)
    refuse(f"the method {method}", [name for name in arguments if name not in accepted])
    arguments |= {"cases": areas[source.cases], "pop": areas[pop]}
    require(**{name: arguments.get(name) for name, p in accepted.items() if p.default is p.empty})
    with _cluster(scheduler) as cl:
        result = function(**arguments, cl=cl)
    if source.strata and isinstance(result, ar.ScanResult):
        adjusted = [replace(c, rr=c.rr_adjusted) for c in result.clusters]
        result = replace(result, clusters=adjusted)
    _present(result, method, source, areas, sink)
