"""``cl=`` on executors, and on a real Dask cluster of separate processes on loopback."""

import json
import multiprocessing
import os
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.scan.engine import workers

pytestmark = pytest.mark.xdist_group("dask")


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            **options,
        ) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


def every_test(xy, cases, pop):
    nb, data = ar.tri2nb(xy), (xy, cases, pop)
    linked = (
        ar.flex_test,
        ar.uls_test,
        ar.dmst_test,
        ar.edmst_test,
        ar.dc_test,
        ar.mlink_test,
        ar.mlf_test,
        ar.precog_test,
    )
    return [
        *(partial(test, *data) for test in (ar.scan_test, ar.elliptic_test, ar.fast_test)),
        *(partial(test, *data, nb) for test in linked),
        partial(ar.rflex_test, *data, nb, k=10),
        partial(ar.cepp_test, *data, 5000),
        partial(ar.zones_test, *data, [[0, 1], [2, 3, 4]]),
        partial(ar.zip_scan_test, xy, cases * (pop % 3 > 0), pop),
        partial(ar.censored_scan_test, *data, pop % 4 == 0),
        partial(ar.flow_scan_test, ar.gravity_flow(xy, pop), cases, pop),
        partial(ar.tango_test, cases, pop, ar.tango_weights(xy)),
        partial(ar.morancr_test, cases, pop, nb),
        partial(ar.optimal_ubpop, *data, ubpop_seq=[0.1, 0.3, 0.5]),
        partial(ar.power_study, ar.scan_test, xy, pop, [0, 1, 2], 200, ndata=40),
    ]


def outcome(result):
    return result.to_frame().to_csv(), np.asarray(getattr(result, "simulations", ())).tobytes()


def test_every_test_gives_the_local_result_on_dask(client, random_map):
    for run in every_test(*random_map(24, 1)):
        for seed in (lambda: 3, lambda: np.random.default_rng(3)):
            assert outcome(run(nsim=70, seed=seed(), cl=client)) == outcome(
                run(nsim=70, seed=seed())
            ), run.func


def die_once(marker, counts):
    if not os.path.exists(marker):
        with open(marker, "w") as file:
            file.write(str(os.getpid()))
        os._exit(1)
    return counts


def test_a_worker_that_dies_mid_run(client, random_map, tmp_path):
    xy, _, pop = random_map(24, 2)
    run = partial(
        ar.power_study, ar.scan_test, xy, pop, [0, 1, 2], 200, ndata=150, nsim=150, seed=1
    )
    survived = run(transform=partial(die_once, tmp_path / "died"), cl=client)
    assert int((tmp_path / "died").read_text()) not in {
        os.getpid(),
        *client.run(os.getpid).values(),
    }
    assert outcome(survived) == outcome(run())


def test_the_command_takes_a_scheduler(client, capsys):
    command = [
        "scan",
        str(ar.example_path("sids2")),
        "--cases",
        "SID74",
        "--pop",
        "BIR74",
        "--seed",
        "1",
        "--json",
    ]
    printed = []
    for more in ([], ["--scheduler", client.scheduler.address]):
        assert main(command + more) == 0
        printed.append(json.loads(capsys.readouterr().out))
    assert printed[0] == printed[1]


@pytest.mark.parametrize(
    "make",
    [
        ThreadPoolExecutor,
        partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "processes"],
)
def test_executors_leave_the_stream_where_a_local_run_does(random_map, make):
    here, there = ar.RStream(1), ar.RStream(1)
    local = ar.scan_test(*random_map(30, 3), nsim=300, seed=here)
    with make(2) as pool:
        assert outcome(ar.scan_test(*random_map(30, 3), nsim=300, seed=there, cl=pool)) == outcome(
            local
        )
    assert here.runif(1) == there.runif(1)


class Counting(Executor):
    """One worker, in this process, that notes how many bytes each task would take to send."""

    _max_workers = 1

    def __init__(self, forgetful):
        self.sizes, self.forgetful = [], forgetful

    def submit(self, function, *args):
        self.sizes.append(len(pickle.dumps(args)))
        if self.forgetful:
            workers._jobs.clear()
        future = Future()
        future.set_result(function(*args))
        return future


@pytest.mark.parametrize(("forgetful", "copies"), [(False, 1), (True, 2)])
def test_the_map_is_sent_once_unless_a_worker_lacks_it(random_map, forgetful, copies):
    data, pool = random_map(3000, 4), Counting(forgetful)
    found = ar.scan_test(*data, ubpop=0.01, nsim=64, seed=1, cl=pool)
    assert len(pool.sizes) == copies + 1
    assert sum(size > 50_000 for size in pool.sizes) == copies
    assert outcome(found) == outcome(ar.scan_test(*data, ubpop=0.01, nsim=64, seed=1))


def test_workers_that_have_gone(client, random_map):
    from distributed import Client

    with Client(client.scheduler.address, set_as_default=False) as closed:
        pass
    with ThreadPoolExecutor() as pool:
        pass
    for cl in (closed, pool):
        with pytest.raises(ar.InputError, match="start another"):
            ar.scan_test(*random_map(20, 1), cl=cl)
