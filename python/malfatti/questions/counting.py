"""The search for the most balls of one size.

It begins with a first packing, and squeezes more balls into that. Then it searches for more, in
strides that follow from how much room the last search had to spare.
"""

import math
import sys
from collections.abc import Callable

import numpy as np

from malfatti.packing import Packing, Result
from malfatti.questions.budget import Budget, Ladder
from malfatti.questions.columns import repeated_stretch
from malfatti.questions.first_packing import first_packing, with_holes_filled
from malfatti.questions.pieces import pieces_of
from malfatti.questions.placer import Placer
from malfatti.questions.sizes import FitSpace

_FIRST_STRIDE = 0.003  # of the balls
_SQUEEZES_TIMES_BALLS = 300_000
_FEWEST_MOVES, _MOST_MOVES = 20, 500
_MOST_SQUEEZES = 8
_FOR_A_STRIDE: Ladder = ((0.0, 1 / 64),)
# For one more ball: how many balls' worth of volume the best try may still lack, plus a share of
# all, to earn a search of this effort.
_FOR_ONE_MORE = ((math.inf, 0.0, 1 / 64), (1.3, 0.02, 1 / 20), (0.5, 0.008, 1 / 9))
_MOST_EFFORT = 1.0  # of the whole default climb


class Counting:
    """Looks for up to `wanted` balls: those of `best` fit, and no more than `upper` can."""

    def __init__(
        self,
        space: FitSpace,
        radius: float,
        budget: Budget,
        wanted: int,
        on_gain: Callable[[Packing], None] = lambda packing: None,
    ) -> None:
        self._on_gain = on_gain
        self._space, self._radius, self._budget, self._wanted = space, radius, budget, wanted
        self.best = space.empty()
        self.upper = math.floor(min(space.capacity(radius), sys.float_info.max))

    @property
    def found(self) -> int:
        return len(self.best.radii)

    def construct(self) -> None:
        space, radius, budget = self._space, self._radius, self._budget
        self._offer(first_packing(space, radius, budget, self._most))
        if self._is_open and budget.effort:
            self._offer(repeated_stretch(space, radius, budget, self.found))

    def climb(self) -> None:
        if not (self._is_open and self._budget.effort):
            return
        if self._climb_in_pieces() and not self._budget.by_the_clock:
            return
        self._squeeze_in()
        self._search_upward()

    def _squeeze_in(self) -> None:
        """One ball after another is pushed into a hole. That is cheap, unless they are many."""
        space, budget = self._space, self._budget
        for _ in range(_MOST_SQUEEZES):
            before = self.found
            usual = min(_SQUEEZES_TIMES_BALLS / max(before, 1), _MOST_MOVES)
            moves = int(budget.effort * min(usual, 5 * (budget.iterations or usual)))
            if not self._is_open or not before or moves < _FEWEST_MOVES:
                return
            radii = np.full(min(before + moves, self._most), self._radius)
            _, centers = Placer(space, budget).exchange(
                radii, np.ones(len(radii)), np.arange(before), self.best.centers, moves, 0.25
            )
            if len(centers) > before:
                self._offer(space.placed(centers, radii[: len(centers)]))
            if self.found <= before * (1 + _FIRST_STRIDE):
                return

    def _search_upward(self) -> None:
        """The first search starts afresh. Later ones start from the densest arrangement so far,
        whether or not its balls reached their true size."""
        space, budget, used = self._space, self._budget, self._budget.used
        stride, effort = 1 + int(_FIRST_STRIDE * self.found), 1.0
        densest: Packing | None = None
        most_worth = float(self.found)
        while self._is_open and not budget.has_used(used + _MOST_EFFORT):
            k = min(self.found + stride, self._most)
            problem = space.problem_for(np.full(k, self._radius))
            if budget.keeps_to_rows(problem):
                return
            is_next, is_first = k == self.found + 1, densest is None
            ladder = self._ladder(k, effort) if is_next and not is_first else _FOR_A_STRIDE
            result = budget.try_for(problem, space.target, densest, ladder)
            worth = 0.0 if result is None else k * result.value**space.container.dim
            densest = result if worth > max(most_worth, self.found) else densest or self.best
            most_worth = max(most_worth, worth)
            if self._offer(space.at_true_size(result)):
                densest = self.best if self.found >= most_worth else densest
                stride, effort = (
                    max(int(most_worth - self.found), stride if is_next else 2 * stride),
                    1.0,
                )
            elif not is_next or is_first:
                stride = max(min(int(0.7 * (most_worth - self.found)), (k - self.found) // 2), 1)
            elif effort == 1 and self._is_impossible(k, result):
                self.upper = self.found
            elif budget.by_the_clock:
                stride, effort = 1, 2 * effort
            else:
                return

    @property
    def _most(self) -> int:
        return min(self.upper, self._wanted) if self._space.has_room else 0

    @property
    def _is_open(self) -> bool:
        return self.found < self._most and not self._budget.spent

    def _ladder(self, k: int, effort: float) -> Ladder:
        if effort > 1 or self._budget.iterations is not None:
            return ((0.0, effort / 8 if effort > 1 else 1.0),)
        dim = self._space.container.dim
        return tuple(
            (max(1 - balls / k - share, 0.0) ** (1 / dim), each)
            for balls, share, each in _FOR_ONE_MORE
        )

    def _climb_in_pieces(self) -> bool:
        """Whether the container's parts were filled one by one. Alike ones get the same packing."""
        pieces = pieces_of(self._space)
        laid = []
        for left, (space, shifts) in zip(range(len(pieces), 0, -1), pieces, strict=True):
            budget = self._budget.part(share=0.5 / left, effort=len(pieces) ** -0.5)
            piece = Counting(space, self._radius, budget, self._wanted)
            piece.construct()
            piece.climb()
            laid.append((shifts[:, None] + piece.best.centers).reshape(-1, 2))
        if not laid:
            return False
        centers = np.vstack(laid)[: self._most]
        # It fails if the parts are so close that their balls do not keep the spacing.
        packing = self._space.placed(centers, np.full(len(centers), self._radius))
        self._offer(packing)
        return packing is not None

    def _offer(self, packing: Packing | None) -> bool:
        if packing is None or len(packing.radii) <= self.found:
            return False
        if self.found:  # A first packing has no hole left.
            packing = with_holes_filled(
                self._space, packing, self._radius, self._budget, self._most
            )
        if len(packing.radii) > self._most:
            packing = self._space.packing(
                packing.centers[: self._most], packing.radii[: self._most]
            )
        self.best = packing
        self._on_gain(packing)
        self._budget.show(f"{self.found:,} fit, at most {self.upper:,}")
        return True

    def _is_impossible(self, k: int, miss: Result | None) -> bool:
        space = self._space
        return space.rules_out(np.full(k, self._radius)) or self._budget.proves_below(
            miss, space.least_scale
        )
