"""Setting up the normal, exponential and categorical models for a scan of cylinders."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.memory import require_memory
from arealstats.core.types import Floats, Ints
from arealstats.scan.cylinder_result import CylinderScan
from arealstats.scan.engine.cylinders import Details, Plan, scan_cylinders
from arealstats.scan.inputs.events import Events, require_cells
from arealstats.scan.methods.cylinder_counts import ratios, running_totals
from arealstats.scan.models.cylinders import (
    COUNTS,
    MULTINOMIAL,
    NORMAL,
    ORDINAL,
    CylinderModel,
    Form,
)
from arealstats.scan.models.likelihood import Rule
from arealstats.scan.nulls.cells import DealtCategories, ShuffledValues
from arealstats.scan.nulls.sampler import Sampler

_NO_RATES = {"expected": np.nan, "smr": np.nan, "rr": np.nan}


def _channels(plan: Plan, people: Events, values: Floats) -> Floats:
    require_cells(len(plan.ids) * values.shape[1], plan.periods)
    if (people.count != np.rint(people.count)).any() or people.count.sum() < 3:
        raise InputError("a scan needs at least 3 individuals, counted in whole numbers")
    return np.dstack([people.table(len(plan.ids), plan.periods, column) for column in values.T])


def _shuffler(plan: Plan, people: Events, values: Floats) -> Sampler:
    require_memory(100.0 * people.count.sum(), "a list of the individuals", "scan a sample")
    times, scanned = people.count.astype(np.int64), len(plan.periods) - plan.windows.skipped
    period = plan.periods.of(people.day) - plan.windows.skipped
    cells = np.where(period < 0, -1, people.area * scanned + period)
    return ShuffledValues(
        cells.repeat(times), values.repeat(times, axis=0), len(plan.ids) * scanned
    )


def _run(
    plan: Plan,
    people: Events,
    data: Floats,
    how: tuple[str, int, Rule],
    sampler: Sampler,
    details: Details,
) -> CylinderScan:
    (name, kind, rule), skipped = how, plan.windows.skipped
    least = max(plan.min_low, 2 if kind == NORMAL else 0)
    form = Form(kind, rule, plan.windows.spans, running_totals(data, skipped), float(least))
    sizes = np.bincount(people.area, people.count, len(plan.ids)).astype(float)
    model = CylinderModel(form, data[:, skipped:])
    return scan_cylinders(plan, model, sampler, (sizes, sizes), details, {"type": name})


def _series(plan: Plan, observed: Floats, expected: Floats | float) -> pd.DataFrame:
    return pd.DataFrame({"observed": observed, "expected": expected}, plan.periods.index())


def normal_scan(plan: Plan, people: Events, values: Floats) -> CylinderScan:
    """Scan a value for each row of `people`."""
    everyone = people.count.sum()
    mean = people.count @ values / max(everyone, 1)
    columns = np.column_stack([np.ones(len(values)), values - mean])
    data, squares = _channels(plan, people, columns), people.count @ (values - mean) ** 2
    if np.ptp(values[people.count > 0]) == 0:
        raise InputError("the values are all the same")

    def details(members: Ints, during: slice) -> dict[str, Any]:
        own = data[members].sum(axis=0)
        count, departure = own[during].sum(axis=0).tolist()
        with np.errstate(invalid="ignore"):
            series = _series(plan, mean + own[:, 1] / own[:, 0], mean)
        means = {
            "inside": float(mean + departure / count),
            "outside": float(mean - departure / (everyone - count)),
        }
        return {"cases": count, "high": departure > 0, "series": series, **means, **_NO_RATES}

    how = "normal", NORMAL, plan.rule(float(squares), everyone)
    return _run(plan, people, data, how, _shuffler(plan, people, columns), details)


def exponential_scan(plan: Plan, people: Events, times: Floats, censored: Floats) -> CylinderScan:
    """Scan a survival time for each row of `people`. High means short."""
    columns = np.column_stack([1 - censored, times])
    data = _channels(plan, people, columns)
    events, time = data.sum(axis=(0, 1))
    if not (events > 0 and (times > 0).all()):
        raise InputError("the survival times must all be above zero, and not all censored")

    def details(members: Ints, during: slice) -> dict[str, Any]:
        own = data[members].sum(axis=0)
        count, spent = own[during].sum(axis=0)
        with np.errstate(all="ignore"):
            means = {
                "inside": float(spent / count),
                "outside": float((time - spent) / (events - count)),
            }
        series = _series(plan, own[:, 0], own[:, 1] * events / time)
        return {**ratios(count, spent * events / time, events), "series": series, **means}

    how = "exponential", COUNTS, plan.rule(time, events)
    return _run(plan, people, data, how, _shuffler(plan, people, columns), details)


def category_scan(
    plan: Plan, people: Events, codes: Ints, names: Sequence[object], ordered: bool
) -> CylinderScan:
    """Scan a category for each row of `people`; `codes` are positions among the `names`."""
    present = np.unique(codes[people.count > 0])
    if not 2 <= len(present) <= 200:
        raise InputError(f"the scan needs from 2 to 200 categories; there are {len(present):,}")
    data, labels = (
        _channels(plan, people, codes[:, None] == present),
        [str(names[k]) for k in present],
    )
    totals = data.sum(axis=(0, 1))

    def details(members: Ints, during: slice) -> dict[str, Any]:
        own = data[members].sum(axis=0)
        counts, overall = own[during].sum(axis=0), totals / totals.sum()
        inside, outside = counts / counts.sum(), (totals - counts) / (totals - counts).sum()
        excess, rising = (
            (inside - overall).argmax(),
            np.arange(len(totals)) @ (inside - outside) > 0,
        )
        return {
            "cases": float(counts.sum()),
            "high": bool(plan.rates == "high" or (plan.rates == "both" and rising)),
            "inside": dict(zip(labels, inside.tolist(), strict=True)),
            "outside": dict(zip(labels, outside.tolist(), strict=True)),
            "series": _series(plan, own[:, excess], own.sum(axis=1) * overall[excess]),
            **_NO_RATES,
        }

    name, kind = ("ordinal", ORDINAL) if ordered else ("multinomial", MULTINOMIAL)
    how = name, kind, plan.rule(1.0, totals.sum())
    return _run(plan, people, data, how, DealtCategories(data, plan.windows.skipped), details)
