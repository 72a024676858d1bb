from .centres import centroids
from .contiguity import cell2nb, poly2nb
from .direction import rotation, tolerance_nb
from .distance import NearestNeighbours, dnearneigh, knearneigh, knn2nb, link_islands, nbdists
from .graphs import PointGraph, gabrielneigh, graph2nb, relativeneigh, soi_graph, tri2nb
from .groups import aggregate_nb, nb2blocknb
from .lattice import grid2nb
from .lines import is_symmetric_glist, nb2lines
from .operations import (
    Components,
    addlinks1,
    droplinks,
    include_self,
    is_symmetric_nb,
    make_sym_nb,
    n_comp_nb,
    remove_self,
    subset_nb,
)
from .sets import complement_nb, diffnb, intersect_nb, nblag, nblag_cumul, setdiff_nb, union_nb
from .structure import Neighbours, card

__all__ = [
    "Components",
    "NearestNeighbours",
    "Neighbours",
    "PointGraph",
    "addlinks1",
    "aggregate_nb",
    "card",
    "cell2nb",
    "centroids",
    "complement_nb",
    "diffnb",
    "dnearneigh",
    "droplinks",
    "gabrielneigh",
    "graph2nb",
    "grid2nb",
    "include_self",
    "intersect_nb",
    "is_symmetric_glist",
    "is_symmetric_nb",
    "knearneigh",
    "knn2nb",
    "link_islands",
    "make_sym_nb",
    "n_comp_nb",
    "nb2blocknb",
    "nb2lines",
    "nbdists",
    "nblag",
    "nblag_cumul",
    "poly2nb",
    "relativeneigh",
    "remove_self",
    "rotation",
    "setdiff_nb",
    "soi_graph",
    "subset_nb",
    "tolerance_nb",
    "tri2nb",
    "union_nb",
]
