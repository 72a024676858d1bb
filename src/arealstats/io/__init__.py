"""Tables, maps, files of neighbours, and SaTScan files."""

from arealstats.io.attach import attach
from arealstats.io.examples import example_path, load_example
from arealstats.io.links import read_neighbours
from arealstats.io.maps import read_areas, read_map
from arealstats.io.output import write_results
from arealstats.io.satscan import read_satscan
from arealstats.io.tables import read_table
from arealstats.io.weights_files import read_gal, read_gwt2nb, write_nb_gal, write_sn2gwt

__all__ = [
    "attach",
    "example_path",
    "load_example",
    "read_areas",
    "read_gal",
    "read_gwt2nb",
    "read_map",
    "read_neighbours",
    "read_satscan",
    "read_table",
    "write_nb_gal",
    "write_results",
    "write_sn2gwt",
]
