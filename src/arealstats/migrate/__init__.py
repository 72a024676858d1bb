"""Running an R script, repeating its spatial calls here, and writing them as Python."""

from arealstats.migrate.data import load
from arealstats.migrate.port_checking import check_port
from arealstats.migrate.result import MigratedCall, Migration, ToDo
from arealstats.migrate.running import run_script

__all__ = ["MigratedCall", "Migration", "ToDo", "check_port", "load", "run_script"]
