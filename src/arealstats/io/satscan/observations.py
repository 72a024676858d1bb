"""What a study's data files hold, for each model, as the scan takes it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.geometry.coords import Points
from arealstats.core.types import Bools
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.events import Counts, EventReader
from arealstats.scan.inputs.observations import Observations, ValueModel


def _censored(individuals: Counts) -> Bools:
    """Read the field after the survival time. A record without it is not censored."""
    marks = individuals.records.optional_text(individuals.further + 1)
    if (is_bad := ~np.isin(marks, ["", "0", "1"])).any():
        raise InputError(
            f"{individuals.records.place(is_bad)}: the mark of censoring must be 0 or 1; got "
            f"{marks[is_bad][0]!r}"
        )
    return np.asarray(marks == "1", bool)


def _of_values(individuals: Counts, model: ValueModel, points: Points | None) -> Observations:
    individuals.refuse_more_fields(
        2 if model == "exponential" else 1,
        f"weights and covariates are not supported in the {model} model, and leaving them out "
        "gives another study",
    )
    records, column = individuals.records, individuals.further
    observed = Observations(model=model, cases=individuals.events, points=points)
    if model == "multinomial":
        codes, names = pd.factorize(records.text(column, "category"), sort=True)
        return replace(observed, codes=codes, categories=list(names))
    values = records.numbers(column, "value")
    if model == "ordinal":
        levels, codes = np.unique(values, return_inverse=True)
        return replace(observed, codes=codes, categories=[f"{level:g}" for level in levels])
    if model == "exponential":
        return replace(observed, values=values, censored=_censored(individuals))
    return replace(observed, values=values)


def read_observations(reader: EventReader, points: Points | None) -> Observations:
    """Read the cases, and whatever else the study's model needs."""
    model = reader.files.settings[prm.MODEL]
    if model == "poisson":
        cases, people = reader.cases_and_people()
        observed = Observations(model=model, cases=cases, points=points, people=people)
    elif model == "bernoulli":
        cases, controls = reader.cases_and_controls()
        observed = Observations(model=model, cases=cases, points=points, controls=controls)
    elif model == "permutation":
        counts = reader.cases()
        cases = counts.in_strata(counts.records.width - counts.further)
        observed = Observations(model=model, cases=cases, points=points)
    else:
        observed = _of_values(reader.cases(), model, points)
    name = reader.files.settings[prm.name_of_data_set(reader.data_set)]
    return replace(observed, periods=reader.timing.periods, name=name)
