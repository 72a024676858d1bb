"""A user's test that a Python port gives R's numbers. Run it with ``pytest examples``."""

import arealstats as ar


def test_moran(matches_r):
    city = ar.load_example("columbus")
    weights = ar.nb2listw(ar.poly2nb(city))
    matches_r(ar.moran_mc, city.CRIME, weights, nsim=999, seed=42)
