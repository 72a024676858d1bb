"""Each special scan against the circular one: ``python -m validation.power [--write]``.

The map is that of Kulldorff, Tango and Park's design: 203 hexagons of 1,000 people.
"""

from functools import partial
from typing import Any

import numpy as np

import arealstats as ar

from .maps import hexagons
from .regions import markdown, publish

XY, POP = hexagons(), np.full(203, 1000)
OFFSETS = XY - XY[94]
ROUND = np.hypot(*OFFSETS.T) < 2.01  # the middle cell and two rings: 19 cells
DIAGONAL = ROUND & (np.abs(OFFSETS[:, 1]) < 0.01)
SPOILT = DIAGONAL | np.isin(np.arange(203), [3, 20, 41, 57, 72, 130, 148, 163, 181, 199])
CITIES = np.isin(np.arange(203), [16, 27, 48, 75, 83, 119, 127, 155, 176, 187])


def capped(counts: Any, *, flagged: bool) -> dict[str, Any]:
    """Record at most 3 cases in the spoilt cells and, if `flagged`, say which were cut."""
    hidden = SPOILT & (counts >= 3)
    return {"cases": np.where(hidden, 3, counts)} | ({"censored": hidden} if flagged else {})


def study(method: Any, cluster: Any, total: int, places: Any = XY, **options: Any) -> ar.PowerStudy:
    """Run one study, with 1,000 data sets unless `options` say otherwise."""
    return ar.power_study(method, places, POP, cluster, total, ubpop=0.25, seed=1, **options)


def main() -> None:
    """Publish the table."""
    binomial: dict[str, Any] = {"type": "binomial"}
    zeros: dict[str, Any] = {"baseline": POP * ~SPOILT}
    flow = ar.gravity_flow(XY, np.where(CITIES, 300, 1))
    runs = [
        (
            "Round cluster, 406 cases",
            "circular",
            partial(study, ar.scan_test, ROUND, 406, **binomial),
        ),
        ("", "flow", partial(study, ar.flow_scan_test, ROUND, 406, flow, **binomial)),
        (
            "Ten cities apart, 406 cases",
            "circular",
            partial(study, ar.scan_test, CITIES, 406, **binomial),
        ),
        ("", "flow", partial(study, ar.flow_scan_test, CITIES, 406, flow, **binomial)),
        (
            "15 cells capped at 3, 2,030 cases",
            "circular",
            partial(
                study,
                ar.scan_test,
                ROUND,
                2030,
                transform=partial(capped, flagged=False),
                **binomial,
            ),
        ),
        (
            "",
            "censored",
            partial(
                study, ar.censored_scan_test, ROUND, 2030, transform=partial(capped, flagged=True)
            ),
        ),
        (
            "15 structural zeros, 2,030 cases",
            "circular",
            partial(study, ar.scan_test, ROUND, 2030, **zeros),
        ),
        (
            "",
            "ZIP, known zeros",
            partial(study, ar.zip_scan_test, ROUND, 2030, structural=SPOILT, **zeros),
        ),
        ("", "ZIP, EM", partial(study, ar.zip_scan_test, ROUND, 2030, **zeros)),
    ]
    rows = []
    for problem, method, run in runs:
        result = run()
        figures = (
            f"{estimate:.3f} ± {error:.3f}" for estimate, error in result.to_frame().to_numpy()
        )
        rows.append((problem, method, f"{result.relative_risk:.2f}", *figures))
    publish(
        "simulations.md",
        "power",
        markdown(["Problem", "Scan", "Relative risk", "Power", "Sensitivity", "PPV"], rows),
    )


if __name__ == "__main__":
    main()
