"""Invented studies, against every figure that SaTScan reported for them."""

import copy

import pytest

from validation import satscan
from validation import satscan_differences as known

CLUSTERS, TOTALS = satscan.read_record()
# The studies that differ from SaTScan, by cause. All others agree in every figure.
DIFFERING = {
    known.EQUAL_SCORES: {47},
    known.UNTIL_THE_END: {3, 93, 112},
    known.OF_ALL_TIME: {7, 17, 27, 37, 67, 77, 87, 97, 107, 117, 127, 137, 147, 177},
    known.TIED_REPLICATES: {53},
    known.LAST_DIGIT: {182},
}


def differences(folder, seed, clusters, totals):
    satscan.invent(seed, folder, MonteCarloReps=satscan.REPLICATES)
    return known.differences(folder, clusters, totals, satscan.CLUSTERS)


@pytest.mark.parametrize("seed", range(satscan.STUDIES))
def test_every_figure_is_satscans_or_differs_by_a_known_cause(tmp_path, seed):
    found = differences(tmp_path, seed, CLUSTERS[seed], TOTALS[seed])
    causes = {cause for cause, seeds in DIFFERING.items() if seed in seeds}
    assert {difference.cause for difference in found} == causes, found


def spoilt(name, figure):
    """Change a figure by a little more than SaTScan's rounding, or than chance."""
    if isinstance(figure, str):
        return f"{figure}0"
    if isinstance(figure, list):
        return [*figure[:-1], figure[-1] + 0.11]
    if name == "pvalue":
        return (figure + 0.5) % 1
    return figure * 1.02 + 2 if name == "recurrence_interval" else figure + 0.11


# One study of each model, among them those whose differences have a cause to hide behind.
@pytest.mark.parametrize("seed", [1, 3, 4, 6, 7, 8, 9, 53, 112, 182])
def test_a_wrong_figure_is_noticed(tmp_path, seed):
    clusters, totals = copy.deepcopy((CLUSTERS[seed], TOTALS[seed]))
    # These tell how to compare the others, or which cylinder it is.
    kept = {"groups", "points", "start", "end", "period", "replicates"}
    wrong = set()
    for number, figures in enumerate([totals, clusters[0]]):
        for name in figures.keys() - kept:
            figures[name] = spoilt(name, figures[name])
            wrong.add((number, name))
    found = differences(tmp_path, seed, clusters, totals)
    assert {(one.cluster, one.name) for one in found if one.cause == known.UNEXPLAINED} == wrong


@pytest.mark.parametrize(("seed", "clusters"), [(121, CLUSTERS[121][:1]), (120, CLUSTERS[120] * 2)])
def test_a_missing_or_a_further_cluster_is_noticed(tmp_path, seed, clusters):
    found = differences(tmp_path, seed, clusters, TOTALS[seed])
    assert [(one.name, one.cause) for one in found] == [("clusters", known.UNEXPLAINED)]
