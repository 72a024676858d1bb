"""spdep's ``nb`` and ``listw`` as `Neighbours` and `Weights`, and back."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import make_ids
from arealstats.core.errors import InputError, name_areas
from arealstats.core.types import Floats
from arealstats.io.links.geoda import id_tokens
from arealstats.io.r.frames import frame_of, geometries_of, is_vector, vector_of
from arealstats.io.r.values import RValue, r_value
from arealstats.neighbours.structure import Neighbours, ranks_of_links
from arealstats.weights.operations import as_weights
from arealstats.weights.pysal import is_libpysal
from arealstats.weights.structure import Weights
from arealstats.weights.styles import R_STYLES, coded

RObject: TypeAlias = (
    Neighbours | Weights | pd.DataFrame | pd.Series | pd.Categorical | pd.Index | np.ndarray
    | list[object] | dict[str, object] | None
)  # fmt: skip


def region_ids(value: RValue, n: int) -> pd.Index:
    """Return the attribute ``region.id``: as text, or as whole numbers if R had numbers."""
    if value.attr("region.id") is None:
        return make_ids(n)
    labels = np.asarray(vector_of(value.attrs["region.id"]))
    whole = labels.dtype.kind in "if" and (labels == np.rint(labels)).all()
    return make_ids(n, labels.astype(np.int64) if whole else labels.tolist())


def _links(value: RValue, owner: RValue) -> Neighbours:
    """Convert an ``nb``. If it has no ids, it takes those of its `owner`, a ``listw``."""
    rows = [np.zeros(0) if row.data is None else row.data for row in value.data]
    rows = [row[row != 0] - 1 for row in rows]
    ids = region_ids(value if "region.id" in value.attrs else owner, len(rows))
    return Neighbours.from_lists(rows, ids=ids, keep_order=True)


def _link_values(rows: RValue, nb: Neighbours) -> Floats:
    lists = [row.data if count else () for row, count in zip(rows.data, nb.counts, strict=True)]
    wrong = np.array([np.size(row) for row in lists]) != nb.counts
    if wrong.any():
        raise InputError(f"there is not one weight per neighbour in {name_areas(nb.ids, wrong)}")
    return np.concatenate(lists).astype(float)[ranks_of_links(nb)]


def _neighbours(value: RValue) -> Neighbours:
    nb = _links(value, value)
    distances = value.attrs["GeoDa"].items.get("dist") if "GeoDa" in value.attrs else None
    if distances is None:
        return nb
    counts = [0 if row.data is None else np.size(row.data) for row in distances.data]
    if counts != nb.counts.tolist():  # the links were edited after the distances were read
        return nb
    return replace(nb, distances=nb.per_area(_link_values(distances, nb)))


def _weights(value: RValue) -> Weights:
    nb = _links(value.items["neighbours"], value)
    values = _link_values(value.items["weights"], nb)
    style, policy = value.items["style"].data[0], value.attr("zero.policy")
    style = style if isinstance(style, str) else "M"
    count = len(nb) - (int(nb.islands.sum()) if style == "C" else 0)
    is_from_ones = style in R_STYLES and len(values) > 0
    is_from_ones = is_from_ones and np.allclose(
        coded(nb, np.ones(len(values)), style, count), values, rtol=1e-13, atol=0
    )
    allowed = nb.islands.any() if policy is None else policy[0]  # before spdep 1.3, it was not kept
    return Weights(nb, values, style, bool(allowed), None if is_from_ones else values)


def object_of(value: RValue) -> RObject:
    """Convert a value. A list of a class with no conversion of its own becomes a dict or a list."""
    classes = value.classes
    if "listw" in classes:
        return _weights(value)
    if "nb" in classes:
        return _neighbours(value)
    if "data.frame" in classes:
        return frame_of(value)
    if "sfc" in classes:
        return geometries_of(value)
    if any(name.startswith("Spatial") for name in classes):
        raise InputError(f"it is sp's {classes[0]}; in R, save sf::st_as_sf(x) instead")
    if value.data is None:
        return None
    if is_vector(value):
        return vector_of(value)
    members: list[object] = [object_of(item) for item in value.data]
    if len(value.items) == len(members) > 0:  # every member has a name of its own
        return dict(zip(value.items, members, strict=True))
    return members


def _nb_value(nb: Neighbours) -> RValue:
    rows = [(row + 1 if len(row) else np.zeros(1)).astype(np.int32) for row in nb.to_lists()]
    ids = np.array(id_tokens(nb.ids.to_flat_index()), object)
    attrs = {"class": "nb", "region.id": ids, "sym": nb.symmetric}
    return r_value(rows, attrs | ({"self.included": True} if nb.self_included else {}))


def _listw_value(listw: Weights) -> RValue:
    """Make a ``listw``, with the attributes by which spatialreg tells whether it is symmetric."""
    nb, style = listw.neighbours, listw.style if listw.style in R_STYLES else "M"
    raw = np.ones(len(nb.indices)) if listw.general is None else listw.general
    binary = listw.general is None and style != "M"
    attrs: dict[str, object] = {"mode": "binary" if binary else "general", style: True}
    if not binary:
        matrix = nb.with_values(listw.values if style == "M" else raw)
        gap = float(abs(matrix - matrix.T).max())
        attrs |= {"glist": "glist", "glistsym": r_value(gap == 0, {"d": gap})}
    if style == "W":
        attrs["comp"] = {"d": np.bincount(nb.origins, raw, len(nb))}
    if style == "S":
        lengths = np.sqrt(np.bincount(nb.origins, raw**2, len(nb)))
        attrs["comp"] = {"q": lengths, "Q": (raw / lengths[nb.origins]).sum(), "eff.n": len(nb)}
    links = _nb_value(nb)
    rows = [row if len(row) else None for row in nb.per_area(nb.in_order(listw.values))]
    members = {"style": style, "neighbours": links, "weights": r_value(rows, attrs)}
    own = {"region.id": links.attrs["region.id"], "zero.policy": listw.zero_policy}
    return r_value(members, {"class": np.array(["listw", "nb"]), **own})


def value_of(links: object) -> RValue:
    """Convert neighbours or weights to what spdep takes."""
    if isinstance(links, Neighbours):
        return _nb_value(links)
    if isinstance(links, Weights) or is_libpysal(links):
        return _listw_value(as_weights(links))
    raise InputError(f"x must be Neighbours or Weights; got {type(links).__name__}")
