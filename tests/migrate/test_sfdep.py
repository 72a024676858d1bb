"""Functions of sfdep that only call spdep are compared as those calls."""

import pytest

from arealstats.migrate import run_script
from tests.migrate.commands import installed, run, watched, write_files

pytestmark = pytest.mark.r("spdep")

# A package with some of sfdep's names, whose objects have the classes that sfdep's have.
IMITATION = (
    'exportPattern("^(st|global|emerging)_")\nimportFrom(spdep, nb2listw)',
    """
    listed <- function(x) structure(x, class = c(class(x), "list"))
    joined <- function(nb, wt) {
      style <- intersect(c("W", "B"), names(attributes(wt)))
      parts <- list(style = style, neighbours = nb, weights = wt)
      listed(structure(parts, class = c("listw", "nb")))
    }
    st_contiguity <- function(geometry) listed(spdep::poly2nb(geometry))
    st_knn <- function(geometry, k) spdep::knearneigh(sf::st_point_on_surface(geometry), k)
    st_weights <- function(nb, style = "W") nb2listw(nb, style = style)$weights
    st_inverse_distance <- function(nb) lapply(spdep::card(nb), function(n) 1 / seq_len(n))
    st_lag <- function(x) x
    test <- function(values, listw) spdep::moran.test(values, listw)
    global_moran_test <- function(x, nb, wt) test(x, joined(nb, wt))
    emerging_hotspot_analysis <- function(geometry) st_contiguity(geometry)
    """,
)
MAP = """\
library(sfdep); set.seed(1); x <- c(3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8)
map <- sf::st_make_grid(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 4, ymax = 3.3)), n = c(4, 3))
"""
SCRIPT = f"""{MAP}\
nb <- st_contiguity(map)
wt <- st_weights(nb); binary <- st_weights(nb, "B")
for (turn in 1:2) global_moran_test(log(x),
  nb, wt)
global_moran_test(x, nb, st_inverse_distance(nb))
st_lag(x); spots <- emerging_hotspot_analysis(map)
near <- st_knn(map, 2)
"""


@pytest.fixture(scope="module")
def imitation(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sfdep")
    with installed({"sfdep": IMITATION}, folder):
        done, _ = watched(folder, {"script.R": SCRIPT})
        assert done.error is None
        return done.notes, run_script(folder / "script.R", capture=True)


def test_a_wrapper_is_compared_and_any_other_function_is_listed(imitation):
    assert [(call.line, call.function, call.status) for call in imitation[1].calls][:-1] == [
        (3, "poly2nb", "equal"),
        (4, "nb2listw", "equal"),
        (4, "nb2listw", "equal"),
        (5, "moran.test", "equal"),
        (5, "moran.test", "equal"),
        (7, "st_inverse_distance", "not checked"),
        (7, "moran.test", "equal"),
        (8, "st_lag", "not checked"),  # this one made no call to spdep
        (8, "emerging_hotspot_analysis", "not checked"),
    ]


def test_the_arguments_are_the_scripts_code_and_the_earlier_results(imitation):
    neighbours, weights, _, test, *_, nearest = imitation[0]
    assert test.text("through") == "sfdep::global_moran_test"
    assert test.arguments["x"].text == "log(x)"
    assert test.arguments["listw"].object == weights.parts[""]
    assert weights.arguments["neighbours"].object == neighbours.parts[""]
    assert nearest.arguments["x"].text == "st_point_on_surface(map)"


def test_with_sfdep_itself(tmp_path):
    if run("Rscript", "-e", "library(sfdep)", cwd=tmp_path).returncode:
        pytest.skip("not run: needs sfdep")
    code = f"""{MAP}nb <- st_contiguity(map); wt <- st_weights(nb)
    global_moran_perm(x, nb, wt, nsim = 19); local_gstar(x, nb, wt); st_lag(x, nb, wt)
    global_c_test(x, nb, st_inverse_distance(nb, map))"""
    write_files(tmp_path, {"script.R": code})
    calls = run_script(tmp_path / "script.R", capture=True).calls
    assert [call.function for call in calls if call.status == "equal"] == [
        "poly2nb", "nb2listw", "moran.mc", "include.self", "nb2listw", "localG", "lag.listw",
        "geary.test",
    ]  # fmt: skip
