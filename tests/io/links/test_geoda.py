import libpysal
import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck import assert_matches_r

EXAMPLES = ar.example_path("sids2").parent.parent
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::RuntimeWarning")


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "w").write_text(text)
        return tmp_path / "w"

    return write


def by_id(nb):
    return {str(area): sorted(map(str, nb.ids[row])) for area, row in zip(nb.ids, nb, strict=True)}


def by_libpysal(path):
    w = libpysal.io.open(str(path)).read()
    return {str(area): sorted(map(str, others)) for area, others in w.neighbors.items()}


@pytest.mark.parametrize("header", ["3", "0 3 counties FIPS"])
@pytest.mark.parametrize("ending", ["\n\n", "\n", ""])
def test_gal_with_leading_zeros_and_a_last_island(file, header, ending):
    nb = ar.read_gal(file(f"{header}\n01003 1\n01001\n01001 1\n01003\n01005 0{ending}"))
    assert list(by_id(nb).items()) == [("01003", ["01001"]), ("01001", ["01003"]), ("01005", [])]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("two\n", "line 1: the header"),
        ("2\n1 1\n2\n2 2\n1\n", "line 5: area 2 should list 2"),
        ("2\n1 1\n7\n2 1\n1\n", "line 3: unknown id '7'"),
        ("2\n1 1\n2\n1 1\n2\n", "line 4: id '1' is repeated"),
        ("3\n1 1\n2\n2 1\n1\n", "line 5: the file ends after 2"),
        ("1\n1 0\n\n2 0\n", "line 4: the header claims 1"),
        ("1000000000\n1 0\n", "claims 1,000,000,000 areas.*correct the header"),
    ],
)
def test_gal_errors_give_the_line(file, text, message):
    with pytest.raises(ar.InputError, match=message):
        ar.read_gal(file(text))


def test_gwt_with_an_unknown_id(file):
    for options in ({}, {"region_id": [1, 2, 3]}):
        with pytest.raises(ar.InputError, match="line 3: unknown id '9'"):
            ar.read_gwt2nb(file("0 3 map id\n1 2 1\n2 9 1\n"), **options)


def test_gwt_that_leaves_an_area_out(file):
    with pytest.warns(ar.ArealstatsWarning, match="no links from area c"):
        nb = ar.read_gwt2nb(file("0 3 map id\na b 1\nb a 2\n"), region_id=list("cab"))
    assert [row.tolist() for row in nb.distances] == [[], [1], [2]]


def test_a_gwt_header_of_a_trillion_areas(file):
    with pytest.raises(ar.SizeError, match="correct the header"):
        ar.read_gwt2nb(file("0 1000000000000 map id\n1 2 1\n"))


def test_ids_with_spaces_are_refused_before_anything_is_written(file):
    target = file("kept")
    with pytest.raises(ar.InputError, match="'New Hanover'"):
        ar.write_nb_gal(
            ar.Neighbours.from_lists([[1], [0]], ids=["Dare", "New Hanover"]),
            target,
            oldstyle=False,
        )
    assert target.read_text() == "kept"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*/*.g[aw][lt]")), ids=lambda path: path.name)
def test_the_files_of_libpysal(path):
    assert by_id(
        ar.read_gal(path) if path.suffix == ".gal" else ar.read_gwt2nb(path)
    ) == by_libpysal(path)


def test_libpysal_reads_what_is_written(sids, tmp_path):
    nb = ar.poly2nb(sids)
    ar.write_nb_gal(nb, tmp_path / "w.gal", oldstyle=False)
    ar.write_sn2gwt(ar.listw2sn(ar.nb2listw(nb)), tmp_path / "w.gwt", use_ind=True)
    assert by_libpysal(tmp_path / "w.gal") == by_libpysal(tmp_path / "w.gwt") == by_id(nb)


@pytest.mark.r("spdep", "spData")
def test_the_files_of_spdata():
    import subprocess
    from pathlib import Path

    folder = Path(
        subprocess.check_output(
            ["Rscript", "-e", 'cat(system.file("weights", package="spData"))'], text=True
        )
    )
    found = [assert_matches_r(ar.read_gal, path, override_id=True) for path in folder.glob("*.gal")]
    found += [assert_matches_r(ar.read_gwt2nb, path) for path in folder.glob("*.GWT")]
    assert np.sum([report.passed for report in found]) >= 4
