"""Whether a study's distances are measured on the earth, or in the plane."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from arealstats.core.errors import either, spelt, warn
from arealstats.core.geometry.coords import (
    as_points,
    is_geographic,
    is_on_the_globe,
    known_crs,
    looks_like_degrees,
)
from arealstats.io.study.options import given
from arealstats.io.study.study import Study


def in_degrees(study: Study, **lengths: object) -> bool:
    """Tell whether to measure on the earth: as `study.longlat` says, or else as the CRS does.

    `lengths` are the options, such as a radius, whose unit depends on the answer.
    """
    if study.longlat is not None:
        return study.longlat
    places = study.coords
    crs = known_crs(getattr(places, "crs", None))
    degrees, planar = spelt("longlat", True), either("longlat=False", "--planar")
    if is_on_the_globe(places):
        for name in given(lengths):
            warn(
                f"the map's CRS is geographic, so {spelt(name)} is in kilometres; {degrees} "
                f"confirms that, and {planar} takes degrees"
            )
        return True
    if is_geographic(crs):
        warn(
            "the map's CRS is geographic, but its coordinates cannot be degrees, so they are used "
            f"as planar; set the right CRS, or pass {planar}"
        )
    elif crs is None and looks_like_degrees(as_points(places, spatial=True)):
        warn(
            f"the coordinates look like degrees but are used as planar; pass {degrees} if they "
            f"are degrees, or {planar} if not"
        )
    return False


@contextmanager
def measuring(study: Study) -> Iterator[None]:
    """Within this block, give no warning about degrees if the user has chosen the plane."""
    if study.longlat is not False:
        yield
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the coordinates are degrees")
        yield
