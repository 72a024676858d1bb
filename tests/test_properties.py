"""Properties that hold on any map."""

import geopandas
import numba
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arealstats as ar
from validation.false_alarms import ALPHA, MAIN, rejections
from validation.maps import patchwork

quick = settings(max_examples=12, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10**6)


def answers(frame):
    nb = ar.poly2nb(frame)
    listw, rate = ar.nb2listw(nb), frame.cases / frame["pop"]
    scans = [
        ar.scan_test(frame, frame.cases, frame["pop"], nsim=0),
        ar.flex_test(frame, frame.cases, frame["pop"], nb, k=5, nsim=0),
    ]
    links = [
        set(map(tuple, found.to_frame().to_numpy()))
        for found in (nb, ar.knn2nb(ar.knearneigh(frame, k=3)))
    ]
    numbers = [
        ar.moran_test(rate, listw).statistic,
        ar.geary_test(rate, listw).statistic,
        *ar.localmoran(rate, listw).z.sort_index(),
    ]
    return links + [set(scan.clusters[0].ids) for scan in scans], numbers + [
        scan.clusters[0].loglikrat for scan in scans
    ]


@quick
@given(seeds, st.floats(-1e4, 1e4), st.floats(0.01, 1e3))
def test_reordering_moving_and_rescaling_change_nothing(seed, shift, factor):
    frame = patchwork(5, 5, seed)
    moved = frame.sample(frac=1, random_state=seed)
    moved = geopandas.GeoDataFrame(
        moved, geometry=moved.affine_transform([factor, 0, 0, factor, shift, -shift])
    )
    (sets, numbers), (moved_sets, moved_numbers) = answers(frame), answers(moved)
    assert moved_sets == sets
    assert moved_numbers == pytest.approx(numbers, rel=1e-9)


@quick
@given(seeds, st.sampled_from(["W", "B", "S"]))
def test_files_and_conversions_round_trip(tmp_path_factory, seed, style):
    g, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("trip")
    matrix = g.random((9, 9)) * (g.random((9, 9)) < 0.3) * (1 - np.eye(9))
    matrix[0, 1], matrix[-1] = 1, 0
    listw = ar.mat2listw(
        matrix, row_names=[f"0{k}é" for k in g.permutation(9)], style=style, zero_policy=True
    )
    ar.write_nb_gal(listw.neighbours, folder / "w.gal", oldstyle=False)
    ar.write_sn2gwt(ar.listw2sn(listw), folder / "w.gwt", use_ind=True)
    read = ar.read_gwt2nb(folder / "w.gwt", region_id=listw.ids)
    assert ar.read_gal(folder / "w.gal") == read == listw.neighbours
    assert np.concatenate(read.distances).tolist() == listw.values.tolist()
    for back in (
        ar.from_libpysal(ar.to_libpysal(listw)),
        ar.from_libpysal(ar.to_libpysal(listw, kind="Graph")),
        ar.Weights.from_sparse(listw.sparse, ids=listw.ids),
        ar.sn2listw(ar.listw2sn(listw), zero_policy=True),
    ):
        assert back.neighbours == listw.neighbours
        assert back.values.tolist() == listw.values.tolist()


@quick
@given(
    st.lists(
        st.text('ab é,;"=+@-\n', min_size=1).map(lambda s: f"{s.strip()}z"),
        min_size=2,
        max_size=6,
        unique=True,
    ),
    seeds,
)
def test_results_round_trip_through_csv(tmp_path_factory, names, seed):
    file = tmp_path_factory.mktemp("trip") / "out.csv"
    table = pd.DataFrame(
        {"value": np.random.default_rng(seed).normal(size=len(names))}, pd.Index(names, name="id")
    )
    ar.write_results(table, file)
    pd.testing.assert_frame_equal(ar.read_table(file, id="id"), table, check_exact=True)


@pytest.mark.parametrize(
    "make_seed", [lambda: 5, lambda: np.random.default_rng(5)], ids=["R", "fast"]
)
def test_results_do_not_depend_on_threads(monkeypatch, random_map, make_seed):
    xy, cases, pop = random_map(1200, 1)
    nb = ar.tri2nb(xy)
    listw, found = ar.nb2listw(nb), []
    for threads in (1, 2, 5):
        monkeypatch.setattr(
            "arealstats.core.parallel.thread_count", lambda threads=threads: threads
        )
        parts = [
            ar.moran_mc(cases, listw, 999, seed=make_seed()).simulations,
            ar.localmoran_perm(cases, listw, nsim=1499, seed=make_seed()).variance,
            ar.scan_test(xy, cases, pop, nsim=299, seed=make_seed()).simulations,
            ar.edmst_test(xy, cases, pop, nb, nsim=40, seed=make_seed()).simulations,
        ]
        found.append(np.concatenate(parts).tobytes())
    assert len(set(found)) == 1


def test_numba_sets_the_number_of_threads():
    from arealstats.core.parallel import thread_count

    before = numba.get_num_threads()
    numba.set_num_threads(1)
    try:
        assert thread_count() == 1
    finally:
        numba.set_num_threads(before)


@pytest.mark.parametrize("name", ["`moran_mc`", "`localmoran_perm`, one area", "`scan_test`"])
def test_the_fast_stream_holds_its_level(name):
    from scipy.stats import binom

    low, high = binom.interval(0.998, 300, ALPHA)
    assert low <= rejections(MAIN[name], 300, seed=99) <= high
