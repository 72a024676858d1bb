"""The command that runs the whole analysis, and writes it as a page."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.groups import changed, with_groups
from arealstats.cli.outputs import Sink, plain_fields
from arealstats.cli.provenance import command_line, provenance_of, title_of
from arealstats.cli.scan_flags import DateFlags, SatScanFiles, TimeFlags
from arealstats.cli.scan_output import cluster_records
from arealstats.cli.source import Linking, Source, Weighting
from arealstats.core.errors import InputError
from arealstats.io.analyses.calls import Call
from arealstats.io.study.options import given

if TYPE_CHECKING:
    from arealstats import NeighbourRule, Study

_DEFAULT_SEED = 1
_NEAREST = 5  # the neighbours of a location in SaTScan's files, which have no borders


def _rule_for(study: "Study", linking: Linking) -> "NeighbourRule":
    rule = linking.as_rule()
    if study.is_from_satscan and rule.is_contiguity:
        return replace(rule, knn=min(_NEAREST, len(study.areas) - 1))
    return rule


@with_groups
def report(
    source: Source,
    linking: Linking,
    weighting: Weighting,
    dates: DateFlags,
    time: TimeFlags,
    satscan: SatScanFiles,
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
    seed: Annotated[
        int | None,
        o.option("Draw as R does after set.seed(SEED); by default 1, or a parameter file's own."),
    ] = None,
    json: o.Json = False,
) -> None:
    """Run the whole analysis and write it as one self-contained HTML page.

    It takes counts, dated cases (--date), a plain variable (--var), or a SaTScan parameter file or
    case file. For example:
      arealstats report map.shp --data cases.csv --id code --cases n --pop people

    Its scan tries circles. For the page of any other scan, run arealstats scan with -o page.html.
    """
    from arealstats.core.files import check_ending, check_output, write_text
    from arealstats.io.analyses.linking import neighbour_steps, weights_call

    check_output(output, source.files + linking.files)
    check_ending(output, "a web page, which a browser can print as PDF", ".html")
    reader = source.reader(**changed(dates, satscan), var=var)
    with ar.WarningLog() as log:
        study = reader.run()
    check_output(output, study.files)
    if seed is None and study.prepared is None:
        seed = _DEFAULT_SEED
    options = given({"nsim": nsim, "ubpop": ubpop, "alpha": alpha, "type": type, "seed": seed})
    flags = changed(source, linking, weighting, dates, time, satscan)
    flags |= given({"var": var, "title": title, **options, "output": output})
    command = command_line("report", flags)
    title, sink = title or title_of(study, source), Sink(json=json)

    if study.rows is not None or study.prepared is not None:
        with log:
            scanning = {**options, **changed(time), "neighbours": linking.as_rule()}
            scan = Call(ar.scan_study, [("study", study)], scanning).run()
        provenance = ar.Provenance(warnings=log, command=command)
        page = ar.scan_report(scan, names=study.names, title=title, provenance=provenance)
        write_text(output, page)
        clusters = cluster_records(scan, study)
        sink.show(
            scan.read, f"{scan}\n\nWrote {output}", report=str(output), tests={}, clusters=clusters
        )
        return

    if timed := [o.flag_of(name) for name in changed(time)]:
        raise InputError(f"{' and '.join(timed)} can only be used with --date")
    rule = _rule_for(study, linking)
    with log:
        nb, steps = neighbour_steps(rule, study)
        weights = weights_call(weighting.as_rule(), nb)
        listw = weights.run()
        provenance = provenance_of(
            study,
            source,
            dates,
            reader,
            rule=rule,
            steps=steps,
            weights=weights,
            links=len(nb.indices),
        )
    analysis = Call(ar.analyse_study, [("study", study), ("lw", listw)], options).run()
    provenance = replace(provenance, warnings=log, command=command)
    write_text(output, ar.analysis_report(analysis, title=title, provenance=provenance))
    sink.show(
        study.read,
        f"{analysis}\n\nWrote {output}",
        report=str(output),
        tests={label: plain_fields(test, "simulations") for label, test in analysis.tests.items()},
        clusters=[] if analysis.scan is None else cluster_records(analysis.scan),
    )
