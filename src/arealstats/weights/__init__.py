"""Spatial weights: styles, constants and conversions."""

from arealstats.weights.autocovariate import autocov_dist
from arealstats.weights.conversions import listw2mat, listw2sn, mat2listw, nb2mat, sn2listw
from arealstats.weights.geometric import border_weights, nb2listwdist
from arealstats.weights.operations import (
    lag_listw,
    listw2u,
    spweights_constants,
    subset_listw,
    szero,
)
from arealstats.weights.pysal import from_libpysal, to_libpysal
from arealstats.weights.stars import listw2star
from arealstats.weights.structure import Constants, Weights
from arealstats.weights.styles import nb2listw

__all__ = [
    "Constants",
    "Weights",
    "autocov_dist",
    "border_weights",
    "from_libpysal",
    "lag_listw",
    "listw2mat",
    "listw2sn",
    "listw2star",
    "listw2u",
    "mat2listw",
    "nb2listw",
    "nb2listwdist",
    "nb2mat",
    "sn2listw",
    "spweights_constants",
    "subset_listw",
    "szero",
    "to_libpysal",
]
