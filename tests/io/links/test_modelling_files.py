"""MATLAB's .dat files and INLA's graphs."""

import pytest

import arealstats as ar
from tests.io.links.weights import LINKS


@pytest.mark.parametrize(
    "text", ["1 2", "0 1 1", "1.5 2 1", "a b 1", "1 2 x", "nan 1 1", "1 2 1 1"]
)
def test_a_bad_line_of_a_dat_file_is_named(tmp_path, text):
    (tmp_path / "w.dat").write_text(f"2 1 1\n{text}\n")
    with pytest.raises(ar.InputError, match="line 2"):
        ar.read_dat2listw(tmp_path / "w.dat")


def test_a_gal_file_that_is_named_dat_is_still_a_gal_file(tmp_path):
    ar.write_nb_gal(LINKS, tmp_path / "w.dat")
    assert ar.read_neighbours(tmp_path / "w.dat").counts.tolist() == LINKS.counts.tolist()


def test_a_last_island_is_not_lost_in_silence(tmp_path):
    listw = ar.nb2listw(ar.droplinks(ar.cell2nb(1, 3), [2]), zero_policy=True)
    with pytest.warns(ar.ArealstatsWarning, match="will end before area 3:1"):
        ar.write_sn2dat(listw, tmp_path / "w.dat")


def test_inla_is_warned_of_one_way_links(tmp_path):
    with pytest.warns(ar.ArealstatsWarning, match="make_sym_nb"):
        ar.nb2inla(tmp_path / "map.adj", ar.Neighbours.from_lists([[1], []]))
    with pytest.raises(ar.InputError, match="comes after the file"):
        ar.nb2inla(LINKS, tmp_path / "map.adj")
