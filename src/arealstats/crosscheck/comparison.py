"""Running one call in Python and in R."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from arealstats.core.interface.docstrings import Glossary
from arealstats.crosscheck.arguments.common import Arguments
from arealstats.crosscheck.arguments.plain import Encoded, with_sorted_links
from arealstats.crosscheck.arguments.requests import DEFAULT_SEED, request_for
from arealstats.crosscheck.connection import session
from arealstats.crosscheck.counterparts import adapter_of
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy, Script
from arealstats.crosscheck.differences.excuses import excuses_for
from arealstats.crosscheck.errors import NotComparableError, RUnavailableError
from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.crosscheck.fields.results import fields_of
from arealstats.crosscheck.recording.keys import key_of
from arealstats.crosscheck.report import (
    KNOWN,
    MATCH,
    MISMATCH,
    NOT_COMPARABLE,
    NOT_RUN,
    Answer,
    Report,
    Row,
    compare_fields,
)

documented = Glossary(
    """
function : callable
    A function of this package, such as `moran_test`.
*args, **kwargs
    Its arguments, as in a direct call.
""",
    """
Report
    What was compared.
""",
)


class MismatchError(AssertionError):
    """Python and R disagree; ``report`` has the details."""

    def __init__(self, report: Report) -> None:
        super().__init__(str(report))
        self.report = report


@dataclass(frozen=True)
class Trial:
    """A call that Python has answered, ready to be compared with R's answer or with a record."""

    name: str
    package: str
    result: object
    fields: Fields
    inputs: Encoded
    arguments: Arguments

    @classmethod
    def of(
        cls, function: Callable[..., object], args: Sequence[object], kwargs: Mapping[str, object]
    ) -> Trial:
        """Run the Python side."""
        request = request_for(function, args, kwargs)
        result = request.run()
        return cls(
            name=request.name,
            package=request.counterpart.package,
            result=result,
            fields=fields_of(result, request),
            inputs=request.encoded(result),
            arguments=request.arguments,
        )

    @property
    def adapter(self) -> str:
        """The name of the adapter in R that answers this call."""
        return adapter_of(self.name, self.package)

    @property
    def question(self) -> list[object]:
        """The function's name and all its inputs, as plain data."""
        return [self.name, self.inputs]

    @property
    def questions(self) -> list[list[object]]:
        """The `question`, and the forms that it has in the records of earlier releases.

        There each area's neighbours are sorted, and the function may have taken no seed.
        """
        forms = [self.inputs]
        if (in_sorted_order := with_sorted_links(self.inputs)) is not None:
            forms.append(in_sorted_order)
        if self.inputs.get("seed") == DEFAULT_SEED:
            forms += [{k: v for k, v in inputs.items() if k != "seed"} for inputs in forms]
        return [[self.name, inputs] for inputs in forms]

    @property
    def key(self) -> str:
        """A hash of the `question`."""
        return key_of(self.question)

    def ask_r(self) -> Answer:
        """Run the R side."""
        return Answer.of_reply(session.call("run_adapter", self.adapter, self.inputs))

    def _agrees_afresh(self, script: Script | None) -> bool:
        return script is not None and self.against(script.answer_afresh()).passed

    def _excuses(
        self, answer: Answer, rows: list[Row], script: Script | None
    ) -> dict[str, Difference]:
        found = Discrepancy(
            function=self.name,
            arguments=self.arguments,
            inputs=self.inputs,
            result=self.result,
            fields=self.fields,
            theirs={k: v for k, v in answer.fields.items() if k not in answer.lacking},
            failed=frozenset(row.field for row in rows if not row.passed),
            script=script,
            agrees_afresh=lambda: self._agrees_afresh(script),
        )
        return excuses_for(found)

    def against(self, answer: Answer, script: Script | None = None) -> Report:
        """Compare with an answer of R's, which a user's `script` may have got."""
        if answer.may_be_older:
            answer = replace(answer, lacking=(*answer.lacking, *answer.unanswered(self.fields)))
        rows = compare_fields(self.fields, answer)
        status, notes = MISMATCH, []
        try:
            if all(row.passed for row in rows):
                status = MATCH if rows else MISMATCH
            elif excuses := self._excuses(answer, rows, script):
                status, notes = KNOWN, list(dict.fromkeys(e.reason for e in excuses.values()))
                names = {field: entry.name for field, entry in excuses.items()}
                rows = [replace(row, known_difference=names.get(row.field, "")) for row in rows]
        except NotComparableError as error:
            status, notes = NOT_COMPARABLE, [str(error)]
        if answer.lacking:
            notes.append(f"this answer of R's does not have {', '.join(answer.lacking)}")
        return Report(
            function=self.name,
            status=status,
            rows=rows,
            r_call=answer.call,
            versions=answer.versions,
            reason="; ".join(notes),
            result=self.result,
            inputs=self.inputs,
            adapter=self.adapter,
        )


def report_of(name: str, error: NotComparableError | RUnavailableError) -> Report:
    """Report that nothing was compared."""
    return Report(
        name, NOT_RUN if isinstance(error, RUnavailableError) else NOT_COMPARABLE, reason=str(error)
    )


@documented
def compare(function: Callable[..., object], /, *args: object, **kwargs: object) -> Report:
    """Run a call here and in R, and compare every field.

    Integers, text, neighbour sets, cluster members and Monte Carlo p-values must be equal, and
    other numbers must agree to 1e-9 relative. A random call without a seed gets seed 1.

    Returns
    -------
    Report
        ``passed`` is True only if R ran and agreed, or differed in a known way that has been
        verified; the status is then "known difference". Without R or the package, it is "not run";
        where the installed version differs from the reference, "not comparable".

    Raises
    ------
    RError
        If R raises an error.

    Examples
    --------
    >>> from arealstats import crosscheck
    >>> report = crosscheck.compare(ar.moran_test, [1, 2, 3, 6, 9], ar.nb2listw(ar.cell2nb(1, 5)))
    >>> report.status == ("match" if crosscheck.r_available("spdep") else "not run")
    True
    """
    try:
        trial = Trial.of(function, args, kwargs)
        return trial.against(trial.ask_r())
    except (NotComparableError, RUnavailableError) as error:
        return report_of(function.__name__, error)


def require_match(report: Report) -> Report:
    """Return a report that passed; raise for any other."""
    __tracebackhide__ = True
    if report.status == MISMATCH:
        raise MismatchError(report)
    if not report.passed:
        raise (RUnavailableError if report.status == NOT_RUN else NotComparableError)(str(report))
    return report


@documented
def assert_matches_r(function: Callable[..., object], /, *args: object, **kwargs: object) -> Report:
    """Like `compare`, but raise unless the report passes.

    Raises
    ------
    MismatchError
        An ``AssertionError`` that shows the field, the area, both values and the R call.
    RUnavailableError, NotComparableError
        If nothing could be compared.
    """
    __tracebackhide__ = True
    return require_match(compare(function, *args, **kwargs))
