"""Runs an experiment's jobs, on this machine's threads or on the user's executor.

The searches release the GIL, so threads use all cores and need no pickling and no start-up time.
A job's result never depends on its thread count or on when it ran, so neither do the experiments'.
"""

import queue
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeVar

from malfatti.errors import InputError, PackingNotFound
from malfatti.experiments.blas import one_blas_thread
from malfatti.experiments.local_pool import local_pool
from malfatti.support import checks, interrupts
from malfatti.support.cancellation import cancelled_by

_Key = TypeVar("_Key")
_T = TypeVar("_T")
_T_co = TypeVar("_T_co", covariant=True)

_POLL_SECONDS = 0.05


class Job(Protocol[_T_co]):
    """Picklable work that uses at most `workers` threads."""

    def __call__(self, *, workers: int) -> _T_co: ...


@dataclass(frozen=True)
class Failed:
    """What a job that raised comes back as."""

    error: str


class Runner:
    """A context in which Ctrl-C sets `interrupted` and stops the jobs, instead of raising.

    No exception can then fall between a job's end and its commit. A second Ctrl-C does raise.
    """

    def __init__(self, workers: int | None, executor: Executor | None = None) -> None:
        if workers is not None and executor is not None:
            raise InputError("give workers or executor, not both: an executor has its own workers")
        if executor is not None and not isinstance(executor, Executor):
            raise checks.refuse(
                "executor",
                executor,
                "a concurrent.futures.Executor (for Dask, client.get_executor(pure=False))",
            )
        self._workers = checks.workers(workers) if executor is None else 1
        self._executor = executor
        self._cancel = threading.Event()
        self._pending: dict[Future[Any], Any] = {}
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as exits:
            exits.enter_context(one_blas_thread())
            if self._executor is None:
                self._pool, self._workers = local_pool(self._workers)
                exits.enter_context(self._pool)
            else:
                self._pool = self._executor
            exits.callback(self._abandon)
            exits.enter_context(interrupts.held(self._cancel))
            self._exits = exits.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._exits.close()

    @property
    def interrupted(self) -> bool:
        return self._cancel.is_set()

    def interrupt(self) -> None:
        self._cancel.set()

    def run(
        self, jobs: Mapping[_Key, Job[_T]], *, timed: bool = False
    ) -> Iterator[tuple[_Key, _T | Failed]]:
        """Yield outcomes as they come. Once interrupted, only those of jobs that had begun.

        Each job has one thread, except that the last few share the cores that would be idle.
        `timed` jobs never do: more threads would be a larger budget.
        """
        items = list(jobs.items())
        even = len(items) - (0 if timed else len(items) % self._workers)
        yield from self._run_batch(items[:even], 1)
        if even < len(items):
            yield from self._run_batch(items[even:], self._workers // (len(items) - even))

    def _run_batch(
        self, items: list[tuple[_Key, Job[_T]]], workers: int
    ) -> Iterator[tuple[_Key, _T | Failed]]:
        # An event reaches threads only. Jobs in other processes are left to themselves.
        cancel = self._cancel if isinstance(self._pool, ThreadPoolExecutor) else None
        done: queue.SimpleQueue[Future[_T | None]] = queue.SimpleQueue()
        for key, job in items:
            if self.interrupted:
                break
            try:
                future = self._pool.submit(_do, job, workers, cancel)
            except Exception as error:  # a broken or closed executor
                yield key, _failed(error)
                continue
            self._pending[future] = key
            future.add_done_callback(done.put)
            while not done.empty():  # a long list takes a while to submit
                yield from self._collect(done.get())
        while self._pending and not self.interrupted:
            try:
                yield from self._collect(done.get(timeout=_POLL_SECONDS))
            except queue.Empty:
                continue
        for future in [future for future in self._pending if not future.cancel()]:
            if cancel is not None or future.done():
                yield from self._collect(future)
        self._pending.clear()

    def _collect(self, future: Future[_T | None]) -> Iterator[tuple[Any, _T | Failed]]:
        key = self._pending.pop(future)
        if future.cancelled():
            yield key, _failed(CancelledError("the executor gave up the run"))
        elif (error := future.exception()) is not None:
            yield key, _failed(error)
        elif (outcome := future.result()) is not None:
            yield key, outcome

    def _abandon(self) -> None:
        """After an error, such as a full disk, no job is worth waiting for."""
        if self._pending:
            self.interrupt()
        for future in self._pending:
            future.cancel()


def _do(job: Job[_T], workers: int, cancel: threading.Event | None) -> _T | None:
    """None if the job's turn came after Ctrl-C, but before its future could be cancelled."""
    if cancel is None:  # another process, which the runner's own limit does not reach
        with one_blas_thread():
            return job(workers=workers)
    with cancelled_by(cancel):
        return None if cancel.is_set() else job(workers=workers)


def _failed(error: BaseException) -> Failed:
    ours = isinstance(error, InputError | PackingNotFound)
    return Failed(str(error) if ours else f"{type(error).__name__}: {error}")
