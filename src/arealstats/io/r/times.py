"""R's ``Date``, ``POSIXct`` and ``POSIXlt`` as pandas' times, on the days that R shows."""

import os
import re
from contextlib import suppress
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.types import Floats
from arealstats.core.wording import counted
from arealstats.io.r.values import RValue

_DAY = 86400.0  # seconds
_FIRST, _AFTER = -719162 * _DAY, 2932897 * _DAY  # the years 1 to 9999, in seconds from 1970


def _clock(seconds: Floats, what: str) -> pd.DatetimeIndex:
    """Convert seconds from 1970 to times without a zone, to the microsecond."""
    known = (seconds >= _FIRST) & (seconds < _AFTER)
    if beyond := int((~known & ~np.isnan(seconds)).sum()):
        announce(
            "impossible dates missing",
            f"{what} has {counted(beyond, 'date')} outside the years 1 to 9999, read as missing",
        )
    whole, fraction = np.divmod(np.where(known, seconds, 0.0), 1)
    ticks = whole.astype(np.int64) * 10**6 + np.rint(fraction * 1e6).astype(np.int64)
    return pd.DatetimeIndex(ticks.view("datetime64[us]")).where(known)


def _named_zone(name: str) -> tzinfo | None:
    if offset := re.fullmatch(r"[A-Za-z]{3,}([-+]?\d\d?)", name):
        name = f"Etc/GMT{int(offset[1]):+}"  # for R too, UTC+3 is three hours behind Greenwich
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(name)
    return None


def _local_zone() -> tzinfo | str:
    """Return this computer's zone, by its name if it has one, since only that can be saved."""
    name = os.environ.get("TZ", "").lstrip(":") or os.path.realpath("/etc/localtime")
    return _named_zone(name.rpartition("zoneinfo/")[2]) or "tzlocal()"


def _stated_zone(value: RValue) -> str:
    names = value.attr("tzone")
    return "" if names is None or not len(names) else names[0] or ""


def _instants(value: RValue, what: str) -> pd.DatetimeIndex:
    times, name = _clock(value.data.astype(float), what).tz_localize("UTC"), _stated_zone(value)
    remedy = 'in R, set attr(x, "tzone") to a name such as "Europe/Berlin", or save as.Date(x, tz)'
    if name:
        if zone := _named_zone(name):
            return times.tz_convert(zone)
        announce(
            "time zone assumed",
            f"{what} has the time zone {name!r}, which is not known here, so its times are in UTC "
            f"and may fall on another day; {remedy}",
        )
        return times
    times = times.tz_convert(_local_zone())
    shown = times.dropna().tz_localize(None)
    if (shown != shown.normalize()).any():  # times that are all midnights confirm the zone
        announce(
            "time zone assumed",
            f"{what} has no time zone, so as in R its times are this computer's "
            f"({times.dropna()[0].tzname()}), and may fall on another day than where they were "
            f"saved; {remedy}",
        )
    return times


def _from_fields(value: RValue, what: str) -> pd.DatetimeIndex:
    """Convert a ``POSIXlt``. Its fields may be short, or out of range as after ``x$mday + 40``."""
    fields = [value.items[name].data for name in ("year", "mon", "mday", "hour", "min", "sec")]
    length = max(map(len, fields))
    year, month, day, hour, minute, second = (np.resize(f, length).astype(float) for f in fields)
    months = (year - 70) * 12 + month  # R counts years from 1900 and months from 0
    starts = np.nan_to_num(months).astype(np.int64).view("datetime64[M]").astype("datetime64[D]")
    days = np.where(np.isnan(months), np.nan, starts.astype(np.int64) + day - 1)
    clock = _clock(days * _DAY + hour * 3600 + minute * 60 + second, what)
    # The fields are the clock's own, so the day is right even where the zone is not known.
    zone = _named_zone(_stated_zone(value)) or _local_zone()
    summer = np.resize(value.items["isdst"].data, length) > 0
    return clock.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")


def is_time(value: RValue) -> bool:
    """Tell whether a value holds dates or times."""
    return not {"Date", "POSIXct", "POSIXlt"}.isdisjoint(value.classes)


def times_of(value: RValue, what: str) -> pd.DatetimeIndex:
    """Convert dates, or times with their zone. `what` names the value in any warning."""
    if "POSIXlt" in value.classes:
        return _from_fields(value, what)
    if "POSIXct" in value.classes:
        return _instants(value, what)
    return _clock(value.data.astype(float) * _DAY, what)
