"""Run the installed packages' own examples, vignettes and tests through ``arealstats migrate``.

``python -m validation.corpus [text ...] [--write]`` runs the scripts whose names hold any of the
texts, by default all. It fails on a mismatch or an error, or if under 98% of the calls that compute
something are equal or a known difference. The scripts are extracted afresh, and never kept.
"""

import io
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import Any

from arealstats.core.parallel import thread_count
from arealstats.migrate import check_port, run_script
from arealstats.migrate.other_packages import OTHER_PACKAGES

from .regions import markdown, publish

TARGET = 0.98
STATUSES = ("equal", "known difference", "not checked", "no counterpart", "mismatch", "error")


def extract(folder: Path) -> list[Path]:
    """Write a script for each help page, vignette and test file of the installed packages."""
    source = Path(__file__).with_name("corpus.R")
    subprocess.run(["Rscript", str(source), str(folder)], check=True)
    return sorted(folder.glob("*.R"))


def run(script: Path) -> dict[str, Any]:
    """Migrate a script in a folder of its own, and hold its port to R's answers."""
    folder = script.with_suffix("")
    folder.mkdir()
    with chdir(folder), redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        done = run_script(script, port="port", capture=True)
        failure = None
        try:
            if done.compared:  # many help pages call nothing that has a counterpart
                check_port("port/port.py", "port/r_answers.json")
        except Exception as error:
            failure = repr(error)
    stopped = (done.printed or "").count("A statement failed:")
    calls = done.to_frame().to_dict("records")
    return {"calls": calls, "port": failure or done.error, "stopped": stopped}


def problems(name: str, found: dict[str, Any]) -> list[str]:
    """List what is wrong with one script's outcome."""
    bad = [call for call in found["calls"] if call["status"] in ("mismatch", "error")]
    lines = [f"{name}:{c['line']} {c['function']}: {c['status']}: {c['detail']}" for c in bad]
    return lines + (
        [f"{name}: the port's test fails: {found['port']}"] if found["port"] and not bad else []
    )


def _kind(call: dict[str, Any]) -> str:
    if call["package"] in OTHER_PACKAGES:
        return "other packages"
    return "internal" if call["internal"] else str(call["status"])


def main() -> None:
    """Print the table, and each call that is not equal."""
    wanted = [word for word in sys.argv[1:] if word != "--write"]
    if wanted and "--write" in sys.argv:
        sys.exit("--write needs the whole run")
    counts: dict[str, Counter[str]] = {}
    wrong = []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(thread_count()) as pool:
        scripts = [
            s for s in extract(Path(folder)) if not wanted or any(w in s.name for w in wanted)
        ]
        for script, found in zip(scripts, pool.map(run, scripts), strict=True):
            package, version, kind, _ = script.stem.split("_", 3)
            tally = counts.setdefault(f"{package} {version}, {kind}", Counter())
            tally.update(map(_kind, found["calls"]), scripts=1, stopped=found["stopped"])
            wrong += problems(script.stem, found)
            for call in found["calls"]:
                if _kind(call) in STATUSES[1:]:
                    print(
                        script.stem,
                        *(call[k] for k in ("line", "function", "status", "detail")),
                        file=sys.stderr,
                        flush=True,
                    )
    total = counts["All"] = sum(counts.values(), Counter())
    computing = sum(total[status] for status in STATUSES)
    share = (total["equal"] + total["known difference"]) / max(computing, 1)
    columns = ("scripts", *STATUSES, "internal", "other packages", "not needed")
    table = markdown(
        ["", *map(str.capitalize, columns)],
        [[name, *(f"{tally[c]:,}" for c in columns)] for name, tally in counts.items()],
    )
    publish(
        "parity.md",
        "corpus",
        f"Of {computing:,} calls that compute something, {share:.1%} are equal or a known "
        f"difference.\n\n{table}\n\n{total['stopped']:,} statements failed in R itself, and were "
        f"passed over.",
    )
    sys.exit("\n".join(wrong) or (share < TARGET and f"that is under {TARGET:.0%}") or 0)


if __name__ == "__main__":
    main()
