"""SaTScan's input files, for purely spatial Poisson and Bernoulli analyses."""

from __future__ import annotations

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.account import account, announce, note, taking_notes
from arealstats.core.errors import InputError, either, listing, spelt
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.core.wording import counted
from arealstats.io.formats.text import read_text
from arealstats.io.parameters import documented
from arealstats.io.satscan.dates import Calendar, Period, year_of
from arealstats.scan.tools.standardisation import expected_counts

Record = tuple[str, list[str]]  # where it is, and its fields
Day = int | str | datetime.date | None  # an end of the study period, as the caller gives it
UNDATED = "unspecified"  # a population that holds from the start


def _split(lines: list[str], separators: str) -> list[list[str]]:
    field = re.compile(rf'"([^"]*)"|([^{separators}]+)')
    return [[a or b for a, b in field.findall(line)] for line in lines]


def fields_of(file: Any, lines: list[str], least: int) -> list[list[str]]:
    """Split at spaces, as SaTScan does, so that an id may hold a comma; failing that, at commas."""
    rows = _split(lines, r"\s")
    filled = [row for row in rows if row]
    if not filled:
        raise InputError(f"{file} is empty")
    if all(len(row) < least or "," in row[1] or row[0].endswith(",") for row in filled):
        parted = _split(lines, r"\s,")
        if parted != rows:
            note("split at commas", f"{file} was split at commas as well as at spaces")
        return parted
    return rows


def _records(file: Any, least: int, encoding: str | None) -> list[Record]:
    rows = fields_of(file, read_text(file, encoding).split("\n"), least)
    records = [(f"{file}, line {k}", fields) for k, fields in enumerate(rows, start=1) if fields]
    for where, fields in records:
        if len(fields) < least or len(fields) != len(records[0][1]):
            raise InputError(
                f"{where}: expected {max(least, len(records[0][1]))} fields; got {len(fields)}"
            )
    return records


def _number(where: str, text: str, least: float = -np.inf) -> float:
    try:
        value = float(text)
    except ValueError:
        value = np.nan
    if not least <= value < np.inf:
        raise InputError(f"{where}: {text!r} is not a {'count' if least == 0 else 'number'}")
    return value


def _mean_population(census: dict[int, float], period: Period) -> float:
    """Average over the period a line through the censuses, level beyond the first and last."""
    days = sorted(census)
    knots = np.unique(np.clip([*period, *days], *period))
    people = np.interp(knots, days, [census[day] for day in days])
    return float(np.diff(knots) @ (people[1:] + people[:-1]) / 2 / (period[1] - period[0]))


def _known(records: list[Record], ids: pd.Index, geo: Any) -> None:
    unknown = {fields[0]: where for where, fields in reversed(records) if fields[0] not in ids}
    if unknown:
        raise InputError(
            f"{list(unknown.values())[-1]}: locations that {geo} lacks: "
            f"{listing(sorted(unknown), 50)}"
        )


def _period(days: list[int], start: Day, end: Day) -> Period:
    """Return the study period, which by default is the whole years around some days."""
    calendar = Calendar.of(start, end)
    first = calendar.days("start", start or year_of(min(days)))[0]
    after = calendar.days("end", end or year_of(max(days)))[1]
    if first >= after:
        raise InputError("the study period must end after it starts")
    return first, after


def _within(
    records: list[Record], what: str, dated: bool, start: Day, end: Day
) -> tuple[list[Record], Period | None]:
    """Keep the records of the study period. `what` says whether they are cases or controls."""
    if not dated:
        return records, None
    calendar = Calendar.of(start, end)
    days = [calendar.days(where, fields[2])[0] for where, fields in records]
    calendar.announce({fields[2]: where for where, fields in reversed(records)}, census=False)
    period = _period(days, start, end)
    kept = [
        record for record, day in zip(records, days, strict=True) if period[0] <= day < period[1]
    ]
    if len(kept) < len(records):
        announce(
            "outside the study period",
            f"left out {counted(len(records) - len(kept), 'record')} from outside the study "
            f"period, among the {what}",
        )
    return kept, period


def announce_absent(areas: Iterable[str]) -> None:
    """Say that these areas have no row in some of the censuses."""
    announce(
        "absent from a census",
        f"some censuses have no row for {listing(areas)}; as in SaTScan, the population is then "
        "zero at that date, so add the rows if that is wrong",
    )


def _mean_populations(
    people: list[Record], period: Period | None, start: Day, end: Day
) -> dict[tuple[str, ...], float]:
    """Average each area and stratum over the period. Absent from a census means 0 there."""
    dates = {fields[1]: where for where, fields in reversed(people) if fields[1] != UNDATED}
    calendar = Calendar.of(start, end)
    if period is not None and year_of(period[1] - 1) >= 2000:
        calendar = Calendar(year_of(period[0]), year_of(period[1] - 1))
    days = {text: calendar.census_day(where, text) for text, where in dates.items()}
    calendar.announce(dates, census=True)
    period = period or (_period(list(days.values()), start, end) if days else (1, 2))
    days[UNDATED] = period[0]
    censuses = {days[fields[1]] for _, fields in people}
    counts: dict[tuple[str, ...], dict[int, float]] = defaultdict(
        lambda: dict.fromkeys(censuses, 0.0)
    )
    dates_of: dict[str, set[int]] = defaultdict(set)
    for where, (area, date, size, *stratum) in people:
        counts[(area, *stratum)][days[date]] += _number(where, size, 0)
        dates_of[area].add(days[date])
    absent = [area for area, seen in dates_of.items() if seen != censuses]
    if absent:
        announce_absent(absent)
    if len(censuses) > 1:
        first, last = (datetime.date.fromordinal(day) for day in (period[0], period[1] - 1))
        note(
            "censuses averaged",
            f"the populations are the means from {first} to {last} of a line through "
            f"{len(censuses)} censuses",
        )
    return {key: _mean_population(census, period) for key, census in counts.items()}


def merge_shared_places(table: pd.DataFrame) -> pd.DataFrame:
    """Make one location, under the first id, of those with the same coordinates."""
    groups = table.groupby(["x", "y"], sort=False)
    merged = (
        {rows.index[0]: rows.index.tolist() for _, rows in groups if len(rows) > 1}
        if groups.ngroups < len(table)
        else {}
    )
    if merged:
        names = listing(" + ".join(ids) for ids in merged.values())
        announce(
            "shared locations merged",
            f"as in SaTScan, locations with the same coordinates are merged: {names}",
        )
        table = table.assign(**groups.transform("sum")).drop_duplicates(["x", "y"])
    table.attrs["merged"] = merged
    return table


def _totals(records: list[Record], ids: pd.Index) -> pd.Series:
    counts = pd.Series([_number(where, fields[1], 0) for where, fields in records], dtype=float)
    return counts.groupby([fields[0] for _, fields in records]).sum().reindex(ids, fill_value=0)


def _poisson(
    cases: list[Record], people: list[Record], ids: pd.Index, start: Day, end: Day
) -> pd.DataFrame:
    covariates, width = len(people[0][1]) - 3, len(cases[0][1])
    if width - covariates not in (2, 3):
        raise InputError(
            f"{cases[0][0]}: the population file has {covariates} covariates, so expected "
            f"{covariates + 3} fields, or {covariates + 2} without dates"
        )
    cases, period = _within(cases, "cases", width - covariates == 3, start, end)
    census = _mean_populations(people, period, start, end)
    counts: dict[tuple[str, ...], float] = defaultdict(float)
    for where, fields in cases:
        counts[(fields[0], *fields[width - covariates :])] += _number(where, fields[1], 0)
    keys = list(dict.fromkeys([*census, *counts]))
    mean = [census.get(key, 0.0) for key in keys]
    area, strata = [key[0] for key in keys], [" ".join(key[1:]) for key in keys]
    expected = expected_counts(
        [counts.get(key, 0.0) for key in keys], mean, area=area, strata=strata
    )
    table = pd.DataFrame(
        {"population": pd.Series(mean).groupby(area).sum(), "expected": expected}
    ).reindex(ids, fill_value=0)
    at_risk = table.expected * table.population.sum() / max(table.expected.sum(), 1e-300)
    return pd.concat(
        [_totals(cases, ids).rename("cases"), table, at_risk.rename("at_risk")], axis=1
    )


def _bernoulli(
    cases: list[Record], controls: list[Record], ids: pd.Index, start: Day, end: Day
) -> pd.DataFrame:
    totals = {}
    for what, records in (("cases", cases), ("controls", controls)):
        where, fields = records[0]
        if len(fields) > 3:
            announce(
                "covariates not used",
                f"{where}: the Bernoulli model does not use the fields after the third, so the "
                f"{what} are not adjusted for covariates",
            )
        dated = len(fields) > 2 and bool(start or end)
        totals[what] = _totals(_within(records, what, dated, start, end)[0], ids)
    people = totals["cases"] + totals["controls"]
    return pd.DataFrame(
        {
            "cases": totals["cases"],
            "population": people,
            "expected": people * totals["cases"].sum() / max(people.sum(), 1),
            "at_risk": people,
        }
    )


def _locations(
    files: dict[str, File], longlat: bool, start: Day, end: Day, encoding: str | None
) -> pd.DataFrame:
    """Read the files into one row for each location."""
    places = _records(files["geo"], 3, encoding)
    if len(places[0][1]) > 3:
        raise InputError(f"{places[0][0]}: only two coordinates are supported")
    rows = dict.fromkeys(
        (fields[0], _number(where, fields[1]), _number(where, fields[2]))
        for where, fields in places
    )
    table = pd.DataFrame(
        list(rows), columns=["id", *("yx" if checks.flag("longlat", longlat) else "xy")]
    ).set_index("id")[["x", "y"]]
    ids = table.index
    if not ids.is_unique:
        raise InputError(
            f"{files['geo']} gives more than one place for "
            f"{listing(ids[ids.duplicated()].unique(), 50)}"
        )
    cases = _records(files["cas"], 2, encoding)
    others = (
        _records(files["pop"], 3, encoding)
        if "pop" in files
        else _records(files["ctl"], 2, encoding)
    )
    _known(cases + others, ids, files["geo"])
    model = _poisson if "pop" in files else _bernoulli
    return merge_shared_places(table.join(model(cases, others, ids, start, end)))


@documented
def read_satscan(
    cas: File,
    geo: File | None = None,
    *,
    pop: File | None = None,
    ctl: File | None = None,
    longlat: bool = False,
    start: int | str | datetime.date | None = None,
    end: int | str | datetime.date | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read SaTScan's case, coordinate, and population or control files.

    Parameters
    ----------
    cas, geo, pop, ctl : path
        By default the files named like `cas`. `pop` makes a Poisson analysis, with any covariates
        and census dates, and `ctl` a Bernoulli one.
    longlat : bool
        The coordinates are latitude then longitude, and not Cartesian.
    start, end : int or str, optional
        The study period, as years or dates; by default the whole years that the cases span. A
        year of two digits takes its century from them, and without them is in the 1900s.

    Returns
    -------
    DataFrame
        By location: ``x`` and ``y`` (longitude first), ``cases``, ``population`` (the mean over the
        period, or cases plus controls), ``expected`` (adjusted for covariates), and ``at_risk``,
        the population as adjusted. Scan with ``pop=table.at_risk`` to bound zones as SaTScan does.
        ``attrs["type"]`` is "poisson" or "binomial". Locations that share a point are one row, and
        ``attrs["merged"]`` lists their ids. With `longlat`, ``attrs["earth"]`` makes a scan of
        ``table[["x", "y"]]`` measure on SaTScan's sphere. ``attrs["read"]`` is a dict that says
        what was read: the totals, and the rules that were applied.

    Examples
    --------
    >>> for kind, text in {"cas": "a 2\\nb 0", "ctl": "a 1\\nb 5", "geo": "a 0 0\\nb 1 0"}.items():
    ...     _ = (tmp_path / f"study.{kind}").write_text(text)
    >>> ar.read_satscan(tmp_path / "study.cas").population.to_dict()
    {'a': 3.0, 'b': 5.0}
    """
    files = satscan_files(cas, geo, pop, ctl)
    with taking_notes():
        table = _locations(files, longlat, start, end, encoding)
        read = account(len(table), table.cases.sum(), table.population.sum())
    table.attrs["read"] = asdict(read)
    table.attrs["type"] = "poisson" if "pop" in files else "binomial"
    if longlat:
        table.attrs["earth"] = "satscan"
    return table


def satscan_files(cas: Any, geo: Any, pop: Any, ctl: Any) -> dict[str, Any]:
    """Return the files of an analysis by kind, finding those not given beside the case file."""
    path = as_path(cas)
    beside = {
        kind: path.with_suffix(f".{kind.upper() if path.suffix.isupper() else kind}")
        for kind in ("geo", "pop", "ctl")
    }
    given = {kind: file for kind, file in (("pop", pop), ("ctl", ctl)) if file is not None}
    given = given or {kind: beside[kind] for kind in ("pop", "ctl") if beside[kind].exists()}
    if not path.exists():
        raise InputError(f"cannot read {cas}: there is no such file")
    if len(given) != 1:
        raise InputError(
            f"{cas} needs either a population file ({either('pop', '--pop-file')}) or a control "
            f"file ({spelt('ctl')}); found {len(given)}"
        )
    return {"cas": cas, "geo": geo or beside["geo"], **given}
