"""Cautions about what is to be tested: counts without their people, or areas without any."""

import numpy as np
import pandas as pd

from arealstats.core.columns.headings import has_word, names_a_count
from arealstats.core.errors import InputError, name_areas, spelt, warn

_PEOPLE = (
    r"(?:tot|total)?pop|popn|popul\w+|poblacion|popolazione|people|persons|residents|inhabitants|"
    r"habitante?s|hab|einwohner|bevolkerung|inwoners|births|bir|nascidos|atrisk|denominator"
)
_MEASURES = (
    r"rates?|ratio|per|pct|percent\w*|share|prop\w*|taxa|tasa|taux|incidence|prevalence|smr|sir|"
    r"index|score|rank|mean|median|average|avg|dens\w*|income|price|age|year|id|code|area|km"
)
# Counts under any other name rise with the population at least so closely, by rank.
_LEAST_CORRELATION = 0.5
_MOST_NAMED = 5  # more areas than this are easier to leave out by their value than by their ids


def _column_of_people(areas: pd.DataFrame, var: str, pop: str | None) -> str | None:
    """Find a column that varies, is named for people, and is nowhere less than `var`."""
    for name in areas.select_dtypes("number"):
        is_named = name == pop or (
            has_word(name, _PEOPLE) and not has_word(name, "dens.*|pct|rate")
        )
        holds_the_counts = name != var and not (areas[name] < areas[var]).any()
        if is_named and holds_the_counts and areas[name].nunique() > 1:
            return str(name)
    return None


def caution_about_counts(areas: pd.DataFrame, var: str, pop: str | None) -> None:
    """Warn if the variable holds counts, and the areas have populations that differ."""
    values = areas[var].dropna().to_numpy(float)
    if (values < 0).any() or (values != np.rint(values)).any() or len(np.unique(values)) < 2:
        return
    if has_word(var, _MEASURES) or has_word(var, _PEOPLE):
        return
    if (people := _column_of_people(areas, var, pop)) is None:
        return
    correlation = areas[[var, people]].corr(method="spearman").iloc[0, 1]
    if names_a_count(var) or correlation >= _LEAST_CORRELATION:
        warn(
            f"{var!r} looks like a count, and counts are high wherever many people live. To test "
            f"the rate, give {spelt('cases', var)} {spelt('pop', people)} in place of "
            f"{spelt('var')}"
        )


def check_rates(cases: pd.Series, at_risk: pd.Series, *, id: str | None, is_joined: bool) -> None:
    """Refuse areas whose people or expected counts are missing, or are 0 beside cases.

    Areas with neither cases nor people get a warning, since some methods accept them.
    """
    column = at_risk.name
    for state, cell, lacking in (("missing", "", at_risk.isna()), ("zero", "0", at_risk == 0)):
        if not lacking.any():
            continue
        if id is not None and lacking.sum() <= _MOST_NAMED:
            flags = [spelt("where", f"{id}!={area}") for area in at_risk.index[lacking]]
        else:
            flags = [spelt("where", f"{column}!={cell}")]
            if is_joined:
                flags.append(spelt("drop_unmatched", True))
        message = (
            f"{column!r} is {state} in {name_areas(at_risk.index, lacking.to_numpy())}, so there "
            f"is no rate. To leave out such areas, use {' '.join(flags)}"
        )
        if state == "missing" or (cases[lacking] > 0).any():
            raise InputError(message)
        warn(message)
