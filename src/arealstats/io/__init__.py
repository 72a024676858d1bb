"""x"""

from arealstats.io.examples import example_path, load_example
from arealstats.io.weights_files import read_gal, read_gwt2nb, write_nb_gal, write_sn2gwt

__all__ = [
    "example_path",
    "load_example",
    "read_gal",
    "read_gwt2nb",
    "write_nb_gal",
    "write_sn2gwt",
]
