"""Tables, maps, files of neighbours, and SaTScan files."""

from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.io.areas import read_areas
    from arealstats.io.attach import attach
    from arealstats.io.examples import example_path, load_example
    from arealstats.io.links import read_neighbours
    from arealstats.io.maps import read_map
    from arealstats.io.modelling_files import nb2inla, read_dat2listw, write_sn2dat
    from arealstats.io.output import write_results
    from arealstats.io.r_files import read_rdata, read_rds, write_rds
    from arealstats.io.satscan import read_satscan
    from arealstats.io.satscan_study import run_satscan
    from arealstats.io.tables import read_table
    from arealstats.io.weights_files import read_gal, read_gwt2nb, write_nb_gal, write_sn2gwt
    from arealstats.io.weights_tables import (
        read_swm_dbf,
        read_swmdbf2listw,
        write_sn2dbf,
        write_swm_dbf,
        write_swmdbf,
    )

__all__ = [
    "attach",
    "example_path",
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
    "read_swm_dbf",
    "read_swmdbf2listw",
    "read_table",
    "run_satscan",
    "write_nb_gal",
    "write_rds",
    "write_results",
    "write_sn2dat",
    "write_sn2dbf",
    "write_sn2gwt",
    "write_swm_dbf",
    "write_swmdbf",
]

on_demand(__name__)
