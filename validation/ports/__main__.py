"""The command: measure each script of a folder, and print the tables of docs/ports.md."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import get_args

from ..regions import markdown, publish
from .measuring import Outcome, Verdict, judge, prepare
from .sources import Source, read_source

TARGET = 0.8  # the share of ports that must be right


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m validation.ports", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds a folder for each script")
    parser.add_argument("names", nargs="*", help="the scripts to measure; by default all")
    parser.add_argument("--work", type=Path, help="keep the ports, files and logs in this folder")
    parser.add_argument("--reuse", action="store_true", help="reuse R's fresh runs from --work")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/ports.md")
    options = parser.parse_args()
    if options.write and options.names:
        parser.error("--write needs the whole run")
    return options


def outcome_table(outcomes: dict[str, Outcome]) -> str:
    """Write the totals, and a row for each script."""
    counts = Counter(outcome.verdict for outcome in outcomes.values())
    verdicts = get_args(Verdict)
    totals = markdown(
        ["Scripts", *map(str.capitalize, verdicts)],
        [[len(outcomes), *(counts[verdict] for verdict in verdicts)]],
    )
    rows = [
        [
            name,
            outcome.verdict,
            *(f"{count:,}" for count in (outcome.statistics, outcome.changed, outcome.equal)),
            "no" if outcome.r_error else "yes",
            ", ".join(f"`{function}`" for function in outcome.other_calls),
        ]
        for name, outcome in outcomes.items()
    ]
    header = ["Script", "Port", "Statistics", "Changed", "Equal", "R finishes", "Not ported"]
    return f"{totals}\n\n{markdown(header, rows)}"


def source_table(sources: list[Source]) -> str:
    """Write where each script is published, and how it was edited."""
    rows = [
        [s.name, s.repository, f"`{s.path}`", s.commit[:10], " ".join(s.edits)] for s in sources
    ]
    return markdown(["Script", "Repository on GitHub", "Path", "Commit", "Edits"], rows)


def shortfall(outcomes: dict[str, Outcome]) -> str | None:
    """Say how the outcomes miss the target, if they do."""
    if wrong := [name for name, outcome in outcomes.items() if outcome.verdict == "wrong"]:
        return f"these ports give a wrong figure: {', '.join(wrong)}"
    if sum(outcome.verdict == "right" for outcome in outcomes.values()) < TARGET * len(outcomes):
        return f"under {TARGET:.0%} of the ports are right"
    return None


def main() -> None:
    """Measure the scripts in turn. Each one's reason goes to standard error as it is found."""
    options = _options()
    files = [options.folder / name / "source.json" for name in options.names]
    files = files or sorted(options.folder.glob("*/source.json"))
    if not files or not all(file.is_file() for file in files):
        sys.exit(f"{options.folder} must hold a folder with a source.json for each script")
    sources, outcomes = [read_source(file.absolute()) for file in files], {}
    with tempfile.TemporaryDirectory() as temporary:
        for source in sources:
            work = (options.work or Path(temporary)).absolute() / source.name
            prepare(source, work, reuse=options.reuse)
            outcome = outcomes[source.name] = judge(source, work)
            print(f"{source.name}: {outcome}", file=sys.stderr, flush=True)
    publish("ports.md", "outcome", outcome_table(outcomes))
    publish("ports.md", "sources", source_table(sources))
    sys.exit(shortfall(outcomes))


if __name__ == "__main__":
    main()
