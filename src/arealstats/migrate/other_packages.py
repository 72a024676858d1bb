"""R's other packages of spatial statistics, whose calls are listed as "not checked".

Packages that only hold, draw or reshape spatial data, such as sf, sp and terra, do not belong here.
"""

# Every function that these export is listed, except for the WRAPPERS below.
WHOLE_PACKAGES = (
    # Other ways to spdep's statistics
    "sfdep", "rgeoda", "waywiser", "spatialEco", "elsa", "lctools", "geostan",
    # Regression
    "sphet", "splm", "spsur", "pspatreg", "spmoran", "spfilteR", "spatialprobit",
    "spaMM", "spmodel", "spgwr", "GWmodel", "mgwrsar",
    # Bayesian disease mapping
    "INLA", "inlabru", "bigDM", "CARBayes", "CARBayesST", "spBayes", "diseasemapping", "SUMMER",
    # Clusters and surveillance
    "SpatialEpi", "DCluster", "DClusterm", "rflexscan", "rsatscan", "scanstatistics",
    "surveillance", "smacpod", "sparr",
    # Ecology
    "adespatial", "ncf", "SpatialPack",
    # Geostatistics
    "gstat", "geoR", "automap",
    # Point patterns
    "spatstat", "spatstat.core", "spatstat.explore", "spatstat.model", "spatstat.linnet", "splancs",
)  # fmt: skip

# These packages are mostly about something else, so only the named functions are listed.
SOME_FUNCTIONS = {
    "ape": ("Moran.I", "correlogram.formula", "mantel.test"),
    "DHARMa": ("testSpatialAutocorrelation",),
    "pgirmess": ("correlog",),
    "raster": ("Moran", "MoranLocal", "Geary", "GearyLocal"),
    "vegan": ("mantel", "mantel.partial", "mantel.correlog", "pcnm"),
}

# These only call spdep and rename what it gives, so their calls to spdep are compared instead.
WRAPPERS = {
    "sfdep": (
        "st_contiguity", "st_knn", "st_dist_band", "critical_threshold", "st_nb_delaunay",
        "st_nb_gabriel", "st_nb_relative", "st_nb_lag", "st_nb_lag_cumul", "include_self",
        "st_nb_dists", "st_cardinalties", "st_weights", "st_lag", "nb_as_matrix", "wt_as_matrix",
        "global_moran", "global_moran_test", "global_moran_perm", "global_moran_bv",
        "global_c", "global_c_test", "global_c_perm", "global_g_test",
        "global_jc_test", "global_jc_perm", "tally_jc",
        "local_moran", "local_c", "local_c_perm", "local_jc_uni", "losh_perm",
        "local_g", "local_g_perm", "local_gstar", "local_gstar_perm",
    ),
}  # fmt: skip

OTHER_PACKAGES = frozenset((*WHOLE_PACKAGES, *SOME_FUNCTIONS))
