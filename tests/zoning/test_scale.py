"""Correlations at two scales, against pandas."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.zoning.columbus import CITY


def test_scale_effect_equals_a_group_by():
    frame = CITY[["CRIME", "INC", "HOVAL", "OPEN"]].assign(zone=np.arange(49) % 6, people=CITY.AREA)
    result, variables = ar.scale_effect(frame, "zone", weights="people"), frame.columns[:4]
    merged = frame.groupby("zone").apply(
        lambda part: pd.Series(np.average(part[variables], 0, part.people), variables)
    )
    pairs = np.triu_indices(4, 1)
    fine, coarse = frame[variables].corr().to_numpy()[pairs], merged.corr().to_numpy()[pairs]
    assert (
        pytest.approx(np.array([fine, coarse]))
        == result.correlations[["fine", "coarse"]].to_numpy().T
    )
    assert len(result.sign_changes) == (fine * coarse < 0).sum()
    assert result.crosstab.iloc[:5].to_numpy().sum() == (fine < 0).sum()


def test_scale_effect_names_what_is_wrong():
    frame = pd.DataFrame({"a": [1, 2, 3, 4], "b": [5, 5, 5, 5]})
    with pytest.raises(ar.InputError, match="constant across the areas: b"):
        ar.scale_effect(frame, [1, 2, 3, 3])
    with pytest.raises(ar.InputError, match="no column zone"):
        ar.scale_effect(frame, "zone")
    with pytest.raises(ar.InputError, match="length 2"):
        ar.scale_effect(frame, [1, 2])
