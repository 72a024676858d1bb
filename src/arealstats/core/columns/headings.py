"""What the name of a column suggests that it holds, in several languages."""

import re
import unicodedata

_AGE = r"ages?|age(?:gro?u?p|band|class|cat)\w*|idade|edad|eta|alter|alters\w+|etaria|leeftijd"
_CLASS_OF_PEOPLE = (
    rf"{_AGE}|sexe?|sexo|sesso|gender|genero|geschlecht|geslacht|race|raca|raza|ethnic\w*|etnia"
)
_COUNTS = (
    r"n|cases?|counts?|deaths?|events|observed|obs|casos|cas|casi|obitos|mortes|muertes|deces|"
    r"falle|patients|admissions|number|num"
)
_UNITS_OF_TIME = {
    "week": r"\w*weeks?|semanas?|semaine|settimana|\w*woche|vecko\w*",
    "month": r"\w*months?|mes|mese|mois|\w*monat|maand",
    "quarter": r"\w*quarters?|qtr|quartal|trimestre|kwartaal",
    "year": r"\w*years?|yr|anos?|anio|anno|annee|an|\w*jahr|jaar",
    "day": r"dates?|days?|dia|jour|\w*datum|fecha|period[eo]?|time|season",
}
_SHORT_FOR_A_WEEK = r"wk|ew|se|sem|kw"  # in a column of dates; elsewhere "se" is a standard error
_ENDING = r"\w*ending|\w*ended|(?:week|period|month)?end(?:date)?|until|fin|fim|ende|bis"
_CDC_WEEKS = r"mmwr\w*|epi\w*|se|ew"
# The combining marks of European scripts. In Japanese or Hindi, a mark makes another syllable.
ACCENTS = "".join(map(chr, range(0x300, 0x370)))


def unaccented(text: str) -> str:
    """Remove the accents of Latin letters. In other scripts a mark makes another letter.

    >>> unaccented("São Brás")
    'Sao Bras'
    """
    if text.isascii():
        return text
    apart = unicodedata.normalize("NFD", text)
    return unicodedata.normalize("NFC", re.sub(f"(?<=[A-Za-z])[{ACCENTS}]+", "", apart))


def has_word(heading: str, pattern: str) -> bool:
    """Tell whether a word of a heading matches a pattern in lower case.

    >>> has_word("TotalPop2020", "pop"), has_word("poplars", "pop")
    (True, False)
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented(heading))
    return any(re.fullmatch(pattern, word) for word in re.findall(r"[a-z]+", spaced.casefold()))


def names_a_count(heading: str) -> bool:
    """Tell whether a heading, such as ``deaths``, suggests a column of counts."""
    return has_word(heading, _COUNTS)


def names_a_class_of_people(heading: str) -> bool:
    """Tell whether a column, such as sex, divides the population and not only the cases."""
    return has_word(heading, _CLASS_OF_PEOPLE)


def names_a_time(heading: str) -> bool:
    """Tell whether a column is named for a date or a period. "Age in years" is not."""
    return has_word(heading, "|".join(_UNITS_OF_TIME.values())) and not has_word(heading, _AGE)


def unit_named(heading: str) -> str | None:
    """Return the unit that a column of dates is named for; for "year_week" that is the week."""
    if has_word(heading, _SHORT_FOR_A_WEEK):
        return "week"
    return next((unit for unit, words in _UNITS_OF_TIME.items() if has_word(heading, words)), None)


def names_an_end(heading: str) -> bool:
    """Tell whether a name, such as "week_ending", says that its dates end their periods."""
    return has_word(heading, _ENDING)


def names_cdc_weeks(heading: str) -> bool:
    """Tell whether a name, such as "MMWR week", speaks of weeks that start on Sunday."""
    return has_word(heading, _CDC_WEEKS)
