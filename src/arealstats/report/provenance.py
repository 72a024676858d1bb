"""What a page says about where its data came from, which only the caller knows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from arealstats.core.account import Account
from arealstats.core.errors import InputError

CASES_AND_CONTROLS = "cases and controls together"


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """How the data of a report were obtained, for its page to state. Every field is optional.

    The fields from `setup` onwards bear only on the page of a standard analysis.

    Attributes
    ----------
    settings : mapping
        Further rows for the page's table of settings, such as the names of the files.
    read : Account or None
        What was read, in place of the account that the result holds.
    warnings : sequence of str
        Warnings to list on the page, as from a `WarningLog`.
    command : str or None
        A command, or code, that makes the page again.
    setup : str or None
        Python that defines ``areas``, ``lw`` and the data, to precede the code of the analysis.
    coords : str
        The expression that gives the areas' locations in that code.
    neighbours : str or None
        The end of the sentence "Neighbours are ...", such as "the 5 nearest areas".
    expected_counts : str or None
        The end of the sentence "The expected counts are ...", such as "adjusted for age".
    rows : str or None
        The condition by which rows were chosen, such as "year=2021".
    absent_areas_have_no_cases : bool
        Whether an area without a row was given zero cases.
    population_is_cases_and_controls : bool
        Whether the population is the sum of the cases and their controls.

    Examples
    --------
    >>> origin = ar.Provenance(settings={"data": "weeks.csv"}, command="python weekly.py")
    >>> scan = ar.temporal_scan_test([3, 4, 2, 15, 14, 3, 2, 4], seed=1)
    >>> "weeks.csv" in ar.scan_report(scan, provenance=origin)
    True
    """

    settings: Mapping[str, object] = field(default_factory=dict)
    read: Account | None = None
    warnings: Sequence[str] = ()
    command: str | None = None
    setup: str | None = None
    coords: str = "areas"
    neighbours: str | None = None
    expected_counts: str | None = None
    rows: str | None = None
    absent_areas_have_no_cases: bool = False
    population_is_cases_and_controls: bool = False


def as_provenance(provenance: Provenance | None) -> Provenance:
    """Check the argument of a public function."""
    if not isinstance(provenance, Provenance | None):
        raise InputError(f"provenance must be a Provenance; got {type(provenance).__name__}")
    return provenance or Provenance()


def listed_settings(provenance: Provenance) -> dict[str, object]:
    """Return the rows that a provenance adds to the table of settings."""
    stated = {
        "rows": provenance.rows,
        "expected counts": provenance.expected_counts,
        "neighbours": provenance.neighbours,
    }
    if provenance.absent_areas_have_no_cases:
        stated["absent areas"] = "have no cases"
    if provenance.population_is_cases_and_controls:
        stated["population"] = CASES_AND_CONTROLS
    return {**provenance.settings, **{name: text for name, text in stated.items() if text}}
