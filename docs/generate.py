"""Make the reference tables from the code: ``python -m docs.generate [--write]``."""

import inspect
import re
from collections.abc import Callable
from typing import Any

import arealstats as ar
from arealstats.crosscheck.counterparts import COUNTERPARTS
from validation.regions import markdown, publish

FOLDERS = (
    "neighbours",
    "weights",
    "autocorr",
    "rates",
    "zoning",
    "scan",
    "io",
    "plot",
    "random",
    "crosscheck",
    "core",
)


def _signature(name: str, item: Any) -> str:
    if inspect.isclass(item) and item is not ar.RStream:
        return f"class {name}"
    signature = inspect.signature(item)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def _section(title: str, body: str) -> str:
    if title == "Examples":
        return f"```pycon\n{body}\n```"
    entries = (entry.split("\n") for entry in re.split(r"\n(?=\S)", body))
    items = (
        f"- `{head}`" + (": " + " ".join(line.strip() for line in rest) if rest else "")
        for head, *rest in entries
    )
    return f"{title}:\n\n" + "\n".join(items)


def _entry(name: str, item: Any) -> str:
    text, *parts = re.split(r"\n+(\w+)\n-{4,}\n", inspect.getdoc(item) or "")
    blocks = [
        f"### {name}",
        f"```text\n{_signature(name, item)}\n```",
        text,
        *map(_section, parts[::2], parts[1::2]),
    ]
    if inspect.isclass(item):
        members = {k: getattr(item, k) for k in vars(item) if not k.startswith("_")}
        methods = [
            f"- `{_signature(k, v)}`: {inspect.getdoc(v).splitlines()[0]}"
            for k, v in members.items()
            if callable(v) and inspect.isroutine(v)
        ]
        blocks += ["Methods:\n\n" + "\n".join(methods)] * bool(methods)
    return re.sub(r"(?<!`)``(?!`)", "`", "\n\n".join(blocks))


def api() -> str:
    """Describe every public name."""
    sections = []
    for folder in (getattr(ar, name) for name in FOLDERS):
        items = {name: getattr(folder, name) for name in sorted(folder.__all__, key=str.lower)}
        names = [name for name, item in items.items() if callable(item)]
        index = ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
        title = folder.__name__.removeprefix("arealstats.")
        sections += [
            f"## {title}: {folder.__doc__.splitlines()[0]}",
            index,
            *(_entry(name, items[name]) for name in names),
        ]
    return "\n\n".join(sections)


def _functions(package: str) -> str:
    pairs = sorted(
        ((c.r_name, name) for name, c in COUNTERPARTS.items() if c.package == package),
        key=lambda p: p[0].lower(),
    )
    rows = [
        (
            f"`{r_name}`",
            f"[`{name}`](api.md#{name})",
            re.sub(r" ?\(R: .*", ".", getattr(ar, name).__doc__.splitlines()[0]),
        )
        for r_name, name in pairs
    ]
    return markdown(["R", "Python", ""], rows)


REGIONS: dict[tuple[str, str], Callable[[], str]] = {
    ("api.md", "api"): api,
    ("from-r.md", "spdep"): lambda: _functions("spdep"),
    ("from-r.md", "smerc"): lambda: _functions("smerc"),
}

if __name__ == "__main__":
    for (page, region), make in REGIONS.items():
        publish(page, region, make())
