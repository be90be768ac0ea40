"""Choosing the parts to place, when not all fit.

If some balls fit, so do as many smaller ones in their places; and if they do not, nor do larger
ones. So each search settles many subsets.
"""

import itertools
import math
from typing import TypeAlias

import numpy as np

from malfatti.packing import Packing, Result
from malfatti.questions.budget import GLANCE, Budget
from malfatti.questions.sizes import Space
from malfatti.support.checks import Floats

Subset: TypeAlias = tuple[int, ...]  # ascending, and so by falling radius

_MOST_PARTS_ENUMERATED = 12
_NEAR_MISS = 0.985  # a glance that reaches this scale earns a longer search
_NEAR_MISS_EFFORT = 0.5
_NEXT_SIZE = 0.95  # after a part fails, a long list goes on with those below this share of it


class Selection:
    """The most valuable subset found, `chosen`, with its `packing`. The radii must descend."""

    def __init__(self, space: Space, radii: Floats, values: Floats, budget: Budget) -> None:
        self._space, self._radii, self._values, self._budget = space, radii, values, budget
        self.chosen: Subset = ()
        self.packing = space.empty()
        self._fitted: list[Packing] = []
        self._failed: list[Floats] = []

    def salvage(self, miss: Result) -> None:
        """The balls of a failed search are too small for their own parts, but may hold others."""
        parts: list[int] = []
        places = miss.radii.tolist()
        for part, radius in enumerate(self._radii.tolist()):
            if radius <= places[len(parts)]:
                parts.append(part)
        self._offer(
            tuple(parts), self._space.packing(miss.centers[: len(parts)], self._radii[parts])
        )

    def choose(self) -> None:
        self._fill_greedily()
        if len(self._radii) <= _MOST_PARTS_ENUMERATED:
            self._try_all_better()

    def _fill_greedily(self) -> None:
        """By value for their volume, in runs that double until one fails."""
        worth = self._values / (self._radii / self._radii[0]) ** self._space.container.dim
        # Without values all are worth the same but for rounding, and the largest go first.
        waiting = np.argsort(-worth.astype(np.float32), kind="stable").tolist()
        taken: Subset = ()
        packing, run = None, 1
        while waiting and not self._budget.spent:
            more = tuple(sorted([*taken, *waiting[:run]]))
            if (found := self._place(more, packing, thorough=False)) is not None:
                taken, packing, waiting, run = more, found, waiting[run:], 2 * run
            elif min(run, len(waiting)) > 1:
                run = max(min(run, len(waiting)) // 4, 1)
            else:
                too_large = _NEXT_SIZE * self._radii[waiting[0]]
                waiting, run = [part for part in waiting if self._radii[part] < too_large], 1

    def _try_all_better(self) -> None:
        """Best first. A subset's largest parts are tried alone, as their failure settles more."""
        parts = range(len(self._radii))
        subsets = [each for n in parts for each in itertools.combinations(parts, n + 1)]
        self._failed = []  # those were only glanced at
        for subset in sorted(subsets, key=self._rank, reverse=True):
            if self._budget.spent or self._rank(subset) <= self._rank(self.chosen):
                return
            if self._must_fail(self._radii[list(subset)]):
                continue
            packing = None
            for n in range(len(subset)):
                if (packing := self._place(subset[: n + 1], packing, thorough=True)) is None:
                    break

    def _place(self, subset: Subset, start: Packing | None, *, thorough: bool) -> Packing | None:
        radii = self._radii[list(subset)]
        packing = self._in_known_places(radii)
        if packing is None and not self._must_fail(radii):
            packing = self._search(radii, start, thorough)
            if packing is None:
                self._failed.append(radii)
            else:
                self._fitted.append(packing)
        if packing is not None:
            self._offer(subset, packing)
        return packing

    def _search(self, radii: Floats, start: Packing | None, thorough: bool) -> Packing | None:
        space, budget = self._space, self._budget
        if budget.spent or space.rules_out(radii):
            return None
        problem = space.problem(radii)
        result = budget.search(
            problem, space.target, start, effort=GLANCE if thorough else GLANCE / 4, share=0.25
        )
        if thorough and result is not None and _NEAR_MISS <= result.value < space.target:
            result = budget.search(problem, space.target, effort=_NEAR_MISS_EFFORT, share=0.25)
        return space.at_true_size(result)

    def _in_known_places(self, radii: Floats) -> Packing | None:
        n = len(radii)
        for known in self._fitted:
            if len(known.radii) >= n and np.all(radii <= known.radii[:n]):
                return self._space.packing(known.centers[:n], radii)
        return None

    def _must_fail(self, radii: Floats) -> bool:
        return any(
            len(failed) <= len(radii) and (failed <= radii[: len(failed)]).all()
            for failed in reversed(self._failed)
        )

    def _rank(self, subset: Subset) -> tuple[float, int]:
        """Of two subsets of one value, that with more parts is the better."""
        return math.fsum(self._values[list(subset)].tolist()), len(subset)

    def _offer(self, subset: Subset, packing: Packing) -> None:
        if self._rank(subset) > self._rank(self.chosen):
            self.chosen, self.packing = subset, packing
            self._budget.show(f"{len(subset):,} of {len(self._radii):,} placed")
