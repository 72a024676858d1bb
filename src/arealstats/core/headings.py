"""What the name of a column suggests that it holds, in several languages."""

import re
import unicodedata

_AGE = r"ages?|age(?:gro?u?p|band|class|cat)\w*|idade|edad|eta|alter|alters\w+|etaria|leeftijd"
_CLASS_OF_PEOPLE = (
    rf"{_AGE}|sexe?|sexo|sesso|gender|genero|geschlecht|geslacht|race|raca|raza|ethnic\w*|etnia"
)
_TIME = (
    r"years?|yr|ano|anio|anno|annee|an|jahr|jaar|dates?|fecha|datum|days?|dia|jour|"
    r"weeks?|epiweek|semana|semaine|woche|months?|mes|mese|mois|monat|quarter|trimestre|quartal|"
    r"period|periode|periodo|time|season"
)


def unaccented(text: str) -> str:
    """Remove the accents of Latin letters. In other scripts a mark makes another letter.

    >>> unaccented("São Brás")
    'Sao Bras'
    """
    if text.isascii():
        return text
    apart = unicodedata.normalize("NFD", text)
    return unicodedata.normalize("NFC", re.sub(r"(?<=[A-Za-z])[\u0300-\u036f]+", "", apart))


def has_word(heading: str, pattern: str) -> bool:
    """Tell whether a word of a heading matches a pattern in lower case.

    >>> has_word("TotalPop2020", "pop"), has_word("poplars", "pop")
    (True, False)
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented(heading))
    return any(re.fullmatch(pattern, word) for word in re.findall(r"[a-z]+", spaced.casefold()))


def names_a_class_of_people(heading: str) -> bool:
    """Tell whether a column, such as sex, divides the population and not only the cases."""
    return has_word(heading, _CLASS_OF_PEOPLE)


def names_a_time(heading: str) -> bool:
    """Tell whether a column is named for a date or a period. "Age in years" is not."""
    return has_word(heading, _TIME) and not has_word(heading, _AGE)
