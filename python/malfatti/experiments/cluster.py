"""A Dask cluster as an executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from malfatti.errors import InputError


@contextmanager
def dask_executor(address: str, *, timeout: float = 10.0) -> Iterator[Executor]:
    """Connect to a running Dask scheduler, waiting up to `timeout` seconds for it to answer."""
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
        client = Client(address, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot connect to a Dask scheduler at {address!r} ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints"
        ) from None
    with client:
        # Not pure: Dask would hash every job, and hand one timed run's result to another.
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]
