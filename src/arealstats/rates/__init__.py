"""Empirical Bayes rates and probability maps."""

from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.rates.bayes import eb_est, eb_local, ebi_moran_mc
    from arealstats.rates.probability import choynowski, probmap

__all__ = ["choynowski", "eb_est", "eb_local", "ebi_moran_mc", "probmap"]

on_demand(__name__)
