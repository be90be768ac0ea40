"""Ctrl-C as a request to wind up, so that no exception falls between a result and its safety.

Signals reach only the main thread. On any other, these blocks change nothing.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class _Block:
    interrupted: threading.Event
    holds: bool


_blocks: list[_Block] = []  # those open on the main thread, the innermost last


def interrupt(*signal_and_frame: object) -> None:
    """What Ctrl-C does: tell every open block, and raise unless the innermost holds it."""
    is_held = bool(_blocks) and _blocks[-1].holds
    for block in _blocks:
        block.holds = False
        block.interrupted.set()
    if not is_held:
        raise KeyboardInterrupt


@contextmanager
def held(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """Within the block, the first Ctrl-C only sets the event. A second raises.

    The event is set from the start if an enclosing block was interrupted. A handler of the user's
    own is left in charge.
    """
    event = event or threading.Event()
    with _opened(_Block(event, holds=True)) as on_main_thread:
        ours = on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        try:
            if ours:
                signal.signal(signal.SIGINT, interrupt)
            yield event
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def allowed() -> Iterator[None]:
    """Inside `held`, a stretch that is safe to abandon: here Ctrl-C raises at once."""
    with _opened(_Block(threading.Event(), holds=False)):
        yield


@contextmanager
def _opened(block: _Block) -> Iterator[bool]:
    if threading.current_thread() is not threading.main_thread():
        yield False
        return
    depth = len(_blocks)
    try:
        _blocks.append(block)
        if any(each.interrupted.is_set() for each in _blocks[:depth]):
            block.interrupted.set()
        yield True
    finally:
        del _blocks[depth:]
