"""How correlations change when areas are merged."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_counts, as_floats, as_labels, as_matrix
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import index_of, make_ids
from arealstats.core.errors import InputError, listing
from arealstats.core.results import Result
from arealstats.core.types import Array, Floats, ForeignTable, Labels, Values
from arealstats.zoning.parameters import documented
from arealstats.zoning.pruning import Zoning

Aggregation: TypeAlias = Literal["mean", "sum"]


@dataclass(frozen=True, eq=False, repr=False)
class ScaleEffect(Result):
    """Correlations at two scales.

    Attributes
    ----------
    correlations : DataFrame
        A row per pair of variables: ``first``, ``second``, ``fine``, ``coarse`` and ``change``.
    crosstab : DataFrame
        The number of pairs by class of correlation, fine in rows and coarse in columns.
    sign_changes : DataFrame
        The rows of `correlations` whose sign differs between the scales.
    aggregated : DataFrame
        The variables by zone.
    """

    correlations: pd.DataFrame
    crosstab: pd.DataFrame
    sign_changes: pd.DataFrame
    aggregated: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Return the correlations."""
        return self.correlations.copy()

    def __str__(self) -> str:
        table = self.correlations
        return (
            f"Scale effect of merging into {len(self.aggregated)} zones: of {len(table)} "
            f"correlations, {(table.change > 0).sum()} rose and {len(self.sign_changes)} changed "
            f"sign\n{table.to_string(index=False, max_rows=30, float_format='{:.3f}'.format)}"
        )


def _correlations(values: Floats, names: pd.Index, scale: str) -> Floats:
    flat = np.ptp(values, axis=0) <= 1e-14 * np.abs(values).max(axis=0)
    if flat.any():
        raise InputError(
            f"a constant has no correlation; constant across the {scale}: {listing(names[flat])}"
        )
    return np.atleast_2d(np.corrcoef(values, rowvar=False))


@documented
def scale_effect(
    frame: pd.DataFrame | ForeignTable,
    groups: str | Labels | Zoning,
    *,
    columns: Sequence[Hashable] | pd.Index | None = None,
    weights: str | Values | None = None,
    aggfunc: Aggregation = "mean",
    breaks: Values = (-1, -0.8, -0.6, -0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.8, 1),
) -> ScaleEffect:
    """Compare each pair of variables' correlation across areas and across zones of them.

    This shows the modifiable areal unit problem (Openshaw 1984). R has no counterpart.

    Parameters
    ----------
    frame : DataFrame
        A row per area.
    groups : column name, array, Series or Zoning
        Each area's zone.
    columns : list, optional
        By default every numeric column but `groups` and `weights`.
    weights : column name, array or Series, optional
        Weights for the zones' means, such as populations for rates.
    aggfunc : {"mean", "sum"}
        How a zone's value is made from those of its areas.
    breaks : sequence
        The classes of the cross-table, from -1 to 1.

    Returns
    -------
    ScaleEffect
        The correlations at both scales.

    Examples
    --------
    >>> frame = pd.DataFrame({"a": [1, 3, 2, 4, 3, 5], "b": [3, 1, 4, 2, 5, 3]})
    >>> ar.scale_effect(frame, [1, 1, 2, 2, 3, 3]).correlations.round(2)
      first second  fine  coarse  change
    0     a      b  -0.2     1.0     1.2
    """
    frame = as_pandas(frame)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a DataFrame; got {type(frame).__name__}")
    ids = make_ids(len(frame), index_of(frame))
    named = [item for item in (groups, weights) if isinstance(item, str)]
    names = frame.select_dtypes("number").columns.difference(named, sort=False)
    names = names if columns is None else pd.Index(columns)
    unknown = [name for name in [*named, *names] if name not in frame]
    if unknown:
        raise InputError(f"frame has no column {listing(unknown)}; it has {listing(frame.columns)}")
    labels = frame[groups] if isinstance(groups, str) else getattr(groups, "groups", groups)
    zone, zones = as_labels("groups", labels, ids, drop_unused=True)
    if len(names) < 2 or len(zones) < 3:
        raise InputError(
            f"at least 2 variables and 3 zones are needed; got {len(names)} and {len(zones)}"
        )
    values, share = as_matrix("frame", frame[names], ids), np.ones(len(ids))
    if weights is not None:
        share = as_counts("weights", frame[weights] if isinstance(weights, str) else weights, ids)
    totals = np.bincount(zone, share)
    if not totals.all():
        raise InputError(f"the weights are all zero in zones {listing(zones[totals == 0])}")
    merged: Array = np.column_stack([np.bincount(zone, share * column) for column in values.T])
    if checks.choice("aggfunc", aggfunc, Aggregation) == "mean":
        merged = merged / totals[:, None]
    edges = as_floats("breaks", breaks).ravel()
    if len(edges) < 2 or edges[0] > -1 or edges[-1] < 1 or not (np.diff(edges) > 0).all():
        raise InputError("breaks must rise from -1 to 1")
    i, j = np.triu_indices(len(names), 1)
    fine = _correlations(values, names, "areas")[i, j]
    coarse = _correlations(merged, names, "zones")[i, j]
    table = pd.DataFrame({"first": names[i], "second": names[j], "fine": fine, "coarse": coarse})
    table["change"] = coarse - fine
    classes = pd.Index([f"{low:g} to {high:g}" for low, high in pairwise(edges)])
    counts = np.histogram2d(fine, coarse, [edges, edges])[0].astype(int)
    crosstab = pd.DataFrame(counts, classes.rename("fine"), classes.rename("coarse"))
    return ScaleEffect(
        table, crosstab, table[fine * coarse < 0], pd.DataFrame(merged, zones, names)
    )
