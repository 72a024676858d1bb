"""A scan's `zones`, and the columns that its arguments name, as R takes them."""

import pandas as pd

from arealstats.core.alignment.arrays import as_floats
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Arguments
from arealstats.scan.inputs.areas import read_adjacency
from arealstats.scan.inputs.travel import Flows
from arealstats.scan.zones.choices import (
    ByFlow,
    Circular,
    Elliptic,
    Flexible,
    NeighbourOrder,
    Network,
    ZonesLike,
)
from arealstats.scan.zones.listed import read_zones

_MAY_NAME_A_COLUMN = ("cases", "pop", "ex", "structural", "censored", "lower", "upper", "mass")


def with_columns_for_names(given: Arguments) -> Arguments:
    """Replace the name of a column of `coords` by the column, in a scan of areas."""
    names = [name for name in _MAY_NAME_A_COLUMN if name in given and "coords" in given]
    return given | {name: column_if_named(name, given[name], given["coords"]) for name in names}


def encoded_zones(zones: ZonesLike, ids: pd.Index) -> plain.Encoded:
    """Encode a list of zones, or the options from which R is to list them itself."""
    if isinstance(zones, Flexible):
        links = plain.adjacency(read_adjacency(zones.w, ids))
        return {"family": "flexible", "w": links, "k": int(zones.k)}
    if isinstance(zones, Elliptic) and zones.convention == "smerc" and zones.centres is None:
        shape, nangle = as_floats("shape", zones.shape), as_floats("nangle", zones.nangle)
        views = {"shape": shape.ravel(), "nangle": nangle.ravel()}
        return {"family": "elliptic", **views, "a": float(zones.a)}
    if isinstance(zones, ByFlow):
        return {"family": "flow", "flow": plain.matrix(Flows.of(zones.flow).matrix("flow", ids))}
    if isinstance(zones, Circular | Elliptic | Network | NeighbourOrder):
        raise InputError(
            f"these {type(zones).__name__} zones follow SaTScan, and R has no counterpart of them"
        )
    return plain.ragged([zone + 1 for zone in read_zones(zones, ids)])
