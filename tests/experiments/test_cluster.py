"""A real Dask cluster on loopback: the scheduler in this process, each worker in its own."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import LocalCluster

import malfatti as mf
from experiment_tools import bits, sql, stored_runs, wait_until
from malfatti.experiments.cluster import dask_executor

SQUARE = mf.Polytope.cube(2)
WORKER = "--nthreads 1 --no-nanny --no-dashboard --host 127.0.0.1 --dashboard-address 127.0.0.1:0"


def start_scheduler():
    return LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard the scheduler serves HTTP, by default on every interface.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture
def cluster(tmp_path):
    with start_scheduler() as cluster:
        command = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address]
        command += [*WORKER.split(), "--local-directory", str(tmp_path)]
        workers = {name: subprocess.Popen([*command, "--name", name]) for name in ("a", "b")}
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            yield cluster, workers
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_local_bits_also_when_a_worker_is_killed(cluster, tmp_path):
    cluster, workers = cluster
    store = tmp_path / "runs.sqlite"

    def study(**options):
        return mf.study(SQUARE, range(15, 23), "radii", seeds=2, rounds=1, iterations=60, **options)

    def sweep(**options):
        return mf.sweep(SQUARE, 4, 4, iterations=30, **options)

    def kill_a_busy_worker():
        victim = next(each for each in cluster.scheduler.workers.values() if each.name == "a")
        wait_until(lambda: stored_runs(store) >= 2 and victim.processing)
        workers["a"].kill()
        return stored_runs(store)

    with dask_executor(cluster.scheduler_address) as executor, ThreadPoolExecutor(1) as aside:
        assert bits(sweep(executor=executor).rows) == bits(sweep().rows)
        stored_at_the_kill = aside.submit(kill_a_busy_worker)
        remote = study(executor=executor, store=store)
    assert stored_at_the_kill.result() < remote.computed == 30
    assert sql(store, "SELECT count(*) FROM runs") == [(30,)]
    local = study()
    assert bits(remote.rows) == bits(local.rows)
    assert [row.values for row in remote.rows] == [row.values for row in local.rows]


def test_no_scheduler_at_the_address():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held by this test and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(mf.InputError, match=f"cannot connect .* at '{address}'"):
            dask_executor(address, timeout=0.2).__enter__()


def test_dask_is_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(mf.InputError, match="Dask, which is not installed"):
        dask_executor("unused").__enter__()
