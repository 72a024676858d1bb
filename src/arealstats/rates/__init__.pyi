from .bayes import eb_est, eb_local, ebi_moran_mc
from .probability import choynowski, probmap

__all__ = ["choynowski", "eb_est", "eb_local", "ebi_moran_mc", "probmap"]
