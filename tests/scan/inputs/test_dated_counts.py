"""From dated rows to observations."""

import numpy as np
import pandas as pd

from arealstats.core.dates import Convention
from arealstats.scan.inputs.dated_counts import DatedCounts
from arealstats.scan.inputs.events import DatedRows


def rows(*dates):
    return DatedRows(area=np.zeros(len(dates), int), dates=pd.Index(dates, name="onset"))


def test_the_controls_and_the_people_are_read_as_the_cases_are():
    counts = DatedCounts.of_rows(
        None,
        rows("03/04/2024", "25/04/2024"),
        Convention("dmy"),
        controls=rows("03/04/2024"),
        people=rows("03/04/2024"),
    )
    assert counts.controls.day[0] == counts.censuses.rows.day[0] == counts.cases.day[1] - 22
