"""This machine's threads as an executor, and fewer of them where a limit refuses more."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

_T = TypeVar("_T")


def local_pool(workers: int) -> tuple[Executor, int]:
    """An executor for up to so many workers, and how many it has."""
    # A job's thread only watches a second one, which searches. One more draws the progress bar.
    available = _startable_threads(2 * workers + 1)
    if available == 0:
        raise OSError(
            "cannot start a thread: raise the limit on processes (ulimit -u) or on memory "
            "(ulimit -v), or end other programs"
        )
    workers = (available - 1) // 2
    return (ThreadPoolExecutor(workers), workers) if workers else (_OnThisThread(), 1)


def _startable_threads(wanted: int) -> int:
    counted, threads = threading.Event(), list[threading.Thread]()
    try:
        with suppress(RuntimeError):
            while len(threads) < wanted:
                thread = threading.Thread(target=counted.wait)
                thread.start()
                threads.append(thread)
    finally:
        counted.set()
    for thread in threads:
        thread.join()
    return len(threads)


class _OnThisThread(Executor):
    def submit(self, call: Callable[..., _T], /, *arguments: Any, **options: Any) -> Future[_T]:
        future: Future[_T] = Future()
        try:
            future.set_result(call(*arguments, **options))
        except Exception as error:
            future.set_exception(error)
        return future
