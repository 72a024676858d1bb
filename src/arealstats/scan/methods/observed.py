"""Running the pipeline on `Observations`, with SaTScan's rule for secondary clusters."""

import numpy as np

from arealstats.core.errors import InputError, listing, spelt, warn
from arealstats.scan.engine.best_of_each_centre import BestOfEachCentre
from arealstats.scan.engine.cost import fit_to_the_work
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.methods import count_models, value_models
from arealstats.scan.methods.model_setup import ModelSetup
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import ScanResult, Settings
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.choices import BuiltZones, SizeLimit, build_zones
from arealstats.scan.zones.listed import ListedChains

_MODELS = {
    "poisson": count_models.poisson,
    "bernoulli": count_models.bernoulli,
    "permutation": count_models.permutation,
    "normal": value_models.normal,
    "exponential": value_models.exponential,
    "ordinal": value_models.categorical,
    "multinomial": value_models.categorical,
}


def _zones(data: ScanData, setup: ModelSetup, options: ScanOptions) -> BuiltZones:
    if data.points is None:
        if options.zones is not None:
            raise InputError(f"a purely temporal scan has no places, and so no {spelt('zones')}")
        return BuiltZones(ListedChains([np.zeros(1, np.int64)]), {})
    limit = SizeLimit(setup.weights, options.ubpop, allowance=1e-12)  # an exact half is within it
    return build_zones(options.zones, data, limit, options.max_radius)


def _method(study: Observations) -> str:
    if study.points is None:
        name = "temporal scan"
    else:
        name = "space-time scan" if len(study.periods) > 1 else "spatial scan"
    return f"prospective {name}" if study.windows.prospective else name


def _time_settings(study: Observations) -> Settings:
    if len(study.periods) == 1:
        return {}
    return {"periods": study.periods.in_words(), "duration": study.windows.in_words(study.periods)}


def _warn_of_satscans_expected(scan: ScanResult) -> None:
    figures = [
        f"{cluster.satscan_expected:.2f} for cluster {number}"
        for number, cluster in enumerate(scan.clusters, start=1)
        if not np.isnan(cluster.satscan_expected)
    ]
    if figures:
        warn(
            "the expected cases are those of each cluster's own time; with this adjustment SaTScan "
            f"10.3 prints those until the end of the study: {listing(figures, 3)}"
        )


def scan_observations(study: Observations, options: ScanOptions) -> ScanResult:
    """Scan counts or values, in space or in time or in both."""
    setup = _MODELS[study.model](study, options)
    data = ScanData(
        ids=study.ids,
        cases=setup.cases,
        pop=setup.people,
        ex=setup.expected,
        points=study.points,
        longlat=study.longlat,
        has_population=setup.has_population,
        periods=study.periods,
        windows=study.windows,
    )
    built = _zones(data, setup, options)
    fit_to_the_work(built.zones, setup.model, options.nsim, options.cl)
    settings: Settings = {"type": study.model, **setup.settings}
    settings |= {"nsim": options.nsim, "rates": options.rates}
    scan = Scan(
        method=_method(study),
        data=data,
        search=Sweep(built.zones, setup.model),
        selection=BestOfEachCentre(built.zones, setup.model, data, options),
        alpha=options.alpha,
        settings=settings | built.named_settings | _time_settings(study),
        outline=built.outline,
        details=setup.details,
        pvalues=options.pvalues,
        days_between=options.days_between,
        expects_significance=not options.list_all,
    )
    result = scan.run(setup.sampler, options.nsim, options.seed, options.cl)
    _warn_of_satscans_expected(result)
    return result
