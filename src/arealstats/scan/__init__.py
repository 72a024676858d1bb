"""Scan tests: zone builders and models on one Monte Carlo engine."""

from arealstats.scan.candidates import (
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
from arealstats.scan.expected import expected_counts
from arealstats.scan.flows import LogitFlow, gravity_flow, logit_flow
from arealstats.scan.methods.censored import censored_scan_test
from arealstats.scan.methods.circular import elliptic_test, scan_test, zones_test
from arealstats.scan.methods.clustering import (
    SimilarityTest,
    TangoTest,
    morancr_test,
    tango_test,
    tango_weights,
)
from arealstats.scan.methods.flexible import flex_test, rflex_test
from arealstats.scan.methods.flow import flow_scan_test
from arealstats.scan.methods.levels import fast_test, uls_test
from arealstats.scan.methods.optimal import OptimalUbpop, optimal_ubpop
from arealstats.scan.methods.precog import precog_test
from arealstats.scan.methods.spanning import dc_test, dmst_test, edmst_test, mlf_test, mlink_test
from arealstats.scan.methods.windows import bn_test, cepp_test
from arealstats.scan.methods.zero_inflated import zip_scan_test
from arealstats.scan.power import PowerStudy, power_study, relative_risk_for_power
from arealstats.scan.result import Cluster, ScanResult
from arealstats.scan.statistic import scan_stat

__all__ = [
    "Cluster",
    "LogitFlow",
    "OptimalUbpop",
    "PowerStudy",
    "ScanResult",
    "SimilarityTest",
    "TangoTest",
    "bn_test",
    "bn_zones",
    "censored_scan_test",
    "cepp_test",
    "dc_test",
    "dc_zones",
    "dmst_test",
    "dmst_zones",
    "edmst_test",
    "edmst_zones",
    "elliptic_test",
    "elliptic_zones",
    "expected_counts",
    "fast_test",
    "fast_zones",
    "flex_test",
    "flex_zones",
    "flow_scan_test",
    "gravity_flow",
    "logit_flow",
    "mlf_test",
    "mlf_zones",
    "mlink_test",
    "mlink_zones",
    "morancr_test",
    "optimal_ubpop",
    "power_study",
    "precog_test",
    "relative_risk_for_power",
    "rflex_test",
    "rflex_zones",
    "scan_stat",
    "scan_test",
    "scan_zones",
    "tango_test",
    "tango_weights",
    "uls_test",
    "uls_zones",
    "zip_scan_test",
    "zones_test",
]
