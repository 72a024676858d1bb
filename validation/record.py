"""Write the records from R's output: ``python -m validation.record [group ...]``."""

import sys

from arealstats.crosscheck import versions
from arealstats.crosscheck.catalogue import catalogue, records_of, records_path
from arealstats.crosscheck.doctor import REFERENCE
from arealstats.crosscheck.recording.records import Record, write_records


def main(groups: list[str]) -> None:
    """Ask R for every case of the groups, by default all. Nothing is written if any call fails."""
    found = versions()
    if not all(
        found.get(package, "").startswith(version) for package, version in REFERENCE.items()
    ):
        sys.exit(f"records come from {REFERENCE}, but R has {found}")
    for group in groups or catalogue():
        trials = {case.name: case.trial() for case in catalogue()[group]}
        records = {name: Record.of(trial, trial.ask_r()) for name, trial in trials.items()}
        for name, old in records_of(group).items():
            # Inputs that differ only by this machine's rounding keep the key that was released.
            if name in trials and old.is_for(trials[name]):
                records[name] = old._replace(answer=records[name].answer)
        write_records(records_path(group), records)
        print(f"{group}: {len(trials)} records")


if __name__ == "__main__":
    main(sys.argv[1:])
