"""`validate`, as a function and as a command."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import arealstats as ar
from arealstats import crosscheck
from arealstats.cli import main
from arealstats.crosscheck.connection import session
from tests.crosscheck.spoiling import spoil


def test_validate_writes_each_format(tmp_path, capsys):
    for name in ("v.json", "v.xml", "v.html", "v.txt"):
        assert (
            main(["validate", "--replay", "--match", "setdiff_nb", "-o", str(tmp_path / name)]) == 0
        )
    counts = json.loads((tmp_path / "v.json").read_text())["counts"]
    assert counts == {"live": 0, "replayed": 3, "known difference": 1, "not run": 0, "mismatch": 0}
    assert [
        len(ElementTree.parse(tmp_path / "v.xml").findall(f".//{tag}"))
        for tag in ("testcase", "skipped", "failure")
    ] == [4, 1, 0]
    assert "Validation against R: passed" in (tmp_path / "v.html").read_text()
    assert "spdep: 3 replayed (R " in capsys.readouterr().out


def test_validate_fails_on_a_mismatch(monkeypatch, capsys):
    spoil(monkeypatch, lambda result: replace(result, variance=1.0))
    assert main(["validate", "--replay", "--match", "moran_test[sids]", "--format", "junit"]) == 1
    assert (
        "field variance" in ElementTree.fromstring(capsys.readouterr().out).find(".//failure").text
    )


def test_validate_without_r(without_r, capsys):
    assert main(["validate", "--match", "moran_test[sids]"]) == 0
    capsys.readouterr()
    assert main(["validate", "--match", "moran_test[sids]", "--require-r", "--json"]) == 1
    document = json.loads(capsys.readouterr().out)
    assert (document["passed"], document["counts"]["not run"]) == (False, 1)
    assert (
        main(["validate", str(ar.example_path("sids2")), "--cases", "SID74", "--pop", "BIR74"]) == 1
    )
    assert "0 live, 0 replayed, 0 known difference, 13 not run" in capsys.readouterr().out


@pytest.mark.r("spdep")
def test_a_package_that_is_missing_is_not_run_and_fails_only_if_required(monkeypatch, capsys):
    call = session.call

    def without_igraph(function, *arguments):
        if "graph_distance_weights" in arguments[:1]:
            raise crosscheck.RUnavailableError("the R package igraph is not installed")
        return [0] if arguments == ("igraph",) else call(function, *arguments)

    monkeypatch.setattr(session, "call", without_igraph)
    words = ["validate", "--match", "graph", "--format", "junit"]
    for flags, status, tag in [
        (["--require-r"], 0, "skipped"),
        (["--require-package", "igraph"], 1, "failure"),
    ]:
        assert main([*words, *flags]) == status
        found = ElementTree.fromstring(capsys.readouterr().out).findall(f".//{tag}")
        assert found[0].text == "not run: the R package igraph is not installed"
    assert main(["validate", "--match", "moran_test[sids]", "--require-package", "smrec"]) == 1
    assert "smrec was required" in capsys.readouterr().out


def test_the_function_gives_what_the_command_prints(tmp_path, capsys):
    validation = crosscheck.validate(match="setdiff_nb", replay=True)
    assert (validation.passed, bool(validation), validation.failure) == (True, True, None)
    statuses = validation.to_frame()["status"].value_counts().to_dict()
    assert statuses == {"replayed": 3, "known difference": 1}
    words = ["validate", "--replay", "--match", "setdiff_nb"]
    for flags, text in (([], f"{validation}\n"), (["--json"], validation.render("json"))):
        assert main([*words, *flags]) == 0
        assert capsys.readouterr().out == text
    validation.write(tmp_path / "v.xml")
    assert len(ElementTree.parse(tmp_path / "v.xml").findall(".//testcase")) == 4
    with pytest.raises(ar.InputError, match=r"end the name in \.json"):
        validation.write(tmp_path / "v.csv", "json")


def test_the_function_does_not_pass_without_a_required_r(without_r):
    validation = crosscheck.validate(match="moran_test[sids]", require_packages="smerc")
    assert (bool(validation), validation.missing_packages) == (False, ["spdep", "smerc"])
    assert validation.failure.startswith("R with spdep and smerc was required")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"match": "no such case"}, "no case has 'no such case' in its name"),
        ({"replay": True, "require_r": True}, "replay=True does not start R"),
        ({"cases": [3, 1, 4]}, "cases must be a list of Case"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ar.InputError, match=message):
        crosscheck.validate(**options)


@pytest.mark.r("spdep")
def test_a_users_own_map_is_checked_live(sids):
    listw = ar.nb2listw(ar.poly2nb(sids))
    cases = crosscheck.workflow_cases(sids, sids.SID74, sids.BIR74[::-1], listw, nsim=19)
    validation = crosscheck.validate(cases, match="moran_mc")
    found = validation.to_frame()[["function", "status"]].to_numpy().tolist()
    assert found == [["moran_mc", "live"], ["ebi_moran_mc", "live"]]
    with pytest.raises(ar.InputError, match="population is zero"):
        crosscheck.workflow_cases(sids, sids.SID74, sids.BIR74.mask(sids.SID74 > 9, 0), listw)
