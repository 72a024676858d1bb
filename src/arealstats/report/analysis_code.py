"""The Python that repeats a standard analysis, as its page shows it."""

from arealstats.report.analysis import CUTOFF, AnalysisOptions
from arealstats.report.area_data import AreaData, Counts

_SUBSET_WEIGHTS = "lw = ar.subset_listw(lw, used)"


def _draws(options: AnalysisOptions) -> str:
    return f"nsim={options.nsim}, seed={options.seed!r}"


def _masks(counts: Counts) -> list[str]:
    """Define which areas have a rate, and which are scanned."""
    sizes = [name for name, values in vars(counts).items() if values is not None][1:]
    return [
        f"used = cases.notna() & {' & '.join(f'({name} > 0)' for name in sizes)}",
        f"scanned = used | ((cases + {' + '.join(sizes)}).notna() & (cases == 0))",
    ]


def _scan(counts: Counts, options: AnalysisOptions, coords: str, has_gaps: bool) -> str:
    rows = "[scanned]" if has_gaps else ""
    arguments = [f"{coords}{rows}", f"cases{rows}", f"{counts.people_name}{rows}", _draws(options)]
    if counts.ex is not None:
        arguments.append(f"ex=ex{rows}")
    arguments += [f"{name}={value!r}" for name, value in options.scan.items()]
    return f"print(ar.scan_test({', '.join(arguments)}))"


def code_for(data: AreaData, options: AnalysisOptions, coords: str) -> str:
    """Return the calls of the analysis, which assume `areas`, `lw` and the data by their names."""
    counts, has_gaps, draws = data.counts, not data.used.all(), _draws(options)
    base = "ex" if data.standardised else "pop"
    if counts is None:
        x = "var"
        lines = ["used = var.notna()", "var = var[used]", _SUBSET_WEIGHTS] if has_gaps else []
    else:
        x, lines = data.noun, [_scan(counts, options, coords, has_gaps)]
        if has_gaps:
            subset = f"cases, {base} = cases[used], {base}[used]"
            lines = [*_masks(counts), *lines, subset, _SUBSET_WEIGHTS]
        lines += [f"{x} = cases / {base}", f"smoothed = ar.eb_est(cases, {base})"]
    lines += [
        f"print(ar.moran_test({x}, lw))",
        f"print(ar.moran_mc({x}, lw, {draws}))",
        f"print(ar.geary_test({x}, lw))",
    ]
    if counts is not None:
        lines.append(f"print(ar.ebi_moran_mc(cases, {base}, lw, {draws}))")
    local_draws = f"nsim={options.local_nsim}"
    if options.local_max_nsim is not None:
        local_draws += f", max_nsim={options.local_max_nsim}"
    lines += [
        f"lisa = ar.localmoran_perm({x}, lw, {local_draws}, seed={options.seed!r})",
        f'spots = ar.hotspot(lisa, "pvalue_sim", cutoff={CUTOFF})',
    ]
    return "\n".join(lines)
