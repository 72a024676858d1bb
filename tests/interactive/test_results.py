"""Results on interactive maps."""

import pytest

import arealstats as ar
from arealstats.interactive import outlines
from tests.report.reading import columns_of, data_of, legends_of

RESULTS = {
    "localmoran_perm": (lambda t, w: ar.localmoran_perm(t.cases, w, seed=1), "pvalue_sim", "moran"),
    "local_g": (lambda t, w: ar.local_g(t.cases, w), "z", None),
    "local_c": (lambda t, w: ar.local_c(t.cases, w), "statistic", None),
    "moran_plot": (lambda t, w: ar.moran_plot(t.cases, w, plot=False), "cook_d", "moran"),
    "eb_local": (lambda t, w: ar.eb_local(t.cases, t.people, w), "rate per 1,000", "funnel"),
    "probmap": (lambda t, w: ar.probmap(t.cases, t.people), "pmap", "funnel"),
    "choynowski": (lambda t, w: ar.choynowski(t.cases, t.people), "pmap", None),
    "licd_multi": (lambda t, w: ar.licd_multi(t.cases > 20, w), "id", None),
    "n_comp_nb": (lambda t, w: ar.n_comp_nb(w), "id", None),
    "weights": (lambda t, w: w, "neighbours", None),
}


@pytest.fixture(scope="module")
def listw(town):
    return ar.nb2listw(ar.poly2nb(town))


@pytest.mark.parametrize("kind", RESULTS)
def test_each_result_by_area_explores_on_a_map_in_any_order(kind, town, listw):
    make, column, chart = RESULTS[kind]
    page = make(town, listw).explore(town.iloc[::-1], names="name").html
    columns, data = columns_of(page), data_of(page)
    assert columns["name"] == town.name.tolist()
    assert column in columns
    assert list(data["charts"]) == ([chart] if chart else [])
    assert (8 * data["map"]["x"] / outlines.GRID).tolist() == (town.centroid.x).tolist()


def test_omitted_areas_do_not_shift_the_names(town, listw):
    lisa = ar.localmoran(town.cases.mask(town.index == "001"), listw, na_action="omit")
    for names in (town.name.tolist(), town.name, "name"):
        columns = columns_of(lisa.explore(town, names=names).html)
        assert (columns["name"][:2], columns["x"][:3]) == (["Ward 0", "Ward 2"], [60, 60, 21])


def test_options_and_mistakes(town, listw, tmp_path):
    lisa = ar.localmoran(town.cases, listw)
    assert "High-High" in legends_of(lisa.explore(town).html)[0]
    assert list(legends_of(lisa.explore(town, cutoff=0).html)[0]) == ["not significant"]
    page = ar.explore_result(lisa.iloc[:5], town)
    page.save(tmp_path / "five.html")
    assert columns_of((tmp_path / "five.html").read_text("utf-8"))["id"] == list(town.index[:5])
    for cause, call in {
        "needs the map": lambda: lisa.explore(),
        "no values by area": lambda: ar.moran_test(town.cases, listw).explore(town),
        "only for a local test": lambda: listw.explore(town, cutoff=0.1),
        "'colour'": lambda: lisa.explore(town, colour="red"),
        "got 'type'": lambda: lisa.explore(town, type="both"),
        "no table with columns": lambda: lisa.explore(town.geometry, names="name"),
        "names must be one of": lambda: lisa.explore(town, names="title"),
        "end the name in .html": lambda: page.save(tmp_path / "map.png"),
    }.items():
        with pytest.raises(ar.InputError, match=cause):
            call()
