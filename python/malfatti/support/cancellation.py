"""Interrupting a search on a thread that Ctrl-C does not reach."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_EVENT: ContextVar[threading.Event | None] = ContextVar("cancel", default=None)


@contextmanager
def cancelled_by(event: threading.Event) -> Iterator[None]:
    """Within the block, setting the event interrupts this thread's searches."""
    token = _EVENT.set(event)
    try:
        yield
    finally:
        _EVENT.reset(token)


def cancelled() -> bool:
    event = _EVENT.get()
    return event is not None and event.is_set()
