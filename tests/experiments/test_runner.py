import signal
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import malfatti as mf
from malfatti.experiments.runner import Failed, Runner


def thread_count(*, workers):
    return workers


@pytest.mark.parametrize(
    ("jobs", "timed", "expected"),
    [(4, False, [1] * 4), (6, False, [1, 1, 1, 1, 2, 2]), (1, False, [4]), (1, True, [1])],
)
def test_only_untimed_leftovers_share_the_idle_cores(jobs, timed, expected):
    with Runner(4) as runner:
        outcomes = sorted(runner.run(dict.fromkeys(range(jobs), thread_count), timed=timed))
    assert [count for _, count in outcomes] == expected


def test_an_executors_jobs_get_one_thread_each():
    with ThreadPoolExecutor(3) as pool, Runner(None, pool) as runner:
        assert list(runner.run({"only": thread_count})) == [("only", 1)]


def test_jobs_run_side_by_side():
    barrier = threading.Barrier(2, timeout=30)
    with Runner(2) as runner:
        outcomes = dict(runner.run(dict.fromkeys("ab", lambda **_: barrier.wait())))
    assert set(outcomes.values()) == {0, 1}


def blas_threads(**_):
    # Other tests may have loaded a peer's BLAS, which no job uses.
    ours = [each for each in threadpool_info() if each["prefix"] == "libscipy_openblas"]
    return max((each["num_threads"] for each in ours), default=1)


class ManyThreaded(Executor):
    """Stands for another process, whose BLAS has its own setting."""

    def submit(self, call, *arguments):
        future = Future()
        with threadpool_limits(2, "blas"):
            future.set_result(call(*arguments))
        return future


@pytest.mark.parametrize("executor", [None, ManyThreaded()])
def test_blas_has_one_thread_in_a_job_and_is_restored(executor):
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        with Runner(None, executor) as runner:
            assert list(runner.run({"job": blas_threads})) == [("job", 1)]
        assert blas_threads() == before


def test_blas_is_restored_by_the_last_of_two_overlapping_runners():
    first, second = Runner(1), Runner(1)
    with ThreadPoolExecutor(1) as setter:  # a thread that ends keeps no claim on the setting
        original = setter.submit(threadpool_limits, 2, "blas").result()
    with original, ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        assert blas_threads() == 2
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__).result()
        assert blas_threads() == 1
        other.submit(second.__exit__).result()
        assert blas_threads() == 2


def test_no_job_begins_after_ctrl_c():
    def interrupt(*, workers):
        runner.interrupt()
        return "begun"

    with Runner(1) as runner:
        assert list(runner.run(dict.fromkeys(range(9), interrupt))) == [(0, "begun")]


def test_a_job_that_raises_stops_no_other():
    def invert(x, **_):
        return 1 / x

    with Runner(2) as runner:
        outcomes = dict(runner.run({x: partial(invert, x) for x in (1, 0, 2)}))
    assert outcomes == {1: 1.0, 0: Failed("ZeroDivisionError: division by zero"), 2: 0.5}


def test_a_closed_executor_fails_its_jobs():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with Runner(None, pool) as runner:
        assert "after shutdown" in dict(runner.run({0: thread_count}))[0].error


def test_the_second_ctrl_c_raises_and_the_handler_is_restored():
    with Runner(1) as runner:
        signal.raise_signal(signal.SIGINT)
        assert runner.interrupted
        assert list(runner.run({0: thread_count})) == []
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_bad_executors_are_refused():
    with pytest.raises(mf.InputError, match=r"concurrent\.futures\.Executor"):
        Runner(None, "threads")
    with ThreadPoolExecutor(1) as pool, pytest.raises(mf.InputError, match="not both"):
        Runner(2, pool)
