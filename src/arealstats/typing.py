"""The names in the public signatures, for annotating your own code."""

from arealstats.autocorr.regression.fits import Model, Resfun
from arealstats.core.types import (
    Adjustment,
    Alternative,
    Areas,
    Coordinates,
    Dissimilarity,
    File,
    ForeignTable,
    Labels,
    LinkValues,
    Map,
    Mask,
    Matrix,
    NaAction,
    Rates,
    Rows,
    ScanType,
    Simdist,
    Style,
    Table,
    Values,
    Workers,
)
from arealstats.neighbours.structure import NeighboursLike
from arealstats.random.stream import Seed
from arealstats.regression.specification import CaseWeights, Durbin
from arealstats.scan.inputs.travel import FlowLike
from arealstats.scan.zones.choices import ZonesLike
from arealstats.weights.structure import Adjacency, WeightsLike

__all__ = [
    "Adjacency",
    "Adjustment",
    "Alternative",
    "Areas",
    "CaseWeights",
    "Coordinates",
    "Dissimilarity",
    "Durbin",
    "File",
    "FlowLike",
    "ForeignTable",
    "Labels",
    "LinkValues",
    "Map",
    "Mask",
    "Matrix",
    "Model",
    "NaAction",
    "NeighboursLike",
    "Rates",
    "Resfun",
    "Rows",
    "ScanType",
    "Seed",
    "Simdist",
    "Style",
    "Table",
    "Values",
    "WeightsLike",
    "Workers",
    "ZonesLike",
]
