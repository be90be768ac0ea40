"""Holding BLAS to one thread while jobs run.

The jobs fill the cores. BLAS threads on top would slow them and change SciPy's bits. The setting
belongs to the whole process, so of several blocks that overlap, the last to end restores what the
first one found.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

_lock = threading.Lock()
_limits: list[Any] = []  # one for each open block; the first knows the original setting


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _lock:
        _limits.append(_limit())
        # threadpoolctl 3.8 reserves the setting for this thread until it leaves a `with` block.
        # Another thread may be the one to restore it.
        with _limit():
            pass
    try:
        yield
    finally:
        with _lock:
            limit = _limits.pop()
            if not _limits:
                with limit:  # leaving it restores
                    pass


def _limit() -> Any:
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401 (SciPy has a BLAS of its own, found only once it is loaded)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
