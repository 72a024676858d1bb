"""The forms in which files write one id: with a prefix or a name, in parts, or in capitals."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations, pairwise, takewhile

import numpy as np
import pandas as pd

from arealstats.core.columns.headings import ACCENTS

_CODE = r"[\w.]*\d\w*"
_WITH_NAMES = {
    "the code before the name": rf"^\W?({_CODE})(?:\W*\s|[-:|_](?=[^\W\d]))",
    "the code after the name": rf"\s[(\[]?({_CODE})[)\]]?$",
}
_NAME_AFTER_A_CODE = rf"^{_CODE}[\s:|-]+([^\W\d].*)"
_LEADING_ZEROS = re.compile(r"(?<![^-])0+(?=\d+(?:-|$))")
_NO_ACCENTS = dict.fromkeys(map(ord, ACCENTS)) | str.maketrans("øłđħı’", "oldhi'")
# Between digits a gap separates numbers, and at either end a hyphen may be a sign.
_GAPS = re.compile(r"(?<=[^\d\s-])[\s-]+(?=[^\s-])|(?<=\d)[\s-]+(?=[^\d\s-])")
_MOST_PARTS = 4
_LONGEST_CODE = 20


def without_zeros(id: str) -> str:
    """Drop the leading zeros of a number, or of each number that hyphens set apart.

    >>> [without_zeros(id) for id in ("06001", "06-001", "000", "0A1")]
    ['6001', '6-1', '0', '0A1']
    """
    return _LEADING_ZEROS.sub("", id) if id.startswith("0") or "-0" in id else id


def plainly_spelt(id: str) -> str:
    """Drop what spellings of one name differ in: case, accents, and spaces or hyphens.

    The result is only a key for comparing names. So, unlike `headings.unaccented`, this also drops
    the accents of Greek and Cyrillic, and the strokes of letters such as ø and ł.

    >>> [plainly_spelt(id) for id in ("São Brás", "SAO-BRAS", "Ward 1  12")]
    ['saobras', 'saobras', 'ward1 12']
    """
    if id.isascii() and id.isalnum():  # most codes, of which a map may have 100,000
        return id.lower()
    letters = unicodedata.normalize("NFKD", id).casefold().translate(_NO_ACCENTS)
    return _GAPS.sub("", " ".join(letters.split()))


@dataclass(frozen=True)
class Step:
    """One change to a list of ids.

    Attributes
    ----------
    rule : str
        Its name in the account of what was read.
    words : str
        What was done, to follow "paired by".
    shortens : bool
        Whether it cuts off a part of the code itself.
    ends_in_word : bool
        Whether what it cuts off ends in a letter, as ``0500000US`` does, and so splits no number.
    """

    rule: str
    words: str
    shortens: bool = False
    ends_in_word: bool = False


@dataclass(frozen=True)
class Form:
    """A list of ids after some steps, with the keys by which they are compared."""

    ids: pd.Index
    steps: tuple[Step, ...] = ()

    @property
    def is_shortened(self) -> bool:
        return any(step.shortens for step in self.steps)

    @property
    def has_whole_numbers(self) -> bool:
        """Tell whether no step has cut into a number."""
        return all(step.ends_in_word for step in self.steps if step.shortens)

    @cached_property
    def without_zeros(self) -> pd.Index:
        return pd.Index([without_zeros(id) for id in self.ids.tolist()], dtype=object)

    @cached_property
    def without_case(self) -> pd.Index:
        return pd.Index([id.casefold() for id in self.ids.tolist()], dtype=object)

    @cached_property
    def plainly_spelt(self) -> pd.Index:
        return pd.Index([plainly_spelt(id) for id in self.ids.tolist()], dtype=object)

    @cached_property
    def parts(self) -> pd.DataFrame | None:
        """Return a column for each part, if most ids are alike in being codes joined by hyphens.

        The numbers have no leading zeros. An id of another shape has empty parts.
        """
        if 2 * self.ids.str.contains("-", regex=False).sum() <= len(self.ids):
            return None
        split = [id.split("-") for id in self.without_zeros]
        count = int(np.bincount([len(parts) for parts in split]).argmax())
        if not 2 <= count <= _MOST_PARTS:
            return None
        return pd.DataFrame([parts if len(parts) == count else [""] * count for parts in split])


def _codes_beside_names(ids: pd.Index) -> Iterator[Form]:
    for where, pattern in _WITH_NAMES.items():
        codes = ids.str.extract(pattern, expand=False)
        if 2 * codes.notna().sum() > len(ids):
            step = Step("codes taken from names", f"taking {where}")
            yield Form(codes.where(codes.notna(), ids), (step,))


def _names_beside_codes(ids: pd.Index) -> Iterator[Form]:
    names = ids.str.extract(_NAME_AFTER_A_CODE, expand=False)
    if 2 * names.notna().sum() > len(ids):
        step = Step("names taken from ids", "taking the name after the code", shortens=True)
        yield Form(names.where(names.notna(), ids), (step,))


def _without_decimals(ids: pd.Index) -> Iterator[Form]:
    """Take codes that a spreadsheet has formatted as numbers, such as 1680,00."""
    if 2 * ids.str.fullmatch(r"\d+[.,]00?").sum() > len(ids):
        step = Step("id decimals dropped", "dropping the decimals")
        yield Form(ids.str.replace(r"^(\d+)[.,]00?$", r"\1", regex=True), (step,))


def _without_check_digits(form: Form) -> Iterator[Form]:
    stems = form.ids.str.replace(r"^(\d{4,})-?\d$", r"\1", regex=True)
    if not stems.equals(form.ids):
        step = Step("check digit dropped", "dropping the check digit", shortens=True)
        yield Form(stems, (*form.steps, step))


def _shared_starts(ordered: pd.Index) -> Iterator[str]:
    """Yield each start that some sorted texts share, apart from a few strays at either end."""
    if len(ordered) >= 2:
        strays = len(ordered) // 10
        yield from takewhile(ordered[-1 - strays].startswith, accumulate(ordered[strays]))


def _without_prefixes(ids: pd.Index) -> Iterator[Form]:
    """Drop each prefix that the ids share, apart from a few strays."""
    for prefix in _shared_starts(ids[ids != ""].sort_values()):
        words = f"dropping the prefix {prefix!r}"
        step = Step("id prefix dropped", words, shortens=True, ends_in_word=prefix[-1].isalpha())
        yield Form(ids.str.removeprefix(prefix), (step,))


def _without_suffixes(ids: pd.Index) -> Iterator[Form]:
    """Drop the last words that the ids share, such as " County", apart from a few strays."""
    for backwards in _shared_starts(pd.Index(sorted(id[::-1] for id in ids if id))):
        suffix = backwards[::-1]
        if re.match(r"[\s,_-]+[^\s,_-]", suffix) and re.search(r"[^\W\d_]", suffix):
            words = f"dropping the suffix {suffix!r}"
            step = Step("id suffix dropped", words, shortens=True, ends_in_word=True)
            yield Form(ids.str.removesuffix(suffix), (step,))


def forms_of(given: Form) -> list[Form]:
    """Return the ids as they are given, and each list of distinct codes that they may hold."""
    forms = []
    for whole in (given, *_codes_beside_names(given.ids)):
        forms += [whole, *_without_check_digits(whole)]
    for rule in (_without_prefixes, _without_suffixes, _names_beside_codes, _without_decimals):
        forms += rule(given.ids)
    return [form for form in forms if form is given or form.ids.is_unique]


def _widths(total: int, count: int) -> Iterator[list[int]]:
    """Yield each way to share a length among so many parts."""
    for cuts in combinations(range(1, total), count - 1):
        yield [end - start for start, end in pairwise([0, *cuts, total])]


def joined_forms(given: Form, others: pd.Index) -> Iterator[Form]:
    """Pad the parts of ids such as 6-1 with zeros and join them, to the length of other codes.

    An id whose parts do not fit the widths stays as it is: 1-1001 must not become 11001.
    """
    if given.parts is None:
        return
    parts = [given.parts[column] for column in given.parts]
    lengths = np.array([part.str.len() for part in parts]).T
    is_number = np.array([part.str.isdigit() for part in parts]).T
    codes = others[others.str.fullmatch(rf"[0-9A-Za-z]{{2,{_LONGEST_CODE}}}")]
    for total in sorted(set(codes[codes.str.contains("[0-9]")].str.len())):
        for widths in _widths(total, len(parts)):
            fits = ((lengths == widths) | (is_number & (lengths < widths))).all(axis=1)
            if 2 * fits.sum() <= min(len(fits), len(others)):
                continue  # too few could be paired
            padded = [part.str.zfill(width) for part, width in zip(parts, widths, strict=True)]
            ids = pd.Index(padded[0].str.cat(padded[1:])).where(fits, given.ids)
            if ids.is_unique:
                words = f"padding the parts to {'+'.join(map(str, widths))} characters"
                yield Form(ids, (Step("id parts joined", words),))
