"""Empirical Bayes rates and probability maps."""

from arealstats.rates.bayes import eb_est, eb_local, ebi_moran_mc
from arealstats.rates.probability import choynowski, probmap

__all__ = ["choynowski", "eb_est", "eb_local", "ebi_moran_mc", "probmap"]
