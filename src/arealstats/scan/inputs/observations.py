"""What a scan in time or of values observes, by whichever route the data came."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import pandas as pd

from arealstats.core.geometry.coords import Points
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.inputs.events import Events
from arealstats.scan.inputs.periods import Periods, Windows

CountModel: TypeAlias = Literal["poisson", "bernoulli", "permutation"]
ValueModel: TypeAlias = Literal["normal", "exponential", "ordinal", "multinomial"]


@dataclass(frozen=True, kw_only=True)
class Observations:
    """The rows that lie in the study period, with the places and times that are to be scanned.

    Attributes
    ----------
    cases : Events
        The cases or, for a model of values, the individuals.
    points : Points or None
        None makes a purely temporal scan, in which all rows are of area 0.
    people : Events or None
        The censuses, for the Poisson model. Without them the population is taken as constant.
    controls : Events or None
        For the Bernoulli model.
    values, censored, codes : ndarray or None
        For each row of `cases`: its measurement or survival time; whether that time is censored;
        or the position of its category in `categories`.
    name : str
        What to call this data set, if there are several.
    further_sets : tuple of Observations
        The other data sets of the study. They take their places and times from this one.
    """

    model: CountModel | ValueModel
    cases: Events
    points: Points | None
    longlat: bool = False
    periods: Periods = field(default_factory=Periods.whole)
    windows: Windows = field(default_factory=Windows.whole)
    people: Events | None = None
    controls: Events | None = None
    values: Floats | None = None
    censored: Bools | None = None
    codes: Ints | None = None
    categories: Sequence[object] = ()
    name: str = ""
    further_sets: tuple["Observations", ...] = ()

    @property
    def ids(self) -> pd.Index:
        """The areas' ids."""
        return pd.Index(["All"]) if self.points is None else self.points.ids

    def table(self, rows: Events, weights: Floats | float = 1.0) -> Floats:
        """Add some rows up by area and period."""
        return rows.table(len(self.ids), self.periods, weights)
