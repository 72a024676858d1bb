"""What a report is about: the areas, their data, and which of them can be used."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Array, Bools, Coordinates, Labels, Values
from arealstats.core.wording import counted
from arealstats.interactive.board import name_texts
from arealstats.plot import canvas
from arealstats.plot.funnel import Funnel

NO_DATA, NO_PEOPLE, NONE_EXPECTED = "no data", "no people", "no cases expected"


@dataclass(frozen=True, eq=False)
class Counts:
    """Cases, with populations, expected counts or both. Any may have gaps."""

    cases: pd.Series
    pop: pd.Series | None
    ex: pd.Series | None
    at_risk: pd.Series | None = None  # the population as SaTScan adjusts it for covariates

    def __getitem__(self, keep: Bools) -> Self:
        return type(self)(*(None if v is None else v[keep] for v in vars(self).values()))

    @property
    def base(self) -> pd.Series:
        """What the cases are measured against."""
        return self.pop if self.ex is None else self.ex

    @property
    def people_name(self) -> str:
        """The name of the field that `people` returns."""
        return next(name for name in ("at_risk", "pop", "ex") if getattr(self, name) is not None)

    @property
    def people(self) -> pd.Series:
        """What limits the size of a scan's zones."""
        return getattr(self, self.people_name)

    def check(self) -> None:
        """Refuse negative counts, and a population at risk that contradicts the other data."""
        for name, values in vars(self).items():
            if values is not None and (values < 0).any():
                where = name_areas(values.index, (values < 0).to_numpy())
                raise InputError(f"{spelt(name)} is negative in {where}")
        if self.at_risk is not None:
            ratios = (self.at_risk / self.base)[self.gaps() == ""]
            if len(ratios) and np.ptp(ratios) > 1e-6 * ratios.max():
                base = spelt("pop" if self.ex is None else "ex")
                raise InputError(f"{spelt('at_risk')} must be in proportion to {base}")

    def gaps(self) -> Array:
        """Say why each area has no rate; "" where it has one."""
        missing = (self.cases + self.base + self.people).isna()
        empty = NONE_EXPECTED if self.pop is None else NO_PEOPLE
        reasons = [missing, self.people == 0, self.base == 0]
        return np.select(reasons, [NO_DATA, empty, NONE_EXPECTED], "").astype(object)


@dataclass(frozen=True, eq=False)
class AreaData:
    """A map with counts, or with a plain variable. Everything is in the order of `shapes`."""

    shapes: GeoSeries
    names: Array
    counts: Counts | None
    values: pd.Series  # cases over their base, or the variable; NaN for an area left out
    gaps: Array  # why an area is left out, or ""
    per: float  # the people to whom a rate refers
    label: str  # of the values, as they are shown

    @property
    def ids(self) -> pd.Index:
        """The areas' ids."""
        return self.shapes.index

    @property
    def used(self) -> Bools:
        """Which areas have a value."""
        return self.gaps == ""

    @property
    def scanned(self) -> Bools:
        """Which areas the scan takes: also the empty ones, on which a circle may be centred."""
        assert self.counts is not None
        return self.used | ((self.gaps != NO_DATA) & (self.counts.cases == 0).to_numpy())

    def counts_among(self, areas: Bools) -> Counts:
        """Return the counts of some areas. A plain variable has none."""
        assert self.counts is not None
        return self.counts[areas]

    @cached_property
    def funnel(self) -> Funnel:
        """The funnel plot of the areas that have a rate."""
        used = self.counts_among(self.used)
        sizes = "expected cases" if self.standardised else "population"
        return Funnel(used.cases.to_numpy(), used.base.to_numpy(), self.scale, sizes, self.label)

    @property
    def standardised(self) -> bool:
        """Whether the values are ratios to expected counts."""
        return self.counts is not None and self.counts.ex is not None

    @property
    def scale(self) -> float:
        """The factor by which the values are shown."""
        return 1.0 if self.counts is None or self.standardised else self.per

    @property
    def noun(self) -> str:
        """What to call a value."""
        return "value" if self.counts is None else "ratio" if self.standardised else "rate"

    def spread(self, values: Array | pd.Series) -> Array:
        """Put the used areas' values in their places among all. The others get NaN, or None."""
        is_text = values.dtype == object
        whole = np.full(len(self.gaps), None if is_text else np.nan)
        whole[self.used] = values
        return whole


def _warn_of_gaps(names: Array, gaps: Array, counts: Counts | None) -> None:
    for reason in filter(None, pd.unique(gaps)):
        out = gaps == reason
        lost = 0 if counts is None else counts.cases[out].sum()
        also = f", and the {counted(lost, 'case')} there" if lost else ""
        warn(f"left out {counted(out.sum(), 'area')} with {reason}{also}: {listing(names[out])}")


def read_area_data(
    areas: Coordinates,
    ids: pd.Index,
    *,
    cases: Values | str | None = None,
    pop: Values | str | None = None,
    ex: Values | str | None = None,
    at_risk: Values | str | None = None,
    var: Values | str | None = None,
    names: Labels | str | None = None,
    per: float | None = None,
) -> AreaData:
    """Check a report's data, and warn of the areas that must be left out."""
    counting = [name for name, v in (("cases", cases), ("pop", pop), ("ex", ex)) if v is not None]
    if (counting and var is not None) or (var is None and (cases is None or len(counting) < 2)):
        raise InputError(
            f"give either {spelt('var')}, or {spelt('cases')} with {spelt('pop')} or {spelt('ex')}"
        )
    if per is not None:
        per = checks.number(spelt("per"), per, above=0)
    shapes = canvas.shapes_for(areas, ids)
    # SaTScan's files bring their own sphere, and their locations that share a point.
    attrs = getattr(areas, "attrs", {})
    shapes.attrs = {"earth": attrs.get("earth"), "merged": attrs.get("merged", {})}

    def column(argument: str, given: Values | str | None, noun: str) -> pd.Series | None:
        if given is None:
            return None
        values = column_if_named(argument, given, areas)
        return pd.Series(as_vector(noun, values, ids, allow_nan=True), ids)

    var = column_if_named("var", var, areas)
    if var is not None:
        counts, values = None, pd.Series(as_vector(spelt("var"), var, ids, allow_nan=True), ids)
        gaps = np.where(values.isna(), NO_DATA, "").astype(object)
    else:
        counts = Counts(
            column("cases", cases, "the case count"),
            column("pop", pop, "the population"),
            column("ex", ex, "the expected count"),
            column("at_risk", at_risk, "the population at risk"),
        )
        counts.check()
        gaps = counts.gaps()
        values = (counts.cases / counts.base).where(gaps == "")
    if (gaps == "").sum() < 3:
        raise InputError(f"a report needs at least 3 areas with data; got {(gaps == '').sum()}")
    label = canvas.name_of(var, "value")
    if counts is not None:
        used = counts[gaps == ""]
        if not used.cases.any():
            raise InputError("there are no cases, so there is nothing to report")
        per = per or 10.0 ** max(2, np.ceil(-np.log10(used.cases.sum() / used.people.sum())))
        label = f"rate per {per:,.15g}" if ex is None else "standardised ratio"
    texts = name_texts(column_if_named("names", names, areas), ids, shapes.attrs["merged"])
    _warn_of_gaps(texts, gaps, counts)
    return AreaData(
        shapes=shapes,
        names=texts,
        counts=counts,
        values=values,
        gaps=gaps,
        per=per or 1.0,
        label=label,
    )
