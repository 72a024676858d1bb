"""Zones along a network, against shortest ways that are worked out here."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.scan.inputs.areas import read_scan
from arealstats.scan.zones.choices import SizeLimit, build_zones

XY = pd.DataFrame({"x": [0, 300, 700, 1200, 1800, 2500], "y": 0}, list("abcdef"))
DATA = read_scan(XY, [1] * 6, [10] * 6, None, False)
# The way from a to c through b is shorter than their own link. Nothing leads to f.
LINKS = [("a", "b", 1), ("c", "b", 2), ("a", "c", 9), ("a", "e", 2.5), ("d", "e", 4)]


def chains(links, ubpop=1.0, radius=None, data=DATA, convention="shortest"):
    network = ar.Network(pd.DataFrame(links), convention=convention)
    zones = build_zones(network, data, SizeLimit(data.pop, ubpop), radius).zones
    return ["".join(data.ids[zones.build(np.array([root])).areas]) for root in range(6)]


def test_areas_join_in_order_of_the_shortest_way_in_either_direction():
    assert chains(LINKS) == ["abecd", "baced", "cbaed", "deabc", "eabdc", "f"]


def test_satscan_keeps_the_first_way_that_it_finds():
    # These are the orders that SaTScan 10.3.2 gives. From c, the way to e through a is shorter.
    links = [("c", "a", 50), ("c", "b", 549), ("d", "a", 597), ("d", "b", 520), ("d", "c", 89)]
    links += [("e", "a", 72), ("e", "b", 565), ("e", "c", 847)]
    assert chains(links, convention="satscan")[2:5] == ["cadbe", "dcbae", "eabdc"]
    assert chains(links)[2:5] == ["cadeb", "dcaeb", "eacdb"]


def test_the_limits_are_on_the_people_and_on_the_length_of_the_way():
    assert chains(LINKS, ubpop=0.5)[:2] == ["abe", "bac"]
    assert chains(LINKS, radius=3)[:4] == ["abec", "bac", "cba", "d"]


def test_a_link_without_a_length_is_as_long_as_its_ends_are_apart():
    assert chains([("c", "a", 650), ("c", "d", None), ("c", "b", 450)])[2] == "cbda"
    assert chains([("c", "a"), ("c", "d"), ("c", "b")])[2] == "cbda"


def test_an_area_at_the_same_point_comes_after_the_one_that_leads_to_it():
    together = read_scan(XY.assign(x=[0, 500, 500, 1, 2, 3]), [1] * 6, [10] * 6, None, False)
    assert chains([("a", "c"), ("b", "c")], data=together)[:3] == ["acb", "bca", "cba"]


def test_a_link_that_is_repeated_counts_once():
    assert chains([*LINKS, ("b", "a", 1), ("a", "b", 1)]) == chains(LINKS)


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (("a", "z", 1), "not among the ids: 'z'"),
        (("f", "f", 1), "from an area to itself: f to f"),
        (("a", "f", 0), "not a positive number: a to f"),
        (("a", "f", np.inf), "not a positive number: a to f"),
        (("b", "a", 2), "given twice, with different lengths: a to b"),
    ],
)
def test_a_wrong_link_is_refused(link, message):
    with pytest.raises(ar.InputError, match=message):
        chains([*LINKS, link])


def test_a_network_must_be_a_table_of_links():
    with pytest.raises(ar.InputError, match="a row for each link"):
        ar.normal_scan_test(XY, range(6), zones=ar.Network(np.eye(6)))
