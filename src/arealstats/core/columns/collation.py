"""The order in which R sorts text, and so the levels of a factor."""

import unicodedata

_PUNCTUATION = "\t\n _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"  # in Unicode's default order


def dictionary_order(text: str) -> tuple[list[int], str, list[bool]]:
    """Return a key that sorts by letters, then by accents, then small before capital: a, A, á, b.

    That is Unicode's default order, which R follows in most locales. Punctuation comes first.
    """
    apart = unicodedata.normalize("NFD", text)
    plain = [letter for letter in apart if not unicodedata.combining(letter)]
    letters = [
        _PUNCTUATION.index(letter) if letter in _PUNCTUATION else len(_PUNCTUATION) + ord(letter)
        for letter in "".join(plain).casefold()
    ]
    return letters, apart.casefold(), [letter.isupper() for letter in plain]
