"""Running the pipeline on `Observations`, with SaTScan's rule for secondary clusters."""

from dataclasses import replace
from functools import partial

import numpy as np

from arealstats.core.errors import InputError, in_settings, listing, spelt, warn
from arealstats.random.stream import Stream, resolve
from arealstats.scan.engine.best_of_each_centre import BestOfEachCentre
from arealstats.scan.engine.cost import fit_to_the_work
from arealstats.scan.engine.gini import GiniClusters
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Selection
from arealstats.scan.engine.tied_distances import WatchingTies
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.methods.combinations import check_combination
from arealstats.scan.methods.data_sets import as_data_sets, set_up_each, together
from arealstats.scan.methods.iterative import scan_iteratively
from arealstats.scan.methods.model_setup import ModelSetup
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import ScanResult, Settings
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.choices import BuiltZones, SizeLimit, build_zones
from arealstats.scan.zones.families import Zones
from arealstats.scan.zones.listed import ListedChains

# The options that a result names if they are set.
_NAMED_IF_SET = ("min_rr", "max_rr", "reported_ubpop", "reported_radius", "iterations")


def _zones(data: ScanData, setup: ModelSetup, options: ScanOptions) -> BuiltZones:
    if data.points is None:
        if options.zones is not None:
            raise InputError(f"a purely temporal scan has no places, and so no {spelt('zones')}")
        return BuiltZones(ListedChains([np.zeros(1, np.int64)]), {})
    limit = SizeLimit(setup.weights, options.ubpop, allowance=1e-12)  # an exact half is within it
    return build_zones(options.zones, data, limit, options.max_radius)


def _reported_share(options: ScanOptions) -> float:
    return options.ubpop if options.reported_ubpop is None else options.reported_ubpop


def _smaller_zones(
    data: ScanData, setup: ModelSetup, options: ScanOptions, share: float, cause: str
) -> Zones:
    """Build the zones that may be reported. `cause` is the option that gave their `share`."""
    radius = options.max_radius if options.reported_radius is None else options.reported_radius
    if setup.weights.min() > share * setup.weights.sum() * (1 + 1e-12):
        raise InputError(
            f"no cluster could be reported with {spelt(cause)}: every area holds more than "
            f"{100 * share:g}% of the population"
        )
    with in_settings({"ubpop": spelt(cause), "max_radius": spelt("reported_radius")}):
        built = _zones(data, setup, replace(options, ubpop=share, max_radius=radius))
    if "ubpop" not in built.settings:
        raise InputError(f"{spelt(cause)} does not apply to these zones, which have no such size")
    return built.zones


def _gini_clusters(data: ScanData, setup: ModelSetup, options: ScanOptions) -> GiniClusters:
    largest = _reported_share(options)
    sizes = [size for size in np.unique(options.gini_sizes).tolist() if size <= largest + 1e-12]
    if not sizes:
        limit = "ubpop" if options.reported_ubpop is None else "reported_ubpop"
        raise InputError(f"all of {spelt('gini_sizes')} are greater than {spelt(limit)}")
    if options.as_satscan:  # which then reports nothing beyond the greatest of the sizes
        largest = sizes[-1]
    apart = replace(options, overlap="shared area")

    def up_to(size: float) -> BestOfEachCentre | None:
        if setup.weights.min() > size * setup.weights.sum():
            return None
        zones = _smaller_zones(data, setup, options, size, "gini")
        return BestOfEachCentre(zones, setup.model, data, apart)

    zones = _smaller_zones(data, setup, options, largest, "gini")
    return GiniClusters(BestOfEachCentre(zones, setup.model, data, options), sizes, up_to)


def _selection(
    scanned: Zones, data: ScanData, setup: ModelSetup, options: ScanOptions
) -> BestOfEachCentre | GiniClusters:
    """Return the rule that chooses the clusters. The replicates search all the `scanned` zones."""
    if options.gini:
        return _gini_clusters(data, setup, options)
    zones = scanned
    if options.reported_ubpop is not None or options.reported_radius is not None:
        zones = _smaller_zones(data, setup, options, _reported_share(options), "reported_ubpop")
    return BestOfEachCentre(zones, setup.model, data, options)


def _watching_ties(selection: BestOfEachCentre | GiniClusters) -> Selection:
    by_centres = selection.usual if isinstance(selection, GiniClusters) else selection
    return WatchingTies(selection, by_centres)


def _limits(options: ScanOptions) -> Settings:
    settings: Settings = {name: getattr(options, name) for name in _NAMED_IF_SET}
    return {name: value for name, value in settings.items() if value is not None}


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
            f"10.3 also counts later ones, and prints {listing(figures, 3)}"
        )


def _scan_once(study: Observations, options: ScanOptions, stream: Stream) -> ScanResult:
    setups = set_up_each(study, options)
    setup, is_first_round = together(study, setups, options), study.taken is None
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
        taken=study.taken_areas,
    )
    built = _zones(data, setup, options)
    fit_to_the_work(built.zones, setup.model, options.nsim, options.cl)
    settings: Settings = {"type": study.model, **setup.settings}
    settings |= {"nsim": options.nsim, "rates": options.rates}
    selection = _selection(built.zones, data, setup, options)
    scan = Scan(
        method=_method(study),
        data=data,
        search=Sweep(built.zones, setup.model),
        selection=_watching_ties(selection) if options.as_satscan else selection,
        alpha=options.alpha,
        settings=settings | built.named_settings | _limits(options) | _time_settings(study),
        outline=built.outline,
        details=setup.details,
        pvalues=options.pvalues,
        days_between=options.days_between,
        expects_significance=is_first_round and not options.list_all,
        expects_a_cluster=is_first_round,
        data_sets=partial(as_data_sets, setups),
    )
    result = scan.run(setup.sampler, options.nsim, stream, options.cl)
    if isinstance(selection, GiniClusters):
        return replace(result, gini=selection.coefficients, gini_size=selection.best_size)
    return result


def scan_observations(study: Observations, options: ScanOptions) -> ScanResult:
    """Scan counts or values, in space or in time or in both."""
    check_combination(study, options)
    scan_once = partial(_scan_once, options=options, stream=resolve(options.seed))
    if options.iterations is None:
        result = scan_once(study)
    else:
        result = scan_iteratively(study, options, scan_once)
    _warn_of_satscans_expected(result)
    return result
