"""The range of numbers or codes that a label covers, such as "0-14" or "Neoplasms (C00-D48)"."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from arealstats.io.breakdowns.label_meanings import folded_words

_NUMBER = r"(\d+(?:\.\d+)?)"
_BETWEEN = re.compile(rf"{_NUMBER} ?(?:-|–|to|a|bis(?: unter)?|tot) ?[a-z]?{_NUMBER}")
_CODES = r"([A-Z]?\d{1,3})(?: ?[-–] ?([A-Z]?\d{1,3}))?"
_CODES_FIRST, _CODES_LAST = re.compile(rf"{_CODES}(?:$|[\s:]+\D)"), re.compile(rf"\({_CODES}\)$")
_AND_ABOVE = re.compile(r"\+|>=?|≥|\b(?:ge|over|older|above|plus|more|mais|mas|mehr|alter|oltre)\b")
_BELOW = re.compile(r"<=?|≤|\b(?:lt|under|less|below|menor|menos|moins|unter)\b")
# The units of infants' ages, as `_band` leaves them: without a final s. Years leave no unit.
_SHORT_UNIT = re.compile(
    r"h|hour|hora|heure|stunden?|d|day|dia|jour|tagen?|giorni|dagen|w|wk|week|semana|semaine|"
    r"wochen?|settimane|weken|m|mo|month|me|mese|mesi|moi|monaten?|monat|maanden"
)
_FILLERS = re.compile(
    r"\b(?:y|years?|yrs?|ans?|anos?|jahren?|anni|aged?|and|or|than|de|e|et|ou|und)\b"
)


class Band(NamedTuple):
    """The numbers that a label covers. Only bands with the same `unit` can be compared."""

    low: float
    high: float
    unit: str

    def overlaps(self, other: "Band") -> bool:
        """Tell whether two bands share more than an end, as 0-5 and 5-10 do not."""
        if self.unit != other.unit:
            return False
        first, second = sorted((self, other), key=lambda band: (band.low, -band.high))
        return second.low < first.high

    def holds(self, other: "Band") -> bool:
        """Tell whether another band lies within this one."""
        return self.unit == other.unit and self.low <= other.low and other.high <= self.high


def _band(label: str) -> Band | None:
    text = folded_words(label)
    numbers = [float(found) for found in re.findall(_NUMBER, text)]
    rest = re.sub(_NUMBER, " ", _BETWEEN.sub(" ", text))
    above, below = _AND_ABOVE.search(rest), _BELOW.search(rest)
    rest = _FILLERS.sub(" ", _BELOW.sub(" ", _AND_ABOVE.sub(" ", rest)))
    unit = " ".join(word.removesuffix("s") or word for word in re.findall(r"[^\W\d]+", rest))
    if len(numbers) == 2 and _BETWEEN.search(text):
        return Band(numbers[0], numbers[1], unit)
    if len(numbers) != 1 or re.fullmatch(r"99\d*|888|-\d+", text):  # codes for unknowns
        return None
    if above:  # "over 85" may stand beside 85 itself
        return Band(math.nextafter(numbers[0], math.inf), math.inf, unit)
    return Band(0 if below else numbers[0], numbers[0], unit)


def _codes(label: str) -> Band | None:
    """Return the codes of a classification that stand before a name, or in brackets after it."""
    match = _CODES_FIRST.match(label) or _CODES_LAST.search(label)
    if match is None:
        return None
    first, last = (
        1000 * ord(code[0]) + int(code[1:]) if code[0].isalpha() else int(code)
        for code in (match[1], match[2] or match[1])
    )
    return Band(first, last, "code")


def bands(labels: Sequence[str]) -> dict[int, Band]:
    """Return the band of each label that has one, by the label's position.

    A column without a range has none. Nor has one with a label such as 2-1, which is a code.
    Names such as "Neoplasms (C00-D48)" have the band of their codes.

    >>> [band[:2] for band in bands(["<5", "5 to 64 years", "unknown"]).values()]
    [(0, 5.0), (5.0, 64.0)]
    """
    found = {k: band for k, label in enumerate(labels) if (band := _band(label))}
    units = {"" if _SHORT_UNIT.fullmatch(band.unit) else band.unit for band in found.values()}
    if 2 * len(units) > len(found) + 1:  # the words are names, and no unit such as years
        found = {k: band for k, label in enumerate(labels) if (band := _codes(label))}
    widths = [band.high - band.low for band in found.values()]
    return found if widths and min(widths) >= 0 and max(widths) > 0 else {}
