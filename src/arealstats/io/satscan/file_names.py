"""What the name of a file in a parameter file may mean on this machine, today."""

import datetime
import re
from contextlib import suppress
from pathlib import Path, PureWindowsPath

_MONTHS = """January February March April May June July August September October November
    December"""
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"


def with_todays_date(name: str, today: datetime.date | None = None) -> str:
    """Replace SaTScan's marks for the date of the run.

    >>> with_todays_date("<B>_<y>/cases<0m><0d>.cas", datetime.date(2024, 6, 1))
    'June_2024/cases0601.cas'
    """
    today = today or datetime.date.today()
    month, weekday = _MONTHS.split()[today.month - 1], _WEEKDAYS.split()[today.weekday()]
    marks = {"b": month[:3], "B": month, "a": weekday[:3], "A": weekday}
    marks |= dict.fromkeys(("y", "year"), str(today.year))
    for word, number in (("month", today.month), ("day", today.day)):
        marks |= dict.fromkeys((word, word[0]), str(number))
        marks |= dict.fromkeys((f"0{word}", f"0{word[0]}"), f"{number:02}")
    return re.sub(
        r"<(\w+)>", lambda mark: marks.get(mark[1]) or marks.get(mark[1].lower(), mark[0]), name
    )


def from_working_folder(written: str) -> Path | None:
    """Return a path that has a folder of its own, which SaTScan takes from the working folder."""
    path = with_todays_date(written.strip('"')).replace("\\", "/")
    return Path(path) if "/" in path else None


def places_for(written: str, folder: Path) -> list[Path]:
    """List where to look for an input of the parameter file in `folder`, the stated place first.

    The others are the same path from the working folder, if it has a folder of its own; ever more
    of its last parts beside the parameter file; and its name there in other capitals.
    """
    name = with_todays_date(written.strip('"'))
    parts, stated = PureWindowsPath(name).parts, name.replace("\\", "/")
    if not parts:
        return []
    places = [folder / stated, *filter(None, [from_working_folder(written)])]
    places += [folder.joinpath(*parts[k:]) for k in range(len(parts) - 1, 0, -1)]
    with suppress(OSError):
        places += [own for own in folder.iterdir() if own.name.casefold() == parts[-1].casefold()]
    return places
