"""Building zones from small areas, and what merging does to correlations."""

from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.zoning.cuts import prunecost, prunemst, ssw
    from arealstats.zoning.dissimilarity import nbcosts
    from arealstats.zoning.pruning import Zoning, skater
    from arealstats.zoning.scale import ScaleEffect, scale_effect
    from arealstats.zoning.tree import mstree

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

on_demand(__name__)
