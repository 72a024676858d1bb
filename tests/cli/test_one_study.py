"""One invented study, written in every layout and spelling, has one account and no cluster."""

import contextlib
import io
import json
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from arealstats.cli import main

NAMES = ["São Brás", "Östra Göinge", "Le Crès", "Añana", "Tórshavn", "Bad Tölz"]
PERIODS = 8


def spelt(first, frequency, pattern):
    return pd.date_range(first, periods=PERIODS, freq=frequency).strftime(pattern).tolist()


CALENDARS = {
    "days": spelt("2024-02-25", "D", "%Y-%m-%d"),
    "days first": spelt("2024-02-25", "D", "%d/%m/%Y"),
    "months first": spelt("2024-02-25", "D", "%m/%d/%y"),
    "named months": spelt("2024-02-25", "D", "%d %b %Y"),
    "compact days": spelt("2024-02-25", "D", "%Y%m%d"),
    "weekdays": spelt("2024-02-21", "B", "%Y-%m-%d"),
    "week starts": spelt("2023-12-11", "7D", "%Y-%m-%d"),
    "ISO weeks": spelt("2020-12-07", "7D", "%G-W%V"),
    "year and week": spelt("2023-12-04", "7D", "%G%V"),
    "year-week": spelt("2020-12-07", "7D", "%G-%V"),
    "fortnights": spelt("2023-12-11", "14D", "%Y-%m-%d"),
    "months": spelt("2023-07-01", "MS", "%Y-%m"),
    "year and month": spelt("2023-07-01", "MS", "%Y%m"),
    "month names": spelt("2023-07-01", "MS", "%B %Y"),
    "mid-months": spelt("2023-07-01", "MS", "%Y-%m-15"),
    "month ends": spelt("2023-07-01", pd.offsets.MonthEnd(), "%d.%m.%Y"),
    "quarters": [f"{2022 + k // 4}Q{k % 4 + 1}" for k in range(PERIODS)],
    "quarter starts": spelt("2022-01-01", "QS", "%Y-%m-%d"),
    "years": [str(2011 + k) for k in range(PERIODS)],
    "censuses": [str(1985 + 5 * k) for k in range(PERIODS)],
    "financial years": [f"{2005 + k}/{6 + k:02}" for k in range(PERIODS)],
}


def study(seed, labels):
    """Return a row for each area and period. Each has 2 cases for every 1,000 people."""
    people = 2000 * np.random.default_rng(seed).choice(np.arange(3, 15), len(NAMES), replace=False)
    codes = [f"0{1 + k // 3}00{1 + 2 * (k % 3)}" for k in range(len(NAMES))]
    areas = pd.DataFrame({"code": codes, "name": NAMES, "people": people, "n": people // 500})
    return areas.merge(pd.DataFrame({"when": labels}), how="cross")


@dataclass
class Written:
    """A table of cases, the flags that read it, and any table of people."""

    cases: pd.DataFrame
    flags: str = ""
    people: pd.DataFrame | None = None
    names: dict = field(default_factory=dict)  # of columns, where they are not the usual ones


def by_area(rows):
    return rows[["code", "people"]].drop_duplicates()


def by_sex(rows, women, men, both=None):
    cases = np.random.default_rng(1).binomial(rows.n, 0.5)
    parts = [rows.assign(sex=women, n=cases), rows.assign(sex=men)]
    parts[1]["n"] -= parts[0].n
    return pd.concat([*parts, *([] if both is None else [rows.assign(sex=both)])])


def wide(rows):
    table = rows.pivot_table("n", ["code", "people"], "when", "sum", sort=False)
    return table[rows.when.unique()].reset_index()


def running(rows):
    return rows.assign(n=rows.groupby("code").n.cumsum())


def with_total_area(rows):
    total = rows.groupby("when", sort=False)[["people", "n"]].sum().reset_index()
    return pd.concat([rows, total.assign(code="Total", name="Total")])


LAYOUTS = {
    "long": Written,
    "shuffled": lambda rows: Written(rows.sample(frac=1, random_state=1)),
    "people apart": lambda rows: Written(rows.drop(columns="people"), people=by_area(rows)),
    "line list": lambda rows: Written(
        rows.loc[rows.index.repeat(rows.n), ["code", "when"]], "--count", by_area(rows)
    ),
    "wide": lambda rows: Written(wide(rows)),
    "by sex": lambda rows: Written(by_sex(rows, "f", "m"), "--sum"),
    "a named total": lambda rows: Written(by_sex(rows, "f", "m", "Ensemble"), "--sum"),
    "a coded total": lambda rows: Written(by_sex(rows, 1, 2, 0), "--sum"),
    "a chosen total": lambda rows: Written(by_sex(rows, "F", "M", "T"), "--where sex=T"),
    "a total area": lambda rows: Written(with_total_area(rows)),
    "lost zeros": lambda rows: Written(rows.assign(code=rows.code.astype(int))),
    "codes and names": lambda rows: Written(rows.assign(code=rows.code + " " + rows.name)),
    "names in capitals": lambda rows: Written(
        rows.assign(name=rows.name.str.normalize("NFKD").str.replace(r"[^\w ]", "", regex=True))
        .assign(name=lambda t: t.name.str.upper())
        .drop(columns="code"),
        names={"id": "name"},
    ),
    "codes in two columns": lambda rows: Written(
        rows.assign(state=rows.code.str[:2], county=rows.code.str[2:].astype(int)).drop(
            columns="code"
        ),
        "--data-id state+county",
    ),
    "ids on first rows": lambda rows: Written(
        rows.assign(code=rows.code.mask(rows.code.duplicated())).drop(columns="name")
    ),
    "running totals": lambda rows: Written(running(rows), "--cumulative"),
    "wide running totals": lambda rows: Written(wide(running(rows)), "--cumulative"),
}


def text_file(before="", after="", encoding="utf-8", thousands="", **options):
    def write(table):
        if thousands and "people" in table:
            table = table.assign(people=[f"{v:,}".replace(",", thousands) for v in table.people])
        text = before + table.to_csv(index=False, **options) + after
        Path("cases.txt").write_bytes(text.encode(encoding))
        return "cases.txt"

    return write


def other_file(ending, method, **options):
    def write(table):
        table = table.astype(dict.fromkeys(table.select_dtypes(exclude="number"), "string"))
        getattr(table, method)(f"cases.{ending}", index=False, **options)
        return f"cases.{ending}"

    return write


FILES = {
    "commas": text_file(),
    "tabs in UTF-16": text_file(sep="\t", encoding="utf-16"),
    "semicolons from Windows": text_file(sep=";", encoding="cp1252", lineterminator="\r\n"),
    "quoted thousands": text_file(thousands=",", encoding="utf-8-sig"),
    "spaced thousands": text_file(sep=";", thousands=" "),
    "a title and notes": text_file("Cases by area\n\n", "\nSource: invented\n&\n"),
    "gzip": other_file("csv.gz", "to_csv"),
    "Parquet": other_file("parquet", "to_parquet"),
    "a workbook": other_file("xlsx", "to_excel", startrow=2),
}


def scanned(seed, calendar, layout, file, command="scan"):
    rows = study(seed, CALENDARS[calendar])
    places = rows[["code", "name"]].drop_duplicates().assign(x=range(len(NAMES)), y=0)
    places.to_csv("places.csv", index=False)
    written = LAYOUTS[layout](rows)
    line = (
        f"{command} places.csv --x x --y y --planar --id {written.names.get('id', 'code')} "
        f"--data {FILES[file](written.cases)} --cases n --pop people --date when {written.flags}"
    )
    if written.people is not None:
        written.people.to_csv("people.csv", index=False)
        line += " --pop-data people.csv"
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(shlex.split(f"{line} --nsim 19 --seed {seed} --json"))
    assert status == 0, err.getvalue()
    return rows, json.loads(out.getvalue())


def combinations(count):
    """Pair the calendars, layouts and files at random, so that each is used several times."""
    random = np.random.default_rng(22)
    columns = [
        random.permutation(np.resize(list(kinds), count)).tolist()
        for kinds in (CALENDARS, LAYOUTS, FILES)
    ]
    return list(zip(range(count), *columns, strict=True))


@pytest.mark.parametrize(("seed", "calendar", "layout", "file"), combinations(126))
def test_the_account_is_the_same_and_flat_data_have_no_cluster(
    tmp_path, monkeypatch, seed, calendar, layout, file
):
    monkeypatch.chdir(tmp_path)
    rows, found = scanned(seed, calendar, layout, file)
    read = found["read"]
    assert (read["areas"], read["cases"], read["periods"]) == (len(NAMES), rows.n.sum(), PERIODS)
    assert read["population"] == by_area(rows).people.sum()
    assert all(cluster["pvalue"] > 0.5 for cluster in found["clusters"])
