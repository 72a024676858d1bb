"""The commands that run the whole analysis."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.calls import changed, given
from arealstats.cli.inputs import Linking, Weighting
from arealstats.cli.outputs import Sink, plain_fields, say_read
from arealstats.cli.report_inputs import ReportInput, neighbours_in_words
from arealstats.cli.row_scans import RowScan
from arealstats.cli.satscan import SatScan
from arealstats.cli.shared import with_groups
from arealstats.cli.source import Source
from arealstats.cli.timing import Timing
from arealstats.core.account import account, account_of
from arealstats.core.errors import InputError

_NEAREST = 5  # the neighbours of a location in SaTScan's files, which have no borders


def demo(
    output: Annotated[Path, o.option("Where to save the map.", "--output", "-o")] = Path(
        "arealstats-demo.png"
    ),
) -> None:
    """Analyse sudden infant deaths in North Carolina: print tests and clusters, and save a map."""
    from matplotlib.figure import Figure

    from arealstats.core.files import check_output, replacing

    if check_output(output).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"cannot write {output}: the name must end in .png, .pdf or .svg")
    print(
        "Sudden infant deaths in North Carolina, 1974-78.\n",
        flush=True,
    )
    counties = ar.load_example("sids2").set_index("NAME")
    rate = counties.SID74 / counties.BIR74
    nb = ar.poly2nb(counties)
    listw = ar.nb2listw(nb)
    print(
        nb,
        ar.moran_test(rate, listw),
        ar.moran_mc(rate, listw, 999, seed=42),
        ar.geary_test(rate, listw),
        sep="\n",
        flush=True,
    )
    found = ar.scan_test(counties, counties.SID74, counties.BIR74, nsim=999, longlat=True, seed=42)
    print(f"\n{found}\n")
    for number, cluster in enumerate(found.clusters, start=1):
        names = ", ".join(map(str, cluster.ids))
        print(f"cluster {number} (LLR {cluster.loglikrat:.8f}): {names}")
    figure = Figure((11, 2.9), layout="constrained")
    left, right = figure.subplots(1, 2)
    ar.plot_choropleth(counties, 1000 * rate, label="", cmap="RdBu_r", ax=left).set_title(
        "Sudden infant deaths per 1,000 births"
    )
    ar.plot_clusters(found, ax=right).set_title("Circular scan clusters")
    with replacing(output) as draft:
        figure.savefig(draft, dpi=110)
    say_read(account(len(counties), counties.SID74.sum(), counties.BIR74.sum()))
    print(f"\nSaved the map as {output}")


def _command_line(source: Source, *groups: Any, **others: Any) -> str:
    chosen = changed(source, *groups)
    words = ["arealstats", "report", str(chosen.pop("file"))]
    for name, value in (chosen | given(others)).items():
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, bool):
                words.append(o.spelt(name if item else f"no_{name}"))
                continue
            text = str(item).removesuffix(".0") if isinstance(item, float) else str(item)
            words += [o.spelt(name), text]
    return shlex.join(words)


def _show(analysis: Any, areas: Any, output: Path, json: bool) -> None:
    clusters = [] if analysis.scan is None else analysis.scan.clusters
    Sink(json=json).show(
        account_of(areas),
        f"{analysis}\n\nWrote {output}",
        report=str(output),
        tests={label: plain_fields(test, "simulations") for label, test in analysis.tests.items()},
        clusters=[plain_fields(cluster, "w", "series") for cluster in clusters],
    )


def _report_in_time(
    job: RowScan, title: str | None, command: str, output: Path, json: bool
) -> None:
    from arealstats.core.files import check_output, write_text

    with ar.WarningLog() as notes:
        found = job.run(None)
    check_output(output, found.files)
    title = title or f"Clusters in {(job.source.data or job.source.file).stem}"
    provenance = ar.Provenance(command=command, warnings=notes)
    page = ar.scan_report(
        found.scan, found.geometry, names=found.names, title=title, provenance=provenance
    )
    write_text(output, page)
    Sink(json=json).show(
        found.scan.read,
        f"{found.scan}\n\nWrote {output}",
        report=str(output),
        tests={},
        clusters=found.clusters(),
    )


@with_groups
def report(
    source: Source,
    linking: Linking,
    weighting: Weighting,
    satscan: SatScan,
    timing: Timing,
    var: o.Var = None,
    output: Annotated[Path, o.option("The HTML file to write.", "--output", "-o")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, o.option("The page's heading.")] = None,
    nsim: Annotated[
        int | None,
        o.option("The replicates in each test; 999, but enough for the local test's adjustment."),
    ] = None,
    ubpop: Annotated[
        float | None, o.option("The largest share of the population in a scan zone; 0.5.")
    ] = None,
    alpha: Annotated[
        float | None, o.option("Report scan clusters with p-values up to this; 0.1.")
    ] = None,
    type: Annotated[str | None, o.option("The scan's statistic: poisson or binomial.")] = None,
    seed: Annotated[int, o.option("Draw as R does after set.seed(SEED).")] = 1,
    json: o.Json = False,
) -> None:
    """Run the whole analysis and write it as one self-contained HTML page.

    It takes counts, dated cases (--date), a plain variable (--var), or a SaTScan parameter file or
    case file. Example: arealstats report map.shp
    --data cases.csv --id code --cases cases --pop population -o report.html
    """
    from arealstats.core.files import check_ending, check_output, write_text

    scanning = given({"ubpop": ubpop, "alpha": alpha, "type": type})
    others = {"var": var, "title": title, "nsim": nsim, **scanning, "seed": seed, "output": output}
    command = _command_line(source, linking, weighting, satscan, timing, **others)
    check_output(output, source.files + linking.files)
    check_ending(output, "a web page, which a browser can print as PDF", ".html")
    flags = scanning | given({"nsim": nsim, "seed": seed})
    job = RowScan(source, timing, satscan, linking, "circular", var, flags)
    if job.applies():
        _report_in_time(job, title, command, output, json)
        return
    notes = ar.WarningLog()
    with notes:
        if satscan.applies(source):
            read = ReportInput.from_satscan(satscan, source, var, output)
            if linking.knn is None and linking.distance is None and linking.w is None:
                linking = replace(linking, knn=min(_NEAREST, len(read.areas) - 1))
        else:
            read = ReportInput.from_tables(source, var)
        source, areas = read.source, read.areas
        measures = var is None or bool(linking.knn or linking.distance or linking.link_islands)
        (coords, places), longlat = source.coords(areas), measures and source.in_degrees(areas)
        if source.planar:
            source.in_degrees(areas)  # which stops the warnings about degrees
        nb, calls = linking.steps(source, areas)
        weights = weighting.call(nb)
        listw = weights.run()
    options = read.options | scanning | given({"nsim": nsim})
    if var is None and (longlat or source.planar):
        options["longlat"] = longlat
    data = {name: areas[column] for name, column in read.columns.items()}
    analysis = ar.standard_analysis(
        places, listw=listw, names=read.names, per=source.per, seed=seed, **data, **options
    )
    code = [
        "import arealstats as ar\n",
        f"areas = {read.reader}",
        *(f"{name} = areas[{column!r}]" for name, column in read.columns.items()),
        *(f"nb = {call}" for call in calls),
        f"lw = {weights}",
    ]
    settings = read.settings | {
        "links": f"{len(nb.indices):,}",
        **({"distances": "great circle" if longlat else "planar"} if measures else {}),
    }
    provenance = ar.Provenance(
        settings=settings,
        read=account_of(areas),
        warnings=notes,
        command=command,
        setup="\n".join(code),
        coords=coords,
        neighbours=neighbours_in_words(linking, longlat),
        expected_counts=settings.get("expected counts"),
        rows=settings.get("rows"),
        absent_areas_have_no_cases=source.missing_zero,
        population_is_cases_and_controls=read.options.get("simdist") == "hypergeometric",
    )
    page = ar.analysis_report(analysis, title=title or read.title, provenance=provenance)
    write_text(output, page)
    _show(analysis, areas, output, json)
