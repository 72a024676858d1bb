"""The groups of flags that say how to read a study, and how to link its areas."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.groups import changed
from arealstats.core.errors import InputError
from arealstats.io.analyses.calls import Call
from arealstats.io.satscan.recognition import is_parameter_file
from arealstats.io.study.options import refuse

if TYPE_CHECKING:
    from arealstats import NeighbourRule, Study, WeightRule


@dataclass(frozen=True)
class Source:
    """Where the areas and their data are. All but `planar` are arguments of `read_study`."""

    file: o.File
    data: o.Data = None
    id: o.Id = None
    cases: o.Cases = None
    pop: o.Pop = None
    ex: o.Ex = None
    name: o.Name = None
    per: o.Per = None
    x: o.X = None
    y: o.Y = None
    longlat: o.Longlat = False
    planar: o.Planar = False
    where: o.Where = None
    sum: o.Sum = False
    count: o.Count = False
    strata: o.Strata = None
    missing_zero: o.MissingZero = False
    pop_data: o.PopData = None
    pop_id: o.PopId = None
    data_id: o.DataId = None
    drop_unmatched: o.DropUnmatched = False
    layer: o.Layer = None
    sheet: o.Sheet = None
    encoding: o.Encoding = None
    sep: o.Sep = None
    decimal: o.Decimal = None
    repeats: o.Repeats = None
    header: o.Header = None

    def __post_init__(self) -> None:
        if self.longlat and self.planar:
            raise InputError("choose one of --longlat and --planar")
        if self.planar and is_parameter_file(self.file):  # the reader would name longlat
            refuse("a parameter file holds its own settings, and", ["planar"])

    @property
    def files(self) -> list[Path]:
        """The files that the flags name, which must not be overwritten."""
        from arealstats.io.study.from_tables import input_files

        return list(input_files(self.file, self.data, self.pop_data))

    def reader(self, **more: object) -> "Call[Study]":
        """Return the call that reads the study, with `more` arguments beside these flags."""
        options = {
            name: str(value) if isinstance(value, Path) else value
            for name, value in (changed(self) | more).items()
            if value != ""  # as from a shell variable that is not set
        }
        files = [options.pop(name) for name in ("file", "data") if name in options]
        if options.pop("planar", False):
            options["longlat"] = False
        return Call(ar.read_study, [(repr(file), file) for file in files], options)

    def read(self, **more: object) -> "Study":
        """Read the study."""
        return self.reader(**more).run()


@dataclass(frozen=True)
class Linking:
    """The fields of a `NeighbourRule`."""

    contiguity: o.Contiguity = "queen"
    rule: o.Rule = "vertices"
    snap: o.Snap = None
    knn: o.Knn = None
    distance: o.Distance = None
    w: o.W = None
    link_islands: o.LinkIslands = False

    @property
    def files(self) -> list[Path]:
        """The file of neighbours, if there is one, which must not be overwritten."""
        return [self.w] if self.w else []

    def as_rule(self) -> "NeighbourRule":
        """Return the rule that these flags give."""
        return ar.NeighbourRule(**asdict(self))


@dataclass(frozen=True)
class Weighting:
    """The fields of a `WeightRule`."""

    style: o.Style = "W"
    zero_policy: o.ZeroPolicy = False
    w_values: o.WValues = False

    def as_rule(self) -> "WeightRule":
        """Return the rule that these flags give."""
        return ar.WeightRule(**asdict(self))
