"""What takes the place of missing packages, and of functions and arguments that have moved."""

from pathlib import Path

import geopandas as gpd
import pytest

from tests.migrate.commands import accommodations, installed, require_missing, watched

pytestmark = pytest.mark.r("spdep")

PACKAGES = {
    "smerc": (
        "export(scan.test)",
        "scan.test <- function(coords, nsim = 9, longlat = FALSE) c(coords, nsim, longlat)",
    ),
    "spatialreg": (
        "export(lagsarlm, LR.Sarlm)",
        "lagsarlm <- function() 'fitted'\nLR.Sarlm <- function() 'tested'",
    ),
    "optional": (
        "export(has_rgeos)",
        "has_rgeos <- function() requireNamespace('rgeos', quietly = TRUE)",
    ),
}
FAILS = "fails <- function(code) cat(tryCatch({code; 'no error'}, error = conditionMessage), '\\n')"
OLD_SCRIPT = f"""\
{FAILS}
library(spdep); print(c(lagsarlm(), spdep::LR.sarlm()))
print(smerc::scan.test(5, lonlat = TRUE, parallel = FALSE))
fails(smerc::scan.test(5, lonlat = TRUE, longlat = FALSE))
lw <- nb2listw(cell2nb(3, 3)); found <- localmoran(1:9, lw, p.adjust.method = "none")
fails(localmoran(1:9, lw, p.adjust.method = "bonferroni"))
print(dim(coordinates(cbind(1:3, 1:3))))
"""
DRAWING = f"""\
{FAILS}; attach(list(tm_real = function() "kept"), name = "attached")
pacman::p_load(tmap, "leaflet", no.such.package); set.seed(1)
figure <- tm_shape(spdep::cell2nb(2, 2)) + tm_fill(runif(1), no_such_column, ) + tm_layout()
print(figure, vp = 1); figure; tmap::tmap_save(figure, "map.png"); plot(figure)
leaflet() |> addPolygons(color = colorBin("Reds", 1:3)(2))
cat(runif(1), "\\n")
fails(figure$data); fails(mean(figure)); fails(figure * 2); fails(nrow(qtm(1)))
fails(spdep::moran.test(figure, spdep::nb2listw(spdep::cell2nb(2, 2))))
fails(sum(tm_shape(1))); fails(smooth_map(1)); fails(library(no.such.package))
source("more.R"); print(tm_real())
print(optional::has_rgeos()); library(rgeos); print(optional::has_rgeos())
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    with installed(PACKAGES, tmp_path_factory.mktemp("packages")):
        yield


@pytest.fixture(scope="module")
def old(library, tmp_path_factory):
    return watched(tmp_path_factory.mktemp("old"), {"script.R": OLD_SCRIPT})


@pytest.fixture(scope="module")
def drawing(library, tmp_path_factory):
    require_missing("tmap", "leaflet", "rgeos")
    files = {"script.R": DRAWING, "more.R": "tm_borders()\n"}
    return watched(tmp_path_factory.mktemp("drawing"), files)


def test_the_stand_ins_do_what_the_retired_packages_did(tmp_path):
    require_missing("rgdal", "maptools", "rgeos")
    (tmp_path / "maps").mkdir()
    code = Path(__file__).with_name("retired_packages.R").read_text()
    done, _ = watched(tmp_path, {"script.R": code})
    assert done.error is None
    first_use = code[: code.index("readOGR(")].count("\n") + 1
    assert accommodations(done)[:4] == [
        (3, "stood in", "rgdal"),
        (4, "stood in", "maptools"),
        (4, "stood in", "rgeos"),
        (first_use, "stood in", "rgdal::readOGR"),
    ]
    subjects = [each.subject for each in done.accommodations]
    assert subjects.count("rgeos::gArea") == 1
    assert "rgeos::gConvexHull" not in subjects


def test_text_that_is_not_in_the_named_encoding_is_made_valid(tmp_path):
    require_missing("rgdal")
    places = gpd.GeoDataFrame({"name": ["São"]}, geometry=gpd.points_from_xy([0], [0]), crs=4326)
    places.to_file(tmp_path / "places.shp", encoding="latin1")
    code = 'cat(rgdal::readOGR("places.shp", encoding = "UTF-8")$name)'
    done, printed = watched(tmp_path, {"script.R": code})
    assert printed.endswith("São")
    assert accommodations(done)[-1] == (1, "read as", "places.shp")


def test_a_package_that_is_installed_is_not_stood_in_for(tmp_path):
    with installed({"rgdal": ("export(readOGR)", "readOGR <- function() 'real'")}, tmp_path):
        done, printed = watched(tmp_path, {"script.R": "library(rgdal); cat(readOGR())"})
    assert (printed, done.accommodations) == ("real", [])


def test_functions_that_left_spdep_are_found_in_spatialreg(old):
    done, printed = old
    assert done.error is None
    assert '"fitted" "tested"' in printed
    assert {(2, "stood in", "spdep::lagsarlm"), (2, "stood in", "spdep::LR.sarlm")} <= set(
        accommodations(done)
    )
    assert [note.name for note in done.notes[:2]] == ["lagsarlm", "LR.Sarlm"]


def test_a_renamed_argument_is_passed_and_compared_under_its_new_name(old):
    done, printed = old
    assert "[1] 5 9 1\n" in printed
    assert list(done.notes[2].arguments) == ["coords", "longlat"]
    assert {(3, "stood in", "lonlat="), (3, "passed over", "parallel=")} <= set(
        accommodations(done)
    )
    assert "give longlat or lonlat, but not both" in printed


def test_a_dropped_argument_that_changed_the_result_stops_the_call(old):
    done, printed = old
    assert [note.line for note in done.notes if note.name == "localmoran"] == [5]
    assert "adjust the p-values afterwards" in printed


def test_only_the_packages_that_the_script_needs_are_attached_with_spdep(old):
    assert "[1] 3 2\n" in old[1]
    assert (2, "stood in", "library(Matrix)") not in accommodations(old[0])


def test_missing_packages_that_draw_are_passed_over(drawing):
    done, _ = drawing
    assert done.error is None
    assert accommodations(done)[:3] == [
        (2, "passed over", package) for package in ("tmap", "leaflet", "no.such.package")
    ]


def test_the_arguments_of_a_figure_are_still_worked_out(drawing):
    done, printed = drawing
    assert (done.notes[0].name, done.notes[0].line) == ("cell2nb", 3)
    assert "0.3721239 \n" in printed  # R's second draw after set.seed(1)


def test_no_value_can_be_taken_from_what_was_passed_over(drawing):
    printed = drawing[1]
    assert printed.count("the script uses a value from tm_shape") >= 3
    assert "the script uses a value from qtm" in printed
    assert 'could not find function "smooth_map"' in printed
    assert "there is no package called" in printed
    assert "no error" not in printed


def test_a_stand_in_masks_no_real_function(drawing):
    assert '[1] "kept"' in drawing[1]


def test_other_packages_are_not_shown_a_stand_in(drawing):
    assert drawing[1].count("[1] FALSE") == 2


def test_a_missing_package_of_palettes_gives_as_many_colours_as_are_asked_for(tmp_path):
    require_missing("colorRamps")
    code = "library(colorRamps)\ncat(length(unique(blue2red(7))))\n"
    done, printed = watched(tmp_path, {"script.R": code})
    assert (done.error, printed.split()[-1]) == (None, "7")
