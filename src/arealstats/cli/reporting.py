"""The commands that run the whole analysis."""

import shlex
import warnings
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.inputs import Linking, Source, Weighting, given, require
from arealstats.cli.outputs import Sink, plain_fields
from arealstats.cli.shared import with_groups
from arealstats.core.errors import InputError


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
        "Sudden infant deaths in North Carolina, 1974-78. A first run compiles for a few "
        "seconds.\n",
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
    ar.plot_choropleth(counties, 1000 * rate, label="", ax=left).set_title(
        "Sudden infant deaths per 1,000 births"
    )
    ar.plot_clusters(found, ax=right).set_title("Circular scan clusters")
    with replacing(output) as draft:
        figure.savefig(draft, dpi=110)
    print(f"\nSaved the map as {output}")


def _command_line(source: Source, *groups: Any, **others: Any) -> str:
    changed = {
        f.name: getattr(g, f.name)
        for g in (source, *groups)
        for f in fields(g)
        if getattr(g, f.name) != f.default
    }
    words = ["arealstats", "report", str(changed.pop("file"))]
    for name, value in (changed | given(others)).items():
        words += [o.spelt(name), *([] if value is True else [str(value)])]
    return shlex.join(words)


@with_groups
def report(
    source: Source,
    linking: Linking,
    weighting: Weighting,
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

    Example: arealstats report map.shp --data cases.csv --id code --cases cases --pop population -o
    report.html
    """
    from arealstats.core.files import check_ending, check_output, write_text
    from arealstats.report.analysis import NSIM, analyse, code_for
    from arealstats.report.layout import render

    require(cases=source.cases, pop=source.pop)
    check_output(output, source.files + linking.files)
    check_ending(output, "a web page, which a browser can print as PDF", ".html")
    draws = NSIM if nsim is None else nsim
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ar.ArealstatsWarning)
        areas = source.read()
        names = source.names(areas)
        longlat = source.in_degrees(areas)
        options = given({"longlat": longlat or None, "ubpop": ubpop, "alpha": alpha, "type": type})
        nb, calls = linking.steps(source, areas)
        weights, (coords, places) = weighting.call(nb), source.coords(areas)
        analysis = analyse(
            places,
            areas[source.cases],
            areas[source.pop],
            weights.run(),
            nsim=draws,
            seed=seed,
            **options,
        )
    notes = list(dict.fromkeys(str(warning.message) for warning in caught))
    for note in notes:
        warnings.warn(note, ar.ArealstatsWarning, stacklevel=1)
    code = [
        "import arealstats as ar\n",
        f"areas = {source.reader()}",
        f"cases, pop = areas[{source.cases!r}], areas[{source.pop!r}]",
        *(f"nb = {call}" for call in calls),
        f"lw = {weights}",
        code_for(analysis, draws, seed, options, coords),
    ]
    settings = given(
        {
            "map": source.file,
            "data": source.data,
            "id": source.id,
            "cases": source.cases,
            "population": source.pop,
        }
    )
    settings |= {
        "neighbours": f"{calls[0].function}: {len(nb.indices):,} links, {nb.islands.sum()} islands",
        "weights style": weighting.style,
    }
    settings |= {
        "distances": "great circle" if longlat else "planar",
        "seed": seed,
        **analysis.scan.rel_param,
    }
    command = _command_line(
        source,
        linking,
        weighting,
        title=title,
        nsim=nsim,
        ubpop=ubpop,
        alpha=alpha,
        type=type,
        seed=seed,
        output=output,
    )
    heading = title or f"{source.cases} per {source.pop} in {source.file.stem}"
    write_text(output, render(analysis, heading, names, settings, "\n".join(code), command, notes))
    Sink(json=json).show(
        f"{analysis.test_table().to_string(index=False, na_rep='')}\n\n{analysis.scan}\n\nWrote "
        f"{output}",
        report=str(output),
        tests={label: plain_fields(test, "simulations") for label, test in analysis.tests.items()},
        clusters=[plain_fields(cluster, "w") for cluster in analysis.scan.clusters],
    )
