"""The outcomes of a validation run, as text, JSON, JUnit XML and HTML."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias
from xml.etree import ElementTree

import pandas as pd

from arealstats.core import checks
from arealstats.core.files import as_path, check_ending
from arealstats.core.types import File
from arealstats.core.version import __version__
from arealstats.crosscheck.catalogue import (
    FAILED,
    KNOWN,
    LIVE,
    REPLAYED,
    STATUSES,
    Outcome,
)
from arealstats.report import page

Format: TypeAlias = Literal["text", "json", "junit", "html"]

FORMAT_VERSION = 1
_ENDINGS: dict[Format, tuple[str, ...]] = {
    "text": (".txt", ".md"),
    "json": (".json",),
    "junit": (".xml",),
    "html": (".html", ".htm"),
}


def format_for(file: File | None, format: str | None) -> Format:
    """Check a format, or take it from a file's name. A name that promises another is refused."""
    if format is None:
        ending = "" if file is None else as_path(file).suffix.lower()
        format = next((name for name, endings in _ENDINGS.items() if ending in endings), "text")
    chosen = checks.choice("format", format, Format)
    if file is not None:
        check_ending(file, f"the results as {chosen}", *_ENDINGS[chosen])
    return chosen


def _counts(outcomes: Sequence[Outcome]) -> dict[str, int]:
    found = Counter(outcome.status for outcome in outcomes)
    return {status: found[status] for status in STATUSES}


def _versions_text(versions: dict[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def _fails(outcome: Outcome) -> bool:
    return outcome.status == FAILED or outcome.required


def succeeded(outcomes: Sequence[Outcome]) -> bool:
    """Tell whether something was compared, and no case failed."""
    compared = any(outcome.status in (LIVE, REPLAYED, KNOWN) for outcome in outcomes)
    return compared and not any(map(_fails, outcomes))


def overview(outcomes: Sequence[Outcome]) -> list[str]:
    """Count the cases by reference, status and versions."""
    groups = Counter((o.package, o.status, _versions_text(o.versions)) for o in outcomes)
    lines = [
        f"{package or 'error'}: {count} {status}" + (f" ({used})" if used else "")
        for (package, status, used), count in sorted(groups.items())
    ]
    return [
        *lines,
        f"arealstats {__version__}: "
        + ", ".join(f"{count} {status}" for status, count in _counts(outcomes).items()),
    ]


def by_function(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Return the parity table: a row per function."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in sorted(outcomes, key=lambda o: (o.package, o.function)):
        groups.setdefault(outcome.function, []).append(outcome)
    rows = [
        {
            "function": name,
            "cases": len(group),
            "largest error": max(
                (o.error for o in group if o.status in (LIVE, REPLAYED)), default=math.nan
            ),
            "outcome": ", ".join(
                f"{count} {status}" for status, count in _counts(group).items() if count
            ),
            "versions": "; ".join(sorted({_versions_text(o.versions) for o in group} - {""})),
        }
        for name, group in groups.items()
    ]
    return pd.DataFrame(rows, columns=["function", "cases", "largest error", "outcome", "versions"])


def as_text(outcomes: Sequence[Outcome]) -> str:
    """List each function, then whatever did not simply match, then the totals."""
    lines = [
        f"{function:<26}{cases:>3}  {error:<9.1e}{outcome}"
        for function, cases, error, outcome, _ in by_function(outcomes).itertuples(index=False)
    ]
    notable = [
        f"{o.status}: {o.name}\n    {o.detail}"
        for o in outcomes
        if o.status not in (LIVE, REPLAYED)
    ]
    table = [f"{'function':<24}cases  error    outcome", *lines]
    paragraphs = ("\n".join(part) for part in (table, notable, overview(outcomes)) if part)
    return "\n\n".join(paragraphs) + "\n"


def as_json(outcomes: Sequence[Outcome]) -> str:
    """Give every case."""
    cases = [vars(o) | {"error": o.error if math.isfinite(o.error) else None} for o in outcomes]
    document = {
        "version": FORMAT_VERSION,
        "arealstats": __version__,
        "passed": succeeded(outcomes),
        "counts": _counts(outcomes),
    }
    return json.dumps({**document, "cases": cases}, indent=1) + "\n"


def _xml_safe(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)


def as_junit(outcomes: Sequence[Outcome]) -> str:
    """Give every case as a test; known differences and cases not run are skipped tests."""
    failures = sum(map(_fails, outcomes))
    totals = {
        "tests": len(outcomes),
        "failures": failures,
        "errors": 0,
        "skipped": sum(o.status not in (LIVE, REPLAYED) for o in outcomes) - failures,
    }
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root, "testsuite", {"name": "arealstats", **{k: str(v) for k, v in totals.items()}}
    )
    for o in outcomes:
        case = ElementTree.SubElement(
            suite, "testcase", classname=o.package or "error", name=_xml_safe(o.name)
        )
        if o.status not in (LIVE, REPLAYED):
            detail = _xml_safe(f"{o.status}: {o.detail}")
            ElementTree.SubElement(
                case, "failure" if _fails(o) else "skipped", message=detail.split("\n")[0]
            ).text = detail
        ElementTree.SubElement(
            case, "system-out"
        ).text = f"{o.status}; {_versions_text(o.versions)}"
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def as_html(outcomes: Sequence[Outcome]) -> str:
    """Give the totals, whatever did not simply match, and the parity table."""
    notable = [(o.status, o.name, o.detail) for o in outcomes if o.status not in (LIVE, REPLAYED)]
    parts = [page.bullets(overview(outcomes))]
    if notable:
        parts += [
            page.element("h2", "Cases that did not simply match"),
            page.table(pd.DataFrame(notable, columns=["status", "case", "detail"])),
        ]
    parts += [page.element("h2", "By function"), page.table(by_function(outcomes))]
    return page.document(
        f"Validation against R: {'passed' if succeeded(outcomes) else 'not passed'}", parts
    )


FORMATS: dict[Format, Callable[[Sequence[Outcome]], str]] = {
    "text": as_text,
    "json": as_json,
    "junit": as_junit,
    "html": as_html,
}
