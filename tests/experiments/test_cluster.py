"""A real Dask cluster on loopback: the scheduler in this process, each worker in its own."""

import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import pytest
from distributed import LocalCluster

import malfatti as mf
from experiment_tools import bits, sql, wait_until
from malfatti.experiments import cluster as cluster_module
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
        workers = [subprocess.Popen(command) for _ in range(2)]
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            yield cluster.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


class Fatal(Executor):
    """Passes jobs on. The first worker to take the fifth is killed before it can answer."""

    def __init__(self, executor, marker):
        self.executor, self.marker, self.count = executor, marker, 0

    def submit(self, call, *arguments):
        marker = self.marker

        def die_once():
            result = call(*arguments)
            if not marker.exists():
                marker.touch()
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            return result

        self.count += 1
        return self.executor.submit(die_once if self.count == 5 else partial(call, *arguments))


def test_a_cluster_gives_the_local_bits_also_when_a_worker_is_killed(cluster, tmp_path):
    address, workers = cluster
    store = tmp_path / "runs.sqlite"

    def study(**options):
        return mf.study(SQUARE, range(15, 20), "radii", seeds=2, rounds=1, iterations=30, **options)

    def sweep(**options):
        return mf.sweep(SQUARE, 4, 4, iterations=30, **options)

    with dask_executor(address, timeout=120) as executor:
        remote = study(executor=Fatal(executor, tmp_path / "killed"), store=store)
        assert bits(sweep(executor=executor).rows) == bits(sweep().rows)
    wait_until(lambda: sum(worker.poll() is not None for worker in workers) == 1)
    assert (remote.computed, remote.failures) == (18, ())
    assert sql(store, "SELECT count(*) FROM runs") == [(18,)]
    local = study()
    assert bits(remote.rows) == bits(local.rows)
    assert [row.values for row in remote.rows] == [row.values for row in local.rows]


def test_no_scheduler_at_the_address():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held by this test and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(mf.InputError, match=f"cannot connect .* at '{address}'"):
            dask_executor(address, timeout=0.2).__enter__()


@pytest.mark.parametrize("reply", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n", b"SSH-2.0-x\r\n"])
def test_a_port_that_is_not_a_schedulers(reply):
    with socket.create_server(("127.0.0.1", 0)) as ours, ThreadPoolExecutor(1) as pool:
        ours.settimeout(120)

        def answer():
            connection = ours.accept()[0]
            connection.sendall(reply)
            return connection

        answered = pool.submit(answer)
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(mf.InputError, match=f"cannot connect .* at '{address}'"):
            dask_executor(address, timeout=0.5).__enter__()
        answered.result().close()


def test_no_worker_and_then_one_without_malfatti(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "_PROBE_SECONDS", 120)
    hidden = "import sys; sys.modules['malfatti'] = None; from dask.cli import run_cli; run_cli()"
    notes = []
    with start_scheduler() as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-c", hidden, "worker", address, *WORKER.split()]
        with ExitStack() as workers:
            with dask_executor(address, timeout=120, notify=notes.append) as executor:
                assert notes == [f"waiting for workers: start one with `dask worker {address}`"]
                worker = subprocess.Popen([*command, "--local-directory", str(tmp_path)])
                workers.enter_context(worker)
                workers.callback(worker.kill)
                failures = mf.study(SQUARE, [2, 3], executor=executor).failures
            assert ["Install malfatti" in each.error for each in failures] == [True, True]
            assert len(notes) == 2
            assert notes[1].startswith("warning: the worker tcp://127.0.0.1")
            with pytest.raises(mf.InputError, match=r"the worker .* cannot load malfatti"):
                dask_executor(address, timeout=120).__enter__()
            with pytest.raises(mf.InputError, match="that is a worker's address"):
                dask_executor(next(iter(cluster.scheduler.workers)), timeout=120).__enter__()


def test_dask_is_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(mf.InputError, match="Dask, which is not installed"):
        dask_executor("unused").__enter__()
