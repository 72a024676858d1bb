"""Running an R script, repeating its calls to spdep and smerc here, and writing them as Python."""

from arealstats.migrate.data import load
from arealstats.migrate.holding import check_port

__all__ = ["check_port", "load"]
