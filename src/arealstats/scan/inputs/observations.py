"""What a scan in time or of values observes, by whichever route the data came."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np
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
    expected : ndarray or None
        Each area's expected cases, if a purely spatial Poisson scan is given them.
    taken : ndarray or None
        The areas and periods of the clusters that an iterative scan has already found.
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
    expected: Floats | None = None
    taken: Bools | None = None
    name: str = ""
    further_sets: tuple["Observations", ...] = ()

    @property
    def ids(self) -> pd.Index:
        """The areas' ids."""
        return pd.Index(["All"]) if self.points is None else self.points.ids

    @property
    def taken_areas(self) -> Bools | None:
        """The areas that an iterative scan has taken out at all times."""
        return None if self.taken is None else np.asarray(self.taken.all(axis=1))

    def table(self, rows: Events, weights: Floats | float = 1.0) -> Floats:
        """Add some rows up by area and period."""
        return rows.table(len(self.ids), self.periods, weights)

    def data_sets(self) -> list["Observations"]:
        """Return each data set by itself, with this one's places and times and with a name."""
        return [
            replace(
                own,
                points=self.points,
                longlat=self.longlat,
                periods=self.periods,
                windows=self.windows,
                name=own.name or f"data set {number}",
                further_sets=(),
            )
            for number, own in enumerate((self, *self.further_sets), start=1)
        ]

    def of_rows(self, kept: Bools) -> "Observations":
        """Keep some rows of `cases`, with their values."""
        return replace(
            self,
            cases=self.cases[kept],
            values=None if self.values is None else self.values[kept],
            censored=None if self.censored is None else self.censored[kept],
            codes=None if self.codes is None else self.codes[kept],
        )

    def without(self, areas: Ints, during: slice) -> "Observations":
        """Take a cluster out of every data set.

        The Poisson model keeps its rows, and leaves out the cells that are `taken` only after it
        has worked out the expected cases from all the data.
        """
        taken = np.zeros((len(self.ids), len(self.periods)), bool)
        taken[areas, during] = True
        if self.taken is not None:
            taken |= self.taken

        def is_left(rows: Events) -> Bools:
            return ~taken[rows.area, self.periods.of(rows.day)]

        def left(own: Observations) -> Observations:
            if own.model != "poisson":
                own = own.of_rows(is_left(own.cases))
            if own.controls is not None:
                own = replace(own, controls=own.controls[is_left(own.controls)])
            return replace(own, taken=taken)

        return replace(left(self), further_sets=tuple(map(left, self.further_sets)))
