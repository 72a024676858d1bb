"""Setting up a study's model for each of its data sets, and for all of them together."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import compress
from operator import add

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.types import Floats, Ints
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.methods import count_models, value_models
from arealstats.scan.methods.model_setup import ModelSetup, with_counts
from arealstats.scan.models.cylinders import COUNTS
from arealstats.scan.models.several_sets import SeveralSets
from arealstats.scan.nulls.cells import SideBySide
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import Cluster, DataSet, SetFigures, Settings

_OF_COUNTS = {
    "poisson": count_models.poisson,
    "bernoulli": count_models.bernoulli,
    "permutation": count_models.permutation,
}
_MODELS = _OF_COUNTS | {
    "normal": value_models.normal,
    "exponential": value_models.exponential,
    "ordinal": value_models.categorical,
    "multinomial": value_models.categorical,
}


def _cases_left(study: Observations) -> float:
    rows = study.cases
    if study.taken is not None:
        rows = rows[~study.taken[rows.area, study.periods.of(rows.day)]]
    return float(rows.count.sum())


def set_up_each(study: Observations, options: ScanOptions) -> dict[str, ModelSetup]:
    """Set up the model for each data set, by its name."""
    data_sets, setups = study.data_sets(), {}
    if study.model in _OF_COUNTS:
        count_models.require_cases(sum(map(_cases_left, data_sets)))
    for number, own in enumerate(data_sets, start=1):
        name = own.name if own.name not in setups else f"{own.name} ({number})"
        try:
            setups[name] = _MODELS[study.model](own, options)
        except InputError as error:
            if len(data_sets) == 1:
                raise
            raise type(error)(f"in {name!r}, {error}") from None
    return setups


def as_data_sets(setups: dict[str, ModelSetup], first: Found | None) -> tuple[DataSet, ...]:
    """Describe the data that were scanned. `first` is the most likely cluster, if there is one."""

    def described(name: str, setup: ModelSetup) -> DataSet:
        areas = np.arange(len(setup.cases))
        return DataSet(
            name=name,
            total_cases=float(setup.cases.sum()),
            total_population=float(setup.people.sum()),
            by_area=setup.by_area(areas, slice(None)),
            during_first_cluster=(
                pd.DataFrame() if first is None else setup.by_area(areas, first.during)
            ),
        )

    return tuple(described(name, setup) for name, setup in setups.items())


def _with_own_figures(setup: ModelSetup, cluster: Cluster, found: Found) -> Cluster:
    """Give a cluster the figures of one data set."""
    own = replace(
        cluster,
        population=float(setup.people[found.members].sum()),
        by_area=setup.by_area(found.members, found.during),
    )
    return setup.details(own, found)


def _alone(setup: ModelSetup) -> ModelSetup:
    def details(cluster: Cluster, found: Found) -> Cluster:
        by_area = setup.by_area(found.members, found.during)
        return setup.details(replace(cluster, by_area=by_area), found)

    return replace(setup, details=details)


def _figures(name: str, own: Cluster, loglikrat: float, counted: bool) -> SetFigures:
    return SetFigures(
        name=name,
        cases=own.cases,
        population=own.population,
        expected=own.expected,
        smr=own.smr,
        rr=own.rr,
        loglikrat=loglikrat,
        counted=counted,
        inside=own.inside,
        outside=own.outside,
        by_area=own.by_area,
        satscan_expected=own.satscan_expected,
    )


def _are_the_same_people(
    study: Observations, setups: Sequence[ModelSetup], options: ScanOptions
) -> bool:
    """Tell whether the data sets are several diseases in one population, which counts once."""
    is_multivariate = study.model == "poisson" and options.combine == "multivariate"
    return is_multivariate and all(np.array_equal(s.people, setups[0].people) for s in setups)


def together(study: Observations, named: dict[str, ModelSetup], options: ScanOptions) -> ModelSetup:
    """Return the one setup that scans all the data sets."""
    setups = list(named.values())
    if len(setups) == 1:
        return _alone(setups[0])
    samplers, skipped = [setup.sampler for setup in setups], study.windows.skipped
    model = SeveralSets(
        [setup.model for setup in setups],
        [sampler.n for sampler in samplers],
        adjusts=options.combine == "adjustment",
    )
    same_people, everywhere = (
        _are_the_same_people(study, setups, options),
        np.arange(len(study.ids)),
    )

    def added(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
        total = reduce(add, tables)
        return total.assign(population=tables[0]["population"]) if same_people else total

    def by_area(areas: Ints, during: slice) -> pd.DataFrame:
        return added([setup.by_area(areas, during) for setup in setups])

    def details(cluster: Cluster, found: Found) -> Cluster:
        during = found.during
        parts = model.parts(found.members, during.start - skipped, during.stop - skipped)
        each = [_with_own_figures(setup, cluster, found) for setup in setups]
        counted = list(compress(each, parts.counted))
        table = added([own.by_area for own in counted])
        cases = sum(own.cases for own in counted)
        if model.scoring.kind == COUNTS:
            compared = during if model.scoring.stratified else slice(None)
            total = sum(
                setup.by_area(everywhere, compared)["cases"].sum()
                for setup in compress(setups, parts.counted)
            )
            cluster = with_counts(cluster, cases, sum(own.expected for own in counted), total)
            cluster = replace(cluster, series=reduce(add, (own.series for own in counted)))
        else:  # the means and the categories of different data sets cannot be added up
            series = each[int(parts.ratios.argmax())].series
            cluster = replace(cluster, cases=cases, rr=np.nan, rr_adjusted=np.nan, series=series)
        figures = map(_figures, named, each, parts.ratios.tolist(), parts.counted.tolist())
        return replace(
            cluster,
            high=parts.high,
            population=float(table["population"].sum()),
            by_area=table,
            sets=tuple(figures),
        )

    def total_of(arrays: Sequence[Floats]) -> Floats:
        return np.sum(arrays, axis=0)

    settings: Settings = {key: text for setup in setups for key, text in setup.settings.items()}
    return ModelSetup(
        model=model,
        sampler=SideBySide(samplers),
        details=details,
        by_area=by_area,
        cases=total_of([setup.cases for setup in setups]),
        expected=total_of([setup.expected for setup in setups]),
        people=setups[0].people if same_people else total_of([setup.people for setup in setups]),
        weights=total_of([setup.weights for setup in setups]),
        has_population=setups[0].has_population,
        settings=settings | {"data sets": ", ".join(named), "combine": options.combine},
    )
