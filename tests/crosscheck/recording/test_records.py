"""Records on another machine, and in a later release. R's answers are those of the catalogue."""

import json
from dataclasses import replace
from functools import wraps
from inspect import Parameter, signature

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck import MismatchError
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.catalogue import catalogue, records_of, run_case
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.recording.recorder import Recorder, StaleRecordError
from arealstats.crosscheck.recording.records import Record, read_records, write_records
from arealstats.crosscheck.report import Answer
from validation import record as recording


def case_and_answer(group, start):
    case = next(case for case in catalogue()[group] if case.name.startswith(start))
    return case, records_of(group)[case.name].answer


def with_data(case, change):
    return replace(case, args=(change(np.array(case.args[0], float)), *case.args[1:]))


def residue(size):
    """Make a change that turns the first 0 into `size`."""

    def change(values):
        values[np.flatnonzero(values == 0)[0]] = size
        return values

    return change


MORAN, MORAN_ANSWER = case_and_answer("global_tests", "moran_test[sids]")
LOCAL, LOCAL_ANSWER = case_and_answer("local_tests", "localmoran[")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "records.json"


def record(file, case, answer, *, fingerprint=True):
    trial = case.trial()
    made = Record.of(trial, answer) if fingerprint else Record(trial.key, answer)
    write_records(file, {f"1 {trial.name}": made})


def run(file, case, *, replay_only=True, upgrade=False):
    recorder = Recorder(file, replay_only=replay_only, upgrade=upgrade)
    return recorder(case.function, *case.args, **case.options)


@pytest.mark.parametrize(("then", "now"), [(0, 2.5e-17), (2.5e-17, 0), (2.5e-17, -1e-17)])
def test_a_record_holds_through_rounding(file, then, now):
    record(file, with_data(MORAN, residue(then)), MORAN_ANSWER)
    assert run(file, with_data(MORAN, residue(now))).passed


@pytest.mark.parametrize(("then", "now"), [(0, 2.5e-17), (2.5e-17, -1e-17)])
def test_so_does_one_with_only_a_key(file, then, now):
    record(file, with_data(MORAN, residue(then)), MORAN_ANSWER, fingerprint=False)
    assert run(file, with_data(MORAN, residue(now))).passed


@pytest.mark.parametrize("fingerprint", [True, False])
@pytest.mark.parametrize("factor", [2, 1 + 1e-8])
def test_changed_inputs_are_stale_though_the_answer_is_the_same(file, fingerprint, factor):
    record(file, MORAN, MORAN_ANSWER, fingerprint=fingerprint)
    with pytest.raises(StaleRecordError) as caught:
        run(file, with_data(MORAN, lambda x: x * factor))
    assert ("--arealstats-upgrade-records" in str(caught.value)) is not fingerprint


def test_a_fingerprint_is_not_excused_by_a_residue(file):
    case = with_data(MORAN, residue(2.5e-17))
    record(file, case, MORAN_ANSWER)
    with pytest.raises(StaleRecordError):
        run(file, with_data(case, lambda x: x * 2))


def test_a_key_that_cannot_tell_is_stale_if_the_answer_differs(file):
    case = with_data(MORAN, residue(2.5e-17))
    record(file, case, MORAN_ANSWER, fingerprint=False)
    with pytest.raises(StaleRecordError) as caught:
        run(file, with_data(case, lambda x: x[::-1]))
    assert "upgrade" not in str(caught.value)


@pytest.mark.parametrize("size", [0, 2.5e-17, -1e-18])
@pytest.mark.parametrize("fingerprint", [True, False])
def test_the_least_graph_distance_weight_may_round_either_way(size, fingerprint):
    case, answer = case_and_answer("delta", "localdelta[too skewed]")

    def trial_with(least):
        trial = case.trial()
        weights = trial.inputs["adjusted_spatial_weights"]
        values = np.where(np.abs(weights["values"]) < 1e-15, least, weights["values"])
        assert least in values
        changed = {"adjusted_spatial_weights": weights | {"values": values}}
        return replace(trial, inputs=trial.inputs | changed)

    then = trial_with(1e-17)
    made = Record.of(then, answer) if fingerprint else Record(then.key, answer)
    assert made.is_for(trial_with(size))


def test_an_upgrade_adds_a_fingerprint_and_nothing_else(file):
    case = with_data(MORAN, residue(2.5e-17))
    record(file, case, MORAN_ANSWER, fingerprint=False)
    before = json.loads(file.read_text())
    with pytest.raises(StaleRecordError):
        run(file, MORAN)
    run(file, case, upgrade=True)
    assert run(file, MORAN).passed
    after = json.loads(file.read_text())
    assert after["records"]["1 moran_test"].pop("fingerprint")["version"] == 1
    assert after == before


def test_an_upgrade_does_not_vouch_for_inputs_that_the_key_does_not(file):
    case = with_data(MORAN, residue(2.5e-17))
    record(file, case, MORAN_ANSWER, fingerprint=False)
    before = file.read_bytes()
    run(file, with_data(MORAN, residue(-1e-17)), upgrade=True)
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("fingerprint", "then", "is_rewritten"),
    [(True, 1e-17, False), (False, 0, False), (False, 1e-17, True)],
)
def test_r_rewrites_only_a_record_that_is_in_doubt(
    file, monkeypatch, fingerprint, then, is_rewritten
):
    monkeypatch.setattr(Trial, "ask_r", lambda _: MORAN_ANSWER)
    record(file, with_data(MORAN, residue(then)), MORAN_ANSWER, fingerprint=fingerprint)
    before = file.read_bytes()
    run(file, with_data(MORAN, residue(2.5e-17)), replay_only=False)
    assert (file.read_bytes() != before) is is_rewritten


def test_r_replaces_a_recorded_answer_that_no_longer_agrees(file, monkeypatch):
    monkeypatch.setattr(Trial, "ask_r", lambda _: MORAN_ANSWER)
    wrong = MORAN_ANSWER.fields | {"variance": np.ones(1)}
    record(file, MORAN, replace(MORAN_ANSWER, fields=wrong))
    run(file, MORAN, replay_only=False)
    assert run(file, MORAN).passed


@pytest.mark.parametrize(("change", "is_kept"), [(residue(2.5e-17), True), (np.negative, False)])
def test_recording_the_catalogue_again_keeps_keys_through_rounding(
    file, monkeypatch, change, is_kept
):
    monkeypatch.setattr(Trial, "ask_r", lambda _: MORAN_ANSWER)
    monkeypatch.setattr(recording, "versions", lambda: recording.REFERENCE)
    monkeypatch.setattr(
        recording, "catalogue", lambda: {"global_tests": [with_data(MORAN, change)]}
    )
    monkeypatch.setattr(recording, "records_path", lambda group: file)
    recording.main([])
    old, new = records_of("global_tests")[MORAN.name], read_records(file)[MORAN.name]
    assert (new.key == old.key) is is_kept
    assert new.is_for(with_data(MORAN, change).trial())


def edit_fingerprint(file, **changes):
    document = json.loads(file.read_text())
    document["records"]["1 moran_test"]["fingerprint"] |= changes
    file.write_text(json.dumps(document))


def test_a_fingerprint_of_a_later_version_gives_way_to_the_key(file):
    record(file, MORAN, MORAN_ANSWER)
    edit_fingerprint(file, version=2, hash="", scales="of another form")
    assert run(file, MORAN).passed


@pytest.mark.parametrize(
    "damage", [{"parities": "?"}, {"scales": ["a"]}, {"scales": [10**30]}, {"scales": [np.inf]}]
)
def test_a_damaged_fingerprint_is_named_as_such(file, damage):
    record(file, MORAN, MORAN_ANSWER)
    edit_fingerprint(file, **damage)
    with pytest.raises(ar.InputError, match="damaged"):
        read_records(file)


def with_new_argument(case, name):
    """Give a case's function one more argument, as a later release might."""

    @wraps(case.function)
    def later(*args, **options):
        options.pop(name, None)
        return case.function(*args, **options)

    old = signature(case.function)
    added = Parameter(name, Parameter.KEYWORD_ONLY, default=None if name == "seed" else "start")
    later.__signature__ = old.replace(parameters=[*old.parameters.values(), added])
    return replace(case, function=later)


@pytest.mark.parametrize("fingerprint", [True, False])
@pytest.mark.parametrize("name", ["dates_mark", "seed"])
def test_a_later_release_may_add_an_argument(file, name, fingerprint):
    record(file, MORAN, MORAN_ANSWER, fingerprint=fingerprint)
    later = with_new_argument(MORAN, name)
    assert run(file, later).passed
    with pytest.raises(StaleRecordError):
        run(file, replace(later, options={name: 2}))


def add_field(table):
    table["added"] = 1.5
    return table


def lose_field(table):
    del table["z"]
    return table


def change_results(monkeypatch, change):
    original = Request.run
    monkeypatch.setattr(Request, "run", lambda request: change(original(request)))


@pytest.mark.parametrize("fingerprint", [True, False])
def test_a_later_release_may_add_a_field(file, monkeypatch, fingerprint):
    record(file, LOCAL, LOCAL_ANSWER, fingerprint=fingerprint)
    change_results(monkeypatch, add_field)
    report = run(file, LOCAL)
    assert report.passed
    assert "does not have added" in report.reason


def test_but_may_not_lose_one(file, monkeypatch):
    record(file, LOCAL, LOCAL_ANSWER)
    change_results(monkeypatch, lose_field)
    with pytest.raises(MismatchError, match="field z"):
        run(file, LOCAL)


def test_a_field_that_r_failed_to_give_fails_the_replay_too(file, monkeypatch):
    monkeypatch.setattr(Trial, "ask_r", lambda _: LOCAL_ANSWER)
    change_results(monkeypatch, add_field)
    for replay_only in (False, True):
        with pytest.raises(MismatchError, match="field added"):
            run(file, LOCAL, replay_only=replay_only)


def test_the_catalogue_must_have_every_field(monkeypatch):
    change_results(monkeypatch, add_field)
    assert run_case(LOCAL, records_of("local_tests"), live=False).status == "mismatch"


def test_the_catalogue_has_fingerprints():
    assert all(r.fingerprint for group in catalogue() for r in records_of(group).values())


def test_records_of_version_1_open(tmp_path):
    record = {
        "key": "k",
        "call": "f()",
        "versions": {"R": "4.2.2"},
        "fields": {"z": {"numbers": [1, None, "-inf"]}, "q": {"text": ["a", None]}},
    }
    (tmp_path / "r.json").write_text(
        json.dumps({"format": "arealstats-records", "version": 1, "records": {"n": record}})
    )
    fields = read_records(tmp_path / "r.json")["n"].answer.fields
    np.testing.assert_array_equal(fields["z"], [1, np.nan, -np.inf])
    assert fields["q"].tolist() == ["a", None]


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"format": "arealstats-records", "version": 2}', "upgrade"), ("{", "damaged")],
)
def test_other_files_are_not_taken_for_records(tmp_path, text, message):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(ar.InputError, match=message):
        read_records(tmp_path / "r.json")


def test_a_record_of_sorted_neighbours_holds_for_the_same_in_rs_order():
    unsorted = [[2, 1], [0, 3], [3, 0, 4], [1, 2], [2]]
    glist = [[1, 2], [3, 4], [5, 6, 7], [8, 9], [1]]
    in_order = ar.nb2listw(ar.Neighbours.from_lists(unsorted, keep_order=True), glist=glist)
    as_released = ar.nb2listw(ar.Neighbours.from_lists(unsorted), glist=list(in_order.weights))
    other = ar.nb2listw(ar.Neighbours.from_lists(unsorted), glist=glist)
    now, *earlier = (
        Trial.of(ar.moran_test, ([1, 2, 3, 6, 9], listw), {})
        for listw in (in_order, as_released, other)
    )
    records = [Record.of(trial, Answer(trial.fields.values, "", {})) for trial in earlier]
    assert [record.is_for(now) for record in records] == [True, False]
    links = [Trial.of(ar.card, (listw.neighbours,), {}) for listw in (in_order, other)]
    assert Record.of(links[1], Answer({}, "", {})).is_for(links[0])
