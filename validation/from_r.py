"""The tables of docs/from-r.md: ``python -m validation.from_r --write``."""

import re

import arealstats as ar
from arealstats.core.interface.r_arguments import ABSENT
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.exports import OTHERS

from .regions import DOCS, markdown, publish

KINDS = {
    "alias": "Another name",
    "figure": "Figure",
    "printing": "Printing",
    "option": "Global option",
    "interactive": "Interactive",
    "plain": "Plain Python",
    "internal": "Internal helper",
    "not built": "Not built",
}


def _code(names: str) -> str:
    return ", ".join(f"`{name}`" for name in names.split())


def _functions(package: str) -> str:
    pages = {
        name: page.name
        for page in (DOCS / "reference").glob("*.md")
        for name in re.findall(r"::: arealstats\.(\S+)", page.read_text(encoding="utf-8"))
    }
    rows = [
        (
            f"`{r_name}`",
            f"[`{name}`](reference/{pages[name]}#arealstats.{name})",
            re.sub(r" ?\(R: .*", ".", getattr(ar, name).__doc__.splitlines()[0]),
        )
        for name, (home, r_name) in COUNTERPARTS.items()
        if home == package
    ]
    return markdown(
        ("R", "Python", "What it does"), sorted(rows, key=lambda row: row[0].lower().strip("`"))
    )


def tables() -> dict[str, str]:
    """Return each generated table by the name of its marker."""
    absent = [(_code(a.names), _code(a.functions) or "Any", a.advice) for a in ABSENT]
    found = {"arguments": markdown(("R's argument", "In", "What to do"), absent)}
    for package in ("spdep", "smerc", "spatialreg"):
        rows = [(_code(g.names), KINDS[g.kind], g.instead) for g in OTHERS if g.package == package]
        found[package] = _functions(package)
        found[f"{package} others"] = markdown(("R", "Kind", "In Python"), rows)
    return found


if __name__ == "__main__":
    for marker, table in tables().items():
        publish("from-r.md", marker, table)
