"""The commands for neighbours, autocorrelation and rates."""

import inspect
from dataclasses import replace
from typing import Annotated, Any, cast

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.calls import given, require
from arealstats.cli.inputs import Linking, Weighting
from arealstats.cli.outputs import Sink, labelled, plain_fields
from arealstats.cli.shared import with_groups
from arealstats.cli.source import Source
from arealstats.core.account import account_of
from arealstats.core.errors import InputError

# Each test's analytic form, and its permutation form.
GLOBAL_TESTS = {
    "moran": ("moran_test", "moran_mc"),
    "geary": ("geary_test", "geary_mc"),
    "g": ("global_g_test", None),
    "ebi": (None, "ebi_moran_mc"),
    "joincount": ("joincount_test", "joincount_mc"),
}
LOCAL_TESTS = {
    "moran": ("localmoran", "localmoran_perm"),
    "g": ("local_g", "local_g_perm"),
    "gstar": ("local_g", "local_g_perm"),
    "geary": (None, "local_c_perm"),
}
Nsim = Annotated[int, o.option("The number of permutations; 0 for the analytic test alone.")]
NaAction = Annotated[str | None, o.option("fail, or omit to leave out areas with missing values.")]


def _choose(flag: str, value: str, choices: Any) -> Any:
    from arealstats.core import checks

    return choices[checks.choice(flag, value, list(choices))]


def _run(name: str, *data: Any, **options: Any) -> Any:
    function = getattr(ar, name)
    accepted = inspect.signature(function).parameters
    return function(
        *data, **{key: value for key, value in given(options).items() if key in accepted}
    )


def _named(table: Any, names: Any) -> Any:
    return table if names is None else table.assign(name=names)[["name", *table.columns]]


def _most_telling(column: Any) -> Any:
    return -column.abs() if column.name == "z" else column


@with_groups
def neighbours(source: Source, linking: Linking, sink: Sink) -> None:
    """Find and describe each area's neighbours.

    With -o, write the links as .gal, .gwt, .csv, or as lines in .gpkg or .geojson.
    """
    sink.check(source.files + linking.files, ".gal", ".gwt")
    areas = source.read()
    ending = sink.output.suffix.lower() if sink.output else ""
    keeps_values = ending == ".gwt"
    nb = linking.steps(source, areas)[0] if keeps_values else linking.neighbours(source, areas)
    names = source.names(areas)
    header: dict[str, Any] = {"shpfile": source.file.stem, "ind": source.id}
    if sink.output and ending == ".gal":
        ar.write_nb_gal(nb, sink.output, oldstyle=source.id is None, **header)
    elif sink.output and ending == ".gwt":
        ar.write_sn2gwt(
            ar.nb2listw(nb, glist=nb.distances, style="B", zero_policy=True),
            sink.output,
            use_ind=source.id is not None,
            **header,
        )
    elif ending:
        lines = None if ending == ".csv" else ar.nb2lines(nb, coords=source.geometry(areas))
        links = nb.to_frame().rename_axis("link")
        if names is not None:
            links = links.assign(**{f"{end}_name": links[end].map(names) for end in links})
        sink.write(links, lines)
    sink.show(
        account_of(areas),
        (nb if names is None else replace(nb, ids=labelled(names))).summary(),
        **({} if names is None else {"names": names.to_dict()}),
        regions=len(nb),
        links=len(nb.indices),
        islands=nb.ids[nb.islands],
        components=ar.n_comp_nb(nb).nc,
        symmetric=nb.symmetric,
        neighbours={area: nb.ids[row] for area, row in zip(nb.ids, nb, strict=True)}
        if sink.json
        else None,
    )


@with_groups
def autocorr(
    source: Source,
    linking: Linking,
    weighting: Weighting,
    sink: Sink,
    var: o.Var = None,
    test: Annotated[
        list[str] | None,
        o.option("moran, geary, g, ebi or joincount; may be repeated. By default moran and geary."),
    ] = None,
    nsim: Nsim = 999,
    alternative: o.Alternative = None,
    na_action: NaAction = None,
    seed: o.Seed = None,
) -> None:
    """Test the whole map for spatial autocorrelation."""
    import pandas as pd

    sink.check(source.files + linking.files)
    chosen = {name: _choose("--test", name, GLOBAL_TESTS) for name in test or ("moran", "geary")}
    areas = source.read(var if set(chosen) != {"joincount"} else None)
    listw = weighting.call(linking.steps(source, areas)[0]).run()
    results: dict[str, Any] = {}
    for name, (analytic, permuted) in chosen.items():
        if name == "joincount":
            require(var=var)
            var = _choose("--var", str(var), {column: column for column in areas.columns})
        data = source.counts(areas) if name == "ebi" else [source.variable(areas, var)]
        for function in filter(None, (analytic, permuted if nsim or not analytic else None)):
            found = _run(
                function,
                *data,
                listw,
                nsim=nsim,
                seed=seed,
                alternative=alternative,
                na_action=na_action,
            )
            by_level = (
                zip(found.levels, found, strict=True) if name == "joincount" else [(None, found)]
            )
            results |= {
                function if level is None else f"{function} {level}": item
                for level, item in by_level
            }
    sink.write(
        pd.concat([result.to_frame() for result in results.values()]).set_axis(
            pd.Index(results, name="test")
        )
    )
    sink.show(
        account_of(areas),
        "\n".join(map(str, results.values())),
        tests={name: plain_fields(r, "simulations") for name, r in results.items()},
    )


@with_groups
def lisa(
    source: Source,
    linking: Linking,
    weighting: Weighting,
    sink: Sink,
    var: o.Var = None,
    test: Annotated[str, o.option("moran, g, gstar or geary.")] = "moran",
    nsim: Annotated[
        int | None,
        o.option(
            "The permutations; by default enough for the adjustment; 0 for the analytic test."
        ),
    ] = None,
    alternative: o.Alternative = None,
    cutoff: Annotated[
        float, o.option("Label the areas whose adjusted p-value is below this.")
    ] = 0.05,
    p_adjust: Annotated[
        str, o.option("none, fdr, BY, holm, hochberg, hommel or bonferroni.")
    ] = "fdr",
    na_action: NaAction = None,
    seed: o.Seed = None,
) -> None:
    """Test each area for local autocorrelation, and label hot and cold spots."""
    from arealstats.autocorr.conditional.ties import before_hotspot
    from arealstats.autocorr.local_tests.hotspots import PvalueName, enough_draws, telling_quadrants
    from arealstats.core import checks
    from arealstats.core.types import Adjustment

    sink.check(source.files + linking.files)
    analytic, permuted = _choose("--test", test, LOCAL_TESTS)
    areas = source.read(var)
    listw = weighting.call(linking.steps(source, areas)[0], star=test == "gstar").run()
    function = permuted if nsim != 0 or not analytic else analytic
    # A one-sided pvalue_sim measures the opposite tail, as in R, so it is used only when two-sided.
    by_rank = function == permuted and alternative not in ("greater", "less")
    column: PvalueName = "pvalue_sim" if by_rank else "pvalue"
    draws = {"nsim": 999 if nsim is None else nsim}
    if by_rank and nsim is None:
        draws = enough_draws(listw, checks.number("--cutoff", cutoff, low=0, high=1), p_adjust)
    values = source.variable(areas, var)
    with before_hotspot():
        result = _run(
            function,
            values,
            listw,
            seed=seed,
            alternative=alternative,
            na_action="exclude" if na_action == "omit" else na_action,  # every area keeps its row
            **draws,
        )
    labels = telling_quadrants(result)
    adjustment = cast("Adjustment", p_adjust)  # hotspot checks it
    spots = ar.hotspot(result, column, cutoff=cutoff, quadrant_type=labels, p_adjust=adjustment)
    if labels == "z":
        result["quadrant"] = result.extras["quadrant_z"]
    counts = spots.value_counts(sort=False).to_dict()
    found = ", ".join(f"{count} {label}" for label, count in counts.items()) or "none"
    draws = {name: result.parameters[name] for name in draws if name in result.parameters}
    call = function + "".join(f", {name}={count}" for name, count in draws.items())
    heading = (
        f"{call}: areas with {column} below {cutoff:g} after adjustment by {p_adjust}: {found}"
    )
    table = _named(result.assign(hotspot=spots.astype(object)), source.names(areas))
    if var is None:
        table["rate"] = values
    shown = table.assign(**{var or source.measure(): values})[spots.notna()]
    shown = shown.sort_values(["hotspot", column, "z"], key=_most_telling, kind="stable")
    sink.per_area(
        account_of(areas),
        table,
        source.geometry(areas),
        heading,
        shown.filter(
            dict.fromkeys(["name", "hotspot", var or source.measure(), "statistic", "z", column])
        ),
        method=function,
        hotspots=counts,
        **draws,
    )


@with_groups
def smooth(
    source: Source,
    linking: Linking,
    sink: Sink,
    method: Annotated[
        str, o.option("global or local (empirical Bayes), probmap or choynowski.")
    ] = "global",
    family: Annotated[str | None, o.option("For the global method: poisson or binomial.")] = None,
    alternative: Annotated[str | None, o.option("For probmap: less or greater.")] = None,
) -> None:
    """Smooth the rates of small areas, or map how surprising they are."""
    source.require_counts()
    if family == "binomial" and source.expected:
        raise InputError("--family binomial needs people, so it takes neither --ex nor --strata")
    sink.check(source.files + linking.files)
    function = _choose(
        "--method",
        method,
        {"global": "eb_est", "local": "eb_local", "probmap": "probmap", "choynowski": "choynowski"},
    )
    areas = source.read()
    nb = [linking.neighbours(source, areas)] if method == "local" else []
    nb = [ar.remove_self(links) if links.self_included else links for links in nb]
    result = _run(function, *source.counts(areas), *nb, family=family, alternative=alternative)
    rates = source.scale(areas) * result.filter(["raw", "estmm", "est"])
    table = _named(result.assign(**rates), source.names(areas))
    if source.expected:
        table["expected"] = areas[source.expected]
    sink.per_area(
        account_of(areas),
        table,
        source.geometry(areas),
        f"{function}: {source.measure()}" if source.per or source.expected else function,
        method=function,
        parameters=result.parameters,
    )
