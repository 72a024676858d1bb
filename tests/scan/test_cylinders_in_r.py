"""Each model against its plain R version, replicate by replicate."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore:no significant")]
METHODS = Path(__file__).parents[2] / "r_reference" / "methods"
N, PERIODS, NSIM, SEED = 7, 14, 19, 11
G = np.random.default_rng(5)
XY = pd.DataFrame(G.random((N, 2)), pd.RangeIndex(1, N + 1, name="area"), ["x", "y"])
KEYS = {"area": XY.index, "period": range(1, PERIODS + 1), "stratum": ["a", "b"]}
COUNTS = pd.MultiIndex.from_product(KEYS.values(), names=KEYS).to_frame(index=False)
COUNTS["pop"] = G.integers(50, 200, len(COUNTS))
COUNTS["cases"] = G.poisson(COUNTS["pop"] / 90 * (1 + (COUNTS.stratum == "b")))
COUNTS["controls"] = G.poisson(3, len(COUNTS))
PEOPLE = pd.DataFrame({"area": G.integers(1, N + 1, 150), "period": np.arange(150) % PERIODS + 1})
PEOPLE["value"], PEOPLE["category"] = G.exponential(size=150).round(4) + 0.1, G.integers(1, 4, 150)
PEOPLE["censored"] = G.integers(0, 4, 150) // 3
for table in (COUNTS, PEOPLE):
    table["date"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(table.period - 1, "D")
    table["weekday"] = table.date.map(pd.Timestamp.toordinal) % 7


def compare(tmp_path, scan, rows, call, *, prospective=False, rates="high", least=1, most=3):
    rows = rows if scan.is_timed else rows.assign(period=1)
    rows.assign(area=1 if scan.coords is None else rows.area).to_csv(tmp_path / "rows.csv")
    XY.to_csv(tmp_path / "xy.csv", index=False)
    coords = "NULL" if scan.coords is None else 'as.matrix(read.csv("xy.csv"))'
    script = f"""
    for (file in commandArgs(TRUE)) source(file)
    rows <- read.csv("rows.csv")
    how <- list(coords = {coords}, periods = max(rows$period), least = {least}, most = {most},
      prospective = {str(prospective).upper()}, ubpop = 0.4, rates = "{rates}", nsim = {NSIM})
    set.seed({SEED})
    for (part in {call}) cat(format(part, digits = 15), "\\n")
    """
    (tmp_path / "run.R").write_text(script)
    command = ["Rscript", "run.R", METHODS / "scan.R", METHODS / "cylinders.R"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    lines = (np.array(line.split(), float) for line in done.stdout.splitlines())
    zone, window, statistic, simulations, pvalue = lines
    best = scan.clusters[0]
    assert sorted(best.locids + 1) == sorted(zone)
    assert not scan.is_timed or [best.start.day, best.end.day] == list(window)
    assert [best.test_statistic, best.pvalue] == pytest.approx([*statistic, *pvalue], rel=1e-9)
    assert scan.simulations == pytest.approx(simulations, rel=1e-9)


BY_STRATUM = {"pop": "pop", "covariates": ["stratum"]}
COUNT_MODELS = {
    "poisson_cylinders(rows, how)": BY_STRATUM,
    'poisson_cylinders(rows, how, "loglinear")': BY_STRATUM | {"time_adjustment": "loglinear"},
    "poisson_cylinders(rows, how, weekdays = TRUE)": BY_STRATUM | {"day_of_week": True},
    "bernoulli_cylinders(rows, how)": {"controls": "controls"},
}
IN_SPACE_ONLY = {
    'poisson_cylinders(rows, how, "nonparametric")': BY_STRATUM
    | {"time_adjustment": "nonparametric"},
    'bernoulli_cylinders(rows, how, "nonparametric")': {
        "controls": "controls",
        "time_adjustment": "nonparametric",
    },
    "permutation_cylinders(rows, how)": {"covariates": ["stratum"]},
    "permutation_cylinders(rows, how, TRUE)": {"covariates": ["stratum"], "day_of_week": True},
}
RUN = {"nsim": NSIM, "seed": SEED}
SIDES = [(False, "high"), (True, "both"), (True, "low")]


@pytest.mark.parametrize(("prospective", "rates"), SIDES)
@pytest.mark.parametrize("call", COUNT_MODELS | IN_SPACE_ONLY)
def test_counts_in_space_and_time(tmp_path, call, prospective, rates):
    how, options = (
        {"prospective": prospective, "rates": rates},
        (COUNT_MODELS | IN_SPACE_ONLY)[call],
    )
    options = {"date": "date", "count": "cases", "max_duration": 3, "ubpop": 0.4, **options}
    scan = ar.spacetime_scan_test(XY, COUNTS, **options, **how, **RUN)
    compare(tmp_path, scan, COUNTS, f"plain_{call}", **how)


@pytest.mark.parametrize("call", COUNT_MODELS)
def test_counts_in_time(tmp_path, call):
    options = {"date": "date", "count": "cases", "min_duration": 2, "max_duration": 6}
    scan = ar.temporal_scan_test(COUNTS, **options, **COUNT_MODELS[call], rates="both", **RUN)
    compare(tmp_path, scan, COUNTS, f"plain_{call}", rates="both", least=2, most=6)


VALUE_MODELS = {
    "normal_cylinders(rows, how)": (ar.normal_scan_test, "value"),
    "exponential_cylinders(rows, how)": (ar.exponential_scan_test, "value", "censored"),
    "category_cylinders(rows, how, TRUE)": (ar.ordinal_scan_test, "category"),
    "category_cylinders(rows, how, FALSE)": (ar.multinomial_scan_test, "category"),
}


@pytest.mark.parametrize(("timed", "rates"), [(False, "high"), (False, "low"), (True, "both")])
@pytest.mark.parametrize("call", VALUE_MODELS)
def test_values(tmp_path, call, timed, rates):
    function, *columns = VALUE_MODELS[call]
    options = {"date": PEOPLE.date, "prospective": True, "max_duration": 3} if timed else {}
    options |= {} if function is ar.multinomial_scan_test else {"rates": rates}
    values = [PEOPLE[name] for name in columns]
    scan = function(XY, *values, area=PEOPLE.area, ubpop=0.4, **options, **RUN)
    how = {"prospective": timed, "rates": rates, "most": 3 if timed else 1}
    compare(tmp_path, scan, PEOPLE, f"plain_{call}", **how)
