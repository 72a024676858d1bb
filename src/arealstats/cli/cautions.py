"""A caution against looking for clusters in counts, which mostly show where people live."""

import numpy as np
import pandas as pd

from arealstats.core.errors import warn
from arealstats.core.headings import has_word

_PEOPLE = (
    r"(?:tot|total)?pop|popn|popul\w+|poblacion|popolazione|people|persons|residents|inhabitants|"
    r"habitante?s|hab|einwohner|bevolkerung|inwoners|births|bir|nascidos|atrisk|denominator"
)
_COUNTS = (
    r"n|cases?|counts?|deaths?|events|observed|obs|casos|cas|casi|obitos|mortes|muertes|deces|"
    r"falle|patients|admissions|number|num"
)
_MEASURES = (
    r"rates?|ratio|per|pct|percent\w*|share|prop\w*|taxa|tasa|taux|incidence|prevalence|smr|sir|"
    r"index|score|rank|mean|median|average|avg|dens\w*|income|price|age|year|id|code|area|km"
)
# Counts under any other name rise with the population at least so closely, by rank.
_LEAST_CORRELATION = 0.5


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
    if has_word(var, _COUNTS) or correlation >= _LEAST_CORRELATION:
        warn(
            f"{var!r} looks like a count, and counts are high wherever many people live. To test "
            f"the rate, give --cases {var} --pop {people} in place of --var"
        )
