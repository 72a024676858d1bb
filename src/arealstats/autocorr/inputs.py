"""Reading the data of a test: alignment, missing values, islands and degenerate input."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.results import ResultFrame
from arealstats.core.types import Floats, NaAction
from arealstats.weights.operations import allows_islands, restricted, usable_weights
from arealstats.weights.structure import Weights

NaActionOrPass: TypeAlias = Literal[NaAction, "pass", "na.pass"]


@dataclass(frozen=True)
class Sample:
    """Checked variables and the weights that go with them, after any omissions."""

    weights: Weights
    variables: tuple[Floats, ...]
    omitted: pd.Index
    rows: pd.Index  # the areas that a local result lists
    areas: pd.Index  # all areas, those with missing values included
    given: object  # the first variable as the user passed it, with any labels

    @property
    def x(self) -> Floats:
        """The first variable."""
        return self.variables[0]

    def frame(
        self,
        method: str,
        columns: Mapping[str, object],
        extras: Mapping[str, object],
        **parameters: object,
    ) -> ResultFrame:
        """Make a local result; areas left out by ``na_action="exclude"`` get missing values."""
        warn_if_shifted(self.given, self.areas)
        if len(self.rows) != len(self.weights):
            columns, extras = (
                {k: pd.Series(v, self.weights.ids).reindex(self.rows) for k, v in table.items()}
                for table in (columns, extras)
            )
        return ResultFrame.build(method, self.rows, columns, extras, self.areas, **parameters)


def require_size(weights: Weights) -> None:
    """Refuse a map with too few areas for any test, or without any weight."""
    if len(weights) < 3:
        raise InputError(f"a test needs at least 3 areas; got {len(weights)}")
    if not weights.values.any():
        raise InputError("no area has a neighbour with a nonzero weight")


def require_variation(name: str, values: Floats) -> None:
    """Refuse a variable that is constant, or whose fourth powers would overflow or vanish."""
    spread, size = np.nanmax(values) - np.nanmin(values), np.nanmax(np.abs(values))
    if spread <= 4 * np.finfo(float).eps * size:
        raise InputError(f"{name} is constant (zero variance), so the statistic is undefined")
    if size > 1e60 or spread < 1e-60:
        raise InputError(
            f"{name} is too large or too small to raise to the fourth power; rescale it"
        )


def read_sample(
    listw: object,
    zero_policy: bool | None,
    na_action: str | None = None,
    *,
    may_pass: bool = False,
    **variables: object,
) -> Sample:
    """Check a test's input. `na_action` is None for a test that has no such option."""
    weights = usable_weights(listw, zero_policy)
    ids = weights.ids
    if isinstance(na_action, str):
        na_action = na_action.removeprefix("na.")
    if na_action is not None:
        spellings = checks.options_of(NaActionOrPass if may_pass else NaAction)
        checks.choice("na_action", na_action, [name for name in spellings if "." not in name])
    values = {
        name: as_vector(name, data, ids, allow_nan=na_action is not None)
        for name, data in variables.items()
    }
    missing = np.zeros(len(ids), bool)
    for name, vector in values.items():
        missing |= np.isnan(vector)
        if missing.all():
            raise InputError(f"{name} is missing (NaN) in every area")
        if na_action == "fail" and missing.any():
            raise InputError(
                f"{name} is missing (NaN) in {name_areas(ids, missing)}; "
                f"pass {spelt('na_action', 'omit')} to leave such areas out"
            )
    if na_action == "pass":
        missing[:] = False
    if missing.any():
        weights = restricted(weights, ~missing, True)
        if not allows_islands(listw, zero_policy):
            weights.neighbours.refuse_islands(
                "omitting missing values left {areas} without neighbours"
            )
        values = {name: vector[~missing] for name, vector in values.items()}
    require_size(weights)
    for name, vector in values.items():
        require_variation(name, vector)
    return Sample(
        weights=weights,
        variables=tuple(values.values()),
        omitted=ids[missing],
        rows=ids if na_action == "exclude" else weights.ids,
        areas=ids,
        given=next(iter(variables.values())),
    )


def refuse_self(weights: Weights) -> None:
    """Refuse weights made after `include_self`."""
    if weights.neighbours.self_included:
        raise InputError("self is included among the neighbours; use remove_self for this test")
