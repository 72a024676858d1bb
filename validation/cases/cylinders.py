"""The scans in time and of values, against their plain R versions."""

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m

MAP = m.patchwork(3, 3, seed=4).rename_axis("area")
XY, POP = MAP[["x", "y"]], MAP["pop"]
DEGREES = XY * [3, 8] + [20, 40]
STREAM = ar.RStream(12)
RUN = {"nsim": 9, "alpha": 0.9, "seed": 11}


def long_table(dates: pd.Index) -> pd.DataFrame:
    """Make counts by area, date and age, with one corner raised early and another late."""
    keys = {"area": MAP.index, "date": dates, "age": ["young", "old"]}
    table = pd.MultiIndex.from_product(keys.values(), names=keys).to_frame(index=False)
    time = dates.get_indexer(table.date) / len(dates)
    x = MAP.x[table.area].to_numpy()
    raised = ((x < 1) & (time < 0.2)) | ((x > 2) & (time > 0.8))
    risk = (1 + (table.age == "old")) * (1 + time / 2) * np.where(raised, 2.2, 1) / 90
    table["pop"] = 50 + STREAM.sample(150, len(table), replace=True)
    table["cases"] = STREAM.rpois(len(table), (table["pop"] * risk).to_numpy())
    table["controls"] = STREAM.rpois(len(table), 3)
    return table


def wide_table(table: pd.DataFrame, column: str = "cases") -> pd.DataFrame:
    """Add a column up into areas by periods."""
    return table.groupby(["area", "date"])[column].sum().unstack()


DAILY = long_table(pd.date_range("2024-02-20", periods=16))
YEARLY = long_table(pd.Index(range(2001, 2010)))
MONTHLY = long_table(pd.period_range("2023-01", periods=11, freq="M").astype(str))
WEEKLY = long_table(pd.date_range("2024-01-06", periods=10, freq="7D"))
NUMBERED = wide_table(long_table(pd.Index(range(1, 11))))
# Two days are missing, and the dates are written day first.
GAPPED = DAILY[~DAILY.date.isin(pd.to_datetime(["2024-02-27", "2024-02-28"]))]
GAPPED = GAPPED.assign(date=GAPPED.date.dt.strftime("%d/%m/%Y"))
LABELLED = WEEKLY.assign(date=WEEKLY.date.dt.strftime("%G-W%V"))
RUNNING = DAILY.assign(cases=DAILY.groupby(["area", "age"]).cases.cumsum())
RUNNING = RUNNING[RUNNING.date != "2024-02-27"]
LINE_LIST = MONTHLY.loc[MONTHLY.index.repeat(MONTHLY.cases), ["area", "date"]]
LINE_LIST["date"] += [f"-{day + 1:02}" for day in STREAM.sample(28, len(LINE_LIST), replace=True)]
# The first area lacks the middle census.
CENSUSES = YEARLY.loc[YEARLY.date.isin([2002, 2005, 2008]), ["area", "date", "age", "pop"]]
CENSUSES = CENSUSES[(CENSUSES.area != MAP.index[0]) | (CENSUSES.date != 2005)]
REPEATED = YEARLY.assign(pop=POP[YEARLY.area].to_numpy()).drop(columns="age")

LONG = {"date": "date", "count": "cases"}
BY_AGE = {"pop": "pop", "covariates": ["age"]}
MODELS = {
    "poisson": BY_AGE,
    "poisson with a trend": BY_AGE | {"time_adjustment": "loglinear"},
    "poisson by weekday": BY_AGE | {"day_of_week": True},
    "bernoulli": {"controls": "controls"},
}
IN_SPACE_ONLY = {
    "poisson by period": BY_AGE | {"time_adjustment": "nonparametric"},
    "bernoulli by period": {"controls": "controls", "time_adjustment": "nonparametric"},
    "permutation": {"model": "permutation", "covariates": ["age"]},
    "permutation by weekday": {"covariates": "age", "day_of_week": True},
}
SIDES = (
    {},
    {"prospective": True, "rates": "both", "max_duration": 4},
    {"rates": "low", "min_duration": 2, "max_duration": 3},
)
JULY_TO_OCTOBER = {"date": "date", "unit": "month", "start": "2023-07-02", "end": "2023-10-31"}
MISSING = {"date_order": "dmy", "empty_periods": "missing"}
# Ways to give the time, each with its table.
TIMES = {
    "censuses": (YEARLY, LONG | {"pop": CENSUSES, "covariates": ["age"], "prospective": True}),
    "missing days": (GAPPED, LONG | BY_AGE | MISSING | {"time_adjustment": "loglinear"}),
    "empty days": (GAPPED, LONG | {"empty_periods": "zero"}),
    "part of the days": (
        DAILY,
        LONG
        | BY_AGE
        | {"start": "2024-02-22", "end": "2024-03-05", "length": 2, "prospective": True},
    ),
    "week endings": (WEEKLY, LONG | {"dates_mark": "end", "prospective": True}),
    "week labels": (LABELLED, LONG | {"weeks": "cdc", "min_cases": 60}),
    "running totals": (RUNNING, LONG | BY_AGE | {"cumulative": True, "area": "area"}),
    "line list": (
        LINE_LIST,
        {"date": "date", "unit": "month", "start": "2023-01-10", "end": "2023-11-30"},
    ),
    "repeated people": (REPEATED, LONG | {"pop": "pop", "repeats": "once"}),
}

PEOPLE = pd.DataFrame({"area": MAP.index[STREAM.sample(9, 120, replace=True)]})
PEOPLE["date"] = pd.date_range("2024-01-06", periods=8, freq="7D")[np.arange(120) % 8]
PEOPLE["value"] = np.round(0.1 + STREAM.runif(120) ** 2 * (1 + MAP.x[PEOPLE.area].to_numpy()), 4)
PEOPLE["stage"] = np.digitize(PEOPLE.value, [0.3, 0.8, 1.5])
PEOPLE["censored"] = STREAM.runif(120) < 0.25
PEOPLE["count"] = STREAM.sample(3, 120, replace=True)
STAGES = pd.Categorical.from_codes(PEOPLE.stage, ["none", "mild", "grave", "fatal", "unseen"])
BUT_ONE_WEEK = PEOPLE.date.mask(PEOPLE.date == "2024-01-27", PEOPLE.date[0]).dt.strftime("%d/%m/%Y")
# Ways to give the individuals.
INDIVIDUALS = {
    "counted": {"count": PEOPLE["count"], "ubpop": 0.3, "max_radius": 1.2},
    "individuals": {},
    "week endings": {
        "date": PEOPLE.date,
        "dates_mark": "end",
        "prospective": True,
        "max_duration": 3,
    },
    "week labels": {"date": PEOPLE.date.dt.strftime("%G-W%V"), "weeks": "iso", "unit": "week"},
    "missing week": {"date": BUT_ONE_WEEK, **MISSING, "start": "2024-01-13", "end": "2024-02-23"},
}
VALUES = {
    ar.normal_scan_test: [PEOPLE.value - 1],
    ar.exponential_scan_test: [PEOPLE.value, PEOPLE.censored],
    ar.ordinal_scan_test: [STAGES],
    ar.multinomial_scan_test: [PEOPLE.stage],
}

CASES = [
    *(
        case
        for label, model in (MODELS | IN_SPACE_ONLY).items()
        for case in cases(
            ar.spacetime_scan_test, label, [XY, DAILY], *SIDES, **LONG, **model, **RUN
        )
    ),
    *(
        case
        for label, model in MODELS.items()
        for case in cases(ar.temporal_scan_test, label, [DAILY], *SIDES, **LONG, **model, **RUN)
    ),
    *(
        case
        for label, (table, options) in TIMES.items()
        for function, data in (
            (ar.spacetime_scan_test, [XY, table]),
            (ar.temporal_scan_test, [table]),
        )
        for case in cases(function, label, data, **options, **RUN)
    ),
    *cases(
        ar.spacetime_scan_test,
        "numbered periods",
        [XY, NUMBERED, POP],
        {},
        {"ubpop": 1, "max_radius": 1.2, "rates": "both"},
        {"alpha": 0.01},
        {"nsim": 0, "prospective": True},
        **RUN,
    ),
    *cases(
        ar.spacetime_scan_test,
        "months in degrees",
        [DEGREES, wide_table(MONTHLY), wide_table(MONTHLY, "pop")],
        longlat=True,
        **RUN,
    ),
    *cases(ar.temporal_scan_test, "series", [NUMBERED.sum()], {}, {"rates": "both"}, **RUN),
    *cases(ar.normal_scan_test, "one for each area", [XY, MAP.score.iloc[::-1]], **RUN),
    # A mean is 0, inside the cluster or over the whole map, but for rounding.
    *cases(ar.normal_scan_test, "zeros", [XY, (MAP.x > 1) * MAP.y], rates="low", nsim=9, seed=11),
    *cases(ar.normal_scan_test, "centred", [XY, MAP.score - MAP.score.mean()], **RUN),
    # July's 30 days join August, so the study counts as four months, and a cluster may last two.
    *cases(ar.temporal_scan_test, "long first month", [LINE_LIST], **JULY_TO_OCTOBER, **RUN),
    *cases(ar.temporal_scan_test, "level", [[4] * 6], **RUN),
    *(
        case
        for function, values in VALUES.items()
        for label, options in INDIVIDUALS.items()
        for case in cases(function, label, [XY, *values], area=PEOPLE.area, **options, **RUN)
    ),
    *(
        case
        for function, values in VALUES.items()
        if function is not ar.multinomial_scan_test
        for case in cases(
            function,
            "sides",
            [XY, *values],
            {"rates": "low"},
            {"rates": "both"},
            area=PEOPLE.area,
            **RUN,
        )
    ),
    *(
        case
        for function, values in VALUES.items()
        for case in cases(
            function, "degrees", [DEGREES, values[0]], area=PEOPLE.area, longlat=True, **RUN
        )
    ),
]
