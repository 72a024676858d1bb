"""Files of links that other programs wrote, matched to a map."""

import libpysal
import pandas as pd
import pytest

import arealstats as ar

EXAMPLES = ar.example_path("sids2").parent.parent
FILES = sorted([*EXAMPLES.glob("*/*.swm"), *EXAMPLES.glob("*/*.kwt")])
AREAS = pd.DataFrame({"PID": [3, 1, 2], "code": ["07", "08", "09"]})


def links(nb):
    return sorted((a, b) for a, b in nb.to_frame().itertuples(index=False) if a < b)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_the_links_and_values_are_libpysals(file):
    w, nb = libpysal.io.open(str(file)).read(), ar.read_neighbours(file)
    theirs = {(str(a), str(b)): value for a in w.id_order for b, value in w[a].items()}
    table = ar.nb2listw(nb, glist=nb.distances, style="B", zero_policy=True).to_frame()
    assert {(a, b): value for a, b, value in table.itertuples(index=False)} == theirs


def test_there_are_such_files():
    assert len(FILES) >= 6


@pytest.mark.parametrize("keep", [10, 200, -3])
def test_a_damaged_swm(tmp_path, keep):
    (tmp_path / "a.swm").write_bytes((EXAMPLES / "sids2/sids2.swm").read_bytes()[:keep])
    with pytest.raises(ar.InputError, match="cut short"):
        ar.read_neighbours(tmp_path / "a.swm")


@pytest.mark.parametrize("ending", ["gal", "gwt", "txt"])
@pytest.mark.parametrize(
    ("header", "pair", "index", "expected", "warning"),
    [
        ("0 3 map pid", "1 2 3", None, (1, 2), None),
        ("0 3 map PID", "1 2 3", "code", ("08", "09"), None),
        ("0 3 map code", "7 9 8", None, (0, 2), None),
        ("3", "1 2 3", None, (0, 1), None),
        ("3", "07 09 08", "code", ("07", "09"), None),
        ("3", "1 2 3", "code", ("07", "08"), "by position"),
        ("0 3 map POLYID", "1 2 3", None, (0, 1), "by position.*POLYID"),
        ("3", "1 2 3", "PID", (1, 2), "by id.*could be positions"),
        ("0 3 map rn", "09 08 07", None, (1, 2), "by column 'code'"),
    ],
)
def test_which_area_an_id_is(tmp_path, recwarn, ending, header, pair, index, expected, warning):
    a, b, island = pair.split()
    body = f"{a} 1\n{b}\n{b} 1\n{a}\n{island} 0\n" if ending == "gal" else f"{a} {b} 1\n{b} {a} 1\n"
    (tmp_path / f"w.{ending}").write_text(f"{header}\n{body}")
    areas = AREAS.set_index(index) if index else AREAS
    assert links(ar.read_neighbours(tmp_path / f"w.{ending}", areas)) == [expected]
    said = pd.Series([str(w.message) for w in recwarn if "matched" in str(w.message)], dtype=str)
    assert said.str.contains(warning or "").tolist() == [True] * bool(warning)


def test_a_file_for_another_map(tmp_path):
    (tmp_path / "w.gal").write_text("3\nx 1\ny\ny 1\nx\nz 0\n")
    with pytest.raises(ar.InputError, match="line 3: unknown id 'y'"):
        ar.read_neighbours(tmp_path / "w.gal", AREAS.set_index("code"))
    with pytest.raises(ar.InputError, match="has 3 areas, but the map has 2"):
        ar.read_neighbours(tmp_path / "w.gal", AREAS.head(2))
