from .adjusted import (
    AdjustedWeights,
    graph_distance_weights,
    iterative_proportional_fitting_weights,
    linearised_diffusive_weights,
    metropolis_hastings_weights,
)
from .autocovariate import autocov_dist
from .conversions import listw2mat, listw2sn, mat2listw, nb2mat, sn2listw
from .exchange import df2sn, listw2lines, listw2wb, nb2wb
from .geometric import border_weights, nb2listwdist
from .kernels import kernel_weights
from .operations import lag_listw, listw2u, spweights_constants, subset_listw, szero
from .pysal import from_libpysal, to_libpysal
from .stars import listw2star
from .structure import Constants, Weights
from .styles import nb2listw

__all__ = [
    "AdjustedWeights",
    "Constants",
    "Weights",
    "autocov_dist",
    "border_weights",
    "df2sn",
    "from_libpysal",
    "graph_distance_weights",
    "iterative_proportional_fitting_weights",
    "kernel_weights",
    "lag_listw",
    "linearised_diffusive_weights",
    "listw2lines",
    "listw2mat",
    "listw2sn",
    "listw2star",
    "listw2u",
    "listw2wb",
    "mat2listw",
    "metropolis_hastings_weights",
    "nb2listw",
    "nb2listwdist",
    "nb2mat",
    "nb2wb",
    "sn2listw",
    "spweights_constants",
    "subset_listw",
    "szero",
    "to_libpysal",
]
