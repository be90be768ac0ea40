"""One run of one solver, in a process of its own, so that a hang or a crash is only a row."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from malfatti.experiments.benchmark.judge import Judge, Outcome, Status
from malfatti.experiments.benchmark.solvers import Solver
from malfatti.problem import Problem
from malfatti.support.cancellation import cancelled

_POLL_SECONDS = 0.05
_LONGEST_START = 300.0  # seconds, for the imports and for loading the solver
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_PRINTED_BYTES = 300


@dataclass(frozen=True)
class SupervisedRun:
    """A job for the `Runner`. The `goal` never reaches the solver's process."""

    solver: Solver
    problem: Problem
    seed: int
    time_limit: float
    grace: float
    goal: float

    def __call__(self, *, workers: int) -> Outcome | None:
        """None after Ctrl-C."""
        allowed = self.time_limit + self.grace
        judge = Judge(self.problem, self.goal)
        with _Child.start(
            (self.solver, self.problem, self.seed, self.time_limit, allowed)
        ) as child:
            end = self._follow(child, judge)
        return None if end is None else judge.outcome(*end)

    def _follow(self, child: "_Child", judge: Judge) -> tuple[Status, str, float] | None:
        """How the run ended, and when."""
        allowed, began = self.time_limit + self.grace, None
        deadline = time.monotonic() + _LONGEST_START
        while not cancelled():
            try:
                kind, seconds, content = child.messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() < deadline:
                    continue
                if began is None:
                    return "timeout", f"it had not started after {_LONGEST_START:g} s", 0.0
                kind, seconds, content = "silent", allowed, None
            if kind == "started":
                began = time.monotonic()
                deadline = began + allowed
            elif kind == "died":
                return "crashed", child.last_words(), time.monotonic() - (began or time.monotonic())
            elif kind == "crashed":
                words = child.last_line() if content.startswith("ChildProcessError") else ""
                return "crashed", f"{content}{words}", seconds if began else 0.0
            elif kind == "invalid":
                return "invalid", content, seconds
            elif seconds >= allowed:
                return "timeout", f"it was still running {self.grace:g} s past its limit", allowed
            elif kind == "ended" or judge.take(seconds, *content) or seconds >= self.time_limit:
                return "ok", "", seconds
        return None


class _Child:
    """The process, with its messages in a queue."""

    def __init__(self, process: "subprocess.Popen[bytes]", printed: IO[bytes]) -> None:
        self.messages: queue.SimpleQueue[tuple[str, float, Any]] = queue.SimpleQueue()
        self._process, self._printed = process, printed

    @classmethod
    @contextmanager
    def start(cls, request: tuple[Any, ...]) -> Iterator["_Child"]:
        """On leaving, it is killed with all that it has started, and its temporary files go."""
        sealed = pickle.dumps(sys.path) + pickle.dumps(request)
        # This very copy of the package, however the caller came to import it.
        code = f"import sys; sys.path.insert(0, {str(Path(__file__).parents[3])!r}); "
        code += f"from {__package__}.child import main; main()"
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            tempfile.TemporaryFile() as printed,
            subprocess.Popen(
                [sys.executable, "-P", "-c", code],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=printed,
                env=os.environ | dict.fromkeys(_THREAD_LIMITS, "1") | {"TMPDIR": folder},
                start_new_session=True,  # Ctrl-C is for the runner alone
            ) as process,
        ):
            child = cls(process, printed)
            talking = threading.Thread(target=child._talk, args=[sealed], daemon=True)
            try:
                talking.start()
                yield child
            finally:
                child._kill()

    def last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1.0)
        code = self._process.returncode or 0
        cause = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        return f"its process ended with {cause}{self.last_line()}"

    def last_line(self) -> str:
        """Of what it printed, to follow a sentence."""
        self._printed.seek(max(self._printed.seek(0, os.SEEK_END) - _PRINTED_BYTES, 0))
        lines = self._printed.read().decode(errors="replace").strip().splitlines()
        return f": {lines[-1]}" if lines else ""

    def _talk(self, sealed: bytes) -> None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None
        assert answers is not None
        with suppress(Exception):  # A process that dies can leave half of a message.
            requests.write(sealed)
            requests.flush()
            while True:
                self.messages.put(pickle.load(answers))
        self.messages.put(("died", 0.0, None))

    def _kill(self) -> None:
        with suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
        with suppress(OSError):  # what it did not read would fail again when the pipe is closed
            if self._process.stdin is not None:
                self._process.stdin.close()
