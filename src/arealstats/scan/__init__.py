"""Scan tests: zone builders and models on one Monte Carlo engine.

``docs/scan-engine.md`` defines the engine's words, and says what goes in each folder.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.scan.cylinder_result import CylinderCluster, CylinderScan
    from arealstats.scan.inputs.travel import LogitFlow
    from arealstats.scan.methods.censored import censored_scan_test
    from arealstats.scan.methods.circular import elliptic_test, scan_test, zones_test
    from arealstats.scan.methods.clustering import (
        SimilarityTest,
        TangoIndex,
        TangoTest,
        dweights,
        morancr_stat,
        morancr_test,
        tango_stat,
        tango_test,
        tango_weights,
    )
    from arealstats.scan.methods.flexible import flex_test, rflex_test
    from arealstats.scan.methods.flow import flow_scan_test
    from arealstats.scan.methods.levels import fast_test, uls_test
    from arealstats.scan.methods.optimal import OptimalUbpop, optimal_ubpop
    from arealstats.scan.methods.precog import precog_test
    from arealstats.scan.methods.spacetime import spacetime_scan_test, temporal_scan_test
    from arealstats.scan.methods.spanning import (
        dc_test,
        dmst_test,
        edmst_test,
        mlf_test,
        mlink_test,
    )
    from arealstats.scan.methods.values import (
        exponential_scan_test,
        multinomial_scan_test,
        normal_scan_test,
        ordinal_scan_test,
    )
    from arealstats.scan.methods.windows import bn_test, cepp_test
    from arealstats.scan.methods.zero_inflated import zip_scan_test
    from arealstats.scan.result import Cluster, ScanResult
    from arealstats.scan.tools.cluster_lists import clusters, color_clusters, mc_pvalue
    from arealstats.scan.tools.distance_tables import gedist, knn
    from arealstats.scan.tools.power import PowerStudy, power_study, relative_risk_for_power
    from arealstats.scan.tools.standardisation import expected_counts
    from arealstats.scan.tools.travel_models import gravity_flow, logit_flow
    from arealstats.scan.tools.zone_lists import (
        bn_zones,
        dc_zones,
        dmst_zones,
        edmst_zones,
        elliptic_zones,
        fast_zones,
        flex_zones,
        mlf_zones,
        mlink_zones,
        rflex_zones,
        scan_zones,
        uls_zones,
    )
    from arealstats.scan.tools.zone_scores import scan_stat

__all__ = [
    "Cluster",
    "CylinderCluster",
    "CylinderScan",
    "LogitFlow",
    "OptimalUbpop",
    "PowerStudy",
    "ScanResult",
    "SimilarityTest",
    "TangoIndex",
    "TangoTest",
    "bn_test",
    "bn_zones",
    "censored_scan_test",
    "cepp_test",
    "clusters",
    "color_clusters",
    "dc_test",
    "dc_zones",
    "dmst_test",
    "dmst_zones",
    "dweights",
    "edmst_test",
    "edmst_zones",
    "elliptic_test",
    "elliptic_zones",
    "expected_counts",
    "exponential_scan_test",
    "fast_test",
    "fast_zones",
    "flex_test",
    "flex_zones",
    "flow_scan_test",
    "gedist",
    "gravity_flow",
    "knn",
    "logit_flow",
    "mc_pvalue",
    "mlf_test",
    "mlf_zones",
    "mlink_test",
    "mlink_zones",
    "morancr_stat",
    "morancr_test",
    "multinomial_scan_test",
    "normal_scan_test",
    "optimal_ubpop",
    "ordinal_scan_test",
    "power_study",
    "precog_test",
    "relative_risk_for_power",
    "rflex_test",
    "rflex_zones",
    "scan_stat",
    "scan_test",
    "scan_zones",
    "spacetime_scan_test",
    "tango_stat",
    "tango_test",
    "tango_weights",
    "temporal_scan_test",
    "uls_test",
    "uls_zones",
    "zip_scan_test",
    "zones_test",
]

# Where results pickled by release 0.1.0 look for their classes.
_MOVED = {"candidates": "zone_lists", "flows": "travel_models", "power": "power"}


def _moved(home: str, name: str) -> object:
    if name.startswith("__"):  # tools that inspect every module must not cause an import
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.tools.{home}"), name)


for _old, _home in _MOVED.items():
    sys.modules[f"{__name__}.{_old}"] = ModuleType(f"{__name__}.{_old}")
    vars(sys.modules[f"{__name__}.{_old}"])["__getattr__"] = partial(_moved, _home)

on_demand(__name__)
