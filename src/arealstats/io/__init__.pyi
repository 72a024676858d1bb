from .analyses.autocorrelation import GlobalTests, LocalTests, autocorr_study, lisa_study
from .analyses.link_files import write_neighbours
from .analyses.linking import NeighbourRule, WeightRule
from .analyses.regression import StudyRegression, regress_study
from .analyses.scan_tables import cluster_table, scan_table
from .analyses.scanning import scan_study
from .analyses.smoothing import smooth_study
from .examples import example_path, load_example
from .formats.maps import read_map
from .links.arcgis_tables import (
    read_swm_dbf,
    read_swmdbf2listw,
    write_sn2dbf,
    write_swm_dbf,
    write_swmdbf,
)
from .links.geoda import read_gal, read_gwt2nb, write_nb_gal, write_sn2gwt
from .links.modelling_files import nb2inla, read_dat2listw, write_sn2dat
from .links.reading import read_neighbours
from .output.attaching import attach
from .output.writing import write_results
from .r.files import read_rdata, read_rds, write_rds
from .satscan.study import read_satscan, run_satscan
from .study.areas import read_areas
from .study.reading import read_study
from .study.study import Study
from .tables.reading import read_table

__all__ = [
    "GlobalTests",
    "LocalTests",
    "NeighbourRule",
    "Study",
    "StudyRegression",
    "WeightRule",
    "attach",
    "autocorr_study",
    "cluster_table",
    "example_path",
    "lisa_study",
    "load_example",
    "nb2inla",
    "read_areas",
    "read_dat2listw",
    "read_gal",
    "read_gwt2nb",
    "read_map",
    "read_neighbours",
    "read_rdata",
    "read_rds",
    "read_satscan",
    "read_study",
    "read_swm_dbf",
    "read_swmdbf2listw",
    "read_table",
    "regress_study",
    "run_satscan",
    "scan_study",
    "scan_table",
    "smooth_study",
    "write_nb_gal",
    "write_neighbours",
    "write_rds",
    "write_results",
    "write_sn2dat",
    "write_sn2dbf",
    "write_sn2gwt",
    "write_swm_dbf",
    "write_swmdbf",
]
