"""Run the catalogue and tabulate it: ``python -m validation.parity [--write]``."""

import sys

from arealstats.crosscheck import validate
from arealstats.crosscheck.summary import by_function, overview, succeeded

from .regions import markdown, publish


def main() -> None:
    """Publish the parity table, unless a case fails."""
    outcomes = validate().outcomes
    if not succeeded(outcomes):
        sys.exit("the catalogue does not pass; see `arealstats validate`")
    table = by_function(outcomes)
    rows = [
        (f"`{name}`", count, f"{error:.0e}" if error else 0, *rest)
        for name, count, error, *rest in table.itertuples(index=False)
    ]
    publish("parity.md", "parity", f"{overview(outcomes)[-1]}.\n\n{markdown(list(table), rows)}")


if __name__ == "__main__":
    main()
