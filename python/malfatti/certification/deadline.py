"""The time limit of `certify`, which its long loops poll."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_END: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    pass


@contextmanager
def after(seconds: float) -> Iterator[None]:
    token = _END.set(time.perf_counter() + seconds)
    try:
        yield
    finally:
        _END.reset(token)


def check() -> float:
    """The seconds that are left, if any are."""
    if (left := _END.get() - time.perf_counter()) <= 0:
        raise OutOfTime
    return left
