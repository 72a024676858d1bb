"""Arguments that a call in R does not show, and that the same call in Python must be given.

R takes some from its global options, from the class of an argument, or from its own version.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.core.geometry.coords import is_geographic
from arealstats.crosscheck.differences.local import LENIENT_WITH_ISLANDS
from arealstats.migrate.expressions import Code
from arealstats.migrate.like_r.results import after_local_c_perm
from arealstats.migrate.objects import Objects
from arealstats.migrate.watching import Note

FIXED_SNAP = float(np.sqrt(np.finfo(float).eps))  # R's snap, where it does not go by the CRS


@dataclass(frozen=True)
class Draft:
    """A call in R, and the `codes` of its arguments in Python so far, by parameter."""

    note: Note
    function: Callable[..., object]
    objects: Objects
    codes: dict[str, Code]

    @property
    def is_before_spdep_1_3(self) -> bool:
        """Whether the script ran on spdep 1.1 or 1.2."""
        return self.note.version.startswith(("1.1", "1.2"))

    def supply(self, name: str, value: str | bool) -> None:
        """Add an argument, if the function takes it and the script did not give it."""
        if name in inspect.signature(self.function).parameters:
            self.codes.setdefault(name, Code.literal(value))


def _follow_global_options(call: Draft) -> None:
    """Pass on R's options for islands and for s2, and draw no figure."""
    settings, codes = call.note.settings, call.codes
    places = next((codes[name].value for name in ("pl", "x", "coords") if name in codes), None)
    on_globe = getattr(getattr(places, "crs", None), "is_geographic", False)
    if settings.get("zero_policy"):
        call.supply("zero_policy", True)
    if on_globe and not settings.get("s2", True):
        call.supply("use_s2", False)
    call.supply("plot", False)


def _leave_out_dropped_areas(call: Draft) -> None:
    """Leave out of the weights the areas that a fit dropped, as R does."""
    codes, argument = call.codes, call.note.arguments["model"]
    model, listw = codes["model"].value, codes.get("listw")
    rows = len(model.residuals if isinstance(model, ar.GlmFit) else model[0])
    if listw is not None and rows < len(listw.value):
        dropped = call.objects.value(argument)["dropped"]
        is_kept = ~np.isin(np.arange(len(listw.value)) + 1, dropped)
        kept = call.objects.data(argument, is_kept, "kept", "kept")
        smaller = ar.subset_listw(listw.value, kept.value)
        codes["listw"] = Code(smaller, "ar.weights.subset_listw({}, {})", (listw, kept))


def _measure_gcdist_on_globe(call: Draft) -> None:
    """smerc's ``gcdist`` is `gedist` with ``longlat=True``."""
    if call.note.name == "gcdist":
        call.supply("longlat", True)


def _keep_header_of_links(call: Draft) -> None:
    """R writes links under the header of the file that they were read from."""
    header = call.objects.raw(call.note.arguments["sn"].object).attrs.get("GeoDa")
    known = {} if header is None else header.plain()
    for name in ("shpfile", "ind"):
        if name in known and known[name][0] is not None:
            call.supply(name, known[name][0])


def _allow_islands_before_1_3(call: Draft) -> None:
    """Before 1.3, spdep's conversions to weights always allowed islands."""
    if call.is_before_spdep_1_3:
        call.supply("zero_policy", True)


def _allow_islands(call: Draft) -> None:
    """R goes on with an island where the Python function needs `zero_policy`."""
    codes = call.codes
    listw = codes["listw" if "listw" in codes else "x"].value
    policy = codes["zero_policy"].value if "zero_policy" in codes else listw.zero_policy
    if listw.neighbours.islands.any() and not policy:
        codes["zero_policy"] = Code.literal(True)


def _drop_ignored_iseed(call: Draft) -> None:
    """Before 1.3, ``localC_perm`` ignored `iseed` for several variables."""
    if call.is_before_spdep_1_3 and np.ndim(call.codes["x"].value) > 1:
        call.codes.pop("iseed", None)


def _drop_ignored_criteria(call: Draft) -> None:
    """When R goes on from an earlier zoning, it keeps the criteria of that zoning."""
    if isinstance(call.codes["edges"].value, ar.Zoning):
        call.codes.pop("crit", None)
        call.codes.pop("vec_crit", None)


def _drop_ignored_labels(call: Draft) -> None:
    """Unless there is one label for each area, R labels the areas by their ids."""
    labels, listw = call.codes.get("labels"), call.codes["listw"]
    if labels is None or isinstance(labels.value, bool):
        return
    if np.size(labels.value) != len(listw.value):
        del call.codes["labels"]


def _fixed_snap_matters(call: Draft) -> bool:
    given = {name: code.value for name, code in call.codes.items()}
    with silenced():
        return call.function(**given) != call.function(**given, snap=FIXED_SNAP)


def _use_fixed_snap(call: Draft) -> None:
    """R has a fixed snap for a map of sp's, and had it for any map before spdep 1.3-6."""
    settings = call.note.settings
    if "snap" in call.codes or settings["snap_by_crs"]:
        return
    if settings.get("sp") or _fixed_snap_matters(call):
        call.codes["snap"] = Code.literal(FIXED_SNAP)


def _measure_as_sp_does(call: Draft) -> None:
    """sp has a formula of its own for the ellipsoid, which bare coordinates get here."""
    codes = call.codes
    if not call.note.settings.get("sp") or "longlat" in codes:
        return
    places = codes["x"].value
    if is_geographic(places.crs) and (places.geom_type == "Point").all():
        xy = places.get_coordinates().to_numpy()
        codes["x"] = codes["x"].then("{}.get_coordinates().to_numpy()", xy)
        codes["longlat"] = Code.literal(True)
        codes.pop("use_s2", None)


# Each adjustment, and the Python functions that need it.
_BY_FUNCTION: dict[Callable[[Draft], None], tuple[str, ...]] = {
    _measure_gcdist_on_globe: ("gedist",),
    _keep_header_of_links: ("write_sn2gwt",),
    _allow_islands_before_1_3: ("mat2listw", "sn2listw"),
    _allow_islands: (*LENIENT_WITH_ISLANDS, "spautolm"),
    _drop_ignored_iseed: ("local_c_perm",),
    _drop_ignored_criteria: ("skater",),
    _drop_ignored_labels: ("moran_plot",),
    _use_fixed_snap: ("poly2nb",),
    _measure_as_sp_does: ("nb2listwdist",),
}


def adjust(call: Draft) -> None:
    """Add to a call's arguments, or take from them, until it asks Python what R was asked."""
    _follow_global_options(call)
    if "model" in call.codes and not isinstance(call.codes["model"].value, ar.SpatialModel):
        if isinstance(call.codes["model"].value, ar.GlmFit):
            call.codes.pop("resfun", None)  # its residuals are already of the kind that was asked
        _leave_out_dropped_areas(call)
    for adjustment, functions in _BY_FUNCTION.items():
        if call.function.__name__ in functions:
            adjustment(call)


def seed_of_call(call: Draft, stream: Code) -> Code:
    """Return the stream from which R drew a call's answer.

    Given a plain list, ``localC_perm`` simulates twice and returns the second simulation. A
    `stream` without a value is only a name in a translation, and is moved when that is run.
    """
    if call.note.listed != "localC_perm" or "iseed" in call.codes:
        return stream
    x = call.objects.raw(call.note.arguments["x"].object)
    if not isinstance(x.data, list) or "data.frame" in x.classes:
        return stream
    parameters = inspect.signature(after_local_c_perm).parameters
    codes = {name: code for name, code in call.codes.items() if name in parameters}
    codes["seed"] = stream
    if stream.value is not None:
        after_local_c_perm(**{name: code.value for name, code in codes.items()})
    words = ", ".join(f"{name}={{}}" for name in codes)
    return Code(stream.value, f"r.after_local_c_perm({words})", tuple(codes.values()))
