"""Checking many calls against R: the catalogue, or a user's own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import pandas as pd

from arealstats.core import checks
from arealstats.core.errors import InputError, spelt
from arealstats.core.files import write_text
from arealstats.core.progress import progress
from arealstats.core.results import Result
from arealstats.core.types import File
from arealstats.crosscheck import summary
from arealstats.crosscheck.catalogue import (
    Case,
    Outcome,
    catalogue,
    missing_package,
    records_of,
    run_case,
    without_replay,
)
from arealstats.crosscheck.connection.session import r_available
from arealstats.crosscheck.recording.records import Record
from arealstats.crosscheck.summary import Format


@dataclass(frozen=True, eq=False, repr=False)
class Validation(Result):
    """How each case fared against R. It prints as ``arealstats validate`` does.

    Like a `Report`, it is true only if it `passed`.

    Attributes
    ----------
    outcomes : list of Outcome
        One for each case.
    missing_packages : list of str
        The R packages that were required, and that R cannot load.
    """

    outcomes: list[Outcome]
    missing_packages: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Whether something was compared, nothing mismatched, and all that was required ran."""
        return summary.succeeded(self.outcomes)

    @property
    def totals(self) -> str:
        """The numbers of cases by package, status and versions, a line each."""
        return "\n".join(summary.overview(self.outcomes))

    @property
    def failure(self) -> str | None:
        """What was required of R and did not run, if anything."""
        if not any(outcome.required for outcome in self.outcomes):
            return None
        packages = " and ".join(self.missing_packages)
        return f"R with {packages} was required, and did not run; see `arealstats doctor`"

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.render().rstrip()

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each case."""
        columns = [column.name for column in fields(Outcome)]
        return pd.DataFrame(map(vars, self.outcomes), columns=columns).set_index("name")

    def render(self, format: Format = "text") -> str:
        """Write the outcomes as a document.

        Parameters
        ----------
        format : {"text", "json", "junit", "html"}
            "junit" is the XML that CI services show as a list of tests.

        Returns
        -------
        str
            The whole document.
        """
        return summary.FORMATS[summary.format_for(None, format)](self.outcomes)

    def write(self, file: File, format: Format | None = None) -> None:
        """Write the outcomes to a file.

        Parameters
        ----------
        file : path
            Where to write.
        format : {"text", "json", "junit", "html"}, optional
            By default it follows the file's ending: .json, .xml, .html, or else text.
        """
        write_text(file, self.render(summary.format_for(file, format)))


def _with_records(cases: Sequence[Case] | None) -> list[tuple[Case, dict[str, Record] | None]]:
    """Pair each case with the records of its group. A user's own cases have none."""
    if cases is None:
        groups = catalogue().items()
        return [(case, records_of(group)) for group, members in groups for case in members]
    if not isinstance(cases, Sequence) or not all(isinstance(case, Case) for case in cases):
        raise InputError("cases must be a list of Case objects, as workflow_cases gives")
    return [(case, None) for case in cases]


def validate(
    cases: Sequence[Case] | None = None,
    *,
    match: str = "",
    replay: bool = False,
    require_r: bool = False,
    require_packages: Sequence[str] = (),
) -> Validation:
    """Check the built-in catalogue of calls, or calls of your own, against R.

    This is what ``arealstats validate`` does. A case of the catalogue is compared with R's recorded
    answer, and then with a live R if there is one that can run it.

    Parameters
    ----------
    cases : list of Case, optional
        Your own calls, such as those of `workflow_cases`. They have no records, so they need R.
    match : str
        Run only the cases whose names hold this text.
    replay : bool
        Use the recorded answers alone, and do not start R.
    require_r : bool
        Fail if R or spdep is missing. A case that lacks another package then counts as not run.
    require_packages : list of str
        The same, and fail if any of these R packages, such as "smerc", is missing too.

    Returns
    -------
    Validation
        ``outcomes`` has one for each case, ``missing_packages`` names the required packages that
        are missing, and ``passed`` is the verdict.

    Examples
    --------
    >>> validation = ar.crosscheck.validate(match="moran_test[sids]", replay=True)
    >>> validation.passed, validation.to_frame()["status"].tolist()
    (True, ['replayed'])
    """
    packages = checks.as_names(require_packages)
    is_r_required = checks.flag("require_r", require_r) or bool(packages)
    if checks.flag("replay", replay) and is_r_required:
        raise InputError(f"{spelt('replay', True)} does not start R, so R cannot be required too")
    chosen = [(case, records) for case, records in _with_records(cases) if match in case.name]
    if not chosen:
        raise InputError(f"no case has {match!r} in its name")
    outcomes = []
    with progress("cases", len(chosen)) as advance:
        for case, records in chosen:
            outcomes.append(run_case(case, records, live=not replay))
            advance(1)
    if not is_r_required:
        return Validation(outcomes)
    missing = [name for name in dict.fromkeys(["spdep", *packages]) if not r_available(name)]
    outcomes = [without_replay(outcome, required=bool(missing)) for outcome in outcomes]
    outcomes += [missing_package(name) for name in packages if name in missing]
    return Validation(outcomes, missing)
