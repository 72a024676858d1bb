"""Which areas a frame of new data is for: those of a fit, others, or a wider map with both."""

from typing import Literal, NamedTuple

import pandas as pd

from arealstats.core.alignment.ids import aligned, is_default
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.errors import InputError, listing, name_areas, warn
from arealstats.regression.fitted import FittedModel
from arealstats.regression.specification import Specification


class Target(NamedTuple):
    """The rows to predict, labelled by their ids.

    They are the fit's "own" areas in its order, only "new" areas, or a "wider" map, which is any
    mixture whose prediction uses no response.
    """

    rows: pd.DataFrame
    kind: Literal["own", "new", "wider"]


def uses_weights(model: FittedModel, pred_type: str) -> bool:
    """Tell whether an area's prediction needs more than its own row."""
    is_trend = pred_type == "trend" or (pred_type in ("TS", "TC") and model.rho is None)
    return bool(model.specification.lagged) or not is_trend


def _is_whole_map(given: Specification, index: pd.Index) -> bool:
    return len(index) == len(given.areas) and (
        is_default(index)
        or index.equals(given.row_labels)
        or bool((positions_of_labels(given.areas, index) >= 0).all())
    )


def _on_whole_map(given: Specification, frame: pd.DataFrame) -> Target:
    """Take the fit's areas, and those that it left out if the frame has their regressors."""
    rows = aligned("newdata", frame, given.areas).set_axis(given.areas)
    lacking = given.design.gaps_in(rows) & ~given.keep
    if lacking.any() and not given.pads:
        warn(f"there is no prediction for {name_areas(rows.index, lacking)}, for missing values")
    is_wider = (~given.keep & ~lacking).any()
    return Target(rows[~lacking], "wider" if is_wider else "own")


def _refuse_row_labels(given: Specification, index: pd.Index) -> None:
    """Refuse labels that name one row of the fit's data, and by id another area or none."""
    (positions,) = given.row_labels.isin(index).nonzero()
    labels, areas = given.row_labels[positions], given.areas
    if len(labels) and (positions_of_labels(areas, labels) != positions).any():
        raise InputError(
            f"the fit matched its data to the ids {listing(areas, 3)} by position, so newdata's "
            f"labels {listing(labels, 3)} may be rows or ids. Give the data the ids of the "
            "weights, with data.set_axis(listw.ids), and fit again"
        )


def target_of(model: FittedModel, frame: pd.DataFrame, pred_type: str) -> Target:
    """Find the areas that a frame is for. A part of the fit's map is refused if links matter."""
    given = model.specification
    if _is_whole_map(given, frame.index):
        return _on_whole_map(given, frame)
    is_old = positions_of_labels(given.ids, frame.index) >= 0
    if is_old.all() and len(frame) == len(given.ids):
        return Target(aligned("newdata", frame, given.ids).set_axis(given.ids), "own")
    if not uses_weights(model, pred_type):
        return Target(frame, "wider" if is_old.any() else "new")
    _refuse_row_labels(given, frame.index)
    if not is_old.any():
        return Target(frame, "new")
    if is_old.sum() == len(given.ids):
        return Target(frame, "wider")
    raise InputError(
        f"newdata has some areas of the fit ({listing(frame.index[is_old], 3)}), and lacks others. "
        "Give it every area of the fit, or only new areas, with their ids as its index"
    )
