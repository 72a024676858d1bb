"""The rows of a table of jobs beside their peers."""

from typing import Any

from .jobs import POISSON, Job
from .worker import OURS

Results = dict[str, dict[str, Any]]
HEADER = ["Job", "Time", "MB", "Peer", "Its time", "Its MB", "Ratio", "Agrees"]


def _figures(found: dict[str, Any]) -> tuple[str, str]:
    """Return the cells of one program's time and memory; ¹ marks a job that was timed once."""
    rounded = float(f"{found['seconds']:.3g}")
    footnote = "¹" if found["runs"] == 1 else ""
    memory = f"{found['mb']:,.0f}" if found["mb"] else ""
    return f"{rounded:,g} s{footnote}", memory


def peer_rows(name: str, job: Job, found: Results) -> list[tuple[str, ...]]:
    """Return a row for each peer of a job. The first also has our own figures."""
    rows: list[tuple[str, ...]] = []
    for side in job.against:
        if side not in found:
            rows.append((side, "not installed", "", "", "not run"))
            continue
        ratio = found[side]["seconds"] / found[OURS]["seconds"]
        shown = f"{ratio:,.1f}×" if ratio < 20 else f"{ratio:,.0f}×"
        agrees = "yes" if found[side]["agrees"] else "**NO**"
        if side == POISSON:
            shown, agrees = f"1/{1 / ratio:.0f}", ""
        rows.append((side, *_figures(found[side]), shown, agrees))
    first = (name, *_figures(found[OURS]))
    return [(*(first if k == 0 else ("",) * 3), *row) for k, row in enumerate(rows or [("",) * 5])]
