"""What the name of a column says about its dates."""

import re

# Each is sought among the words of a name, in the languages of the months' names and in Dutch.
_WORDS = {
    "week": r"\w*weeks?\w*|wk|ew|se|sem|semana\w*|semaine|settimana|\w*woche|kw",
    "month": r"\w*months?|m[eê]s|mese|mois|\w*monat|maand",
    "quarter": r"\w*quarters?|qtr|quartal|trimestre|kwartaal",
    "year": r"\w*years?|yr|anos?|años?|anno|ann[eé]e|an|\w*jahr|jaar",
    "day": r"\w*date|day|d[ií]a|jour|tag|data|\w*datum|fecha|period|time",
}
_ENDING = r"\w*ending|\w*ended|(?:week|period|month)?end(?:date)?|until|fin|fim|ende|bis"
_CDC = r"mmwr\w*|epi\w*|se|ew"


def _has(heading: object, pattern: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(heading))  # WeekEnding has two words
    return any(re.fullmatch(pattern, word) for word in re.findall(r"[^\W\d_]+", spaced.casefold()))


def unit_named(heading: object) -> str | None:
    """Return the unit of time that a name speaks of; for "year_week" that is the week."""
    return next((unit for unit, pattern in _WORDS.items() if _has(heading, pattern)), None)


def names_an_end(heading: object) -> bool:
    """Tell whether a name, such as "week_ending", says that its dates end their periods."""
    return _has(heading, _ENDING)


def names_cdc_weeks(heading: object) -> bool:
    """Tell whether a name, such as "MMWR week", speaks of weeks that start on Sunday."""
    return _has(heading, _CDC)
