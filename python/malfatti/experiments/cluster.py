"""A Dask cluster as an executor, and words for the ways in which Dask would wait for ever."""

import asyncio
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from malfatti.errors import InputError
from malfatti.version import __version__

_T = TypeVar("_T")

_POLL_SECONDS = 1.0
_PROBE_SECONDS = 3.0  # a worker that is busy for longer is judged by its first run
_UNFIT = "cannot load malfatti's runs"


@contextmanager
def dask_executor(
    address: str, *, timeout: float = 8.0, notify: Callable[[str], None] = lambda message: None
) -> Iterator[Executor]:
    """Connect to a running Dask scheduler, waiting up to `timeout` seconds for it to answer.

    `notify` is told, on any thread, when there is no worker and when an unfit one has joined.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which is not installed: install malfatti's `dask` extra, "
            'or run: pip install "dask[distributed]"'
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty: give one like tcp://HOST:8786")
    try:
        asyncio.run(_greet_scheduler(address, timeout))
        client = Client(address, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot connect to a Dask scheduler at {address!r} ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints"
        ) from None
    with client:
        _check_workers(client)
        with _watching_for_workers(client, address, notify):
            yield _Cluster(client, notify)


async def _greet_scheduler(address: str, timeout: float) -> None:
    """`Client` has no time limit for a port that accepts it and then speaks another protocol."""
    from distributed import Security, connect

    async def identity() -> Any:
        security = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
        comm = await connect(address, timeout=timeout, **security)  # type: ignore[no-untyped-call]
        try:
            await comm.write({"op": "identity", "reply": True})
            return await comm.read()
        finally:
            comm.abort()

    try:
        kind = (await asyncio.wait_for(identity(), timeout))["type"]
    except TimeoutError:
        raise OSError(f"no scheduler answered within {timeout:g} s") from None
    except (OSError, ValueError):  # Dask's own words for a bad address or a closed port
        raise
    except Exception as error:  # Another protocol's bytes make Dask raise nearly anything.
        raise OSError("what answers there is not a scheduler") from error
    if kind in ("Worker", "Nanny"):
        raise OSError("that is a worker's address")


def _check_workers(client: Any) -> None:
    probes = [
        _submit(client.get_executor(pure=False, workers=[worker]), _nothing)
        for worker in client.nthreads()
    ]
    answered, busy = wait(probes, _PROBE_SECONDS)
    for probe in busy:
        probe.cancel()
    for probe in answered:
        if (complaint := _complaint(probe)) is not None:
            raise InputError(complaint)


def _nothing() -> None:
    """To find this function, a worker has to import malfatti."""


@contextmanager
def _watching_for_workers(
    client: Any, address: str, notify: Callable[[str], None]
) -> Iterator[None]:
    ended, had_workers = threading.Event(), True

    def look() -> None:
        nonlocal had_workers
        has_workers = bool(client.nthreads())
        if had_workers and not has_workers and not ended.is_set():
            notify(f"waiting for workers: start one with `dask worker {address}`")
        had_workers = has_workers

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            with suppress(Exception):  # if the scheduler has died, the runs will say so
                look()

    look()
    with suppress(RuntimeError):  # no thread to be had
        threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


class _Cluster(Executor):
    def __init__(self, client: Any, notify: Callable[[str], None]) -> None:
        # Not pure: Dask would hash every job, and hand one timed run's result to another.
        self._executor = client.get_executor(pure=False)
        self._notify = notify
        self._complaints: set[str] = set()

    def submit(self, call: Callable[..., _T], /, *arguments: Any, **options: Any) -> Future[_T]:
        future = _submit(self._executor, call, *arguments, **options)
        future.add_done_callback(self._report_unfit_worker)
        return future

    def _report_unfit_worker(self, future: Future[Any]) -> None:
        complaint = _complaint(future)
        if complaint is not None and complaint not in self._complaints:
            self._complaints.add(complaint)
            self._notify(f"warning: {complaint}")


def _submit(
    executor: Executor, call: Callable[..., _T], /, *arguments: Any, **options: Any
) -> Future[_T]:
    """Send the job sealed. A worker that cannot unpickle a task drops out without a word."""
    from distributed.protocol.pickle import dumps

    # Nested, so that it travels as code and needs no malfatti where it arrives.
    def unseal_and_run(sealed: bytes) -> Any:
        try:
            call, arguments, options = pickle.loads(sealed)
        except Exception as error:
            from distributed import get_worker

            raise ImportError(
                f"the worker {get_worker().address} {_UNFIT} ({error}). "
                f"Install malfatti {__version__} in its environment, or stop it"
            ) from None
        return call(*arguments, **options)

    return executor.submit(unseal_and_run, dumps((call, arguments, options)))  # type: ignore[no-untyped-call]


def _complaint(future: Future[Any]) -> str | None:
    error = None if future.cancelled() else future.exception()
    return str(error) if isinstance(error, ImportError) and _UNFIT in str(error) else None
