"""R's other packages of spatial statistics, whose calls are listed as "not checked".

Packages that only hold, draw or reshape spatial data, such as sf, sp and terra, do not belong here.
"""

# Every function that these export is listed.
WHOLE_PACKAGES = (
    # Other ways to spdep's statistics
    "sfdep", "rgeoda", "waywiser", "spatialEco", "elsa", "lctools", "geostan",
    # Regression
    "spatialreg", "sphet", "splm", "spsur", "pspatreg", "spmoran", "spfilteR", "spatialprobit",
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

OTHER_PACKAGES = frozenset((*WHOLE_PACKAGES, *SOME_FUNCTIONS))
