"""SIGTERM and SIGHUP as Ctrl-C, for the length of a command."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from malfatti.support.interrupts import interrupt

_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@contextmanager
def signals_as_ctrl_c(*, exiting: bool) -> Iterator[list[int]]:
    """Yield the list of the signals received. `exiting` says that the process ends afterwards."""
    received: list[int] = []

    def handle(number: int, frame: object) -> None:
        received.append(number)
        # A second Ctrl-C means "now". But a closing terminal and `timeout` send theirs twice.
        if len(received) == 1 or number == signal.SIGINT:
            interrupt()

    on_main_thread = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, handle)
        for number in _SIGNALS
        # One that is ignored, as under `nohup`, stays so.
        if on_main_thread and signal.getsignal(number) not in (signal.SIG_IGN, None)
    }
    try:
        yield received
    finally:
        for number, handler in before.items():
            is_echo = exiting and received and number != signal.SIGINT
            signal.signal(number, signal.SIG_IGN if is_echo else handler)
