"""How many balls of one size fit?

Plain rows cost little, so a bisection finds how many they hold. From there the search climbs, each
step starting from the last packing, in strides that double until one fails.
"""

import math
import sys

import numpy as np

from malfatti.containers.container import Container
from malfatti.errors import InputError, PackingNotFound
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.questions.answers import Count
from malfatti.questions.budget import GLANCE, Budget, spending
from malfatti.questions.sizes import TOLERANCE, FitSpace, shaved_share
from malfatti.search.plain_value import plain_value
from malfatti.support import checks


def count(
    container: Container,
    radius: float,
    *,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Count:
    """The most balls of this radius that were found to fit, and how many at most can.

    The radius may be shaved by the relative `tolerance`, since three balls of 0.1 overfill 0.6 in
    floats. `iterations` is for each search and `time_limit` for the whole call; the other options
    are those of `Problem` and `pack`. Ctrl-C returns the best so far.
    """
    space = FitSpace.checked(container, spacing, margin, tolerance)
    radius = checks.number("radius", radius, positive=True)
    with spending("count", seed, iterations, time_limit, workers, progress) as budget:
        counting = Counting(space, radius, budget, space.most_balls)
        counting.lay_rows()
        if counting.found == space.most_balls < counting.upper:
            raise InputError(
                f"at least {space.most_balls:,} balls of radius {radius:g} fit, which is the limit "
                f"of a packing (no more than {counting.upper:.3g} can); check the units, or count "
                "in a part of the container"
            )
        best = counting.climb()
        return Count(
            container,
            best.centers,
            best.radii,
            spacing=spacing,
            margin=margin,
            upper=counting.upper,
            shaved=shaved_share(best, radius),
            stop=budget.stop(settled=counting.found == counting.upper),
            elapsed=budget.elapsed,
        )


class Counting:
    """Looks for up to `wanted` balls: `found` fit, and no more than `upper` can."""

    def __init__(self, space: FitSpace, radius: float, budget: Budget, wanted: int) -> None:
        self._space, self._radius, self._budget, self._wanted = space, radius, budget, wanted
        self.found, self.upper = 0, math.floor(min(space.capacity(radius), sys.float_info.max))

    def lay_rows(self) -> None:
        too_many = self._most + 1
        while self.found + 1 < too_many and not (self.found and self._budget.spent):
            if too_many > self._most:
                k = min(max(4 * self.found, 1), self._most)
            else:
                k = (self.found + too_many) // 2
            if self._rows_hold(k):
                self.found = k
            else:
                too_many = k
            self._show()

    def climb(self) -> Packing:
        best, stride, effort = self._rows(), 1, 1.0
        while self.found < self._most and not self._budget.spent:
            self._show()
            k = min(self.found + stride, self._most)
            is_next = k == self.found + 1
            result = self._search(k, best, effort if is_next else GLANCE)
            if (packing := self._space.at_true_size(result)) is not None:
                best, self.found, stride, effort = packing, k, 2 * stride, 1.0
            elif not is_next:
                stride = max((k - self.found) // 4, 1)
            elif effort == 1 and self._is_impossible(k, result):
                self.upper = self.found
            elif self._budget.by_the_clock:
                stride, effort = 1, 1.5 * effort
            else:
                break
        return best

    @property
    def _most(self) -> int:
        return min(self.upper, self._wanted) if self._space.has_room else 0

    def _problem(self, k: int) -> Problem:
        return self._space.problem_for(np.full(k, self._radius))

    def _rows_hold(self, k: int) -> bool:
        try:
            return plain_value(self._problem(k), self._budget.seed) >= self._space.target
        except PackingNotFound:
            return False
        except KeyboardInterrupt:
            self._budget.ctrl_c.set()
            return False

    def _rows(self) -> Packing:
        """Rounding may spoil rows that fit exactly. Fewer balls then have looser ones."""
        fewer = 1
        while self.found:
            packing = self._space.at_true_size(self._budget.first(self._problem(self.found)))
            if packing is not None:
                return packing
            self.found, fewer = max(self.found - fewer, 0), 2 * fewer
        return self._space.empty()

    def _search(self, k: int, start: Packing, effort: float) -> Result | None:
        return self._budget.search(self._problem(k), self._space.target, start, effort=effort)

    def _is_impossible(self, k: int, miss: Result | None) -> bool:
        space = self._space
        return space.rules_out(np.full(k, self._radius)) or self._budget.proves_below(
            miss, space.least_scale
        )

    def _show(self) -> None:
        self._budget.show(f"{self.found:,} fit, at most {self.upper:,}")
