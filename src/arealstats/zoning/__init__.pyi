from .cuts import prunecost, prunemst, ssw
from .dissimilarity import nbcosts
from .pruning import Zoning, skater
from .scale import ScaleEffect, scale_effect
from .tree import mstree

__all__ = [
    "ScaleEffect",
    "Zoning",
    "mstree",
    "nbcosts",
    "prunecost",
    "prunemst",
    "scale_effect",
    "skater",
    "ssw",
]
