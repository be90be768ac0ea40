"""Keeping a long run's best packing on disk.

It is done by the thread that otherwise only waits, on a copy, so the search never notices.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from malfatti.contacts import no_contacts
from malfatti.errors import PackingNotFound
from malfatti.feasibility.strict_result import is_feasible, strict_result
from malfatti.objective import value_at
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.support import interrupts
from malfatti.writers.output_file import OutputFile

# Between two checkpoints. The longest leaves half of the promised minute for the writing.
_SHORTEST_PAUSE, _LONGEST_PAUSE = 1.0, 30.0
_PAUSE_PER_COST = 30  # so checkpoints take about 3% of one core
_SECONDS_PER_NUMBER = 1e-5  # a guess at the cost, until one has been measured


class Checkpoints:
    """Saves what it is offered, if that is an improvement and the last save is long enough ago."""

    def __init__(
        self, file: OutputFile, problem: Problem | None = None, start: Packing | None = None
    ) -> None:
        self._file = file
        self._start: tuple[Problem, Packing] | None = None
        if problem is not None and start is not None and len(start.radii) == problem.k:
            self._start = problem, start
        self._saved_value = -math.inf
        numbers = 0 if problem is None else problem.k * (problem.container.dim + 1)
        self._cost = _SECONDS_PER_NUMBER * numbers
        self._next_due = time.perf_counter() + _pause(self._cost)

    def offer(self, value: float, result: Callable[[], Packing], seconds_left: float) -> None:
        """`value` is -inf while there is no packing. `result` is called only if it is saved."""
        if (value <= self._saved_value and self._start is None) or not self._due(seconds_left):
            return
        started = time.perf_counter()
        # Rounding may leave a packing short of min_radius. Ctrl-C drops the draft.
        with suppress(PackingNotFound), interrupts.allowed():
            best = self._start_if_better_than(value)
            if best is not None:
                value = best.value
            if value > self._saved_value and self._file.save_or_warn(best or result()):
                self._saved_value = value
        self._cost = time.perf_counter() - started
        self._next_due = started + _pause(_PAUSE_PER_COST * self._cost)

    def _due(self, seconds_left: float) -> bool:
        return (
            time.perf_counter() >= self._next_due
            and seconds_left > min(2 * self._cost, _LONGEST_PAUSE / 2)  # keeps the time limit
            and not self._file.is_stream
        )

    def _start_if_better_than(self, value: float) -> Result | None:
        """Once. The file may be the start's own, which the first packings must not replace."""
        if self._start is None:
            return None
        (problem, start), self._start = self._start, None
        if not is_feasible(problem, start.centers, start.radii):
            return None
        if value_at(problem, start.radii) <= value:
            return None
        contacts = no_contacts(problem.container)
        result = strict_result(problem, start.centers, start.radii, contacts, stop="interrupted")
        return result if result.value > value else None


def _pause(wanted: float) -> float:
    return min(max(wanted, _SHORTEST_PAUSE), _LONGEST_PAUSE)
