"""Invented long tables, and a way to read them without a map."""

import warnings

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.io.study.from_tables import TableFiles, joined_tables
from arealstats.io.study.joining import GapPolicy
from arealstats.io.study.request import Request

COUNTS = {"cases": "cases", "pop": "pop"}


def crossed(areas=8, mean=20, seed=0, **classes):
    """Return a row for each area and combination of classes, with random cases and people."""
    random = np.random.default_rng(seed)
    keys = {"id": [f"a{k:02}" for k in range(areas)], **classes}
    table = pd.MultiIndex.from_product(keys.values(), names=list(keys)).to_frame(index=False)
    return table.assign(
        cases=random.poisson(mean, len(table)), pop=random.integers(500, 5000, len(table))
    )


def with_total(table, column, label, of=None):
    """Add rows that hold the sum over a column, or over the classes `of` it."""
    parts = table if of is None else table[table[column].isin(of)]
    figures = [name for name in ("cases", "pop") if name in table]
    keys = [name for name in table if name not in (column, *figures)]
    total = parts.groupby(keys, as_index=False)[figures].sum().assign(**{column: label})
    return pd.concat([table, total], ignore_index=True)


def sums(table, column="cases"):
    return table.groupby("id")[column].sum().to_dict()


def read(table, people=None, **options):
    """Read a table in the current folder. Two tables are joined to a list of their areas."""
    table.to_csv("t.csv", index=False)
    if people is None:
        return ar.read_areas("t.csv", id="id", **options)
    people.to_csv("p.csv", index=False)
    people[["id"]].dropna().drop_duplicates().to_csv("areas.csv", index=False)
    return ar.read_areas("areas.csv", "t.csv", id="id", pop_data="p.csv", **options)


def read_quietly(table, people=None, **options):
    with warnings.catch_warnings(action="error"):
        return read(table, people, **options)


def rules(areas):
    return areas.attrs["read"]["rules"]


def dated(table, strata=(), pop=None, missing_zero=False, date="day", people=None):
    """Return the rows of a dated table, or of its `people`, as the scans in time get them."""
    table.to_csv("t.csv", index=False)
    request = Request(
        id="id", cases="cases", pop=pop, sum=True, apart=[date, *strata], covariates=strata
    )
    files = TableFiles(file="t.csv", pop_data=None if people is None else "p.csv")
    if people is not None:
        people.to_csv("p.csv", index=False)
    return joined_tables(files, request, GapPolicy(missing_zero)).rows[-1]
