"""Results written out by hand, so that the tests of the wording run no scan."""

import numpy as np
import pandas as pd

import arealstats as ar

NAMES = np.array(list("ABCDEF"), object)
IN_TIME = {"periods": "10 of 1 day", "duration": "1 to 5 days"}


def cluster(**fields):
    """Areas C and A, with 30 of the map's 100 cases where 12.5 were expected.

    The relative risk is (30 / 12.5) / (70 / 87.5) = 3.
    """
    usual = {"locids": np.array([2, 0]), "ids": ["c", "a"], "cases": 30.0, "population": 1250.0}
    usual |= {"expected": 12.5, "smr": 2.4, "rr": 7.0, "rr_adjusted": 3.0, "pvalue": 0.01}
    usual |= {"loglikrat": 10.5, "test_statistic": 0.5}
    unused = dict.fromkeys(("pvalue_gumbel", "r", "max_dist", "centroid", "w"), np.nan)
    return ar.Cluster(**usual | unused | fields)


def scan(*clusters, settings=None, nsim=99, **fields):
    """A circular Poisson scan of six areas. A setting of None is left out."""
    settings = {"type": "poisson", "nsim": nsim} | (settings or {})
    usual = {
        "clusters": list(clusters),
        "simulations": np.zeros(nsim or 0),
        "labels": pd.Series(0, list("abcdef")),
        "method": "circular scan",
        "rel_param": {name: value for name, value in settings.items() if value is not None},
        "alpha": 0.1,
        "longlat": False,
        "coords": np.zeros((6, 2)),
        "total_cases": 100.0,
        "total_population": 10_000.0,
        "total_expected": 100.0,
    }
    return ar.ScanResult(**usual | fields)


def said(finding):
    """A finding as the page has it: its side, its layer, and its words with its areas."""
    areas = ", ".join(finding.describe(row) for row in finding.rows)
    words = " ".join(part for part in (finding.lead, finding.text, areas) if part != "")
    return finding.side, finding.layer, words
