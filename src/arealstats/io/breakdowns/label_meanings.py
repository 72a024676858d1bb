"""What a label says: that it is a total, a spare code or a period."""

import re
from collections.abc import Sequence

from arealstats.core.columns.headings import unaccented

_WORDS_FOR_TOTAL = r"totals?|totale|totaal|totais|summe|gesamt|insgesamt|overall"
# The name of a row of totals, among the names of places. Arrow matches it on a column's raw text.
TOTAL_LABEL = (
    rf"(?i:(?:grand |sub-?)?(?:{_WORDS_FOR_TOTAL}|all areas)"
    r"(?: (?:geral|general|général))?[ :.*]*)"
)
# The other patterns are for a class, such as a sex, whose counts are then checked. They can afford
# more words, and are matched on the text that `folded_words` returns.
_TOTAL = rf"(?:grand |sub-?)?(?:{_WORDS_FOR_TOTAL}|totalt)"
_ALL = r"all|both|ensemble|tous|toutes|alle|beide|todos|todas|ambos|tutti|tutte"
_PLAINLY_A_TOTAL = re.compile(
    rf"{_TOTAL}(?: geral| general)?|(?:all|both)(?: (?!others?$)\w+)?|{_ALL}|persons|zusammen|"
    r"ambos (?:os )?sexos|(?:les )?deux sexes|tous (?:les )?ages|ogolem|razem|celkem|yhteensa|"
    r"i alt|всего|итого|合计|总计|総数|合計"
)
_PERHAPS_A_TOTAL = re.compile(rf"t|tot|tt|mf|hf|hm|btsx|any|(?:{_TOTAL}|{_ALL})\b.*|.*\b{_TOTAL}")
_THE_REST = re.compile(
    r"\w+ (?:\w{1,3} )?(?:others?|remaining|demas|otr[oa]s|outr[oa]s|demais|restantes|autres?|"
    r"anderen?|ubrigen?|sonstigen?|altr[ie]|overige)\b"
)
_WITH_A_YEAR = re.compile(r"(?:19|20)\d\d(?:\D.*|\d\d|\d{4})?|.*\D(?:19|20)\d\d")


def folded_words(label: str) -> str:
    """Return a label's words in lower case, without accents, and with single spaces."""
    return " ".join(unaccented(label).casefold().replace("_", " ").split())


def plain(label: str) -> str:
    """Reduce a label to what is left without its case, accents and spacing.

    >>> plain("Não  Branca"), plain("0 - 4"), plain("1 12")
    ('naobranca', '0-4', '1 12')
    """
    return re.sub(r"(?<!\d) | (?!\d)", "", folded_words(label))


def is_total_label(cell: str) -> bool:
    """Tell whether a cell, such as "Grand total", calls its row or its column a total."""
    return bool(re.fullmatch(TOTAL_LABEL, cell))


def is_plainly_a_total(label: str) -> bool:
    """Tell whether a label, such as "Both sexes", can hardly be anything but a total."""
    return bool(_PLAINLY_A_TOTAL.fullmatch(folded_words(label).strip(" :.*")))


def is_perhaps_a_total(label: str, labels: Sequence[str]) -> bool:
    """Tell whether a label, such as "T" or "Total hip replacement", may or may not be a total."""
    if label.casefold() == "t":
        letters = {other.casefold() for other in labels}
        if "f" in letters and not letters & {"m", "h"}:  # true and false, not a sex
            return False
    if _THE_REST.match(folded_words(label)):  # "All other causes", "Todas las demás causas"
        return False
    return bool(_PERHAPS_A_TOTAL.fullmatch(folded_words(label).strip(" :.*")))


def is_spare_code(label: str) -> bool:
    """Tell whether a label is a code such as 0 or 99, which tables give to totals and unknowns."""
    return bool(re.fullmatch(r"0+|9{2,}", label))


def holds_a_year(label: str) -> bool:
    """Tell whether a label, such as 2021, "2019/20" or "FY 2020", starts or ends with a year.

    It need not be a date that can be read, as it must be for `row_comparison.is_date`.
    """
    return bool(_WITH_A_YEAR.fullmatch(label))
