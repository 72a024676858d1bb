"""The differences that only a user's script can meet, against the answers of a live R."""

from dataclasses import replace

import pytest

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.crosscheck.comparison import Trial
from arealstats.migrate import run_script
from tests.crosscheck.differences.answers import KNOWN, check, with_theirs

# Each line with a comment makes one call, which shows the known difference that the comment names.
SCRIPT = """suppressMessages({library(spdep); library(sf)})
nc <- st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)[1:30, ]
map <- st_geometry(st_transform(nc, 32119))
towns <- suppressWarnings(st_centroid(st_geometry(nc)))
grid <- as.matrix(expand.grid(1:4, 1:4))
nb <- knn2nb(knearneigh(st_centroid(map), 6))
lw <- nb2listw(nb)
lonely <- structure(nb2listw(droplinks(cell2nb(3, 3), 9), zero.policy = TRUE), zero.policy = NULL)
cells <- nb2listw(cell2nb(4, 5))
r <- knearneigh(grid, 3) # ties at rank k
r <- knearneigh(as.matrix(expand.grid(1:3, 1:3, 1:3)), 4) # ties at rank k
r <- dnearneigh(grid, 0, 2, bounds = c("GE", "LT")) # edge of the band
r <- knearneigh(towns, 4, longlat = TRUE) # longlat on a map
r <- dnearneigh(towns, 0, 60, longlat = TRUE) # longlat on a map
r <- nb2listwdist(nb, map, type = "exp", alpha = 1e-5) # gaps between polygons
r <- nb2listwdist(nb, map, alpha = 2, style = "W") # gaps between polygons
turned <- nb; turned[[1]] <- rev(nb[[1]])
r <- nb2listwdist(turned, map, style = "W") # gaps between polygons
r <- nb2lines(nb, coords = map, as_sf = TRUE) # lines between polygons
r <- lag.listw(lonely, 1:9) # island without zero.policy
r <- localC(c(9, 8, 1, 9, 7, 2, 1, 2, 1), lonely) # island without zero.policy
r <- lm.morantest.sad(lm(sin(4 * (1:20)) ~ 1), cells) # rough saddlepoint
r <- localmoran(rep(1, 30), lw)
r <- nb2listwdist(nb, nc)
invisible(set.coresOption(2L))
lisa <- localmoran_perm(nc$AREA, lw, nsim = 199, iseed = 1) # draws on several cores
r <- hotspot(lisa, "Pr(z != E(Ii)) Sim", cutoff = 0.3, p.adjust = "none") # earlier difference
"""
LINES = {n: line.split("# ")[1] for n, line in enumerate(SCRIPT.split("\n"), 1) if "# " in line}
pytestmark = [pytest.mark.r("spdep", "dbscan"), pytest.mark.xdist_group("differences")]


@pytest.fixture(scope="module")
def migration(tmp_path_factory):
    """Migrate the script. Return its calls, and what each was compared with, by their lines."""
    path = tmp_path_factory.mktemp("differences") / "script.R"
    path.write_text(SCRIPT)
    seen, against = {}, Trial.against

    def watched(trial, answer, script=None):
        if script is not None:
            seen[id(trial.result)] = trial, answer, replace(script, answer_afresh=trial.ask_r)
        return against(trial, answer, script)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Trial, "against", watched)
        done = run_script(path, port=path.parent / "port", capture=True)
    return done, {call.line: seen.get(id(call.result)) for call in done.calls}, path.parent


@pytest.mark.parametrize("line", [pytest.param(n, id=LINES[n]) for n in LINES])
def test_a_difference_in_a_script_is_verified(migration, line):
    check(LINES[line], *migration[1][line])


def test_the_script_and_its_port_pass_and_say_what_was_not_checked(migration):
    done, _, folder = migration
    assert done.succeeded
    assert {c.line for c in done.calls if c.status == KNOWN} == set(LINES)
    unchecked = [c.detail for c in done.calls if c.status == "not checked"]
    assert [detail[:17] for detail in unchecked] == ["there is nothing ", "polygons stand at"]
    assert "Not checked: 2 calls to spdep." in str(done)
    port, answers = folder / "port/port.py", folder / "port/r_answers.json"
    reports = ar.migrate.check_port(port, answers)
    assert "with a known difference" in (folder / "port/test_port.py").read_text()
    (folder / "port/other.py").write_text(port.read_text().replace("iseed=1", "iseed=2"))
    with pytest.raises(ar.crosscheck.MismatchError, match="pvalue_sim"):
        ar.migrate.check_port(folder / "port/other.py", answers)
    assert {r.function for r in reports if r.status == KNOWN} >= {"nb2listwdist", "lag_listw"}


def test_what_needs_a_script_is_no_excuse_without_it(migration):
    for line, name in LINES.items():
        trial, answer, script = migration[1][line]
        if name in ("draws on several cores", "earlier difference"):
            plain = replace(script, on_cores=False, has_unlike_argument=False)
            assert trial.against(answer, plain).status == "mismatch"


def test_small_slips_in_a_script_are_refused(migration):
    by_name = {name: migration[1][line] for line, name in LINES.items()}
    trial, answer, script = by_name["gaps between polygons"]
    with silenced():
        other = Trial.of(ar.nb2listwdist, (), trial.arguments | {"alpha": 1.9})
    assert replace(trial, fields=other.fields).against(answer, script).status == "mismatch"
    trial, answer, script = by_name["rough saddlepoint"]
    for field, slip in (("omega", 2e-6), ("z_weighted", 1e-4)):
        other = with_theirs(answer, **{field: answer.fields[field] + slip})
        assert trial.against(other, script).status == "mismatch"
    trial, answer, script = by_name["edge of the band"]
    inclusive = Trial.of(ar.dnearneigh, (), trial.arguments | {"bounds": ("GE", "LE")})
    assert not replace(inclusive, fields=trial.fields).against(answer, script).passed
