"""The commands for neighbours, autocorrelation and rates."""

from dataclasses import replace
from typing import Annotated

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.groups import with_groups
from arealstats.cli.outputs import Sink, labelled, plain_fields
from arealstats.cli.source import Linking, Source, Weighting
from arealstats.io.analyses.calls import with_options_it_takes

NaAction = Annotated[str | None, o.option("fail, or omit to leave out areas with missing values.")]


@with_groups
def neighbours(source: Source, linking: Linking, sink: Sink) -> None:
    """Find and describe each area's neighbours.

    With -o, write the links as .gal, .gwt, .csv, or as lines in .gpkg or .geojson.
    """
    from arealstats.io.analyses.linking import unweighted_neighbours

    sink.check(source.files + linking.files, ".gal", ".gwt")
    rule, study = linking.as_rule(), source.read()
    keeps_values = sink.output is not None and sink.output.suffix.lower() == ".gwt"
    nb = rule.neighbours(study) if keeps_values else unweighted_neighbours(rule, study)
    if sink.output is not None:
        ar.write_neighbours(nb, sink.output, study)
    names = study.names
    sink.show(
        study.read,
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
    nsim: Annotated[
        int, o.option("The number of permutations; 0 for the analytic test alone.")
    ] = 999,
    alternative: o.Alternative = None,
    na_action: NaAction = None,
    seed: o.Seed = None,
) -> None:
    """Test the whole map for spatial autocorrelation."""
    sink.check(source.files + linking.files)
    is_categorical = set(test or ()) == {"joincount"}  # then --var need not hold numbers
    study = source.read(var=None if is_categorical else var)
    sink.check(study.files)
    result = with_options_it_takes(
        ar.autocorr_study,
        study,
        test=test or None,
        var=var,
        neighbours=linking.as_rule(),
        weights=weighting.as_rule(),
        nsim=nsim,
        alternative=alternative,
        na_action=na_action,
        seed=seed,
    )
    sink.write(result.to_frame())
    tests = {name: plain_fields(found, "simulations") for name, found in result.tests.items()}
    sink.show(study.read, result, tests=tests)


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
    sink.check(source.files + linking.files)
    study = source.read(var=var)
    sink.check(study.files)
    result = with_options_it_takes(
        ar.lisa_study,
        study,
        test,
        neighbours=linking.as_rule(),
        weights=weighting.as_rule(),
        nsim=nsim,
        alternative=alternative,
        cutoff=cutoff,
        p_adjust=p_adjust,
        na_action=na_action,
        seed=seed,
    )
    sink.per_area(
        study,
        result.table,
        str(result),
        result.spots(),
        method=result.method,
        hotspots=result.counts,
        **result.draws,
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
    sink.check(source.files + linking.files)
    study = source.read()
    sink.check(study.files)
    result = with_options_it_takes(
        ar.smooth_study,
        study,
        method,
        neighbours=linking.as_rule(),
        family=family,
        alternative=alternative,
    )
    is_scaled = study.per or study.expected
    heading = f"{result.method}: {study.rate_label}" if is_scaled else result.method
    sink.per_area(study, result, heading, None, method=result.method, parameters=result.parameters)
