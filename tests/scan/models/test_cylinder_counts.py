"""The vector kernel's shortcuts, against scoring each replicate by itself."""

import numpy as np
import pytest

from arealstats.core.geometry.distances import PLANAR_ROOT
from arealstats.scan.methods.model_setup import running_totals
from arealstats.scan.models.cylinder_counts import CylinderCounts
from arealstats.scan.models.cylinders import COUNTS, CylinderModel, RiskLimits, Scoring
from arealstats.scan.models.ratios import Rule
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.nearest import circles


@pytest.mark.parametrize("low", [False, True])
@pytest.mark.parametrize("of_smr", [False, True])
def test_limits_on_risk_lose_no_replicates_best_score(low, of_smr):
    generator = np.random.default_rng(1)
    base = generator.uniform(0.2, 1, (60, 4))
    base *= 150 / base.sum()
    counts = generator.multinomial(150, base.ravel() / 150, 32).astype(np.int32)
    data = np.dstack([counts[0].reshape(base.shape), base])
    scoring = Scoring(
        kind=COUNTS,
        rule=Rule(False, 150.0, 150.0, 2.0, True, low),
        spans=np.array([[0, 1], [1, 3], [2, 4]]),
        totals=running_totals(data, 0),
        risk=RiskLimits(2.5, 0.3, of_smr),
    )
    zones = circles(generator.random((60, 2)), base.sum(axis=1), 75, PLANAR_ROOT)
    whole = np.array([np.dstack([row.reshape(base.shape), base]).ravel() for row in counts])
    fast, plain = (
        Sweep(zones, model(scoring, data)).maxima([rows], 32, lambda _: None, None)
        for model, rows in ((CylinderCounts, counts), (CylinderModel, whole))
    )
    assert fast == pytest.approx(plain)
