"""The scans whose rows stay apart: dated cases, values, and SaTScan's studies."""

import inspect
from dataclasses import dataclass, replace
from typing import Any, cast

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.calls import changed, given, refuse
from arealstats.cli.inputs import Linking
from arealstats.cli.row_results import Scanned
from arealstats.cli.satscan import SatScan
from arealstats.cli.source import Source
from arealstats.cli.timing import Timing
from arealstats.core.account import announce, taking_notes
from arealstats.core.errors import InputError

_OF_VALUES = ("normal", "exponential", "ordinal", "multinomial")
_IN_TIME = ("spacetime", "temporal")
BY_ROW = {name: f"{name}_scan_test" for name in (*_IN_TIME, *_OF_VALUES)}
_MODELS = {"binomial": "bernoulli"}
_AREA, _COUNT, _CONTROLS = "\0area", "\0count", "\0controls"  # which no file's column is called


@dataclass(frozen=True)
class RowScan:
    """A command's options. `flags` are those of the scan itself."""

    source: Source
    timing: Timing
    satscan: SatScan
    linking: Linking
    method: str
    var: str | None
    flags: dict[str, Any]

    @property
    def _is_study(self) -> bool:
        return self.source.file.suffix.lower() == ".prm"

    def applies(self) -> bool:
        """Tell whether the options ask for such a scan."""
        if self._is_study or self.timing.date or self.method in _IN_TIME:
            return True
        if timed := [*map(o.spelt, changed(self.timing))]:
            raise InputError(f"{' and '.join(timed)} can only be used with --date")
        return self.method in BY_ROW

    def run(self, cl: Any) -> Scanned:
        """Read the files, and scan."""
        if self._is_study:
            return self._study(cl)
        if self.method in _IN_TIME and self.timing.date is None:  # the headings may be the dates
            return replace(self, timing=replace(self.timing, date="date")).run(cl)
        with taking_notes():
            return self._tables(cl)

    def _tables(self, cl: Any) -> Scanned:
        if self.source.file.suffix.lower() == ".cas":
            raise InputError("to scan SaTScan's files in time, or their values, give the .prm file")
        method = "spacetime" if self.method == "circular" else self.method
        if method not in BY_ROW:
            raise InputError(f"the method {method} does not take --date; the circular scan does")
        function, of_values = getattr(ar, BY_ROW[method]), method in _OF_VALUES
        if of_values and not self.var:
            raise InputError(f"the method {method} needs --var")
        accepted = inspect.signature(function).parameters
        options = self.flags | changed(self.timing, self.satscan, self.linking)
        options.pop("drop_undated", None)  # which is for the reader
        unused = ["pop", "pop_data", "strata", "ex", "per"] if of_values else ["ex", "per"]
        own = () if of_values else ("type", "pop_date")
        refused = [name for name in options if name not in (*accepted, *own)]
        refused += [name for name in unused if getattr(self.source, name)]
        refuse(f"the method {method}", refused + ["var"] * bool(self.var and not of_values))
        source, areas, rows, people = self._read(of_values)
        if of_values:
            arguments = self._values(method, areas.index, rows, options)
        else:
            arguments = self._counts(areas.index, rows, people, options, method == "temporal")
        if method == "temporal":
            scan = function(**arguments, cl=cl)
            if source.id is not None:
                scan = replace(scan, read=replace(scan.read, areas=len(areas)))
            return Scanned(scan, source.files)
        longlat = source.in_degrees(areas, max_radius=options.get("max_radius"))
        scan = function(source.coords(areas)[1], **arguments, longlat=longlat, cl=cl)
        return Scanned(scan, source.files, source.geometry(areas), source.names(areas))

    def _study(self, cl: Any) -> Scanned:
        from arealstats.io.satscan.study import run_study

        others = given({"var": self.var, "method": (self.method != "circular") or None})
        others |= self.flags | changed(self.source, self.timing, self.satscan, self.linking)
        refuse(
            "a parameter file holds its own settings, and",
            [name for name in others if name not in ("file", "encoding", "nsim", "seed")],
        )
        nsim, seed = self.flags.get("nsim"), self.flags.get("seed")
        run = run_study(self.source.file, nsim, seed, cl, self.source.encoding)
        scan, geometry = run.scan, None
        if scan.coords is not None:
            import geopandas

            crs = "EPSG:4326" if scan.longlat else None
            geometry = geopandas.GeoSeries.from_xy(*scan.coords.T, index=scan.labels.index, crs=crs)
        return Scanned(scan, run.files, geometry, None, run.merged, run.printed)

    def _read(self, of_values: bool) -> tuple[Source, Any, Any, Any]:
        """Return the options as they apply, the areas, and the rows of cases and of people."""
        from arealstats.core.columns.populations import Repeats
        from arealstats.io.formats.opening import Dialect
        from arealstats.io.study.areas import read_study
        from arealstats.io.study.joining import GapPolicy
        from arealstats.io.study.request import Request
        from arealstats.io.tables.selection import conditions

        s, t = self.source, self.timing
        if s.cases is None:
            s = replace(s, count=True, cases="individuals" if of_values else "cases")
        needed = [t.date, self.var, t.controls, self.flags.get("censored"), *(s.strata or ())]
        apart = [name for name in (*needed, t.pop_date) if name]
        request = Request(
            id=s.id, data_id=s.data_id, pop_id=s.pop_id, numeric=(), counts=(), cases=s.cases,
            pop=s.pop, x=s.x, y=s.y, strata=(), sum=s.sum, count=s.count, apart=apart,
            covariates=s.strata or (), date=t.date, pop_date=t.pop_date,
            repeats=cast("Repeats | None", s.repeats),  # which Request checks
        )  # fmt: skip
        areas, parts = read_study(
            (s.file, s.data, s.pop_data),
            request,
            conditions(s.where),
            GapPolicy(s.missing_zero, s.drop_unmatched, t.drop_undated),
            s.layer,
            Dialect(s.sheet, s.encoding, s.sep, s.decimal, s.header),
        )
        rows = next(part for part in parts if part.needs.cases)
        if rows.needs.count and self.source.cases is None and not of_values:
            announce(
                "rows counted",
                "each row was counted as one case; if a column holds counts, give --cases",
            )
        for name in filter(None, needed):
            rows.table.find(name)
        if s.id is None and s.at_points(areas):
            places = areas[s.x].astype(str) + " " + areas[s.y].astype(str)
            areas = areas.set_axis(places.rename("place")) if places.is_unique else areas
        return s, areas, rows.reported(), next((part for part in parts if part.needs.pop), None)

    def _values(self, method: str, ids: Any, rows: Any, options: dict[str, Any]) -> dict[str, Any]:
        name = {"normal": "values", "exponential": "times"}.get(method, "categories")
        read = rows.texts if method == "multinomial" else rows.numbers
        arguments = {name: read(self.var), "area": ids[rows.areas], "count": rows.cases()}
        if "date" in options:
            arguments["date"] = rows.texts(options["date"]).rename(options["date"])
        if "censored" in options:
            arguments["censored"] = rows.numbers(options["censored"])
        return options | arguments

    def _counts(
        self, ids: Any, rows: Any, people: Any, options: dict[str, Any], temporal: bool
    ) -> dict[str, Any]:
        import numpy as np
        import pandas as pd

        from arealstats.core.columns.populations import check_people

        date, strata = options["date"], list(self.source.strata or ())
        census, kind = options.pop("pop_date", None), options.pop("type", None)
        cases = pd.DataFrame({name: rows.texts(name) for name in (date, *strata)})
        cases[_AREA], cases[_COUNT] = ids[rows.areas], rows.cases()
        arguments = {"cases": cases, "count": _COUNT, "covariates": strata}
        if model := _MODELS.get(kind, kind):
            arguments |= {} if temporal and model != "permutation" else {"model": model}
        if "controls" in options:
            cases[_CONTROLS] = rows.numbers(options["controls"], counts=True)
        elif model == "bernoulli":
            if (
                people is None
                or people.needs != rows.needs
                or rows.needs.count
                or options.get("cumulative")
            ):
                raise InputError(
                    "--type binomial needs --controls, or --pop beside each date's new cases"
                )
            first, sizes = rows.people([date])
            ill = cases.groupby([_AREA, date], sort=False)[_COUNT].sum().to_numpy()
            cases[_CONTROLS], people = 0.0, None
            cases.loc[first, _CONTROLS] = sizes - ill
        arguments |= {"controls": _CONTROLS} if _CONTROLS in cases else {}
        if people is not None:
            dated = [census or date] * bool(census or people.table.has(date))
            first, sizes = people.people([*dated, *strata])
            own_cases = np.bincount(rows.areas, cases[_COUNT], len(ids))[people.areas[first]]
            check_people(repr(people.needs.pop), sizes, own_cases, ids[people.areas[first]])
            keys = dict(zip([date] * len(dated) + strata, dated + strata, strict=True))
            table = {name: people.texts(column)[first] for name, column in keys.items()}
            table |= {"pop": sizes} | ({} if temporal else {_AREA: ids[people.areas[first]]})
            arguments["pop"] = pd.DataFrame(table) if len(table) > 1 else None
        if temporal and "model" in arguments:
            raise InputError("the permutation model needs places; leave out --method temporal")
        return options | arguments | {"area": _AREA}
