"""The process in which one solver runs.

It reads the run from standard input, and answers with pickled messages on standard output. What
the solver prints goes to standard error. `supervisor` is the other end.
"""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from typing import Any

import numpy as np

# What a solver is likely to call is loaded before its clock starts.
import malfatti.feasibility.repair
import malfatti.search.greedy
import malfatti.search.pack
import malfatti.search.refine  # noqa: F401

_ALARM_MARGIN = 60  # seconds


def main() -> None:
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    started = time.perf_counter()

    def send(kind: str, content: object = None) -> None:
        message = pickle.dumps((kind, time.perf_counter() - started, content))
        with lock:
            channel.write(message)
            channel.flush()

    def report(answer: Any) -> None:
        try:
            balls = (answer.centers, answer.radii) if hasattr(answer, "radii") else answer
            centers, radii = (np.array(part, dtype=float) for part in balls)
        except (TypeError, ValueError):
            send("invalid", f"it gave a {type(answer).__name__} that is not (centers, radii)")
        else:
            send("packing", (centers, radii))

    try:
        sys.path[:] = pickle.load(requests)  # before anything of the caller's is looked for
        solver, problem, seed, time_limit, allowed = pickle.load(requests)
        threading.Thread(target=_end_with_parent, args=[requests.fileno()], daemon=True).start()
        solve = solver.load()
        if hasattr(signal, "alarm"):  # in case the parent dies while the solver holds the GIL
            signal.alarm(int(min(allowed + _ALARM_MARGIN, 2**30)))
        started = time.perf_counter()
        send("started")
        solve(problem, seed, time_limit, report)
    except BaseException as error:
        send("crashed", traceback.format_exception_only(error)[-1].strip())
    else:
        send("ended")


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)  # returns once the parent has gone
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
