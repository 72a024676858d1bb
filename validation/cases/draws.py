"""R's random stream, across the branches of each sampler."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

STREAM = ar.RStream(2024)
SIZES = np.array([0, 1, 7, 59, 61, 1000, 58_000, 10**6, 2**31 - 2, 2**31 + 5])
CHANCES = np.array([0.5, 1e-7, 0.03, 0.97, 1, 0, 0.4])

CASES = [
    *cases(STREAM.runif, "unit", [50], {}, {"min": -2, "max": 5}),
    *cases(ar.RStream(-7).runif, "negative seed", [700]),
    *cases(STREAM.rnorm, "normal", [100], {}, {"mean": 3, "sd": 0.1}),
    *cases(STREAM.sample, "permutation", [100]),
    *cases(STREAM.sample, "items", [[2.5, 4, 8, 16]], {}, {"size": 30, "replace": True}),
    *(
        case
        for n in (32_768, 32_769, 65_537, 20_000_000)
        for case in cases(STREAM.sample, f"of {n}", [n, 60])
    ),
    *cases(STREAM.rbinom, "every branch", [700, SIZES, CHANCES]),
    # Few draws are decided by the signs of the Stirling terms; this seed has such a draw.
    *cases(ar.RStream(87).rbinom, "Stirling terms", [200, 400, 0.3]),
    *cases(STREAM.rpois, "every branch", [700, [0, 1e-3, 1, 9.99, 10, 11.5, 47, 1e4, 3e9]]),
    *cases(STREAM.rmultinom, "few", [20, 9, [0, 1, 2, 0, 3, 0]]),
    *cases(STREAM.rmultinom, "many", [20, 2_000_000, np.arange(1, 12) ** 3]),
]
