"""Showing a search's new best packings to the caller's function."""

import math
import time
from collections.abc import Callable

from malfatti.errors import PackingNotFound
from malfatti.packing import Result
from malfatti.support import checks, interrupts

_SHORTEST_PAUSE = 0.25
_PAUSE_PER_COST = 10  # a Result of many balls takes long to make, and takes a core from the search


class Callback:
    """Calls the function with each new best packing, unless the last call was too recent."""

    def __init__(
        self, function: Callable[[Result], object] | None, pause: float = _SHORTEST_PAUSE
    ) -> None:
        if function is not None and not callable(function):
            raise checks.refuse("callback", function, "a function that takes a Result")
        self._function, self._pause = function, pause
        self._offered = self._shown = -math.inf  # in the core's terms, and after rounding
        self._next_due = 0.0

    def offer(self, value: float, result: Callable[[], Result]) -> bool:
        """Whether the function asks to end the search. `result` is called only if it is needed."""
        started = time.perf_counter()
        if self._function is None or value <= self._offered or started < self._next_due:
            return False
        self._offered = value
        with interrupts.allowed():
            try:
                best = result()
            except PackingNotFound:  # rounding left it short of min_radius
                return False
            cost = time.perf_counter() - started
            self._next_due = started + max(self._pause, _PAUSE_PER_COST * cost)
            return self(best)

    def __call__(self, best: Result) -> bool:
        """The same at once, as for the last result."""
        if self._function is None or best.value <= self._shown:
            return False
        self._shown = best.value
        if not self._function(best):
            return False
        self._function = None
        return True
