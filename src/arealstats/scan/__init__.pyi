from .inputs.travel import LogitFlow
from .methods.censored import censored_scan_test
from .methods.circular import elliptic_test, scan_test, zones_test
from .methods.clustering import (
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
from .methods.flexible import flex_test, rflex_test
from .methods.flow import flow_scan_test
from .methods.levels import fast_test, uls_test
from .methods.optimal import OptimalUbpop, optimal_ubpop
from .methods.precog import precog_test
from .methods.spacetime import spacetime_scan_test, temporal_scan_test
from .methods.spanning import dc_test, dmst_test, edmst_test, mlf_test, mlink_test
from .methods.spatial import spatial_scan_test
from .methods.values import (
    exponential_scan_test,
    multinomial_scan_test,
    normal_scan_test,
    ordinal_scan_test,
)
from .methods.windows import bn_test, cepp_test
from .methods.zero_inflated import zip_scan_test
from .result import (
    Cluster,
    CylinderCluster,
    CylinderScan,
    DataSet,
    Iteration,
    ScanResult,
    SetFigures,
)
from .tools.cluster_lists import clusters, color_clusters, mc_pvalue
from .tools.distance_tables import gedist, knn
from .tools.power import PowerStudy, power_study, relative_risk_for_power
from .tools.standardisation import expected_counts
from .tools.travel_models import gravity_flow, logit_flow
from .tools.zone_lists import (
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
from .tools.zone_scores import scan_stat
from .zones.choices import ByFlow, Circular, Elliptic, Flexible, NeighbourOrder, Network

__all__ = [
    "ByFlow",
    "Circular",
    "Cluster",
    "CylinderCluster",
    "CylinderScan",
    "DataSet",
    "Elliptic",
    "Flexible",
    "Iteration",
    "LogitFlow",
    "NeighbourOrder",
    "Network",
    "OptimalUbpop",
    "PowerStudy",
    "ScanResult",
    "SetFigures",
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
    "spatial_scan_test",
    "tango_stat",
    "tango_test",
    "tango_weights",
    "temporal_scan_test",
    "uls_test",
    "uls_zones",
    "zip_scan_test",
    "zones_test",
]
