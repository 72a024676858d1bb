"""Run the installed packages' own examples, vignettes and tests through ``arealstats migrate``.

``python -m validation.corpus [text ...] [--write]`` runs the scripts whose names hold any of the
texts, by default all. It fails on a mismatch or an error, or if under 98% of the calls that compute
something in spdep's and smerc's scripts are equal or a known difference. spatialreg's scripts have
a table of their own. The scripts are extracted afresh, and never kept.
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
from arealstats.crosscheck.exports import others_with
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
    group = others_with(call["package"], call["function"])
    if group is not None and group.kind == "not built":
        return "not built"
    return "internal" if call["internal"] else str(call["status"])


def _published(region: str, counts: dict[str, Counter[str]]) -> float:
    """Publish one table, and return the share of its calls that agree."""
    total = sum(counts.values(), Counter())
    computing = sum(total[status] for status in STATUSES)
    agreeing = total["equal"] + total["known difference"]
    columns = ["scripts", *STATUSES, "internal", "other packages", "not needed"]
    text = (
        f"Of {computing:,} calls that compute something, {agreeing / max(computing, 1):.1%} are "
        "equal or a known difference."
    )
    if total["not built"]:
        columns.insert(-3, "not built")
        text += (
            f" That leaves out {total['not built']:,} calls to functions that are not built; with "
            f"them the share is {agreeing / (computing + total['not built']):.1%}."
        )
    table = markdown(
        ["", *map(str.capitalize, columns)],
        [
            [name, *(f"{tally[column]:,}" for column in columns)]
            for name, tally in (counts | {"All": total}).items()
        ],
    )
    stopped = f"{total['stopped']:,} statements failed in R itself, and were passed over."
    publish("parity.md", region, f"{text}\n\n{table}\n\n{stopped}")
    return agreeing / max(computing, 1)


def main() -> None:
    """Print the tables, and each call that is not equal."""
    wanted = [word for word in sys.argv[1:] if word != "--write"]
    if wanted not in ([], ["spatialreg_"]) and "--write" in sys.argv:
        sys.exit("--write needs the whole run, or that of spatialreg_")
    counts: dict[str, dict[str, Counter[str]]] = {}
    wrong = []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(thread_count()) as pool:
        scripts = [
            s for s in extract(Path(folder)) if not wanted or any(w in s.name for w in wanted)
        ]
        for script, found in zip(scripts, pool.map(run, scripts), strict=True):
            package, version, kind, _ = script.stem.split("_", 3)
            rows = counts.setdefault("models" if package == "spatialreg" else "corpus", {})
            tally = rows.setdefault(f"{package} {version}, {kind}", Counter())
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
    shares = {region: _published(region, rows) for region, rows in counts.items()}
    is_short = shares.get("corpus", 1) < TARGET
    sys.exit("\n".join(wrong) or (is_short and f"that is under {TARGET:.0%}") or 0)


if __name__ == "__main__":
    main()
